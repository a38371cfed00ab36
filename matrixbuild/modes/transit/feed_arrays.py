"""All that a dataset keeps of its feeds, as flat tables, and the checks that make them safe.

A field's name starts with its table's. A *course* is a list of *calls* at stops, timed from its
start, and a *run* is one vehicle that follows a course on the days of a *service*. Passengers get
on and off at *nodes*: a stop is one node, and one more for each line or trip that the feed's rules
for changing single out there. A *link* leads from one *point* to another; the nodes are the first
points, and the places follow. Times are seconds, and -1 stands for "none" or "any".
"""

# ruff: noqa: RUF009 (each default is a `field`)

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from matrixbuild.common.arrays import Floats, offsets_of
from matrixbuild.errors import InputError

Numbers = NDArray[np.int32]

DAY = 86_400
MAX_TRIP_DAYS = 7
MAX_WALK_SECONDS = 4 * 3600
MAX_FARE_ZONES = 62
MAX_STAIRS = 10_000
# Whether a wheelchair can use a stop or a run, numbered as in GTFS. 0 is unknown.
ACCESSIBLE, BARRED = 1, 2
# Why a call's time is estimated: the feed leaves it blank, or calls it approximate.
INTERPOLATED, APPROXIMATE = 1, 2
_LATEST = MAX_TRIP_DAYS * DAY
_MOST = 2**31 - 1


def _row_of(table: str, optional: bool = False) -> Any:
    return _column(table=table, low=-1 if optional else 0, high=_MOST, dtype=np.int32)


def _whole(high: int, low: int = 0, dtype: type = np.int32) -> Any:
    return _column(table=None, low=low, high=high, dtype=dtype)


def _real(low: float, high: float) -> Any:
    return _column(table=None, low=low, high=high, dtype=np.float64)


def _column(**kind: Any) -> Any:
    return field(default_factory=lambda: np.zeros(0, kind["dtype"]), metadata=kind)


@dataclass(frozen=True, eq=False)
class FeedArrays:
    texts: Sequence[str] = ()

    stop_id: Numbers = _row_of("text")
    stop_name: Numbers = _row_of("text")
    stop_platform: Numbers = _row_of("text")
    stop_zone: Numbers = _row_of("text")
    stop_access: Numbers = _whole(BARRED)
    stop_lat: Floats = _real(-90, 90)
    stop_lon: Floats = _real(-180, 180)
    node_stop: Numbers = _row_of("stop")
    place_lat: Floats = _real(-90, 90)
    place_lon: Floats = _real(-180, 180)

    line_name: Numbers = _row_of("text")
    line_mode: Numbers = _row_of("text")
    line_colour: Numbers = _row_of("text")
    course_line: Numbers = _row_of("line")
    course_calls: Numbers = _whole(_MOST, low=2)
    call_stop: Numbers = _row_of("stop")
    call_on: Numbers = _row_of("node", optional=True)
    call_off: Numbers = _row_of("node", optional=True)
    call_arrive: Numbers = _whole(_LATEST)
    call_depart: Numbers = _whole(_LATEST)
    call_metres: Numbers = _whole(_MOST)
    call_headsign: Numbers = _row_of("text")
    call_estimated: Numbers = _whole(APPROXIMATE)
    call_on_booking: Numbers = _row_of("text", optional=True)
    call_off_booking: Numbers = _row_of("text", optional=True)

    run_course: Numbers = _row_of("course")
    run_service: Numbers = _row_of("service")
    run_trip: Numbers = _row_of("text")
    run_start: Numbers = _whole(2 * _LATEST, low=-_LATEST)
    run_headway: Numbers = _whole(_LATEST)  # 0 unless the times are only typical
    run_access: Numbers = _whole(BARRED)
    # One stays aboard from a run's end into any run that starts with the same mark.
    run_starts_seated: Numbers = _row_of("text", optional=True)
    run_ends_seated: Numbers = _row_of("text", optional=True)
    service_time_zone: Numbers = _row_of("text")
    active_service: Numbers = _row_of("service")
    active_day: Numbers = _whole(_MOST)  # as in `date.toordinal`

    # Sorted by origin, and then by the seconds of walking.
    link_origin: Numbers = _row_of("point")
    link_target: Numbers = _row_of("point")
    link_walk: Numbers = _whole(MAX_WALK_SECONDS)
    link_needs: Numbers = _whole(DAY)  # the least time from one vehicle to the next
    link_metres: Numbers = _whole(_MOST)
    link_estimated: Numbers = _whole(1)
    link_held: Numbers = _whole(1)  # the next vehicle waits for a late one
    link_seated: Numbers = _whole(1, dtype=np.int8)  # it is the same vehicle
    link_stairs: Numbers = _whole(MAX_STAIRS, dtype=np.int16)  # the steps of the longest flight
    link_floor: Numbers = _whole(DAY)  # what it needs however fast one walks
    link_paced: Numbers = _whole(_MOST)  # the metres on the level that take as long
    # The same walk without steps; -1 seconds if there is none.
    link_free_walk: Numbers = _whole(MAX_WALK_SECONDS, low=-1, dtype=np.int16)
    link_free_metres: Numbers = _whole(_MOST)
    link_free_paced: Numbers = _whole(_MOST)

    # A ticket is valid on some lines, and is sold under each of its rules.
    ticket_price: Floats = _real(0, 1e12)
    ticket_changes: Numbers = _whole(_MOST)
    ticket_seconds: Numbers = _whole(_MOST)
    valid_ticket: Numbers = _row_of("ticket")
    valid_line: Numbers = _row_of("line")
    rule_ticket: Numbers = _row_of("ticket")
    rule_from_zone: Numbers = _row_of("text", optional=True)
    rule_to_zone: Numbers = _row_of("text", optional=True)
    passed_rule: Numbers = _row_of("rule")
    passed_zone: Numbers = _row_of("text")

    def __post_init__(self) -> None:
        for name, kind in _COLUMNS.items():
            object.__setattr__(
                self, name, np.require(getattr(self, name), kind["dtype"], ["C", "W"])
            )

    @cached_property
    def course_first(self) -> Numbers:
        return offsets_of(self.course_calls)[:-1].astype(np.int32)

    @cached_property
    def run_end(self) -> Numbers:
        last_calls = self.course_first + self.course_calls - 1
        return self.run_start + self.call_arrive[last_calls][self.run_course]

    @cached_property
    def link_offsets(self) -> NDArray[np.int64]:
        return offsets_of(np.bincount(self.link_origin, minlength=self.sizes["point"]))

    @cached_property
    def sizes(self) -> dict[str, int]:
        """The number of rows of each table."""
        sizes = {_table_of(name): len(getattr(self, name)) for name in _COLUMNS}
        return sizes | {"text": len(self.texts), "point": sizes["node"] + sizes["place"]}

    def only(self, table: str, rows: NDArray[Any]) -> "FeedArrays":
        """With some rows of a table that no other refers to."""
        return replace(self, **{name: one[rows] for name, one in self.columns_of(table).items()})

    def columns_of(self, table: str) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _COLUMNS if _table_of(name) == table}

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        texts = np.frombuffer("".join(f"{text}\0" for text in self.texts).encode(), np.uint8)
        return {"texts": texts} | {name: getattr(self, name) for name in _COLUMNS}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, ArrayLike]) -> "FeedArrays":
        """The kernels check no index, so whatever they rely on is checked here."""
        letters = _checked(arrays, "texts", {"low": 0, "high": 255, "dtype": np.uint8})
        try:
            texts = letters.tobytes().decode().split("\0")[:-1]
        except UnicodeDecodeError:
            raise damaged("its texts are not UTF-8") from None
        network = cls(texts, **{name: _checked(arrays, name, k) for name, k in _COLUMNS.items()})
        network._check_references()
        network._check_order()
        return network

    def _check_references(self) -> None:
        for name, kind in _COLUMNS.items():
            column = getattr(self, name)
            if len(column) != self.sizes[_table_of(name)]:
                raise damaged(f"{name} is not as long as the other {_table_of(name)} arrays")
            if kind["table"] and column.max(initial=-1) >= self.sizes[kind["table"]]:
                raise damaged(f"{name} names a {kind['table']} that does not exist")
        if self.course_calls.sum(dtype=np.int64) != self.sizes["call"]:
            raise damaged("course_calls does not add up to the number of calls")
        if len(np.unique(self.passed_zone)) > MAX_FARE_ZONES:
            raise damaged("passed_zone names too many zones")

    def _check_order(self) -> None:
        backwards = self.call_arrive[1:] < self.call_depart[:-1]
        backwards[self.course_first[1:] - 1] = False
        if backwards.any() or (self.call_depart < self.call_arrive).any():
            raise damaged("the times of a course go backwards")
        if (np.diff(self.link_origin) < 0).any():
            raise damaged("link_origin is out of order")
        if (np.minimum(self.link_origin, self.link_target) >= self.sizes["node"]).any():
            raise damaged("a link joins two places")


