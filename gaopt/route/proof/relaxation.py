"""Solve the linear programme on few legs, adding cuts and legs until it holds for them all."""

import math
from dataclasses import dataclass

import numpy as np

from gaopt.route.circuit import cycle_of
from gaopt.route.proof.programme import DualPrices, LegNumbers, Programme
from gaopt.route.proof.record import UNITS_PER_ROUTE, Record
from gaopt.route.proof.separation import violated_cuts
from gaopt.route.proof.simplex import Simplex

_FIRST_LEGS_PER_NODE = 6
_NEW_LEGS_PER_NODE = 3
_CUT_ROUNDS_BETWEEN_PRICINGS = 15
_NEGLIGIBLE = 1e-6
_PENALTY = 2 * UNITS_PER_ROUTE


@dataclass(frozen=True)
class Relaxation:
    """A route costs at least `bound`, plus the positive reduced cost of each leg that it uses."""

    prices: DualPrices
    bound: float


def relax(programme: Programme, record: Record) -> Relaxation:
    best = Relaxation(DualPrices(np.zeros(programme.nodes), np.zeros(programme.nodes)), 0.0)
    _, legs = _price_all(programme, best.prices, _FIRST_LEGS_PER_NODE, _PENALTY)
    legs = np.union1d(legs, programme.required)
    if record.best.order is not None:
        cycle = cycle_of(record.best.order, record.shape)
        legs = np.union1d(legs, programme.numbers(cycle, np.roll(cycle, -1)))
    simplex = Simplex(programme, legs, record.effort, _PENALTY)
    while record.unsettled:
        simplex.solve()
        cutting = True
        for _ in range(_CUT_ROUNDS_BETWEEN_PRICINGS):
            cutting = simplex.add_cuts(violated_cuts(simplex))
            if not cutting:
                break
            simplex.solve()
        prices, worth = simplex.prices()
        gains, promising = _price_all(programme, prices, _NEW_LEGS_PER_NODE, -_NEGLIGIBLE)
        stalled = worth + gains <= best.bound + _NEGLIGIBLE
        if not stalled:
            best = Relaxation(prices, worth + gains)
            record.take_bound(best.bound)
        record.report(0)
        if not np.isin(promising, legs).all():
            legs = np.union1d(legs, promising)
            simplex = Simplex(programme, legs, record.effort, _PENALTY)
            simplex.add_cuts(prices.cuts)
        elif stalled or not cutting:
            break
    return best


def cheapest_legs(
    programme: Programme, prices: DualPrices, gap: float, most: int
) -> tuple[LegNumbers, float]:
    """At most `most` legs with a reduced cost within the gap, and the least of any left out."""
    legs, reduced, left_out = np.empty(0, np.intp), np.empty(0), math.inf
    for first, block in programme.reduced_costs(prices):
        within = np.flatnonzero(block <= gap)
        legs, reduced = np.append(legs, first + within), np.append(reduced, block.ravel()[within])
        ranked = np.argsort(reduced, kind="stable")
        left_out = reduced[ranked[most:]].min(initial=left_out)
        legs, reduced = legs[ranked[:most]], reduced[ranked[:most]]
    return np.union1d(legs, programme.required), max(left_out, 0.0)


def _price_all(
    programme: Programme, prices: DualPrices, per_node: int, below: float
) -> tuple[float, LegNumbers]:
    """The sum of negative reduced costs, and each origin's cheapest legs under `below`."""
    gains, chosen = 0.0, []
    per_node = min(per_node, programme.nodes - 1)
    for first, block in programme.reduced_costs(prices):
        gains += block.sum(where=block < 0)
        cheapest = np.argpartition(block, per_node, axis=1)[:, :per_node]
        cells = (cheapest + programme.nodes * np.arange(len(block))[:, None]).ravel()
        chosen.append(first + cells[block.ravel()[cells] < below])
    return gains, np.concatenate(chosen)
