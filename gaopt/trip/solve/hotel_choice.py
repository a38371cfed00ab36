"""Where to stay: the trip is planned from each promising hotel."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf

import numpy as np

from gaopt.effort import Effort
from gaopt.trip.problem.bounds import least_legs
from gaopt.trip.problem.clock import rehosted
from gaopt.trip.problem.problem import END, Call, Tours, TripProblem
from gaopt.trip.problem.solution import Solution
from gaopt.trip.solve import exact
from gaopt.trip.solve.search import Depth
from gaopt.trip.solve.steps import solve

# So many of the hotels nearest to the sights get a quick plan, and the best a thorough one.
SKETCHED, FINALISTS = 16, 4
SKETCHING_SHARE = 0.4
# In finding the nearest hotels, a sight that no single leg reaches counts as this far.
FAR_MIN = 120.0


ProblemAt = Callable[[int], TripProblem]


def compare_hotels(
    hotels: Sequence[int], problem_at: ProblemAt, effort: Effort
) -> dict[int, Solution]:
    """The finalists that allow a plan, the best first. Their problems share one `Travel`."""
    first = problem_at(hotels[0])
    if len(hotels) > (SKETCHED if exact.is_small(first) else FINALISTS):
        with effort.share(SKETCHING_SHARE) as part:
            hotels = _promising(_nearest(first, hotels)[:SKETCHED], problem_at, part)[:FINALISTS]
    solutions = {}
    for done, hotel in enumerate(hotels):
        with effort.share(1 / (len(hotels) - done)) as part:
            solution = solve(problem_at(hotel), part)
        if solution and not solution.missing:
            solutions[hotel] = solution
    ranked = sorted(solutions, key=lambda hotel: _rank(solutions[hotel]))
    return {hotel: solutions[hotel] for hotel in ranked[:FINALISTS]}


def _nearest(problem: TripProblem, hotels: Sequence[int]) -> list[int]:
    minutes, sights = np.minimum(least_legs(problem)[0], FAR_MIN), slice(problem.sights)
    there_and_back = (minutes + minutes.T)[:, problem.place[sights]]
    remoteness = there_and_back @ problem.score[:, sights].max(axis=0)
    return sorted(hotels, key=lambda row: remoteness[problem.travel.rows.index(row)])


def _promising(hotels: list[int], problem_at: ProblemAt, effort: Effort) -> list[int]:
    """Each hotel starts from the best plan so far, which spares it the luck of a fresh search."""
    ranks: dict[int, tuple[float, ...]] = {}
    best: Solution | None = None
    for hotel in hotels:
        problem = problem_at(hotel)
        if best:
            problem = replace(problem, earlier=_moved(problem, best.tours))
        solution = solve(problem, effort, best.margins if best else (), Depth.NEAR)
        ranks[hotel] = _rank(solution)
        if ranks[hotel] == min(ranks.values()):
            best = solution
    return sorted(ranks, key=ranks.__getitem__)


def _moved(problem: TripProblem, tours: Tours) -> Tours:
    return [
        rehosted(problem, day, [*tour[:-1], Call(END, problem.days[day].destination)])
        for day, tour in enumerate(tours)
    ]


def _rank(solution: Solution | None) -> tuple[float, ...]:
    """The less, the better: the aim first, then travel, then money."""
    if not solution or solution.missing:
        return (inf,)
    return -solution.worth[0], round(solution.minutes, 6), solution.cost
