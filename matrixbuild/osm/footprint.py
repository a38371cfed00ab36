"""The shape of an area, from the lines round it in any order."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.common.geo import EARTH_RADIUS_KM, great_circle_km
from matrixbuild.osm.box import Box, Points

_STRIPES = 32


class Footprint:
    """A point is inside if an odd number of lines pass west of it, so holes need no marking."""

    def __init__(self, lines: Sequence[Points]) -> None:
        self._lines = lines
        self.extent = Box.around(*np.concatenate(lines).T)

    def holds(self, lat: float, lon: float) -> bool:
        return self.extent.holds(lat, lon) and bool(self._edges_at(lat).searchsorted(lon) % 2)

    @cached_property
    def area_km2(self) -> float:
        """Roughly, by stripes. It is 0 for a point or an open line."""
        south, _, north, _ = self.extent
        height = (north - south) / _STRIPES
        if not height:
            return 0.0
        square_degrees = 0.0
        for lat in south + height * (np.arange(_STRIPES) + 0.5):
            width = np.diff(self._edges_at(lat))[::2].sum()
            square_degrees += height * width * math.cos(math.radians(lat))
        return square_degrees * math.radians(EARTH_RADIUS_KM) ** 2

    def middle(self) -> tuple[float, float]:
        """The centre of a bent or scattered area lies outside it, and is moved into a part."""
        lat, lon = self.extent.centre
        edges = self._edges_at(lat)
        if edges.searchsorted(lon) % 2:
            return lat, lon
        if len(edges):
            parts = edges.reshape(-1, 2)
            return lat, float(parts[np.diff(parts).argmax()].mean())
        largest = max((Footprint([line]) for line in self._lines), key=lambda part: part.area_km2)
        return largest.middle() if largest.area_km2 and len(self._lines) > 1 else (lat, lon)

    def nearest_corner(self, lat: float, lon: float) -> tuple[float, float]:
        corners = np.concatenate(self._lines)
        nearest = corners[great_circle_km(lat, lon, *corners.T).argmin()]
        return round(float(nearest[0]), 6), round(float(nearest[1]), 6)

    @cached_property
    def _segments(self) -> tuple[Points, Points]:
        starts = np.concatenate([line[:-1] for line in self._lines])
        return starts, np.concatenate([line[1:] for line in self._lines])

    def _edges_at(self, lat: float) -> Floats:
        """The longitudes at which the lines cross this latitude; none if they enclose nothing."""
        a, b = self._segments
        passes = (a[:, 0] > lat) != (b[:, 0] > lat)
        a, b = a[passes], b[passes]
        edges = np.sort(a[:, 1] + (b[:, 1] - a[:, 1]) * (lat - a[:, 0]) / (b[:, 0] - a[:, 0]))
        return np.empty(0) if len(edges) % 2 else np.asarray(edges)
