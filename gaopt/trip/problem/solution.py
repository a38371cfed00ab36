"""An answer to a problem: each day's stops in order, and how good they are together."""

from dataclasses import dataclass, replace
from functools import cached_property

from gaopt.trip.problem.clock import Passage, follow, minutes_and_money, strain_of
from gaopt.trip.problem.problem import Tour, Tours, TripProblem, visited


@dataclass(frozen=True, eq=False)
class Solution:
    """It has every meal, but may lack must-sees. The days were searched with `margins` to spare."""

    problem: TripProblem
    tours: Tours
    margins: tuple[float, ...] = ()

    def with_day(self, day: int, tour: Tour) -> "Solution":
        other = replace(self, tours=[*self.tours[:day], tour, *self.tours[day + 1 :]])
        # The other days need not be followed again.
        vars(other)["passages"] = list(self.passages)
        other.passages[day] = follow(self.problem, day, tour)
        return other

    @cached_property
    def visited(self) -> set[int]:
        """The venues."""
        return {self.problem.venues[stop] for stop in visited(self.tours)}

    @property
    def missing(self) -> list[int]:
        """The must-sees that it lacks."""
        return sorted(self.problem.required - self.visited)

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
            stops = [call.stop for call in tour[:-1]]
            elsewhere = self.visited - {self.problem.venues[stop] for stop in stops}
            score += self.problem.score_of(day, stops)
            score -= self.problem.loss_by_parting(stops, elsewhere)
        if self.problem.terms:
            score -= self.strain
        return float(f"{score:.12g}"), -self.repeats

    @cached_property
    def strain(self) -> float:
        """Without that of changes to an earlier plan."""
        problem, (of_days, of_trip) = self.problem, self.problem.crowding
        strain = all_visits_min = 0.0
        for day, tour in enumerate(self.tours):
            sights = [call.stop for call in tour[:-1] if call.stop < problem.sights]
            visits_min = float(problem.visit[sights].sum())
            strain += strain_of(problem, day, self.passages[day])
            strain += of_days.item(day) * visits_min**2 if sights else problem.idleness
            all_visits_min += visits_min
        return strain - of_trip * all_visits_min**2

    @cached_property
    def passages(self) -> list[list[Passage]]:
        return [follow(self.problem, day, tour) for day, tour in enumerate(self.tours)]

    @cached_property
    def _totals(self) -> list[tuple[float, float]]:
        days = enumerate(self.passages)
        return [minutes_and_money(self.problem, day, passages) for day, passages in days]
