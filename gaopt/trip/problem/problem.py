"""A trip as numbers: all that the exact method and the search know of it.

The best plan has, in this order, every meal and must-see, the highest score less the price of its
repeats, the fewest repeats, and the least strain. A repeat is a second meal at one restaurant.
Strain is the minutes of travel, with more for uneven days and for changes to an earlier plan, and
less for each wish met. Under the aim `worth`, scores are minutes too, and strain is taken off them.
"""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import inf, sqrt
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from gaopt.trip.problem import worth
from gaopt.trip.request.pace import Pace
from gaopt.trip.request.stops import Window, Windows
from matrixbuild.common.arrays import Floats
from matrixbuild.modes.mode import HAILED, TIME_SLACK
from matrixbuild.modes.travel import Travel

# A score this share above another is rounding in a sum.
SCORE_SLACK = 1e-12
# The kind of stop that is visited for its score. Every other kind is a meal.
SIGHT = 0
# The place of a break, which is taken at the place before it or at the one after it.
ANYWHERE = -1
# The stop of the call that ends a day.
END = -1
# A break in place of a restaurant is as bad as this many repeats.
BREAK_REPEATS = 2
# Two days of nine hours whose visits differ by two hours strain like 20 minutes of travel. Where
# strain has a price it is 5 minutes, lest evenness part neighbours or cost a sight.
EVENNESS, PRICED_EVENNESS = 1.5, 0.375
# The strain of a stop that the earlier plan lacked on that day, and of one that follows another.
MOVED_MIN, REORDERED_MIN = 2.0, 0.5
# In `TripProblem.precursors`, a stop that the earlier plan did not have on that day.
ABSENT = -2


class Call(NamedTuple):
    """A stop, the place where it is made, and the way of the leg there, as `Travel` takes it."""

    stop: int
    place: int
    way: int = HAILED


# A day's calls in order. The last is END, at the day's destination.
Tour = list[Call]
Tours = list[Tour]


@dataclass(frozen=True)
class DayLimits:
    """The ends are places. A plan is back by `end`, and the traveller must be by `deadline`."""

    origin: int
    destination: int
    start: float
    end: float
    deadline: float
    windows: tuple[Windows, ...]  # [stop]

    def windows_of(self, stop: int) -> Windows:
        return (Window(-inf, self.end, self.deadline),) if stop == END else self.windows[stop]

    def window(self, stop: int, start: float) -> Window:
        """The one in which a stop starts at this time."""
        begun = (own for own in self.windows_of(stop) if own.earliest <= start + TIME_SLACK)
        return max(begun, key=lambda window: window.earliest)

    def share_of_delay(self, time: float) -> float:
        """How much of a day's delay to allow for by then. Delays add up as a random walk's."""
        return sqrt(min(max(time - self.start, 1.0) / max(self.end - self.start, 1.0), 1.0))

    def narrowed(self, window: Window, margin: float) -> Window:
        latest = window.deadline - margin * self.share_of_delay(window.deadline)
        return window._replace(latest=min(window.latest, latest))


class WorthTerms(NamedTuple):
    """What the aim `worth` knows of each stop beside its score."""

    category: NDArray[np.integer]  # [day, stop]
    is_minor: NDArray[np.bool_]
    neighbour: NDArray[np.integer]  # the venue whose day it should share, or its own
    parted_loss: Floats


