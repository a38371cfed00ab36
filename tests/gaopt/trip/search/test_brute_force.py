import pytest

from gaopt.effort import Effort
from gaopt.trip.problem.solution import Solution
from gaopt.trip.solve.exact import best_tours
from gaopt.trip.solve.search import Depth
from gaopt.trip.solve.search.evolve import search
from tests.gaopt.trip.search.problems import best_merit, merit_of, random_problem


def searched(problem):
    tours = search(problem, Effort(threads=1), Depth.THOROUGH)
    return tours if tours and not Solution(problem, tours).missing else None


def same(merit):
    return merit and pytest.approx(merit, rel=1e-8, abs=0)


@pytest.mark.parametrize("seed", range(40))
def test_the_exact_method_equals_brute_force(seed):
    city, problem = random_problem(seed, sights=4)
    assert merit_of(city, problem, best_tours(problem)) == same(best_merit(city, problem))


def test_the_search_keeps_every_limit_and_nearly_always_finds_the_best_plan():
    """It is a heuristic, and may miss a sight that only a chain of others leads to."""
    missed = []
    for seed in range(100):
        city, problem = random_problem(seed, sights=4)
        best = merit_of(city, problem, best_tours(problem))
        found = merit_of(city, problem, searched(problem))
        assert (found is None) == (best is None), seed
        if found != same(best):
            assert found > best, seed
            missed.append(seed)
    assert len(missed) <= 4, missed
