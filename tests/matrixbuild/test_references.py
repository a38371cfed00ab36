from typing import NamedTuple

import numba
import numpy as np
import pytest

from matrixbuild.common.kernels import subroutine
from matrixbuild.common.references import by_reference


class Pair(NamedTuple):
    low: float
    high: float


class Bundle(NamedTuple):
    is_on: bool
    cells: np.ndarray
    limits: Pair


def test_subroutines_read_every_kind_of_field_and_write_into_the_callers_arrays():
    @subroutine
    def width(limits):
        return limits.high - limits.low

    @subroutine
    def note(bundle, row):
        bundle.cells[row, 1] = width(bundle.limits) if bundle.is_on else len(bundle.cells)

    @numba.njit
    def both(one, other):
        first, second = by_reference(one), by_reference(other)
        note(first, 0)
        note(second, 2)

    cells = np.zeros((3, 2))
    both(Bundle(True, cells, Pair(2.0, 9.5)), Bundle(False, cells, Pair(0.0, 1.0)))
    assert cells.tolist() == [[0, 7.5], [0, 0], [0, 3]]


def test_a_field_that_is_not_there_is_named():
    with pytest.raises(numba.TypingError, match="middle"):
        numba.njit(lambda pair: by_reference(pair).middle)(Pair(0.0, 1.0))
