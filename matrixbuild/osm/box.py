"""Areas of the map."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from matrixbuild.common.geo import EARTH_RADIUS_KM, great_circle_km

# A row of (lat, lon) for each point.
Points = NDArray[np.float64]


class Circle(NamedTuple):
    lat: float
    lon: float
    radius_km: float

    @property
    def box(self) -> "Box":
        return Box.around(self.lat, self.lon, self.radius_km)

    def holds(self, lat: float, lon: float) -> bool:
        return bool(great_circle_km(self.lat, self.lon, lat, lon) <= self.radius_km)


class Box(NamedTuple):
    south: float
    west: float
    north: float
    east: float

    @classmethod
    def around(cls, lat: ArrayLike, lon: ArrayLike, margin_km: float = 0) -> "Box":
        """All within `margin_km` of the points. At the 180th meridian it circles the globe."""
        lat, lon = np.asarray(lat), np.asarray(lon)
        margin = math.degrees(margin_km / EARTH_RADIUS_KM)
        south, north = max(float(lat.min()) - margin, -90), min(float(lat.max()) + margin, 90)
        margin /= math.cos(math.radians(max(-south, north)))
        west, east = float(lon.min()) - margin, float(lon.max()) + margin
        if west < -180 or east > 180:
            west, east = -180, 180
        return cls(south, west, north, east)

    @property
    def centre(self) -> tuple[float, float]:
        return (self.south + self.north) / 2, (self.west + self.east) / 2

    @property
    def diagonal_km(self) -> float:
        return float(great_circle_km(*self))

    def grown(self, km: float) -> "Box":
        return Box.around([self.south, self.north], [self.west, self.east], km)

    def rounded_out(self) -> "Box":
        """Grown to whole tenths of a degree, so that a small change seldom gives another box."""
        south, west = (math.floor(10 * edge) / 10 for edge in self[:2])
        north, east = (math.ceil(10 * edge) / 10 for edge in self[2:])
        return Box(south, west, north, east)

    def holds(self, lat: float, lon: float) -> bool:
        return self.south <= lat <= self.north and self.west <= lon <= self.east

    def holds_each(self, points: Points) -> NDArray[np.bool_]:
        return np.asarray(((self[:2] <= points) & (points <= self[2:])).all(axis=1))

    def overlaps(self, other: "Box") -> bool:
        return (
            other.south <= self.north
            and other.north >= self.south
            and other.west <= self.east
            and other.east >= self.west
        )

    def meets(self, points: Points) -> bool:
        """Whether the box round the points overlaps this one."""
        lat, lon = points.T.tolist()
        return bool(lat) and self.overlaps(Box(min(lat), min(lon), max(lat), max(lon)))
