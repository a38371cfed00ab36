"""Routes as paths between two fixed ends, whatever their shape, and what their legs add up to."""

from collections.abc import Sequence

import numpy as np

from gaopt.preferences.measures import Total
from gaopt.route.orders import Order
from gaopt.route.problem import RouteProblem
from matrixbuild.common.arrays import Floats

# Stands at a free end of a path. Legs to and from it exist and count for nothing.
ANYWHERE = -1


class Paths:
    """A path is `head`, the `free` places in some order, and `tail`."""

    def __init__(self, problem: RouteProblem, totals: Sequence[Total]) -> None:
        shape = problem.shape
        self._problem, self._totals = problem, totals
        self.head = ANYWHERE if shape.start is None else shape.start
        self.tail = self.head if shape.closed else ANYWHERE if shape.end is None else shape.end
        self.free: Order = np.setdiff1d(np.arange(len(problem)), [self.head, self.tail])

    def path(self, order: Order) -> Order:
        inner = order[(order != self.head) & (order != self.tail)]
        return np.concatenate([[self.head], inner, [self.tail]]).astype(np.intp)

    def order(self, path: Order) -> Order:
        once = path[:-1] if self.head == self.tail else path
        return np.asarray(once[once != ANYWHERE])

    def between(self, origins: Order, destinations: Order) -> Floats:
        """One row per total, then a row that is 1 for a missing leg, which adds to no total."""
        problem = self._problem
        real = (origins != ANYWHERE) & (destinations != ANYWHERE)
        missing = real & problem.missing[origins, destinations]
        figures = [self._figure(total, origins, destinations) for total in self._totals]
        return np.concatenate([np.where(real & ~missing, figures, 0.0), [missing]])

    def along(self, path: Order) -> Floats:
        """The sums of `between` over a path, as one column."""
        return np.asarray(self.between(path[:-1], path[1:]).sum(axis=1, keepdims=True))

    def _figure(self, total: Total, origins: Order, destinations: Order) -> Floats:
        problem = self._problem
        if total == "cost":
            return problem.cost[origins, destinations]
        matrix = problem.duration if total.endswith("time") else problem.distance
        if total.startswith("walked"):
            walked = problem.dataset.walk[problem.rows[origins], problem.rows[destinations]]
            return np.where(walked, matrix[origins, destinations], 0.0)
        return matrix[origins, destinations]
