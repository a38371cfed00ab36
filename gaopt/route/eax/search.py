"""One search from end to end."""

import math
from contextlib import nullcontext

import numpy as np

from gaopt.effort import Effort
from gaopt.route.bounds.pricing import NodePrices, reprice, subtract
from gaopt.route.circuit import FORBIDDEN, Circuit, order_of
from gaopt.route.eax.evolution import evolve, rehearse
from gaopt.route.graph import graph_of
from gaopt.route.orders import Found, Shape, measured
from matrixbuild.common.arrays import Floats
from matrixbuild.common.kernels import compiling_ahead

_NEAREST, _OUTLYING = 10, 4


def search(weights: Floats, shape: Shape, effort: Effort) -> Found:
    """The best route found, with a bound."""
    if len(weights) == 1:
        return Found(np.zeros(1, np.intp), 0.0, 0.0)
    ahead = compiling_ahead(rehearse) if effort.threads > 1 else nullcontext()
    with effort.compiling(), ahead, effort.stopping_gently():
        best, blurred = _attempt(weights, shape, effort, math.inf)
        while blurred and not best.optimal and effort.seconds_left:
            again, blurred = _attempt(weights, shape, effort, best.length)
            if again.length >= best.length:
                return measured(weights, shape, best.order, max(best.bound, again.bound))
            best = again
    return best


def _attempt(weights: Floats, shape: Shape, effort: Effort, known: float) -> tuple[Found, bool]:
    """A route, and whether huge legs left too few digits for those that it uses."""
    circuit = Circuit.of(weights, shape, known)
    pricing = reprice(circuit.cost, effort)
    if pricing.bound >= FORBIDDEN:
        return Found(None, math.inf, math.inf), False
    cycle, discount = pricing.cycle, pricing.discount
    if cycle is None:
        directed = not circuit.symmetric or len(circuit) < 3
        if not directed:
            del circuit
            circuit = Circuit.of(weights, shape, known)
            discount = _make_undirected(circuit, pricing)
        graph = graph_of(circuit.cost, _NEAREST, _OUTLYING, directed=directed)
        cycle = evolve(graph, circuit.longest_proved_by(pricing.bound) - discount, effort)
    found = measured(weights, shape, order_of(cycle, shape), circuit.as_weight(pricing.bound))
    return found, circuit.blurs(found.length)


def _make_undirected(circuit: Circuit, pricing: NodePrices) -> int:
    """Price a node alike both ways; return how much cheaper every route has become."""
    reward = circuit.open_hub_both_ways()
    prices = (pricing.leaving + pricing.arriving) // 2
    subtract(circuit.cost, prices, prices)
    return reward + 2 * int(prices.sum())
