"""An answer to a problem: each day's stops in order, and how good they are together."""

from dataclasses import dataclass, replace
from functools import cached_property

from gaopt.trip.problem.clock import follow, minutes_and_money
from gaopt.trip.problem.problem import Tour, Tours, TripProblem, visited


@dataclass(frozen=True, eq=False)
class Solution:
    """It has every meal, but may lack must-sees. The days were searched with `margins` to spare."""

    problem: TripProblem
    tours: Tours
    margins: tuple[float, ...] = ()

    def with_day(self, day: int, tour: Tour) -> "Solution":
        return replace(self, tours=[*self.tours[:day], tour, *self.tours[day + 1 :]])

    @cached_property
    def visited(self) -> set[int]:
        return visited(self.tours)

    @property
    def missing(self) -> list[int]:
        """The must-sees that it lacks."""
        return sorted(self.problem.required - {self.problem.venues[stop] for stop in self.visited})

    @cached_property
    def minutes(self) -> float:
        """Of travel."""
        return sum(minutes for minutes, _ in self._totals)

    @cached_property
    def cost(self) -> float:
        return sum(money for _, money in self._totals)

    @cached_property
    def repeats(self) -> int:
        return self.problem.repeats([call.stop for tour in self.tours for call in tour[:-1]])

    @cached_property
    def worth(self) -> tuple[float, int]:
        """Higher is better. Rounding keeps the order of a sum's terms from deciding."""
        score = -self.problem.repeat_price * self.repeats
        for day, tour in enumerate(self.tours):
            score += sum(self.problem.score.item(day, call.stop) for call in tour[:-1])
        return float(f"{score:.12g}"), -self.repeats

    @cached_property
    def _totals(self) -> list[tuple[float, float]]:
        days = (follow(self.problem, day, tour) for day, tour in enumerate(self.tours))
        return [minutes_and_money(self.problem, passages) for passages in days]
