"""The best route and bound so far, and the units in which HiGHS sees them."""

import math

import numpy as np

from gaopt.effort import Effort
from gaopt.route.circuit import order_of
from gaopt.route.orders import TOLERANCE, Found, Order, Shape, measured
from matrixbuild.common.arrays import Floats

# HiGHS works to 1e-7, so a route of this many units is exact well within TOLERANCE.
UNITS_PER_ROUTE = 1e6
_NOISE = 1e-5


class Record:
    def __init__(
        self,
        weights: Floats,
        shape: Shape,
        limit: tuple[Floats, float] | None,
        incumbent: Found,
        effort: Effort,
    ) -> None:
        self.weights, self.shape, self.limit, self.effort = weights, shape, limit, effort
        self.best = incumbent
        self._whole = all((row == np.floor(row)).all() for row in weights)
        self._longest = incumbent.length
        if incumbent.order is None:
            self._longest = float(sum(row.max(where=row < np.inf, initial=0) for row in weights))
        self.unit = self._longest / UNITS_PER_ROUTE or 1.0

    @property
    def unsettled(self) -> bool:
        is_open = self.best.bound < self.best.length and not self.too_coarse
        return is_open and self.effort.seconds_left > 0

    @property
    def too_coarse(self) -> bool:
        """Whether the best route has become so short that its proof needs smaller units."""
        return self.best.length < self._longest / 20

    @property
    def cutoff(self) -> float:
        """In units, the bound beyond which there is no better route to find."""
        if self.best.order is None:
            return UNITS_PER_ROUTE + 1
        length = self.best.length / self.unit
        within_tolerance = length * (1 - TOLERANCE / 2)
        whole_step_less = length - 1 / self.unit + _NOISE
        return min(within_tolerance, whole_step_less) if self._whole else within_tolerance

    def take_cycle(self, cycle: Order) -> bool:
        """Keep a round trip if it is the best yet; return whether it is within the limit."""
        order = order_of(cycle, self.shape)
        assert order is not None
        if self.limit and self.shape.total(self.limit[0], order) > self.limit[1]:
            return False
        found = measured(self.weights, self.shape, order, self.best.bound)
        if found.length < self.best.length:
            self.best = found
        return True

    def take_bound(self, bound: float) -> None:
        """Take a bound, in units, on every route shorter than the best."""
        order, length = self.best.order, self.best.length
        if bound > self.cutoff:
            self.best = Found(order, length, length)
            return
        weight = max(bound - _NOISE, 0) * self.unit
        weight = float(math.ceil(weight)) if self._whole else weight
        if weight > self.best.bound:
            self.best = measured(self.weights, self.shape, order, weight)

    def report(self, steps: int) -> None:
        gap = 1 - self.best.bound / self.best.length if 0 < self.best.length < math.inf else 1
        self.effort.progress(f"Proving: gap {gap:.2%}", steps)
