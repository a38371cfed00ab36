"""A trip as numbers: all that the exact method and the search know of it.

The best plan has, in this order, every meal and must-see, the fewest repeated restaurants, the
highest score, and the least strain. Strain is the minutes of travel, with more for uneven days
and for changes to an earlier plan.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gaopt.trip.request.travel import ANY_MODE, FIXED_ONLY, NO_TAXI, Travel
from matrixbuild.common.arrays import Floats

# A score this share above another is rounding in a sum.
SCORE_SLACK = 1e-12
# The kind of stop that is visited for its score. Every other kind is a meal.
SIGHT = 0
# The place of a break, which is taken at the place before it or at the one after it.
ANYWHERE = -1
# The stop of the call that ends a day.
END = -1
# A break in place of a restaurant is as bad as this many repeated restaurants.
BREAK_REPEATS = 2
# Two days of nine hours whose visits differ by two hours strain like 20 minutes of travel.
EVENNESS = 1.5
# The strain of a stop that the earlier plan lacked on that day, and of one that follows another.
MOVED_MIN, REORDERED_MIN = 2.0, 0.5
# In `TripProblem.precursors`, a stop that the earlier plan did not have on that day.
ABSENT = -2


class Call(NamedTuple):
    """A stop, the place where it is made, and the way in which the leg there is made."""

    stop: int
    place: int
    way: int = ANY_MODE


# A day's calls in order. The last is END, at the day's destination.
Tour = list[Call]
Tours = list[Tour]


@dataclass(frozen=True)
class DayLimits:
    """The ends are places. A stop has `windows`, each an earliest start and a latest arrival."""

    origin: int
    destination: int
    start: float
    end: float
    windows: tuple[tuple[tuple[float, float], ...], ...]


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
    earlier: Tours | None = None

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
        if self.budget == inf:
            return (ANY_MODE,)
        thrifty = {NO_TAXI: self.travel.has_taxis, FIXED_ONLY: self.travel.has_transit}
        return ANY_MODE, *(way for way, differs in thrifty.items() if differs)

    @cached_property
    def crowding(self) -> tuple[Floats, float]:
        """The strain per squared minute of visits: of each day, less that of the whole trip.

        The difference is 0 when the days share the visits in proportion to their length.
        """
        lengths = np.array([max(day.end - day.start, 1.0) for day in self.days])
        weight = EVENNESS * (self.even and len(lengths) > 1)
        return weight / lengths, weight / float(lengths.sum())

    @cached_property
    def idleness(self) -> float:
        """The strain of a day without sights, which outweighs any other."""
        minutes = sum(day.end - day.start for day in self.days)
        return self.even * ((1 + EVENNESS) * minutes + MOVED_MIN * len(self))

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
