"""A city's public transport between its places."""

from collections.abc import Mapping
from datetime import date, datetime, time
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, ValidationError

from matrixbuild.common.arrays import Floats
from matrixbuild.errors import InputError
from matrixbuild.modes.transit.covered_dates import CoveredDates, is_time_zone, spell_dates
from matrixbuild.modes.transit.feed_arrays import FeedArrays, damaged
from matrixbuild.modes.transit.journeys import ASSUMED_PUNCTUALITY

if TYPE_CHECKING:
    from matrixbuild.modes.transit.search.answers import Answers

VERSION = 1
UNKNOWN_FARES = "Public transport fares are unknown; `[transit] fare` in city.toml sets one."


class TimetableFacts(CoveredDates):
    """What is stored as JSON beside the arrays."""

    version: int = VERSION
    fare: float | None = Field(ge=0)
    currency: str | None
    credits: tuple[str, ...]
    warnings: tuple[str, ...]


class Timetable:
    """The network and its facts. `answers` searches it, and only that needs Numba."""

    def __init__(self, network: FeedArrays, about: TimetableFacts) -> None:
        self._network, self._about = network, about
        self.dates, self.time_zone, self.currency = about.dates, about.time_zone, about.currency
        self.credits, self.warnings = about.credits, about.warnings

    @cached_property
    def answers(self) -> "Answers":
        from matrixbuild.modes.transit.search.answers import Answers

        return Answers(self._network, self._about, self._about.fare)

    def date_note(self, day: date) -> str | None:
        """What to tell a traveller if another date stands in for this. An error if none can."""
        return self._about.note(day)

    def with_same_weekday(self) -> "Timetable":
        return Timetable(self._network, self._about.model_copy(update={"same_weekday": True}))

    def typical_departure(self) -> datetime:
        """Ten in the morning of a kept date, in midweek if there is one."""
        return datetime.combine(min(self.dates, key=lambda day: abs(day.weekday() - 2)), time(10))

    @property
    def ferry_stops(self) -> Floats:
        """Where its boats call, as (lat, lon)."""
        network = self._network
        is_ferry = np.array([network.texts[mode] == "ferry" for mode in network.line_mode], bool)
        calls = np.repeat(is_ferry[network.course_line], network.course_calls)
        stops = np.unique(network.call_stop[calls])
        return np.column_stack([network.stop_lat[stops], network.stop_lon[stops]])

    @property
    def has_fares(self) -> bool:
        return self._about.fare is not None or self._network.sizes["rule"] > 0

    @property
    def summary(self) -> str:
        sizes = self._network.sizes
        counts = (
            f"{sizes[table]:,} {table}{'s' * (sizes[table] != 1)}" for table in ("line", "stop")
        )
        return f"{' and '.join(counts)}, for {spell_dates(self.dates)}"

    @property
    def assumed(self) -> tuple[str, ...]:
        network = self._network
        estimated = network.link_estimated.mean() if network.sizes["link"] else 0
        routed_metres = network.link_metres[network.link_estimated == 0]
        share = "All" if estimated > 0.5 and not (routed_metres > 10).any() else "Some"
        sentences = {
            f"{share} walks to and from stops are estimated from straight lines.": estimated,
            "Where the feed leaves a stop's time blank, it is estimated by distance.": (
                network.call_estimated.any()
            ),
            "Some lines run only every so many minutes; their exact times are assumed.": (
                network.run_headway.any()
            ),
            UNKNOWN_FARES: not self.has_fares,
            ASSUMED_PUNCTUALITY: True,
        }
        return tuple(sentence for sentence, holds in sentences.items() if holds)

    def to_stored(self) -> tuple[dict[str, NDArray[Any]], dict[str, Any]]:
        return self._network.to_arrays(), self._about.model_dump(mode="json")

    @classmethod
    def from_stored(cls, arrays: Mapping[str, ArrayLike], about: Any, places: int) -> "Timetable":
        version = about.get("version") if isinstance(about, dict) else None
        if isinstance(version, int) and version > VERSION:
            raise InputError(
                f"the timetable has version {version}, and this Wayfare reads up to {VERSION}"
            )
        try:
            facts = TimetableFacts.model_validate(about)
        except ValidationError as invalid:
            where = ".".join(map(str, invalid.errors()[0]["loc"])) or "its description"
            raise damaged(f"{where} is missing or wrong") from None
        network = FeedArrays.from_arrays(arrays)
        if network.sizes["place"] != places:
            raise damaged(f"it is for {network.sizes['place']} places, not {places}")
        if not all(1900 < day.year < 3000 for day in facts.dates):
            raise damaged("dates has an impossible year")
        for zone in {facts.time_zone, *(network.texts[at] for at in network.service_time_zone)}:
            if not is_time_zone(zone):
                raise damaged(f"the time zone {zone[:60]!r} is unknown")
        return cls(network, facts)

    def __repr__(self) -> str:
        return f"<Timetable of {self.summary}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Timetable, (self._network, self._about)