@dataclass(frozen=True, eq=False)
class TripProblem:
    """Stops are in order of kind. A sight may have several and a restaurant has one for each meal.

    A sight is visited once at most. A day has exactly one stop of each meal that has any window
    on it. A must-see restaurant is eaten at once at least. `earlier` is a plan to start from,
    which need not work. Strain has a price if there are `terms`. With `overruns`, visits and walks
    may take longer than planned.
    """

    travel: Travel
    place: NDArray[np.integer]
    kind: NDArray[np.integer]
    visit: Floats
    must_see: NDArray[np.bool_]
    fee: Floats  # [day, stop]
    score: Floats  # [day, stop]
    relief: Floats  # [day, stop]: the strain that it takes off, by a wish met or a fee saved
    days: tuple[DayLimits, ...]
    budget: float = inf
    even: bool = False
    on_time: float = 0.5
    overruns: bool = False
    pace: Pace = Pace()  # noqa: RUF009 (it is a tuple)
    terms: WorthTerms | None = None
    repeat_price: float = 0.0
    earlier: Tours | None = None
    moved_min: float = MOVED_MIN
    reordered_min: float = REORDERED_MIN

    def with_windows(self, is_usable: NDArray[np.bool_]) -> Self:
        """With none for a day and stop that is not usable."""
        days = []
        for limits, usable in zip(self.days, is_usable, strict=True):
            pairs = zip(limits.windows, usable, strict=True)
            days.append(replace(limits, windows=tuple(own if kept else () for own, kept in pairs)))
        return replace(self, days=tuple(days))

    def with_any_walking(self) -> Self:
        return replace(self, pace=self.pace._replace(day_walk_km=inf))

    def with_margins(self, margins: Sequence[float]) -> Self:
        """Each day ends its margin early, and its deadlines move up by their share of it."""
        if not any(margins):
            return self
        days = []
        for day, (limits, margin) in enumerate(zip(self.days, margins, strict=True)):
            windows = tuple(
                tuple(limits.narrowed(window, margin) for window in of_stop)
                for of_stop in limits.windows
            )
            direct = self.travel.move(day, HAILED, limits.origin, limits.destination, limits.start)
            end = limits.end - margin
            if direct.arrive + TIME_SLACK <= limits.end:
                end = max(end, direct.arrive + TIME_SLACK)
            days.append(replace(limits, windows=windows, end=end))
        return replace(self, days=tuple(days))

    def __len__(self) -> int:
        return len(self.visit)

    @cached_property
    def sights(self) -> int:
        return int(np.count_nonzero(self.kind == SIGHT))

    @cached_property
    def meals(self) -> list[set[int]]:
        """The kinds of meal that each day needs."""
        stops = range(self.sights, len(self))
        return [{self.kind.item(stop) for stop in stops if day.windows[stop]} for day in self.days]

    @cached_property
    def venues(self) -> list[int]:
        """For each stop, the first one that it would repeat: those at one place share one."""
        firsts: dict[int, int] = {}
        return [
            stop if place == ANYWHERE else firsts.setdefault(place, stop)
            for stop, place in enumerate(self.place.tolist())
        ]

    @cached_property
    def sight_venues(self) -> list[int]:
        return sorted(set(self.venues[: self.sights]))

    @cached_property
    def least_fee(self) -> Floats:
        return np.asarray(self.fee.min(axis=0))

    @cached_property
    def required(self) -> set[int]:
        """The venues of the must-sees."""
        return {self.venues[stop] for stop in np.flatnonzero(self.must_see)}

    @cached_property
    def ways(self) -> tuple[int, ...]:
        """The ways to make a leg that differ. Only a budget is a reason to take a slower one."""
        return self.travel.kinds if self.budget < inf else self.travel.kinds[:1]

    @property
    def is_cautious(self) -> bool:
        """Whether a day may break the rule of running to time."""
        may_be_late = self.travel.is_timed or (self.overruns and self.travel.knows_delays)
        return self.on_time > 0.5 and may_be_late

    def score_of(self, day: int, stops: Sequence[int]) -> float:
        scores = [self.score.item(day, stop) for stop in stops]
        if not self.terms:
            return sum(scores)
        return worth.with_repetition(scores, self.terms.category[day, list(stops)].tolist())

    def loss_by_parting(self, stops: Iterable[int], elsewhere: Container[int]) -> float:
        """What these sights lose if the venues `elsewhere` are seen on other days."""
        if not (terms := self.terms):
            return 0.0
        parted = (stop for stop in stops if terms.neighbour.item(stop) in elsewhere)
        return sum(terms.parted_loss.item(stop) for stop in parted)

    def repeats(self, stops: Sequence[int]) -> int:
        venues = [self.venues[stop] for stop in stops if not self.is_break(stop)]
        return BREAK_REPEATS * (len(stops) - len(venues)) + len(venues) - len(set(venues))

    @cached_property
    def crowding(self) -> tuple[Floats, float]:
        """The strain per squared minute of visits: of each day, less that of the whole trip.

        The difference is 0 when the days share the visits in proportion to their length.
        """
        lengths = np.array([max(day.end - day.start, 1.0) for day in self.days])
        weight = PRICED_EVENNESS if self.terms else EVENNESS
        weight = weight if self.even and len(lengths) > 1 else 0.0
        return weight / lengths, weight / float(lengths.sum())

    @cached_property
    def idleness(self) -> float:
        """The strain of a day without sights. Unless it has a price, it outweighs any other."""
        if not self.even:
            return 0.0
        minutes = sum(day.end - day.start for day in self.days)
        outweighing = (1 + EVENNESS) * minutes + self.moved_min * len(self)
        return worth.EMPTY_DAY_MIN if self.terms else outweighing

    @cached_property
    def precursors(self) -> NDArray[np.int64]:
        """[day, stop]: the sight before it in the earlier plan, END for the first, or ABSENT."""
        precursors = np.full((len(self.days), len(self)), ABSENT)
        for row, tour in zip(precursors, self.earlier or (), strict=False):
            stops = [call.stop for call in tour[:-1]]
            row[stops] = END
            for before, sight in pairwise(stop for stop in stops if stop < self.sights):
                row[sight] = before
        return precursors

    def is_break(self, stop: int) -> bool:
        return stop != END and self.place.item(stop) == ANYWHERE


def visited(tours: Tours) -> set[int]:
    return {call.stop for tour in tours for call in tour[:-1]}
