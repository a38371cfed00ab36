"""One proof from end to end."""

from contextlib import suppress

import numpy as np

from gaopt.effort import Effort
from gaopt.route.orders import Found, Shape
from gaopt.route.proof.branching import branch
from gaopt.route.proof.programme import Programme
from gaopt.route.proof.record import Record
from gaopt.route.proof.relaxation import cheapest_legs, relax
from gaopt.route.proof.simplex import UndecidedError
from matrixbuild.common.arrays import Floats

_FIRST_LEGS_PER_NODE = 40


def prove(
    weights: Floats,
    shape: Shape,
    effort: Effort,
    incumbent: Found,
    limit: tuple[Floats, float] | None = None,
) -> Found:
    """The best route, or the best route and bound that the time allows.

    With `limit=(cost, most)` only routes that cost at most `most` count, as `incumbent` must.
    """
    if incumbent.bound >= incumbent.length or not effort.seconds_left:
        return incumbent
    if len(weights) == 1:
        return Found(np.zeros(1, np.intp), 0.0, 0.0)
    record = Record(weights, shape, limit, incumbent, effort)
    with effort.interruptible(), suppress(UndecidedError):
        _settle(record)
    if record.too_coarse:
        found = Found(record.best.order, record.best.length, incumbent.bound)
        return prove(weights, shape, effort, found, limit)
    return record.best


def _settle(record: Record) -> None:
    """Branch on the legs that the relaxation likes best, then on more if others could matter."""
    programme = Programme(record.weights, record.shape, record.limit, record.unit)
    relaxation = relax(programme, record)
    most_legs = _FIRST_LEGS_PER_NODE * programme.nodes
    while record.unsettled:
        gap = record.cutoff - relaxation.bound
        legs, left_out = cheapest_legs(programme, relaxation.prices, gap, most_legs)
        branch(programme, legs, list(relaxation.prices.cuts), record, relaxation.bound + left_out)
        most_legs *= 3
