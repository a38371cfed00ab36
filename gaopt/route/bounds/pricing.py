"""Prices on nodes. They change every round trip alike, so they leave the best one as it is."""

import math
from typing import NamedTuple

import numpy as np

from gaopt.effort import Effort
from gaopt.route.bounds.ascent import held_karp
from gaopt.route.bounds.assignment import assign
from gaopt.route.bounds.patching import patch
from gaopt.route.circuit import FORBIDDEN, Circuit
from gaopt.route.graph import graph_of
from gaopt.route.orders import Order, Shape
from matrixbuild.common.arrays import Floats
from matrixbuild.common.kernels import Ints, kernel

# Keeps sums and sorting keys within 64 bits. Lowering a cost leaves any bound valid.
_DEAREST = 4 * FORBIDDEN
_NEAREST, _OUTLYING = 8, 4
# At full prices all stops further along a one-way street cost the same, and routes skip about.
_KEPT = 0.85


class NodePrices(NamedTuple):
    """A bound on the costs as they were, and what was taken off each node's legs.

    `cycle` is a round trip that meets the bound, if one turned up on the way.
    """

    bound: int
    leaving: Ints
    arriving: Ints
    cycle: Order | None = None

    @property
    def discount(self) -> int:
        """How much cheaper every round trip has become."""
        return int(self.leaving.sum() + self.arriving.sum())


def lower_bound(weights: Floats, shape: Shape, effort: Effort) -> float:
    """A length that no route can beat; inf if that shows that there is no route."""
    if len(weights) == 1:
        return 0.0
    with effort.compiling(), effort.stopping_gently():
        circuit = Circuit.of(weights, shape)
        return circuit.as_weight(reprice(circuit.cost, effort).bound)


def reprice(cost: Ints, effort: Effort) -> NodePrices:
    """Change `cost` so that each node's cheapest legs are those that good round trips use."""
    # Once time is short, the bound gives way to the search.
    reserve = effort.seconds_left / 2 if effort.seconds_left < math.inf else 0.0

    def hurried() -> bool:
        return effort.seconds_left <= reserve

    assignment = assign(cost, hurried)
    leaving, arriving = assignment.leaving, assignment.arriving
    if assignment.bound >= FORBIDDEN:
        return NodePrices(FORBIDDEN, leaving, arriving)
    subtract(cost, leaving, arriving)
    if (cycle := patch(cost, assignment)) is not None:
        return NodePrices(assignment.bound, leaving, arriving, cycle)
    graph = graph_of(cost, _NEAREST, _OUTLYING, directed=True)
    rise, toll, cheapest = held_karp(graph, hurried)
    kept_leaving = ((leaving + cheapest) * _KEPT).astype(np.int64)
    kept_arriving = ((arriving - toll) * _KEPT).astype(np.int64)
    subtract(cost, kept_leaving - leaving, kept_arriving - arriving)
    return NodePrices(assignment.bound + rise, kept_leaving, kept_arriving)


@kernel
def subtract(cost: Ints, leaving: Ints, arriving: Ints) -> None:
    for origin in range(len(cost)):
        off = leaving[origin]
        for target in range(len(cost)):
            cost[origin, target] = min(cost[origin, target] - off - arriving[target], _DEAREST)
