from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import linear_sum_assignment

from gaopt.effort import Effort
from gaopt.route.bounds.arborescence import CandidateLegs, Forest, cheapest_arborescence
from gaopt.route.bounds.assignment import assign
from gaopt.route.bounds.pricing import lower_bound
from gaopt.route.circuit import FORBIDDEN
from tests.gaopt.route.matrices import least_total, problems


def random_costs(count, seed):
    cost = np.random.default_rng(seed).integers([4, 1000][seed % 2], size=(count, count))
    np.fill_diagonal(cost, FORBIDDEN)
    return cost


@settings(max_examples=200)
@given(problems())
def test_no_route_is_shorter_than_the_bound(problem):
    assert 0 <= lower_bound(*problem, Effort()) <= least_total(*problem) * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_the_assignment_agrees_with_scipy(seed):
    cost = random_costs(5 + 9 * seed, seed)
    assignment = assign(cost, lambda: False)
    assert assignment.bound == cost[linear_sum_assignment(cost)].sum()
    assert (cost >= assignment.leaving[:, None] + assignment.arriving).all()


@pytest.mark.parametrize("seed", range(20))
def test_the_arborescence_agrees_with_enumeration(seed):
    count = 6
    cost, toll = random_costs(count, seed), np.random.default_rng(seed).integers(-3, 4, count)
    nodes = np.arange(count)
    choices = np.array(list(product(nodes, repeat=count)))
    at = np.broadcast_to(nodes, choices.shape)
    for _ in nodes:
        at = np.where(at == 0, 0, np.take_along_axis(choices, at, axis=1))
    best = (cost + toll)[nodes, choices[~at.any(axis=1)]].sum(axis=1).min()

    forest = Forest.blank(count)
    total, _ = cheapest_arborescence(
        CandidateLegs(nodes.astype(np.uint16)[None], cost), toll, forest
    )
    assert total == best == (cost + toll)[nodes, forest.way_out[:count] & 0xFFFF].sum()
