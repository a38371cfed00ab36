"""A trip as numbers: all that the exact method and the search know of it.

The best plan has, in this order, every meal and must-see, the highest score less the price of its
repeats, the fewest repeats, and the least strain. A repeat is a second meal at one restaurant.
Strain is the minutes of travel, with more for uneven days and for changes to an earlier plan.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import inf, sqrt
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from gaopt.route.problem import MONEY_SLACK
from gaopt.trip.request.stops import Window, Windows
from gaopt.trip.request.trip import Trip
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
# A meal at a restaurant is worth as much as the best sight after this many.
SIGHTS_BEFORE_MEALS = 8
# Two days of nine hours whose visits differ by two hours strain like 20 minutes of travel.
EVENNESS = 1.5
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


@dataclass(frozen=True, eq=False)
class TripProblem:
    """Stops are in order of kind. A restaurant has a stop for each meal, all at one place.

    A sight is visited once at most. A day has exactly one stop of each meal that has any window
    on it. A must-see restaurant is eaten at once at least. `earlier` is a plan to start from,
    which need not work.
    """

    travel: Travel
    place: NDArray[np.integer]
    kind: NDArray[np.integer]
    visit: Floats
    fee: Floats
    must_see: NDArray[np.bool_]
    score: Floats  # [day, stop]
    days: tuple[DayLimits, ...]
    budget: float = inf
    even: bool = False
    on_time: float = 0.5
    earlier: Tours | None = None

    @classmethod
    def of(cls, trip: Trip, travel: Travel) -> Self:
        stops, frames, settings = trip.stops, trip.frames, trip.settings
        places = {row: place for place, row in enumerate(travel.rows)}
        days = tuple(
            DayLimits(
                origin=places[frame.origin],
                destination=places[frame.destination],
                start=frame.start,
                end=frame.end + TIME_SLACK,
                deadline=frame.end,
                windows=tuple(stop.windows[day] for stop in stops),
            )
            for day, frame in enumerate(frames)
        )
        place, kind = np.full(len(stops), ANYWHERE), np.full(len(stops), SIGHT)
        visit, fee = np.zeros((2, len(stops)))
        must_see, score = np.zeros(len(stops), bool), np.zeros((len(frames), len(stops)))
        for at, (sight, meal, _) in enumerate(stops):
            if sight:
                place[at], must_see[at] = places[sight.row], sight.must_see
                fee[at] = sight.fee * trip.party.people
            if meal:
                kind[at], visit[at] = meal.number, meal.minutes
            elif sight:
                score[:, at], visit[at] = sight.scores, sight.visit_min
        return cls(
            travel,
            place,
            kind,
            visit,
            fee,
            must_see,
            score,
            days,
            budget=inf if trip.budget is None else trip.budget + MONEY_SLACK,
            even=settings.even_days,
            on_time=settings.on_time,
        )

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
        """For each stop, the first one that it would repeat: a restaurant's stops share one."""
        firsts: dict[int, int] = {}
        return [
            stop if stop < self.sights or place == ANYWHERE else firsts.setdefault(place, stop)
            for stop, place in enumerate(self.place.tolist())
        ]

    @cached_property
    def required(self) -> set[int]:
        """The venues of the must-sees."""
        return {self.venues[stop] for stop in np.flatnonzero(self.must_see)}

    @cached_property
    def ways(self) -> tuple[int, ...]:
        """The ways to make a leg that differ. Only a budget is a reason to take a slower one."""
        return self.travel.kinds if self.budget < inf else self.travel.kinds[:1]

    @cached_property
    def repeat_price(self) -> float:
        """The score that a plan gives up to avoid one repeat.

        It is 0 among few sights, so that more money or time never buys a meal with one of them.
        Among many, a break in place of each restaurant would always gain some minor sight.
        """
        has_restaurants = (self.place[self.sights :] != ANYWHERE).any()
        if self.sights <= SIGHTS_BEFORE_MEALS or not has_restaurants:
            return 0.0
        scores = sorted(self.score.max(axis=0).tolist(), reverse=True)
        return float(scores[SIGHTS_BEFORE_MEALS] / BREAK_REPEATS)

    def repeats(self, stops: Sequence[int]) -> int:
        venues = [self.venues[stop] for stop in stops if not self.is_break(stop)]
        return BREAK_REPEATS * (len(stops) - len(venues)) + len(venues) - len(set(venues))

    @cached_property
    def crowding(self) -> tuple[Floats, float]:
        """The strain per squared minute of visits: of each day, less that of the whole trip.

        The difference is 0 when the days share the visits in proportion to their length.
        """
        lengths = np.array([max(day.end - day.start, 1.0) for day in self.days])
        weight = EVENNESS if self.even and len(lengths) > 1 else 0.0
        return weight / lengths, weight / float(lengths.sum())

    @cached_property
    def idleness(self) -> float:
        """The strain of a day without sights, which outweighs any other."""
        minutes = sum(day.end - day.start for day in self.days)
        return (1 + EVENNESS) * minutes + MOVED_MIN * len(self) if self.even else 0.0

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
