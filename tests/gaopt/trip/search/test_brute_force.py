import pytest

from gaopt.effort import Effort
from gaopt.trip.problem.clock import is_complete
from gaopt.trip.solve.exact import best_tours
from gaopt.trip.solve.search.depth import Depth
from gaopt.trip.solve.search.evolve import search
from tests.gaopt.trip.search.problems import best_merit, merit_of, random_problem


def searched(problem):
    tours = search(problem, Effort(threads=1), Depth.THOROUGH)
    return tours if tours and is_complete(problem, tours) else None


def same(merit):
    return merit and pytest.approx(merit, rel=1e-8, abs=0)


@pytest.mark.parametrize("seed", range(24))
def test_both_methods_equal_brute_force(seed):
    city, problem = random_problem(seed, sights=4)
    best = same(best_merit(city, problem))
    assert merit_of(city, problem, best_tours(problem)) == best
    assert merit_of(city, problem, searched(problem)) == best
