"""The percentiles of a window, for many pairs at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats, Rows
from matrixbuild.common.kernels import Ints, kernel

_STRIP = 64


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
    _sort_and_pick(columns, ranks.ravel(), np.zeros((len(seconds), _STRIP), seconds.dtype), found)
    return found.reshape(*ranks.shape, *seconds.shape[1:])


@kernel
def _sort_and_pick(columns: Floats, ranks: Ints, strip: Floats, found: Floats) -> None:
    """Batcher's merge exchange compares the same rows whatever they hold, so many columns are
    sorted side by side. See Knuth, "Sorting and Searching", algorithm 5.2.2M."""
    count, top = len(columns), 1
    while 2 * top < count:
        top *= 2
    for first in range(0, columns.shape[1], _STRIP):
        width = min(_STRIP, columns.shape[1] - first)
        for row in range(count):
            own, given = strip[row], columns[row, first:]
            for lane in range(width):
                own[lane] = given[lane]
        bit = top
        while bit:
            span, wanted, apart = top, 0, bit
            while apart:
                for row in range(count - apart):
                    if row & bit == wanted:
                        lower, upper = strip[row], strip[row + apart]
                        for lane in range(len(lower)):
                            a, b = lower[lane], upper[lane]
                            lower[lane], upper[lane] = a if a < b else b, b if a < b else a
                span, wanted, apart = span >> 1, bit, span - bit
            bit >>= 1
        for at in range(len(ranks)):
            picked, own = found[at, first:], strip[ranks[at]]
            for lane in range(width):
                picked[lane] = own[lane]
