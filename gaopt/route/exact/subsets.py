"""Dynamic programming over subsets of places (Held and Karp, 1962).

NumPy alone can do it, so that a small city never waits for a compiler.
"""

import sys
from dataclasses import dataclass

import numpy as np

from gaopt.route.orders import Found, Order, Shape, measured
from matrixbuild.common.arrays import Floats

EXACT_LIMIT = 20
# Subsets handled at once: few enough to stay in the processor's cache.
_CHUNK = 4096
# From this many places, if Numba is loaded anyway. The table is the same to the last bit.
_WORTH_COMPILING = 12


@dataclass(frozen=True)
class Middle:
    """Any shape as one: enter, pass through every place that is not a fixed end, and leave."""

    shape: Shape
    places: Order
    enter: Floats
    between: Floats
    leave: Floats

    @classmethod
    def of(cls, weights: Floats, shape: Shape) -> "Middle":
        places = np.array(
            [place for place in range(len(weights)) if place not in (shape.start, shape.end)],
            dtype=np.intp,
        )
        last = shape.start if shape.closed else shape.end
        free = np.zeros(len(places), dtype=weights.dtype)
        return cls(
            shape=shape,
            places=places,
            enter=free if shape.start is None else weights[shape.start, places],
            between=weights[np.ix_(places, places)],
            leave=free if last is None else weights[places, last],
        )

    def whole(self, sequence: Order | list[int]) -> Order:
        """Put the fixed ends round a sequence of the middle places."""
        stops = [self.shape.start, *self.places[sequence], self.shape.end]
        return np.array([stop for stop in stops if stop is not None], dtype=np.intp)


def finishing_weights(middle: Middle) -> Floats:
    """At [place, subset]: the least weight from `place` through all `subset` to the end.

    A subset is a bit mask, and one without its place holds inf.
    """
    count = len(middle.places)
    compiled = count >= _WORTH_COMPILING and "numba" in sys.modules
    table = np.full((count, 1 << count), np.inf, order="F" if compiled else "C")
    table[np.arange(count), 1 << np.arange(count)] = middle.leave
    if compiled:
        from gaopt.route.exact.compiled import fill_subsets

        fill_subsets(middle.between, table.T, np.empty(count, np.intp))
    else:
        _fill_by_size(middle, table)
    return table


def _fill_by_size(middle: Middle, table: Floats) -> None:
    count = len(middle.places)
    sizes = np.bitwise_count(np.arange(1 << count))
    for size in range(1, count):
        layer = np.flatnonzero(sizes == size)
        for first in range(0, len(layer), _CHUNK):
            subsets = layer[first : first + _CHUNK]
            onward = np.ascontiguousarray(table[:, subsets])
            for place in range(count):
                best = (onward + middle.between[place, :, None]).min(axis=0)
                outside = (subsets >> place) & 1 == 0
                table[place, subsets[outside] | 1 << place] = best[outside]


def shortest(weights: Floats, shape: Shape) -> Found:
    middle = Middle.of(weights, shape)
    table = finishing_weights(middle)
    sequence: list[int] = []
    unvisited, step = (1 << len(middle.places)) - 1, middle.enter
    while unvisited:
        totals = step + table[:, unvisited]
        place = int(totals.argmin())
        if np.isinf(totals[place]):
            return Found(None, np.inf, np.inf)
        sequence.append(place)
        unvisited, step = unvisited ^ 1 << place, middle.between[place]
    # Nothing is shorter, so the route's own length is the bound.
    return measured(weights, shape, middle.whole(sequence), np.inf)
