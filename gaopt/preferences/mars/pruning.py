"""The backward pass: drop terms one by one, and keep the model that GCV rates best."""

import math

import numpy as np
from numpy.typing import ArrayLike

from gaopt.preferences.terms import Basis, Columns, Term, product_of
from matrixbuild.common.arrays import Floats

# Residuals below this share of the target's variance are rounding, and justify no term.
EXACT_FIT = 1e-14


def gcv(rows: int, squares: ArrayLike, terms: ArrayLike) -> Floats:
    """Generalised cross-validation (the article's Eq. 30); inf for too many terms.

    A knot costs Friedman's 3, raised on larger tables. The best of many knots fits noise by about
    twice the log of their number, so a fixed cost keeps more false terms the more rows there are.
    """
    size, knot_cost = np.asarray(terms), max(3.0, 2 * math.log(rows) - 4)
    freedom = np.maximum(1 - (size + knot_cost * (size - 1) / 2) / rows, 0)
    with np.errstate(divide="ignore"):
        return np.asarray(np.asarray(squares) / rows / freedom**2)


def prune(bases: list[Basis], columns: Columns, target: Floats) -> tuple[Term, ...]:
    """The first basis is the intercept, which always stays."""
    if len(bases) == 1:
        return (Term(float(target.mean()), ()),)
    design = np.column_stack([product_of(basis, columns, len(target)) for basis in bases])
    scales = np.abs(design).max(axis=0)
    # This small triangle has the same least-squares fits as the tall table.
    reduced = np.linalg.qr(np.column_stack([design / scales, target]), mode="r")
    rounding = EXACT_FIT * target.var() * len(target)

    kept, models = list(range(len(bases))), []
    while True:
        triangle = np.linalg.qr(reduced[:, [*kept, -1]], mode="r")
        inverse = np.linalg.inv(triangle[:-1, :-1])
        weights = inverse @ triangle[:-1, -1]
        terms = tuple(
            Term(float(weight / scales[index]), bases[index])
            for index, weight in zip(kept, weights, strict=True)
        )
        models.append((float(gcv(len(target), triangle[-1, -1] ** 2 + rounding, len(kept))), terms))
        if len(kept) == 1:
            return min(reversed(models), key=lambda scored: scored[0])[1]
        loss_without = weights**2 / (inverse**2).sum(axis=1)
        del kept[1 + int(loss_without[1:].argmin())]
