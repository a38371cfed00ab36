"""Estimates from straight lines, for trying things out with no map and no network."""

from matrixbuild.common.arrays import Floats
from matrixbuild.common.geo import great_circle_km
from matrixbuild.roads.router import Line, RequestLimits, RoadTable, Service

# Speed climbs from that of side streets towards that of main roads, and is midway at 15 km.
_SLOWEST_KMH, _FASTEST_KMH, _MIDWAY_KM = 15, 65, 15


def usual_kmh(km: Floats) -> Floats:
    return _SLOWEST_KMH + (_FASTEST_KMH - _SLOWEST_KMH) * km / (km + _MIDWAY_KM)


class MockRouter:
    version: str | None = None

    def __init__(self, detour: float) -> None:
        self._detour = detour
        limits = RequestLimits(cells=250_000, side=500)
        self.service = Service(
            "mock", "car", "", "", limits, (), estimated=True, holds_traffic=True
        )

    def table(self, origins: Floats, destinations: Floats) -> RoadTable:
        km = self._detour * great_circle_km(origins[:, :1], origins[:, 1:], *destinations.T)
        return RoadTable(km * 1000, km / usual_kmh(km) * 3600)

    def shape(self, ends: Floats) -> Line:
        return []

    def close(self) -> None:
        """Nothing is held."""
