"""Where one more sight would fit into a plan."""

from collections.abc import Callable, Iterator
from itertools import pairwise, product
from math import inf
from typing import NamedTuple

import numpy as np

from gaopt.trip.problem.bounds import least_legs
from gaopt.trip.problem.clock import dues, follow, minutes_and_money, rehosted, with_break_moved
from gaopt.trip.problem.problem import Call, Tour, Tours, TripProblem
from gaopt.trip.problem.solution import Solution
from matrixbuild.modes.mode import TIME_SLACK

# Of the gaps that would hold a sight, so many are tried against the rules.
GAPS_TRIED = 3


class Insertion(NamedTuple):
    """Making `tour` of `day` adds `detour` minutes of travel, and costs `price` more."""

    detour: float
    price: float
    day: int
    tour: Tour


class Gaps:
    def __init__(self, problem: TripProblem, tours: Tours) -> None:
        self._problem, self.tours = problem, list(tours)
        self._least = least_legs(problem)[0]
        self._days = [self._survey(day, tour) for day, tour in enumerate(tours)]

    @property
    def unspent(self) -> float:
        return self._problem.budget - sum(money for _, money, _, _ in self._days)

    def replace_day(self, day: int, tour: Tour) -> None:
        self.tours[day], self._days[day] = tour, self._survey(day, tour)

    def any_leads_to(self, stop: int) -> bool:
        """Whether a route leads from some gap to the sight and on, whatever time it takes."""
        place = self._problem.place.item(stop)
        return any(
            self._least[last, place] + self._least[place, then] < inf
            for limits, tour in zip(self._problem.days, self.tours, strict=True)
            for last, then in pairwise([limits.origin, *(call.place for call in tour)])
        )

    def for_sight(self, venue: int) -> Iterator[Insertion]:
        """By any of the sight's stops."""
        problem = self._problem
        for stop in range(venue, problem.sights):
            if problem.venues[stop] != venue:
                break
            yield from self.in_time(stop)

    def in_time(self, stop: int) -> Iterator[Insertion]:
        """Every way to find time for the sight `stop` in the plan, whatever it costs."""
        problem, place = self._problem, self._problem.place.item(stop)
        for day, (minutes, money, gaps, likely) in enumerate(self._days):
            for gap, ways in product(likely[stop], product(problem.ways, repeat=2)):
                tour, position = gaps[gap]
                calls = Call(stop, place, ways[0]), tour[position]._replace(way=ways[1])
                tour = rehosted(problem, day, [*tour[:position], *calls, *tour[position + 1 :]])
                passages = follow(problem, day, tour)
                if passages[-1].leave < inf:
                    new_minutes, new_money = minutes_and_money(problem, day, passages)
                    yield Insertion(new_minutes - minutes, new_money - money, day, tour)

    def _survey(
        self, day: int, tour: Tour
    ) -> tuple[float, float, list[tuple[Tour, int]], list[list[int]]]:
        """The day's travel and money, its gaps, and for each sight the gaps that may hold it.

        The gaps are those of the day with its breaks at every moment that works.
        """
        problem, limits = self._problem, self._problem.days[day]
        variants = [tour]
        for stop in (call.stop for call in tour if problem.is_break(call.stop)):
            variants += [
                other for other in with_break_moved(problem, day, tour, stop) if other != tour
            ]
        places, lengths = problem.place[: problem.sights], problem.visit[: problem.sights]
        spans = [windows or ((inf, -inf),) for windows in limits.windows[: problem.sights]]
        opens, closes = np.reshape([(span[0][0], span[-1][1]) for span in spans], (-1, 2)).T
        gaps: list[tuple[Tour, int]] = []
        likely: list[list[int]] = [[] for _ in places]
        for variant in variants:
            passages, last = follow(problem, day, variant), limits.origin
            if passages[-1].leave == inf:
                continue
            for position, due in enumerate(dues(problem, day, variant)):
                then = variant[position].place
                there = passages[position].move.ready + self._least[last, places]
                back = np.maximum(there, opens) + lengths + self._least[places, then]
                for sight in np.flatnonzero(np.maximum(there - closes, back - due) <= TIME_SLACK):
                    likely[sight].append(len(gaps))
                gaps.append((variant, position))
                last = then
        return *minutes_and_money(problem, day, follow(problem, day, tour)), gaps, likely


def fill(
    problem: TripProblem,
    tours: Tours,
    settled: Callable[[int, Tour, Tour], Tour | None] = lambda day, tour, before: tour,
) -> Tours:
    """Add sights for as long as any fits, and where travel has a price is worth it.

    `settled` may adjust a longer day, or refuse it.
    """
    gaps, best_scores = Gaps(problem, tours), problem.score.max(axis=0)
    solution = Solution(problem, tours)
    others = sorted(
        range(problem.sights),
        key=lambda stop: (
            not problem.must_see[stop],
            -best_scores[stop],
            -problem.relief[:, stop].max(),
        ),
    )
    while True:
        before = solution
        for stop in others:
            if problem.venues[stop] in solution.visited:
                continue
            unspent, is_optional = gaps.unspent, problem.terms and not problem.must_see[stop]
            affordable = [gap for gap in gaps.in_time(stop) if gap.price <= unspent]
            affordable.sort(key=lambda gap: (-problem.score[gap.day, stop], gap[:3]))
            for gap in affordable[:GAPS_TRIED]:
                if is_optional and solution.with_day(gap.day, gap.tour).worth <= solution.worth:
                    continue
                if tour := settled(gap.day, gap.tour, gaps.tours[gap.day]):
                    longer = solution.with_day(gap.day, tour)
                    if not is_optional or longer.worth > solution.worth:
                        solution = longer
                        gaps.replace_day(gap.day, tour)
                        break
        if solution is before:
            return gaps.tours
