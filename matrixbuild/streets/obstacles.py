"""The walls, tracks and shores that a straight line crosses."""

from typing import NamedTuple

import numpy as np

from matrixbuild.common.arrays import Floats, Mask
from matrixbuild.common.kernels import Ints, kernel, subroutine
from matrixbuild.streets.plane import SAMPLED_EVERY_M, TOUCH, Spots, samples_of

_BAND_M = 50
# Every point of a segment is this close to one of its samples.
_NEAR_M = SAMPLED_EVERY_M / 2
# More metres than any map is wide.
_BAND_APART = 1e8


class Obstacles(NamedTuple):
    """Points along the segments, sorted into bands from south to north and then eastwards."""

    segments: Spots
    keys: Floats  # [sample]: its band times _BAND_APART, plus its metres east
    segment: Ints  # [sample]

    @classmethod
    def of(cls, segments: Spots) -> "Obstacles":
        segment, spots = samples_of(segments)
        keys = spots.imag // _BAND_M * _BAND_APART + spots.real
        order = np.argsort(keys)
        return cls(np.ascontiguousarray(segments), keys[order], segment[order])

    def crossed(self, starts: Spots, ends: Spots, weights: Floats | Mask) -> Floats:
        """For each straight line, the sum of the weights of the segments that it crosses."""
        sums, tested_by = np.zeros(len(starts)), np.full(len(self.segments), -1)
        lines = np.column_stack([starts, ends])
        _sum_crossed(self, lines, np.array(weights, float), tested_by, sums)
        return sums


@kernel
def _sum_crossed(
    obstacles: Obstacles, lines: Spots, weights: Floats, tested_by: Ints, sums: Floats
) -> None:
    """`tested_by` has the last line that each segment was tried against, so that it counts once."""
    for line in range(len(lines)):
        start, end = lines[line, 0], lines[line, 1]
        west, east = min(start.real, end.real) - _NEAR_M, max(start.real, end.real) + _NEAR_M
        south, north = min(start.imag, end.imag) - _NEAR_M, max(start.imag, end.imag) + _NEAR_M
        for band in range(int(south // _BAND_M), int(north // _BAND_M) + 1):
            at = _first_from(obstacles.keys, band * _BAND_APART + west)
            while at < len(obstacles.keys) and obstacles.keys[at] <= band * _BAND_APART + east:
                segment = obstacles.segment[at]
                at += 1
                if tested_by[segment] != line:
                    tested_by[segment] = line
                    a, b = obstacles.segments[segment, 0], obstacles.segments[segment, 1]
                    if _parts(start, end, a, b) and _parts(a, b, start, end):
                        sums[line] += weights[segment]


@subroutine
def _parts(start: complex, end: complex, a: complex, b: complex) -> bool:
    """Whether the two points lie on different sides of the line."""
    heading = (end - start).conjugate()
    return (heading * (a - start)).imag * (heading * (b - start)).imag < -TOUCH


@subroutine
def _first_from(keys: Floats, key: float) -> int:
    low, high = 0, len(keys)
    while low < high:
        middle = (low + high) >> 1
        if keys[middle] < key:
            low = middle + 1
        else:
            high = middle
    return low
