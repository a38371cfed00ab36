"""Any OSRM server."""

from typing import Any, ClassVar

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.errors import ServiceError
from matrixbuild.net.replies import Reply, TooBigError
from matrixbuild.net.transport import HttpRequest, Quota
from matrixbuild.osm import OSM_CREDIT
from matrixbuild.roads.providers.web import WebRouter
from matrixbuild.roads.router import Line, OffRoadError, RoadMode, RoadTable, grid, snaps

# A server ignores these names: it was prepared for one mode.
_PROFILES = {"car": "driving", "foot": "foot"}
_PUBLIC_TABLES = Quota("public OSRM tables", 6 / 60)


class OsrmRouter(WebRouter):
    default_url = "https://router.project-osrm.org"
    credits = (OSM_CREDIT, "Routes by OSRM; fix the map at openstreetmap.org/fixthemap")
    max_cells: ClassVar[dict[RoadMode, int]] = {"car": 10_000, "foot": 10_000}

    def table_request(self, origins: Floats, destinations: Floats) -> HttpRequest:
        height, width = len(origins), len(destinations)
        options = "annotations=duration,distance&generate_hints=false"
        if height > 1 and np.array_equal(origins, destinations):
            points = origins
        else:
            points = np.concatenate([origins, destinations])
            options += f"&sources={_numbers(0, height)}&destinations={_numbers(height, width)}"
        quota = _PUBLIC_TABLES if self.public else None
        return HttpRequest(self._path("table", points, options), quota=quota)

    def read_table(self, reply: Reply, origins: Floats, destinations: Floats) -> RoadTable:
        if reply.json.get("code") == "NoTable":
            return RoadTable(*np.full((2, len(origins), len(destinations)), np.inf))
        content = _content(reply)
        if "durations" in content and "distances" not in content:
            raise ServiceError(f"{reply.origin} gives no distances; it needs a newer OSRM")
        return RoadTable(
            grid(content["distances"], origins, destinations),
            grid(content["durations"], origins, destinations),
            snaps(content.get("sources"), "distance", len(origins)),
            snaps(content.get("destinations"), "distance", len(destinations)),
        )

    def shape(self, ends: Floats) -> Line:
        def read(reply: Reply) -> Line:
            if reply.json.get("code") in ("NoRoute", "NoSegment"):
                return []
            line = _content(reply)["routes"][0]["geometry"]["coordinates"]
            return [(float(lat), float(lon)) for lon, lat in line]

        options = "overview=full&geometries=geojson&generate_hints=false"
        return self.transport.send(HttpRequest(self._path("route", ends, options)), read)

    def _path(self, action: str, points: Floats, options: str) -> str:
        lon_lat = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points.tolist())
        return f"/{action}/v1/{_PROFILES[self.mode]}/{lon_lat}?{options}"


def _numbers(first: int, count: int) -> str:
    return ";".join(map(str, range(first, first + count)))


def _content(reply: Reply) -> dict[str, Any]:
    code = reply.json.get("code")
    if code == "TooBig":
        raise TooBigError(str(reply))
    if code == "NoSegment":
        raise OffRoadError(str(reply))
    content: dict[str, Any] = reply.content()
    # Some proxies pass on an error with HTTP 200.
    if content["code"] != "Ok":
        raise ServiceError(f"{reply}, which is an error")
    return content
