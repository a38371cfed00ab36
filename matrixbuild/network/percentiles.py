"""The percentiles of a window, for many pairs at once."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats, Rows
from matrixbuild.common.kernels import Ints, kernel, subroutine

# So many pairs are sorted side by side.
STRIP = 128


def ranks_of(percentiles: Sequence[float], minutes: int) -> tuple[Rows, Floats]:
    """The ranks on both sides of each percentile, and how far it lies from the lower to the upper.

    This is NumPy's default rule, by which the median of an even number is the mean of two.
    """
    position = (np.array(percentiles) * (minutes - 1) / 100).round(9)
    return np.array([np.floor(position), np.ceil(position)], np.intp), position % 1


def at_ranks(seconds: NDArray[Any], ranks: Rows) -> NDArray[Any]:
    """[*rank, origin, goal]: of each pair's minutes, those that have these ranks from the least."""
    columns = np.ascontiguousarray(seconds).reshape(len(seconds), -1)
    found = np.empty((ranks.size, columns.shape[1]), seconds.dtype)
    strip = np.zeros((len(seconds), STRIP), seconds.dtype)
    _sort_and_pick(columns, exchanges_for(len(seconds)), ranks.ravel(), strip, found)
    return found.reshape(*ranks.shape, *seconds.shape[1:])


@lru_cache(4)
def exchanges_for(count: int) -> Ints:
    """Pairs of positions that sort any list, if each in turn is put in order.

    This is Batcher's merge exchange: algorithm 5.2.2M of Knuth's "Sorting and Searching".
    """
    pairs = []
    bit = top = 1 << (count - 1).bit_length() - 1
    while bit:
        span, wanted, apart = top, 0, bit
        while apart:
            pairs += [(at, at + apart) for at in range(count - apart) if at & bit == wanted]
            span, wanted, apart = span >> 1, bit, span - bit
        bit >>= 1
    return np.array(pairs, np.int64)


@kernel
def _sort_and_pick(
    columns: Floats, exchanges: Ints, ranks: Ints, strip: Floats, found: Floats
) -> None:
    for first in range(0, columns.shape[1], STRIP):
        width = min(STRIP, columns.shape[1] - first)
        for row in range(len(columns)):
            own, given = strip[row], columns[row, first:]
            for lane in range(width):
                own[lane] = given[lane]
        sort_strip(strip, exchanges)
        for at in range(len(ranks)):
            picked, own = found[at, first:], strip[ranks[at]]
            for lane in range(width):
                picked[lane] = own[lane]


@subroutine
def sort_strip(strip: NDArray[Any], exchanges: Ints) -> None:
    """Sort each column."""
    for at in range(len(exchanges)):
        lower, upper = strip[exchanges[at, 0]], strip[exchanges[at, 1]]
        for lane in range(STRIP):
            a, b = lower[lane], upper[lane]
            lower[lane] = a if a < b else b
            upper[lane] = a if a > b else b
