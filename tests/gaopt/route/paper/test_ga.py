import time
from itertools import permutations
from typing import get_args

import hypothesis
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaopt.effort import Effort
from gaopt.route.orders import Shape
from gaopt.route.paper.crossover import CROSSOVERS
from gaopt.route.paper.ga import evolve, random_routes, record, search
from gaopt.route.paper.mutation import MUTATIONS
from gaopt.route.paper.selection import SELECTIONS
from gaopt.route.problem import RouteProblem
from gaopt.settings import solve as named
from gaopt.settings.solve import PaperSettings
from matrixbuild import InputError
from matrixbuild.common.settings import validate_settings
from tests.support import random_city

OPEN = Shape()


def problem_of(count, shape=OPEN, objective="balanced", budget=None, **city):
    return RouteProblem(random_city(count, **city), np.arange(count), shape, objective, budget)


def fits(shape, route):
    return shape.start in (None, route[0]) and shape.end in (None, route[-1])


class EverNewer(RouteProblem):
    """Ranks each batch above the last, so that every child survives to be inspected."""

    def merits(self, orders):
        self.__dict__["batches"] = self.__dict__.get("batches", 0) + 1
        return np.full(len(orders), float(self.batches))


@st.composite
def sized_shapes(draw):
    count = draw(st.integers(1, 14))
    one, another = (draw(st.permutations(range(count))) + [None])[:2]  # noqa: RUF005
    shapes = [(one, None), (None, None), (one, another), (None, one), (one, None, True)]
    return count, Shape(*draw(st.sampled_from(shapes)))


@pytest.mark.parametrize("crossover", CROSSOVERS)
@hypothesis.settings(max_examples=30)
@given(
    sized=sized_shapes(),
    selection=st.sampled_from(list(SELECTIONS)),
    mutation=st.sampled_from(list(MUTATIONS)),
    members=st.integers(2, 15),
    rate=st.sampled_from([0, 0.1, 0.95, 1]),
    seed=st.integers(0, 2**32),
)
def test_every_child_is_a_permutation_with_its_ends_kept(
    crossover, sized, selection, mutation, members, rate, seed
):
    count, shape = sized
    problem = EverNewer(random_city(count), np.arange(count), shape, "distance")
    settings = PaperSettings(
        selection=selection,
        crossover=crossover,
        mutation=mutation,
        mutation_rate=rate,
        population=members,
        generations=4,
    )
    for population in evolve(problem, settings, Effort(seed)):
        assert len(population) == members
        for route in population:
            assert sorted(route) == list(range(count))
            assert fits(shape, route)


@pytest.mark.parametrize("objective", ["paper", "balanced", "distance", "time", "cost"])
@pytest.mark.parametrize("shape", [OPEN, Shape(None), Shape(0, -1), Shape(0, closed=True)])
@pytest.mark.parametrize("count", [1, 2, 3, 5])
def test_small_problems_agree_with_enumeration(count, shape, objective):
    if shape.end == -1:
        shape = Shape(0, count - 1)
    problem = problem_of(count, shape, objective, budget=400)
    routes = np.array([route for route in permutations(range(count)) if fits(shape, route)])
    best = (max if problem.maximises else min)(problem.values(routes))
    found = search(problem, PaperSettings(generations=15), Effort())
    assert problem.values(found) == pytest.approx(best)


def test_goes_round_missing_legs_from_a_population_in_which_every_route_has_some():
    problem = problem_of(12, missing=0.5)
    best = record(problem, PaperSettings(selection="random"), Effort()).best
    assert np.isinf(problem.values(best[0]))
    assert np.isfinite(problem.values(best[-1]))


def test_over_budget_it_heads_for_the_cheapest_route_and_not_the_longest():
    problem = problem_of(6, objective="paper", budget=1, seed=1)
    routes = np.array([(0, *rest) for rest in permutations(range(1, 6))])
    cheapest = OPEN.totals(problem.cost, routes).min()
    assert cheapest > 1
    assert OPEN.total(problem.cost, search(problem, PaperSettings(), Effort())) == cheapest


def test_the_seed_fixes_the_run():
    problem, settings = problem_of(15), PaperSettings(generations=10)
    one, again, other = (record(problem, settings, Effort(seed)).best for seed in (1, 1, 2))
    assert (one == again).all()
    assert (one != other).any()


def test_history_begins_with_the_top_rows_of_the_given_population():
    problem = problem_of(10)
    founders = random_routes(problem, 40, np.random.default_rng(5))
    founders[1:5] = founders[0]
    history = record(problem, PaperSettings(population=20, generations=30), Effort(), founders)
    values = problem.values(history.best)
    assert len(values) == 31
    assert values[0] == problem.values(founders[:20]).min() > values[-1]
    assert (np.diff(values) <= 0).all()
    assert history.diversity[0] == 16 / 20


@pytest.mark.parametrize(
    ("founders", "cause"),
    [
        ([[0, 1, 2]], "2 routes x 3 places"),
        ([[0, 1, 2], [0, 1, 1]], "route 2"),
        ([[1, 0, 2], [0, 1, 2]], "route 1"),
    ],
)
def test_a_faulty_population_is_refused(founders, cause):
    with pytest.raises(InputError, match=cause):
        record(problem_of(3), PaperSettings(population=2), Effort(), np.array(founders))


def test_a_passed_deadline_gives_the_best_of_the_first_population():
    problem, endless = problem_of(12), PaperSettings(generations=10**9)
    found = search(problem, endless, Effort(deadline=time.monotonic()))
    assert (found == search(problem, PaperSettings(generations=0), Effort())).all()


def test_ctrl_c_gives_the_best_so_far():
    def interrupt(message, done=None, total=None):
        if done == 3:
            raise KeyboardInterrupt

    problem, effort = problem_of(12), Effort(progress=interrupt)
    found = search(problem, PaperSettings(generations=10**9), effort)
    assert effort.interrupted
    assert (found == search(problem, PaperSettings(generations=3), Effort())).all()


def test_operators_are_named_forgivingly_and_an_unknown_one_lists_the_choices():
    settings = PaperSettings(selection="Modified_Tournament", crossover="PMX")
    assert (settings.selection, settings.crossover) == ("modified-tournament", "pmx")
    with pytest.raises(
        InputError, match=r"`crossover`: input should be 'cox', 'cx', .*, not 'erx'"
    ):
        validate_settings(PaperSettings, None, {}, {"crossover": "erx"})


def test_the_settings_name_every_operator():
    assert set(get_args(named.CrossoverName)) == set(CROSSOVERS)
    assert set(get_args(named.SelectionName)) == set(SELECTIONS)
    assert set(get_args(named.MutationName)) == set(MUTATIONS)
