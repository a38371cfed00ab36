"""The real OSRM in this process, driving on the user's own extract."""

from typing import Any

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.errors import InputError
from matrixbuild.osm import OSM_CREDIT
from matrixbuild.roads.providers.embedded_map import RoadMap, require_osrm
from matrixbuild.roads.router import Line, RequestLimits, RoadTable, Service, grid, snaps

# Larger tables are no quicker per cell, and cover the walkable pairs less tightly.
_LIMITS = RequestLimits(cells=250_000, side=2_000)


class EmbeddedRouter:
    def __init__(self, roads: RoadMap) -> None:
        require_osrm()
        self.roads = roads
        self.version: str | None = roads.osrm_version
        self._engine: Any = None
        credits = (OSM_CREDIT, "Routes by OSRM")
        self.service = Service("embedded", "car", roads.label, roads.name, _LIMITS, credits)

    def table(self, origins: Floats, destinations: Floats) -> RoadTable:
        answer = self._ask(origins, destinations)
        return RoadTable(
            grid([list(row) for row in answer["distances"]], origins, destinations),
            grid([list(row) for row in answer["durations"]], origins, destinations),
            snaps(answer["sources"], "distance", len(origins)),
            snaps(answer["destinations"], "distance", len(destinations)),
        )

    def snapped(self, points: Floats) -> tuple[Floats, Floats]:
        """Where on the roads a table puts each point, and how many metres away that is."""
        found = [
            (*at["location"], at["distance"]) for at in self._ask(points, points[:1])["sources"]
        ]
        lon, lat, metres = np.array(found, float).T
        return np.column_stack([lat, lon]), metres

    def shape(self, ends: Floats) -> Line:
        import osrm

        query = osrm.RouteParameters(
            coordinates=_lon_lat(ends), geometries="geojson", overview="full", generate_hints=False
        )
        engine = self._loaded()
        try:
            answer = engine.Route(query)
        except RuntimeError:
            # This is how the bindings say "no route".
            return []
        return [(lat, lon) for lon, lat in answer["routes"][0]["geometry"]["coordinates"]]

    def close(self) -> None:
        # The bindings print a leak report if an engine is still held when Python exits.
        self._engine = None

    def _ask(self, origins: Floats, destinations: Floats) -> Any:
        import osrm

        height, width = len(origins), len(destinations)
        query = osrm.TableParameters(
            coordinates=_lon_lat(origins) + _lon_lat(destinations),
            sources=range(height),
            destinations=range(height, height + width),
            annotations=["duration", "distance"],
            generate_hints=False,
        )
        engine = self._loaded()
        try:
            return engine.Table(query)
        except RuntimeError as error:
            raise InputError(f"{self.roads.extract}: OSRM cannot route on it: {error}") from None

    def _loaded(self) -> Any:
        import osrm

        if self._engine is None:
            prepared = self.roads.prepared()
            try:
                self._engine = osrm.OSRM(
                    storage_config=str(prepared), algorithm="MLD", use_shared_memory=False
                )
            except RuntimeError as error:
                raise InputError(
                    f"{prepared.parent}: the prepared map is damaged ({error}); "
                    "`matrixbuild cache clear --provider embedded` removes it"
                ) from None
        return self._engine


def _lon_lat(points: Floats) -> list[tuple[float, float]]:
    return [(lon, lat) for lat, lon in points.tolist()]
