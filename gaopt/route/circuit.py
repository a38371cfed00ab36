"""Every shape of route as one kind of problem: a round trip with whole-number costs.

An open route gains a hub, which leads to its start and is reached from its end. Whole
numbers keep sums exact; they are rounded down, so a bound on them bounds the weights.
"""

import math
import sys
from dataclasses import dataclass

import numpy as np

from gaopt.route.orders import TOLERANCE, Order, Shape
from matrixbuild.common.arrays import Floats
from matrixbuild.common.kernels import Ints, kernel

# The cost of a missing leg: more than any route, yet 10,000 of them add up within 64 bits.
FORBIDDEN = 1 << 46
_TILE = 32


@dataclass(frozen=True, eq=False)
class Circuit:
    """`cost` is the weights times two to the power `shift`; the hub, if any, comes last."""

    shape: Shape
    cost: Ints
    shift: int
    whole: bool
    symmetric: bool

    @classmethod
    def of(cls, weights: Floats, shape: Shape, known_length: float = math.inf) -> "Circuit":
        """Knowing the length of some route lets the costs spend their digits below it."""
        count = len(weights)
        legs = np.empty((count + (not shape.closed),) * 2)
        legs[:count, :count] = weights
        longest_route, whole, symmetric = _survey(legs, count)
        if not shape.closed:
            legs[count] = hub_legs(count, shape.start)
            legs[:, count] = hub_legs(count, shape.end)
        shift = min(45 - math.frexp(min(longest_route, known_length, sys.float_info.max))[1], 1000)
        cost = legs.view(np.int64)
        _round_down(legs, math.ldexp(1, shift), cost)
        return cls(shape, cost, shift, whole, symmetric)

    def __len__(self) -> int:
        return len(self.cost)

    def longest_proved_by(self, bound: int) -> int:
        """The greatest cost of a round trip that this bound proves to be the best."""
        if self.whole and self.shift >= 0:
            return -(-bound >> self.shift) << self.shift
        return bound + int(bound * TOLERANCE / 2)

    def as_weight(self, bound: int) -> float:
        if bound >= FORBIDDEN:
            return math.inf
        weight = math.ldexp(bound, -self.shift)
        return float(math.ceil(weight)) if self.whole else weight

    def blurs(self, length: float) -> bool:
        """Whether rounding could hide a part in a million of a route this long."""
        exact = self.whole and self.shift >= 0
        return not exact and length < math.ldexp(len(self) * 1e6, -self.shift)

    def open_hub_both_ways(self) -> int:
        """Let the hub's legs run both ways; return the reward that ties it to any fixed ends."""
        if not self.shape.closed:
            self.cost[-1, :-1] = self.cost[:-1, -1] = 0
        for end in fixed_ends(self.shape):
            self.cost[-1, end] = self.cost[end, -1] = -FORBIDDEN
        return FORBIDDEN * len(fixed_ends(self.shape))


def hub_legs(count: int, end: int | None) -> Floats:
    """The weights between the hub and every node, for one end of an open route."""
    legs = np.zeros(count + 1) if end is None else np.full(count + 1, np.inf)
    legs[count] = np.inf
    if end is not None:
        legs[end] = 0
    return legs


def fixed_ends(shape: Shape) -> list[int]:
    return [] if shape.closed else [end for end in (shape.start, shape.end) if end is not None]


def order_of(cycle: Order, shape: Shape) -> Order | None:
    """Cut a round trip open at the hub or the start; None if its ends are the wrong ones."""
    first = (shape.start or 0) if shape.closed else len(cycle) - 1
    at = int((cycle == first).argmax())
    order = np.concatenate([cycle[at + (not shape.closed) :], cycle[:at]], dtype=np.intp)
    for way in (order, order[::-1]):
        if shape.closed or (shape.start in (None, way[0]) and shape.end in (None, way[-1])):
            return way
    return None


def cycle_of(order: Order, shape: Shape) -> Order:
    return order if shape.closed else np.append(order, len(order))


@kernel
def _survey(legs: Floats, count: int) -> tuple[float, bool, bool]:
    """A length that no route exceeds; whether the weights are whole; and whether symmetric."""
    longest_route, fractions = 0.0, 0
    for origin in range(count):
        longest_leg = 0.0
        for target in range(count):
            leg = legs[origin, target]
            fractions += leg != np.floor(leg)
            if longest_leg < leg < np.inf:
                longest_leg = leg
        longest_route += longest_leg
    for first in range(0, count, _TILE):
        for origin in range(first, count):
            for target in range(first, min(first + _TILE, origin)):
                if legs[origin, target] != legs[target, origin]:
                    return longest_route, fractions == 0, False
    return longest_route, fractions == 0, True


@kernel
def _round_down(legs: Floats, scale: float, cost: Ints) -> None:
    for origin in range(len(legs)):
        for target in range(len(legs)):
            cost[origin, target] = int(min(legs[origin, target] * scale, FORBIDDEN))
        cost[origin, origin] = FORBIDDEN
