"""Sliding each knot to where it fits best beside the final terms.

The forward pass places a knot while later terms are still missing, so it lands a little off.
"""

from dataclasses import replace

import numpy as np

from gaopt.preferences.mars.knots import COLLINEAR
from gaopt.preferences.mars.pruning import EXACT_FIT
from gaopt.preferences.terms import Basis, Columns, Hinge, product_of
from matrixbuild.common.arrays import Floats

# The places tried, as shares of a factor's distinct values to either side of the knot.
STEPS = (0.002, 0.005, 0.01, 0.015, 0.02, 0.03, 0.045)
# A slide may not leave a term with fewer rows than this, unless it had fewer before.
FEWEST_ROWS = 40


def slide_knots(bases: list[Basis], columns: Columns, target: Floats) -> list[Basis]:
    """WorthTerms that share a knot move together."""
    hinges = (part for basis in bases for part in basis if isinstance(part, Hinge))
    knots = dict.fromkeys((hinge.factor, hinge.knot) for hinge in hinges if hinge.kind != "linear")
    for factor, knot in knots:
        bases = _slide(bases, factor, knot, columns, target - target.mean())
    return bases


def _slide(
    bases: list[Basis], factor: str, knot: float, columns: Columns, target: Floats
) -> list[Basis]:
    def design(chosen: list[Basis]) -> Floats:
        return np.column_stack([product_of(basis, columns, len(target)) for basis in chosen])

    moving = [basis for basis in bases if _moved(basis, factor, knot, np.inf) != basis]
    fixed = np.linalg.qr(design([basis for basis in bases if basis not in moving]))[0]
    residual = target - fixed @ (target @ fixed)
    fewest = np.minimum(np.count_nonzero(design(moving), axis=0), FEWEST_ROWS)

    def squares_at(place: float) -> float:
        values = design([_moved(basis, factor, knot, place) for basis in moving])
        if (np.count_nonzero(values, axis=0) < fewest).any():
            return np.inf
        values /= np.linalg.norm(values, axis=0)
        directions, triangle = np.linalg.qr(values - fixed @ (fixed.T @ values))
        if np.abs(triangle.diagonal()).min() ** 2 < COLLINEAR:
            return np.inf
        return float(np.sum((residual - directions @ (residual @ directions)) ** 2))

    squares = {place: squares_at(place) for place in _places_near(knot, columns[factor])}
    best = min(squares, key=squares.__getitem__)
    if squares[best] + EXACT_FIT * (target @ target) >= squares[knot]:
        return bases
    return [_moved(basis, factor, knot, best) for basis in bases]


def _places_near(knot: float, values: Floats) -> set[float]:
    distinct = np.unique(values)
    steps = np.ceil(np.multiply(STEPS, len(distinct))).astype(np.intp)
    ranks = np.searchsorted(distinct, knot) + np.concatenate([-steps, steps])
    return {knot, *distinct.take(ranks, mode="clip").tolist()}


def _moved(basis: Basis, factor: str, knot: float, place: float) -> Basis:
    hinges = (Hinge(factor, "above", knot), Hinge(factor, "below", knot))
    return tuple(
        replace(part, knot=place) if isinstance(part, Hinge) and part in hinges else part
        for part in basis
    )