_COLUMNS = {column.name: column.metadata for column in fields(FeedArrays) if column.metadata}


def joined(parts: Sequence[FeedArrays]) -> FeedArrays:
    """One network of several that have no places or links yet. They share no stop or ticket."""
    columns: dict[str, Any] = {}
    for name, kind in _COLUMNS.items():
        pieces = [getattr(part, name) for part in parts]
        if table := kind["table"]:
            shifts = offsets_of([part.sizes[table] for part in parts])
            pieces = [np.where(p < 0, p, p + by) for p, by in zip(pieces, shifts, strict=False)]
        columns[name] = np.concatenate(pieces)
    return FeedArrays([text for part in parts for text in part.texts], **columns)


def numbered_in_order(
    values: NDArray[np.int64], size: int
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """As `np.unique` with the inverse, for values below `size`."""
    if len(values) < size // 100 or size > _MOST // 8:
        return np.unique(values, return_inverse=True)
    present, position = np.zeros(size, bool), np.empty(size, np.int32)
    present[values] = True
    distinct = np.flatnonzero(present)
    position[distinct] = np.arange(len(distinct))
    return distinct, position[values].astype(np.int64)


def damaged(cause: str) -> InputError:
    return InputError(f"the timetable is damaged: {cause}; build the dataset again")


def _table_of(column: str) -> str:
    return column.partition("_")[0]


def _checked(arrays: Mapping[str, ArrayLike], name: str, kind: Mapping[str, Any]) -> NDArray[Any]:
    if name not in arrays:
        raise damaged(f"{name} is missing")
    values = np.ravel(arrays[name])
    if values.dtype.kind not in "biuf":
        raise damaged(f"{name} does not hold numbers")
    if (
        values.size
        and not kind["low"] <= float(values.min()) <= float(values.max()) <= kind["high"]
    ):
        raise damaged(f"{name} has a value outside {kind['low']} to {kind['high']}")
    converted = values.astype(kind["dtype"], copy=False)
    if converted is not values and (converted != values).any():
        raise damaged(f"{name} has a value that is not a whole number")
    return converted
