"""Scoring every knot of every factor at once, from running sums (Friedman's fast update)."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from gaopt.preferences.terms import Basis, Columns, Hinge, Indicator, TermPart, is_category
from matrixbuild.common.arrays import Floats

MAX_KNOTS = 500
# The accepted chance that a knot only fits a run of noise; it sets minspan and endspan.
FALSE_KNOT_CHANCE = 0.05
MIN_ROWS_OF_TERM = 4
# A column with less than this share of its square outside the model's span adds nothing.
COLLINEAR = 1e-9


def linear_parts(columns: Columns) -> list[TermPart]:
    """The inputs of a linear model: each number from its minimum, and each level of a category."""
    parts: list[TermPart] = []
    for name, values in columns.items():
        distinct = np.unique(values)
        if len(distinct) > 1 and is_category(values):
            parts += [Indicator(name, str(level)) for level in distinct]
        elif len(distinct) > 1:
            parts.append(Hinge(name, "linear", float(distinct[0])))
    return parts


class KnotGrid:
    """Each input's rows, sorted into bins between its candidate knots.

    Arrays are [input, knot]. Knot 0 is the minimum, whose hinge is the linear part itself.
    """

    def __init__(self, inputs: list[TermPart], columns: Columns) -> None:
        self.inputs = inputs
        values = np.array(
            [columns[part.factor] if isinstance(part, Hinge) else part(columns) for part in inputs]
        )
        knots = [_candidate_knots(row) for row in values]
        width = max(map(len, knots))
        self.knots = np.array([np.pad(row, (0, width - len(row)), "edge") for row in knots])
        lowest, spread = values.min(axis=1, keepdims=True), np.ptp(values, axis=1, keepdims=True)
        self._scaled_knots = ((self.knots - lowest) / spread)[..., None]

        bins = np.concatenate(
            [
                number * width + np.searchsorted(edges, row, side="right") - 1
                for number, (edges, row) in enumerate(zip(knots, values, strict=True))
            ]
        )
        rows = np.tile(np.arange(values.shape[1]), len(inputs))
        scaled = ((values - lowest) / spread).ravel()
        shape = (self.knots.size, values.shape[1])
        self._powers = [csr_array((scaled**power, (bins, rows)), shape) for power in range(3)]

    def sums_from_knot(self, weights: Floats, power: int) -> Floats:
        """Sum weight * x**power over the rows at or above each knot, per column of `weights`."""
        per_bin = (self._powers[power] @ weights).reshape(*self.knots.shape, -1)
        return np.asarray(per_bin[:, ::-1].cumsum(axis=1)[:, ::-1])

    def hinge_sums(self, weights: Floats, power: int = 0) -> Floats:
        """Sum weight * x**power * max(0, x - knot), per column of `weights`."""
        higher, lower = (self.sums_from_knot(weights, power + extra) for extra in (1, 0))
        return np.asarray(higher - self._scaled_knots * lower)

    def hinge_squares(self, weights: Floats) -> Floats:
        """Sum weight * max(0, x - knot)**2, per column of `weights`."""
        lower = self._scaled_knots * self.hinge_sums(weights)
        return np.asarray(self.hinge_sums(weights, 1) - lower)


def _candidate_knots(values: Floats) -> Floats:
    distinct = np.unique(values)
    if len(distinct) <= MAX_KNOTS:
        return distinct
    quantiles: Floats = np.quantile(values, np.linspace(0, 1, MAX_KNOTS), method="nearest")
    return np.unique(quantiles)


class CandidateKnots:
    """The products of one parent with every hinge, less what the model already spans.

    Per [input, knot], `_square` is the product's squared length, `_with_linear` its dot
    product with the input's linear product, and `_with_residual` that with the residual.
    """

    def __init__(self, parent: Basis, values: Floats, grid: KnotGrid, target: Floats) -> None:
        self.parent = parent
        self._grid = grid
        self._values = values[:, None] / np.abs(values).max()
        self._square = grid.hinge_squares(self._values**2)[..., 0]
        self._with_linear = grid.hinge_sums(self._values**2, 1)[..., 0]
        self._with_residual = grid.hinge_sums(self._values * target[:, None])[..., 0]
        self._negligible = COLLINEAR * self._square[:, :1]
        self._allowed = self._allowed_knots()
        self._absorbed = 0

    def _allowed_knots(self) -> NDArray[np.bool_]:
        """Keep knots `endspan` rows from the ends and `minspan` rows apart (his Eq. 43, 45)."""
        inputs = self._grid.inputs
        above = self._grid.sums_from_knot(1.0 * (self._values != 0), 0)[..., 0]
        support = above[0, 0]
        below = support - above
        endspan = (3 - math.log2(FALSE_KNOT_CHANCE / len(inputs))) // 1 * (2 if self.parent else 1)
        run_chance = -math.log1p(-FALSE_KNOT_CHANCE) / (len(inputs) * support)
        minspan = -math.log2(run_chance) // 2.5
        spaced = np.diff((below - endspan) // minspan, axis=1, prepend=0) > 0
        allowed = spaced & (below >= endspan) & (above > endspan)
        allowed[:, 0] = above[:, 1] >= MIN_ROWS_OF_TERM
        taken = {part.factor for part in self.parent}
        allowed[[part.factor in taken for part in inputs]] = False
        return np.asarray(allowed)

    def absorb(self, directions: Floats, loadings: Floats) -> None:
        """Take out the orthonormal `directions` that are new; `loadings` are the target's."""
        dots = self._grid.hinge_sums(self._values * directions[:, self._absorbed :])
        self._square -= np.einsum("ikd,ikd->ik", dots, dots)
        self._with_linear -= np.einsum("ikd,id->ik", dots, dots[:, 0])
        self._with_residual -= dots @ loadings[self._absorbed :]
        self._absorbed = len(loadings)

    def gains(self) -> tuple[Floats, NDArray[np.intp]]:
        """Per [input, knot]: the fall in the residual sum of squares, and the terms it takes.

        Beside its parent, a pair of hinges spans the same as the linear part and one hinge.
        """
        linear_is_new = self._square[:, :1] > self._negligible
        linear_square = np.where(linear_is_new, self._square[:, :1], np.inf)
        share = self._with_linear / linear_square
        square = self._square - share * self._with_linear
        overlap = self._with_residual - share * self._with_residual[:, :1]
        hinge_is_new = square > self._negligible
        gain = self._with_residual[:, :1] ** 2 / linear_square
        gain = gain + overlap**2 / np.where(hinge_is_new, square, np.inf)
        return gain, (linear_is_new.astype(np.intp) + hinge_is_new) * self._allowed
