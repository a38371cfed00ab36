"""Distances and time zones on the globe."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS_KM = 6371.0088


def great_circle_km(
    lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike
) -> NDArray[np.float64]:
    """Haversine distance between points in degrees; the arguments broadcast."""
    north1, north2 = np.radians(lat1), np.radians(lat2)
    east = np.radians(lon2) - np.radians(lon1)
    chord = (
        np.sin((north2 - north1) / 2) ** 2 + np.cos(north1) * np.cos(north2) * np.sin(east / 2) ** 2
    )
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1))), np.float64)


@cache
def zone_at(lat: float, lon: float) -> str:
    """The name of the time zone. The first call takes a tenth of a second, to unpack the map."""
    from tzfpy import get_tz

    return str(get_tz(lon, lat) or "UTC")


def shared_zone(lat: ArrayLike, lon: ArrayLike) -> str:
    """The time zone of all the points that have coordinates, or "" if there is no such one."""
    points = np.column_stack([lat, lon])
    zones = {zone_at(*point) for point in points[np.isfinite(points).all(axis=1)].tolist()}
    return zones.pop() if len(zones) == 1 else ""
