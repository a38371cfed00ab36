"""Coordinates as the cache knows them: one number per point, to a millionth of a degree."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats, Rows
from matrixbuild.common.geo import great_circle_km

Keys = NDArray[np.int64]

_BITS = 29
_ROWS_AT_ONCE = 64


class DistinctPoints(NamedTuple):
    """The distinct points of a place list, in the order of their keys."""

    keys: Keys
    lat_lon: Floats
    row_of_place: Rows

    def straight_km(self) -> Iterator[tuple[slice, Floats]]:
        """The straight lines from each point to all, a few rows at a time to spare memory."""
        lat, lon = self.lat_lon.T
        for first in range(0, len(lat), _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            yield rows, great_circle_km(lat[rows, None], lon[rows, None], lat, lon)


def distinct_points(lat: Floats, lon: Floats) -> DistinctPoints:
    """Neither the order of the places nor their names can change the points or their order.

    A key interleaves the bits of latitude and longitude, so neighbours tend to share a request.
    """
    millionths = np.rint(np.column_stack([lat, lon]) * 1e6).astype(np.int64)
    north, east = (millionths + np.array([90_000_000, 180_000_000])).T
    keys = np.zeros(len(north), np.int64)
    for bit in range(_BITS):
        keys |= (north >> bit & 1) << 2 * bit | (east >> bit & 1) << 2 * bit + 1
    distinct, first, row_of_place = np.unique(keys, return_index=True, return_inverse=True)
    return DistinctPoints(distinct, millionths[first] / 1e6, row_of_place)
