"""The terms that every route solver shares."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats

# Each place once, as rows of the matrix. A round trip does not repeat its start.
Order = NDArray[np.intp]

# Totals this close, relatively, differ only by rounding.
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Shape:
    """Where a route starts and ends; None is free. A closed route has a start and no end."""

    start: int | None = 0
    end: int | None = None
    closed: bool = False

    def totals(self, matrix: Floats | NDArray[np.bool_], orders: Order) -> Floats:
        """Sum a matrix over the legs of each route; the last axis of `orders` runs along one."""
        if self.closed:
            orders = np.concatenate([orders, orders[..., :1]], axis=-1)
        return np.asarray(matrix[orders[..., :-1], orders[..., 1:]].sum(axis=-1))

    def total(self, matrix: Floats, order: Order) -> float:
        return float(self.totals(matrix, order))


@dataclass(frozen=True)
class Found:
    """A solver's answer for one matrix of weights.

    `bound` is never above the true optimum and equals `length` only when that is proved.
    Without a route, `order` is None and `length` is inf; `bound` is inf if none can exist.
    """

    order: Order | None
    length: float
    bound: float

    @property
    def optimal(self) -> bool:
        return self.order is not None and self.bound >= self.length


def measured(weights: Floats, shape: Shape, order: Order | None, bound: float) -> Found:
    """Measure a route on the true weights and close the gap where only rounding is left."""
    length = math.inf if order is None else shape.total(weights, order)
    if length == math.inf:
        return Found(None, length, bound)
    return Found(order, length, length if bound >= length * (1 - TOLERANCE) else bound)


@dataclass(frozen=True)
class RouteAnswer:
    """A method's route. No route has a better value than `bound`.

    A preference model gives its own `fitness`, and `satisfaction` on the scale of the ratings.
    """

    order: Order
    bound: float | None
    solver: str
    fitness: float | None = None
    satisfaction: float | None = None
    warnings: tuple[str, ...] = ()
