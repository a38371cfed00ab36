"""The forward pass: add the pair of hinges that explains most, again and again."""

import numpy as np

from gaopt.preferences.mars.knots import (
    COLLINEAR,
    MIN_ROWS_OF_TERM,
    CandidateKnots,
    KnotGrid,
    linear_parts,
)
from gaopt.preferences.mars.pruning import gcv
from gaopt.preferences.terms import Basis, Columns, Hinge, TermPart, product_of
from matrixbuild.common.arrays import Floats

FEWEST_TERMS, MOST_TERMS, ROWS_PER_TERM = 21, 41, 20
# The pass ends when a step explains less than this share of the target's variance.
LEAST_GAIN = 1e-4


class _SpannedBases:
    """The bases so far, with orthonormal directions that span the same columns."""

    def __init__(self, target: Floats) -> None:
        self.bases: list[Basis] = []
        self.directions = np.empty((len(target), 0))
        self.residual = target

    def add(self, basis: Basis, values: Floats) -> None:
        """Add a basis unless the others already span it."""
        rest = values / np.abs(values).max()
        square = rest @ rest
        for _ in range(2):  # One pass of Gram-Schmidt loses orthogonality.
            rest = rest - self.directions @ (rest @ self.directions)
        if rest @ rest > COLLINEAR * square:
            direction = rest / np.linalg.norm(rest)
            self.bases.append(basis)
            self.directions = np.column_stack([self.directions, direction])
            self.residual = self.residual - direction * (direction @ self.residual)


def grow(columns: Columns, target: Floats, degree: int) -> list[Basis]:
    """Linearly independent bases, the intercept first."""
    count, inputs = len(target), linear_parts(columns)
    if not inputs or not np.ptp(target):
        return [()]
    target = (target - target.mean()) / target.std()
    grid, span = KnotGrid(inputs, columns), _SpannedBases(target)
    parents: dict[Basis, CandidateKnots] = {}

    def add(basis: Basis) -> None:
        values = product_of(basis, columns, count)
        if values.any():
            span.add(basis, values)
            if len(basis) < degree and basis not in parents:
                parents[basis] = CandidateKnots(basis, values, grid, target)

    add(())
    for switch in _switches(inputs, columns)[: count // 5]:
        add((switch,))
    limit = len(span.bases) - 1 + np.clip(count // ROWS_PER_TERM, FEWEST_TERMS, MOST_TERMS)
    while (size := len(span.bases)) < limit:
        loadings = target @ span.directions
        for candidates in parents.values():
            candidates.absorb(span.directions, loadings)
        for basis in _best_step(list(parents.values()), grid, span):
            add(basis)
        if len(span.bases) == size:
            break
    return span.bases


def _switches(inputs: list[TermPart], columns: Columns) -> list[TermPart]:
    """Both sides of every input with two values.

    They start in the model, because rain or a type of traveller may matter only through
    products, and only a basis in the model can be multiplied. Pruning drops the idle ones.
    """
    switches: list[TermPart] = []
    for part in inputs:
        if not isinstance(part, Hinge):
            if part(columns).sum() >= MIN_ROWS_OF_TERM:
                switches.append(part)
        elif len(distinct := np.unique(columns[part.factor])) == 2:
            switches += [part, Hinge(part.factor, "below", float(distinct[1]))]
    return switches


def _best_step(parents: list[CandidateKnots], grid: KnotGrid, span: _SpannedBases) -> list[Basis]:
    """Steps are compared by GCV, so that one linear term can beat a needless pair of hinges."""
    rows, squares = len(span.residual), float(span.residual @ span.residual)
    best_score = np.inf
    step: list[Basis] = []
    for candidates in parents:
        gain, added = candidates.gains()
        scores = gcv(rows, np.maximum(squares - gain, COLLINEAR), len(span.bases) + added)
        scores[(added == 0) | (gain < LEAST_GAIN * rows)] = np.inf
        row, knot = np.unravel_index(scores.argmin(), scores.shape)
        if scores[row, knot] < best_score:
            best_score, linear, at = scores[row, knot], grid.inputs[row], grid.knots[row, knot]
            pair = [Hinge(linear.factor, kind, float(at)) for kind in ("above", "below")]
            step = [(*candidates.parent, part) for part in (pair if knot else [linear])]
    return step
