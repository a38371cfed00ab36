"""Which places to visit, between which ends, and how a route is judged."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gaopt.route.orders import Order, Shape
from matrixbuild import Dataset
from matrixbuild.common.arrays import Floats

# Fares are whole minor units, so a total this close to the budget is rounding in the sum.
MONEY_SLACK = 1e-7


@dataclass(frozen=True, eq=False)
class RouteProblem:
    """Matrices, `shape` and orders index the places to visit; `rows` maps those to the dataset.

    `weights` scale distance, time and cost in the `balanced` objective.
    """

    dataset: Dataset
    rows: Order
    shape: Shape
    objective: str
    budget: float | None = None
    weights: tuple[float, float, float] = (1.0, 1.0, 1.0)

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def distance(self) -> Floats:
        return self.among_visited(self.dataset.distance_km)

    @cached_property
    def duration(self) -> Floats:
        return self.among_visited(self.dataset.duration_min)

    @cached_property
    def cost(self) -> Floats:
        return self.among_visited(self.dataset.cost)

    @cached_property
    def missing(self) -> NDArray[np.bool_]:
        return np.isinf(self.distance) | np.isinf(self.duration) | np.isinf(self.cost)

    @property
    def maximises(self) -> bool:
        return self.objective == "paper"

    @property
    def spending_limit(self) -> float:
        return np.inf if self.budget is None else self.budget + MONEY_SLACK

    @cached_property
    def leg_weights(self) -> Floats:
        """What is summed along a route: the objective or, for `paper`, its denominator."""
        if self.objective == "balanced":
            return self.blend(self.weights)
        if self.objective == "paper" and not self.dataset.distance_only:
            return self.blend((1.0, 1.0, 0.0))
        plain = {"time": self.duration, "cost": self.cost}
        return self.without_missing(plain.get(self.objective, self.distance))

    def blend(self, weights: tuple[float, float, float]) -> Floats:
        """A weighted sum of distance, time and cost, each over the dataset's largest leg."""
        blended = np.zeros(self.distance.shape)
        factors = (self.distance, self.duration, self.cost)
        for weight, matrix, largest in zip(weights, factors, self._largest_legs, strict=True):
            if weight and largest:
                # Row by row, because a scaled copy of a large city is hundreds of megabytes.
                for total, row in zip(blended, matrix, strict=True):
                    total += weight * (row / largest)
        blended[self.missing] = np.inf
        return blended

    def without_missing(self, matrix: Floats) -> Floats:
        """A leg that any of the three matrices lacks is closed in all."""
        if np.array_equal(np.isinf(matrix), self.missing):
            return matrix
        return np.where(self.missing, np.inf, matrix)

    def affords(self, order: Order) -> bool:
        return self.shape.total(self.cost, order) <= self.spending_limit

    def among_visited(self, matrix: Floats) -> Floats:
        whole = np.array_equal(self.rows, np.arange(len(matrix)))
        return matrix if whole else matrix[np.ix_(self.rows, self.rows)]

    def values(self, orders: Order) -> Floats:
        """The objective of each route. A zero denominator makes the paper's fitness inf."""
        weight = self.shape.totals(self.leg_weights, orders)
        if not self.maximises:
            return weight
        with np.errstate(divide="ignore", invalid="ignore"):
            spent = self.shape.totals(self.cost, orders) / self.budget if self.budget else 0.0
            fitness = (1 - spent) / weight
        return np.where(np.isinf(weight), -np.inf, np.where(np.isnan(fitness), 0.0, fitness))

    def merits(self, orders: Order) -> Floats:
        """Rank routes, higher first: any route within budget beats any over it.

        Over budget the paper's fitness is negative and favours longer routes, so those are
        ranked by what they overspend. Routes with missing legs come last, by how many.
        """
        values = self.values(orders)
        if not self.maximises:
            values = 1 / (1 + values / self._largest_weight)
        gaps = self.shape.totals(self.missing, orders)
        with np.errstate(invalid="ignore", divide="ignore"):
            overspent = self.shape.totals(self.cost, orders) - self.spending_limit
            over_budget = -overspent / (overspent + (self.budget or 1.0))
        return np.where(gaps > 0, -1.0 - gaps, np.where(overspent > 0, over_budget, values))

    @cached_property
    def _largest_legs(self) -> tuple[float, ...]:
        whole = (self.dataset.distance_km, self.dataset.duration_min, self.dataset.cost)
        return tuple(map(_largest, whole))

    @cached_property
    def _largest_weight(self) -> float:
        return _largest(self.leg_weights) or 1.0


def _largest(matrix: Floats) -> float:
    return float(matrix.max(where=np.isfinite(matrix), initial=0))
