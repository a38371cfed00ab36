"""Where one more sight would fit into a plan."""

from collections.abc import Iterator
from itertools import product
from math import inf
from typing import NamedTuple

import numpy as np

from gaopt.trip.problem.bounds import least_legs
from gaopt.trip.problem.clock import dues, follow, minutes_and_money, rehosted, with_break_moved
from gaopt.trip.problem.problem import Call, Tour, Tours, TripProblem, visited
from gaopt.trip.request.travel import TIME_SLACK


class Opening(NamedTuple):
    """Making `tour` of `day` adds `detour` minutes of travel, and costs `price` more."""

    detour: float
    price: float
    day: int
    tour: Tour


class Openings:
    def __init__(self, problem: TripProblem, tours: Tours) -> None:
        self._problem = problem
        self._least = least_legs(problem)[0]
        self._days = [self._survey(day, tour) for day, tour in enumerate(tours)]

    @property
    def unspent(self) -> float:
        return self._problem.budget - sum(money for _, money, _, _ in self._days)

    def take(self, opening: Opening) -> None:
        self._days[opening.day] = self._survey(opening.day, opening.tour)

    def in_time(self, stop: int) -> Iterator[Opening]:
        """Every way to find time for the sight `stop` in the plan, whatever it costs."""
        problem, place = self._problem, self._problem.place.item(stop)
        for day, (minutes, money, gaps, likely) in enumerate(self._days):
            for gap, ways in product(likely[stop], product(problem.ways, repeat=2)):
                tour, position = gaps[gap]
                calls = Call(stop, place, ways[0]), tour[position]._replace(way=ways[1])
                tour = rehosted(problem, day, [*tour[:position], *calls, *tour[position + 1 :]])
                passages = follow(problem, day, tour)
                if passages[-1].leave < inf:
                    new_minutes, new_money = minutes_and_money(problem, passages)
                    yield Opening(new_minutes - minutes, new_money - money, day, tour)

    def _survey(
        self, day: int, tour: Tour
    ) -> tuple[float, float, list[tuple[Tour, int]], list[list[int]]]:
        """The day's travel and money, its gaps, and for each sight the gaps that may hold it.

        The gaps are those of the day with its breaks at every moment that works.
        """
        problem, limits = self._problem, self._problem.days[day]
        variants = [tour]
        for stop in (call.stop for call in tour if problem.is_break(call.stop)):
            variants += [one for one in with_break_moved(problem, day, tour, stop) if one != tour]
        places, lengths = problem.place[: problem.sights], problem.visit[: problem.sights]
        spans = [one or ((inf, -inf),) for one in limits.windows[: problem.sights]]
        opens, closes = np.reshape([(one[0][0], one[-1][1]) for one in spans], (-1, 2)).T
        gaps: list[tuple[Tour, int]] = []
        likely: list[list[int]] = [[] for _ in places]
        for variant in variants:
            passages, last = follow(problem, day, variant), limits.origin
            if passages[-1].leave == inf:
                continue
            for position, due in enumerate(dues(problem, day, variant)):
                then = variant[position].place
                there = passages[position].ready + self._least[last, places]
                back = np.maximum(there, opens) + lengths + self._least[places, then]
                for sight in np.flatnonzero(np.maximum(there - closes, back - due) <= TIME_SLACK):
                    likely[sight].append(len(gaps))
                gaps.append((variant, position))
                last = then
        return *minutes_and_money(problem, follow(problem, day, tour)), gaps, likely


def fill(problem: TripProblem, tours: Tours) -> Tours:
    """Add sights for as long as any fits, as one may after a search that was cut short."""
    tours, openings, best_scores = list(tours), Openings(problem, tours), problem.score.max(axis=0)
    others = sorted(
        set(range(problem.sights)) - visited(tours),
        key=lambda stop: (not problem.must_see[stop], -best_scores[stop]),
    )
    while True:
        waiting = []
        for stop in others:
            unspent = openings.unspent
            affordable = [one for one in openings.in_time(stop) if one.price <= unspent]
            if not affordable:
                waiting.append(stop)
                continue
            best = min(affordable, key=lambda one: (-problem.score[one.day, stop], one[:3]))
            tours[best.day] = best.tour
            openings.take(best)
        if len(waiting) == len(others):
            return tours
        others = waiting
