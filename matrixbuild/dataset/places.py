"""A dataset's places, with the text of their cells read into typed attributes."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar, overload

from matrixbuild.attributes import cells
from matrixbuild.attributes.best_time import BestTime, parse_best_time
from matrixbuild.attributes.categories import Kind, kind_of, latest_for, usual_for
from matrixbuild.attributes.fees import Fee, parse_fee
from matrixbuild.attributes.holidays import Locality
from matrixbuild.attributes.hours import ALWAYS_OPEN, Hours, RuledHours, parse_hours
from matrixbuild.attributes.hours.reading import read_closed, read_last_entry
from matrixbuild.attributes.hours.rules import LastEntry, Rule
from matrixbuild.common.arrays import Floats
from matrixbuild.common.frozen import frozen
from matrixbuild.common.text import fold
from matrixbuild.dataset.about import About

Value = TypeVar("Value")


@dataclass(frozen=True)
class Place:
    """None stands for a cell that is blank, or that is in `unread`.

    `row` is the line of the list. `fee` is for one person, in one of `fee_currencies` if the cell
    names any, and `child_fee` likewise. `unread` says, by column, why a cell could not be read;
    `doubts` says what was assumed in reading one. `hours` takes in the columns of closing days and
    last entry.
    """

    id: str
    name: str
    lat: float = math.nan
    lon: float = math.nan
    row: int = 0
    category: str | None = None
    kind: Kind = "sight"
    score: float | None = None
    fee: float | None = None
    fee_currencies: tuple[str, ...] = ()
    visit_min: float | None = None
    must_see: bool | None = None
    outdoor: bool | None = None
    hours: Hours | None = None
    cuisine: str | None = None
    unread: Mapping[str, str] = field(default_factory=dict, hash=False)
    doubts: Mapping[str, str] = field(default_factory=dict, hash=False)
    child_fee: float | None = None
    child_fee_currencies: tuple[str, ...] = ()
    best_time: BestTime | None = None
    description: str | None = None
    url: str | None = None

    @property
    def is_outdoor(self) -> bool:
        """As marked, or else by its category."""
        return usual_for(self.category or "").outdoor if self.outdoor is None else self.outdoor

    def fee_for(self, people: int, children: int) -> float:
        """The children count among the people. A fee that is unknown counts as 0."""
        fee = self.fee or 0.0
        child_fee = fee if self.child_fee is None else self.child_fee
        return fee * (people - children) + child_fee * children

    def hours_to_plan(self, cautious: bool) -> tuple[Hours, bool]:
        """The hours to go by, and whether the category's usual ones stand in for unknown ones.

        Unless `cautious`, a place whose hours are unknown is always open.
        """
        hours, usual = self.hours, usual_for(self.category or "")
        if not (cautious and usual.times):
            return hours or ALWAYS_OPEN, False
        typical = parse_hours(f"{usual.days} {usual.times}", self.lat, self.lon)
        if hours is None:
            return typical, True
        if isinstance(hours, RuledHours) and hours.lacks_times:
            return hours.completed_by(typical.rules[0]), True
        return hours, False


class Places(Sequence[Place]):
    """Each place is read when it is first asked for. No cell makes that fail.

    The country and region say whose public holidays apply; the coordinates stand in for them.
    """

    def __init__(
        self, ids: Sequence[str], names: Sequence[str], lat: Floats, lon: Floats, about: About
    ) -> None:
        rows = about.rows or range(1, len(ids) + 1)
        self._known, self._about = list(zip(ids, names, lat, lon, rows, strict=True)), about
        self._read: dict[int, Place] = {}

    def __len__(self) -> int:
        return len(self._known)

    @overload
    def __getitem__(self, at: int) -> Place: ...

    @overload
    def __getitem__(self, at: slice) -> tuple[Place, ...]: ...

    def __getitem__(self, at: int | slice) -> Place | tuple[Place, ...]:
        if isinstance(at, slice):
            return tuple(self[each] for each in range(len(self))[at])
        if at not in self._read:
            self._read[at] = self._place(at)
        return self._read[at]

    def _place(self, at: int) -> Place:
        place_id, name, lat, lon, row = self._known[at]
        about = self._about
        unread: dict[str, str] = {}

        def cell(column: str, parse: Callable[[str], Value]) -> Value | None:
            text = about.columns[column][at].strip() if about.columns.get(column) else ""
            try:
                return None if cells.is_blank(text) else parse(text)
            except ValueError as error:
                unread[column] = str(error)
                return None

        category = cell("category", str)
        fee = cell("fee", _fee)
        child_fee = cell("child_fee", lambda text: _fee(text, for_child=True))
        if fee and not child_fee and "child_fee" not in unread:
            child_fee = fee.child
        visit_min, visit_doubt = cell("visit_min", cells.parse_visit) or (None, "")
        latest = latest_for(category or "", name)
        hours = _combined(
            cell("opening_hours", lambda text: parse_hours(text, lat, lon, latest=latest)),
            cell("closed", read_closed),
            cell("last_entry", read_last_entry),
        )
        doubts = {
            "opening_hours": hours and hours.account,
            "fee": fee and fee.doubt,
            "child_fee": child_fee and child_fee.doubt,
            "visit_min": visit_doubt,
        }
        locality = Locality.of(lat, lon, about.country, about.region, about.time_zone)
        return Place(
            place_id,
            name,
            float(lat),
            float(lon),
            row,
            category=category,
            kind=kind_of(category or ""),
            score=cell("score", cells.parse_amount),
            fee=fee.amount if fee else None,
            fee_currencies=fee.currencies if fee else (),
            visit_min=visit_min,
            must_see=cell("must_see", cells.parse_yes_no),
            outdoor=cell("outdoor", cells.parse_yes_no),
            hours=hours and replace(hours, locality=locality),
            cuisine=cell("cuisine", str),
            child_fee=child_fee.amount if child_fee else None,
            child_fee_currencies=child_fee.currencies if child_fee else (),
            best_time=cell("best_time", parse_best_time),
            description=cell("description", cells.parse_prose),
            url=cell("url", cells.parse_url),
            unread=frozen(unread),
            doubts=frozen({column: doubt for column, doubt in doubts.items() if doubt}),
        )


def _fee(text: str, for_child: bool = False) -> Fee | None:
    """OpenStreetMap's fee=yes gives no amount."""
    return None if fold(text) in ("yes", "true") else parse_fee(text, for_child)


def _combined(
    hours: RuledHours | None, closed: RuledHours | None, last_entry: LastEntry | None
) -> RuledHours | None:
    if closed and closed.rules:
        hours = hours or RuledHours((Rule(),))
        hours = RuledHours(
            hours.rules + closed.rules,
            guesses=hours.guesses + closed.guesses,
            skipped=hours.skipped + closed.skipped,
        )
    return (hours or RuledHours((Rule(),))).with_last_entry(last_entry) if last_entry else hours
