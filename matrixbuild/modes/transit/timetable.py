"""A city's public transport between its places."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import ValidationError

from matrixbuild.common.arrays import Floats
from matrixbuild.common.text import counted
from matrixbuild.errors import InputError
from matrixbuild.modes.transit.covered_dates import is_time_zone, spell_dates
from matrixbuild.modes.transit.facts import VERSION, TimetableFacts
from matrixbuild.modes.transit.feed_arrays import APPROXIMATE, INTERPOLATED, FeedArrays, damaged
from matrixbuild.modes.transit.journeys import ASSUMED_PUNCTUALITY
from matrixbuild.modes.transit.limits import with_at_most, without_lines_above
from matrixbuild.modes.transit.migration import from_version_1
from matrixbuild.modes.transit.search.window import vehicles_between
from matrixbuild.modes.transit.walker import for_walker

if TYPE_CHECKING:
    from matrixbuild.modes.transit.search.answers import Answers

UNKNOWN_FARES = "Public transport fares are unknown; `[transit] fare` in city.toml sets one."
# So many walkers and parties keep their searches ready.
_TRAVELLERS = 4
# With more lines than this for each vehicle on the road, the network is asleep.
_LINES_PER_VEHICLE = 20


class Timetable:
    """The network and its facts. `answers` searches it, and only that needs Numba."""

    def __init__(
        self,
        network: FeedArrays,
        about: TimetableFacts,
        kmh: float | None = None,
        step_free: bool = False,
        child_share: float = 0.0,
    ) -> None:
        self._network, self._about = network, about
        self._kmh, self._step_free, self._child_share = kmh, step_free, child_share
        self.dates, self.time_zone, self.currency = about.dates, about.time_zone, about.currency
        self.credits, self.warnings = about.credits, about.warnings
        self._for = lru_cache(_TRAVELLERS)(partial(Timetable, network, about))

    @cached_property
    def answers(self) -> "Answers":
        from matrixbuild.modes.transit.search.answers import Answers

        return Answers(self._walked, self._about, self._child_share, self._step_free)

    @cached_property
    def _walked(self) -> FeedArrays:
        return for_walker(self._network, self._kmh, self._step_free)

    def for_walker(self, kmh: float | None, step_free: bool) -> "Timetable":
        """For one who walks at this speed, or at that of the build, and perhaps takes no steps."""
        if kmh is not None and not 0 < kmh < math.inf:
            raise InputError(f"a walking speed must be above 0 km/h, not {kmh}")
        is_same = (kmh, step_free) == (self._kmh, self._step_free)
        return self if is_same else self._for(kmh, step_free, self._child_share)

    def for_party(self, adults: int, children: int) -> "Timetable":
        """With the party's mean fare a head. Without a child's fare, the adult's holds."""
        if min(adults, children) < 0:
            raise InputError(f"a party cannot have {adults} adults and {children} children")
        share = children / (adults + children) if children else 0.0
        return self if share == self._child_share else self._for(self._kmh, self._step_free, share)

    @property
    def has_step_free_walks(self) -> bool:
        return self._about.has_step_free_walks

    def date_note(self, day: date) -> str | None:
        """What to tell a traveller if another date stands in for this. An error if none can."""
        return self._about.note(day)

    def limited(self, rides: int | None, fare: float | None) -> "Timetable":
        """With at most so many rides, and only the lines that this fare could pay for."""
        if rides is None and fare is None:
            return self
        network = self._network if fare is None else without_lines_above(self._network, fare)
        network = network if rides is None else with_at_most(network, rides)
        return Timetable(network, self._about, self._kmh, self._step_free, self._child_share)

    def among(self, places: Sequence[int]) -> "Timetable":
        """For only these of its places, which are in their old order."""
        network = self._network
        nodes = network.sizes["node"]
        kept = np.concatenate([np.arange(nodes), nodes + np.asarray(places)])
        number = np.full(network.sizes["point"], -1)
        number[kept] = np.arange(len(kept))
        origins, targets = number[network.link_origin], number[network.link_target]
        network = replace(network, link_origin=origins, link_target=targets)
        network = network.only("link", (origins >= 0) & (targets >= 0))
        network = network.only("place", np.asarray(places))
        return Timetable(network, self._about, self._kmh, self._step_free, self._child_share)

    def clock_of(self, moment: datetime) -> tuple[date, float]:
        """The day of a local time, and its second on that day's clock."""
        return self._about.moment(moment)

    def lack_of_service(self, moment: datetime, minutes: int, arrives: bool = False) -> list[str]:
        """A warning if next to nothing runs in a window and the hour after it, or before it."""
        before_min, after_min = (60, minutes - 1) if arrives else (0, minutes + 59)
        day, second = self.clock_of(moment)
        start, end = round(second - 60 * before_min), round(second + 60 * after_min)
        vehicles = len(vehicles_between(self._network, self._about, day, start, end)[0])
        if vehicles and vehicles * _LINES_PER_VEHICLE >= self._network.sizes["line"]:
            return []
        what = f"only {counted(vehicles, 'vehicle')} on the road" if vehicles else "no service"
        first, last = (moment + timedelta(minutes=by) for by in (-before_min, after_min))
        return [
            f"the timetable has {what} from {first:%A %Y-%m-%d %H:%M} to {last:%H:%M}, so a "
            "journey by public transport has a long wait or none exists; check the date and hour"
        ]

    def with_same_weekday(self) -> "Timetable":
        about = self._about.model_copy(update={"same_weekday": True})
        return Timetable(self._network, about, self._kmh, self._step_free, self._child_share)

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
    def _has_child_fares(self) -> bool:
        """On every line."""
        lines = sum(len(book.networks) for book in self._about.fare_books if book.children)
        return lines == self._network.sizes["line"]

    @property
    def summary(self) -> str:
        sizes = self._network.sizes
        counts = (
            f"{sizes[table]:,} {table}{'s' * (sizes[table] != 1)}" for table in ("line", "stop")
        )
        return f"{' and '.join(counts)}, for {spell_dates(self.dates)}"

    @property
    def assumed(self) -> tuple[str, ...]:
        network = self._walked
        estimated = network.link_estimated.mean() if network.sizes["link"] else 0
        routed_metres = network.link_metres[network.link_estimated == 0]
        share = "All" if estimated > 0.5 and not (routed_metres > 10).any() else "Some"
        sentences = {
            f"{share} walks to and from stops are estimated from straight lines.": estimated,
            "Where the feed leaves a stop's time blank, it is estimated by distance.": (
                INTERPOLATED in network.call_estimated
            ),
            "The feed gives some stops' times as approximate.": APPROXIMATE
            in network.call_estimated,
            "Some lines run only every so many minutes; their exact times are assumed.": (
                network.run_headway.any()
            ),
            "Some rides are sold only on a local card or app; fares assume that you have it.": any(
                book.needs_local_media for book in self._about.fare_books
            ),
            "The feed does not say whether a wheelchair can use some stops or vehicles; they are "
            "assumed to be step-free.": (
                self._step_free and not (network.stop_access.all() and network.run_access.all())
            ),
            "Some walks to and from stops are not known to be step-free.": (
                self._step_free and (estimated or not self.has_step_free_walks)
            ),
            "Where the feed has no fares for children, they pay the adult fare.": (
                self._child_share and not self._has_child_fares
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
        if facts.version == 1:
            arrays, facts = from_version_1(arrays), facts.model_copy(update={"version": VERSION})
        network = FeedArrays.from_arrays(arrays)
        if network.sizes["place"] != places:
            raise damaged(f"it is for {network.sizes['place']} places, not {places}")
        if not all(1900 < day.year < 3000 for day in facts.dates):
            raise damaged("dates has an impossible year")
        zones = {facts.time_zone, *(network.texts[at] for at in network.service_time_zone)}
        for book in facts.fare_books:
            if not 0 <= book.first_line <= network.sizes["line"] - len(book.networks):
                raise damaged("fare_books names lines that do not exist")
            zones |= {stop.time_zone for stop in book.stops.values()}
        for zone in zones:
            if not is_time_zone(zone):
                raise damaged(f"the time zone {zone[:60]!r} is unknown")
        return cls(network, facts)

    def __repr__(self) -> str:
        return f"<Timetable of {self.summary}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Timetable, (
            self._network,
            self._about,
            self._kmh,
            self._step_free,
            self._child_share,
        )
