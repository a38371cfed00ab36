"""What a MARS model is made of: weighted products of hinges (the article's Eq. 23 to 27)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats

# The values of each factor, by name: numbers, or text for a category.
Columns = Mapping[str, NDArray[Any]]


@dataclass(frozen=True)
class Hinge:
    """`above` is max(0, x - knot), `below` is max(0, knot - x) and `linear` is x - knot."""

    factor: str
    kind: Literal["above", "below", "linear"]
    knot: float

    def __call__(self, columns: Columns) -> Floats:
        offset = columns[self.factor] - self.knot
        if self.kind == "linear":
            return offset
        return np.maximum(offset if self.kind == "above" else -offset, 0.0)


@dataclass(frozen=True)
class Indicator:
    """1 where a category has this level, else 0."""

    factor: str
    level: str

    def __call__(self, columns: Columns) -> Floats:
        return np.asarray(columns[self.factor] == self.level, np.float64)


TermPart = Hinge | Indicator
# A product of parts, each on another factor. The empty product is the intercept.
Basis = tuple[TermPart, ...]


@dataclass(frozen=True)
class Term:
    coefficient: float
    parts: Basis


def is_category(values: NDArray[Any]) -> bool:
    return values.dtype.kind == "U"


def product_of(basis: Basis, columns: Columns, count: int) -> Floats:
    product = np.ones(count)
    for part in basis:
        product *= part(columns)
    return product


def sum_of(terms: Iterable[Term], columns: Columns, count: int) -> Floats:
    total = np.zeros(count)
    for term in terms:
        total += term.coefficient * product_of(term.parts, columns, count)
    return total
