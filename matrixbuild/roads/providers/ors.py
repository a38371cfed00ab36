"""openrouteservice, hosted or the user's own."""

from typing import Any, ClassVar

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.net.replies import Reply, TooBigError
from matrixbuild.net.transport import HttpRequest
from matrixbuild.osm import OSM_CREDIT
from matrixbuild.roads.providers.web import WebRouter
from matrixbuild.roads.router import (
    Line,
    OffRoadError,
    RoadMode,
    RoadTable,
    SpoiltError,
    grid,
    snaps,
)

_PROFILES = {"car": "driving-car", "foot": "foot-walking"}
_TOO_LARGE, _POINT_NOT_FOUND, _SEARCH_TOO_LARGE = 6004, 6010, 6020
_NO_DIRECTIONS = (2004, 2009, 2010)


class OrsRouter(WebRouter):
    default_url = "https://api.heigit.org/openrouteservice"
    credits = (OSM_CREDIT, "Routes by openrouteservice.org, HeiGIT")
    max_cells: ClassVar[dict[RoadMode, int]] = {"car": 2_500, "foot": 2_500}
    hosted_domains = (".heigit.org", ".openrouteservice.org")
    hosted_per_second = 38 / 60
    hosted_max_cells = 3_500

    def table_request(self, origins: Floats, destinations: Floats) -> HttpRequest:
        height, width = len(origins), len(destinations)
        body = {
            "locations": np.concatenate([origins, destinations])[:, ::-1].tolist(),
            "sources": list(range(height)),
            "destinations": list(range(height, height + width)),
            "metrics": ["distance", "duration"],
            "units": "m",
        }
        path = f"/v2/matrix/{_PROFILES[self.mode]}"
        return HttpRequest(path, body=body, headers=self._headers())

    def read_table(self, reply: Reply, origins: Floats, destinations: Floats) -> RoadTable:
        code = _error_code(reply)
        if code == _TOO_LARGE:
            raise TooBigError(str(reply))
        if code == _POINT_NOT_FOUND:
            raise OffRoadError(str(reply))
        if code == _SEARCH_TOO_LARGE:
            raise SpoiltError(str(reply), cell=np.nan)
        content = reply.content()
        match content:
            case {"metadata": {"engine": {"version": str(version)}}}:
                self.version = version
        ends = content.get("sources") or [], content.get("destinations") or []
        if None in ends[0] or None in ends[1]:
            raise OffRoadError(f"{reply.origin} found no road near a point")
        seconds = grid(content["durations"], origins, destinations)
        # One unreachable point can null reachable pairs too, so a null is trusted only alone.
        if seconds.size > 1 and np.isinf(seconds).any():
            raise SpoiltError(f"{reply.origin} found no route for a pair")
        return RoadTable(
            grid(content["distances"], origins, destinations),
            seconds,
            snaps(ends[0], "snapped_distance", len(origins)),
            snaps(ends[1], "snapped_distance", len(destinations)),
        )

    def shape(self, ends: Floats) -> Line:
        def read(reply: Reply) -> Line:
            if _error_code(reply) in _NO_DIRECTIONS:
                return []
            line = reply.content()["features"][0]["geometry"]["coordinates"]
            return [(float(lat), float(lon)) for lon, lat in line]

        # A radius of -1 takes the server's widest: the places have passed the snap check.
        body = {"coordinates": ends[:, ::-1].tolist(), "radiuses": [-1, -1], "instructions": False}
        path = f"/v2/directions/{_PROFILES[self.mode]}/geojson"
        return self.transport.send(HttpRequest(path, body=body, headers=self._headers()), read)

    def _headers(self) -> dict[str, str]:
        key = self.key("ORS_API_KEY", required=self.hosted)
        return {"Authorization": key} if key else {}


def _error_code(reply: Reply) -> Any:
    error = reply.json.get("error")
    return error.get("code") if isinstance(error, dict) else None
