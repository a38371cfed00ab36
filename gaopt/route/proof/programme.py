"""The round trip as a linear programme.

Each leg is a variable from 0 to 1, and every node is left and entered once. Where direction
does not matter, one variable serves both ways and every node has two legs.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from gaopt.route.circuit import fixed_ends, hub_legs
from gaopt.route.orders import Order, Shape
from gaopt.route.proof.cuts import Cut
from matrixbuild.common.arrays import Floats

# A leg is the number `origin * nodes + target`.
LegNumbers = NDArray[np.intp]

_CELLS_PER_BLOCK = 1_000_000
_UNITS_PER_LIMIT = 1e4


@dataclass(frozen=True)
class DualPrices:
    """What the constraints are worth. Any prices of the right sign give a valid bound."""

    leaving: Floats
    arriving: Floats
    spending: float = 0.0
    cuts: dict[Cut, float] = field(default_factory=dict)


class Programme:
    """Weights and spending are rescaled to suit the tolerances of HiGHS."""

    def __init__(
        self, weights: Floats, shape: Shape, limit: tuple[Floats, float] | None, unit: float
    ) -> None:
        self._weights, self._shape, self._unit = weights, shape, unit
        self._cost: Floats = limit[0] if limit else np.broadcast_to(0.0, weights.shape)
        self._most = limit[1] if limit else 0.0
        self._spending_unit = abs(self._most) / _UNITS_PER_LIMIT or 1.0
        self.most_spending = self._most / self._spending_unit
        self.nodes = len(weights) + (not shape.closed)
        symmetric = all(np.array_equal(matrix, matrix.T) for matrix in (weights, self._cost))
        self.directed = self.nodes < 3 or not symmetric
        ends = np.array([] if self.directed else fixed_ends(shape), np.intp)
        self.required = self.numbers(ends, np.full_like(ends, self.nodes - 1))

    def numbers(self, origins: Order, targets: Order) -> LegNumbers:
        if not self.directed:
            origins, targets = np.minimum(origins, targets), np.maximum(origins, targets)
        return origins * self.nodes + targets

    def objective(self, legs: LegNumbers) -> Floats:
        return self._at_legs(self._weights, legs) / self._unit

    def spending(self, legs: LegNumbers) -> Floats:
        return self._at_legs(self._cost, legs) / self._spending_unit

    def reduced_costs(self, prices: DualPrices) -> Iterator[tuple[int, Floats]]:
        """Every leg's weight less its prices, in blocks of rows, each with its first leg's number.

        Legs that cannot be used are inf.
        """
        height = 1 + _CELLS_PER_BLOCK // self.nodes
        for first in range(0, self.nodes, height):
            last = min(first + height, self.nodes)
            block = self._rows(first, last, prices.spending)
            block -= prices.leaving[first:last, None] + prices.arriving
            for cut, price in prices.cuts.items():
                for subset in cut.subsets:
                    rows = subset[subset.searchsorted(first) : subset.searchsorted(last)]
                    block[rows[:, None] - first, subset] += price
            unused = np.equal if self.directed else np.greater_equal
            block[unused(np.arange(first, last)[:, None], np.arange(self.nodes))] = np.inf
            yield first * self.nodes, block

    def _rows(self, first: int, last: int, price_of_spending: float) -> Floats:
        places = len(self._weights)
        block = np.zeros((last - first, self.nodes))
        weights, cost = self._weights[first:last], self._cost[first:last]
        charges = np.minimum(cost, self._most) * (price_of_spending / self._spending_unit)
        charged = np.where(cost > self._most, np.inf, weights / self._unit + charges)
        block[: len(weights), :places] = charged
        if self.directed and not self._shape.closed:
            block[:, -1] = hub_legs(places, self._shape.end)[first:last]
            block[len(weights) :] = hub_legs(places, self._shape.start)
        return block

    def _at_legs(self, matrix: Floats, legs: LegNumbers) -> Floats:
        origins, targets = np.divmod(legs, self.nodes)
        real = np.maximum(origins, targets) < len(matrix)
        return np.where(real, matrix[origins * real, targets * real], 0.0)
