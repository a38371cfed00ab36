"""Any Valhalla server."""

from typing import Any, ClassVar

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.common.geo import great_circle_km
from matrixbuild.net.replies import Reply, TooBigError
from matrixbuild.net.transport import HttpRequest
from matrixbuild.osm import OSM_CREDIT
from matrixbuild.roads.providers.web import WebRouter
from matrixbuild.roads.router import Line, OffRoadError, RoadMode, RoadTable, SpoiltError, grid

_COSTINGS = {"car": "auto", "foot": "pedestrian"}
_TOO_MANY, _TOO_FAR, _DISCONNECTED, _OFF_ROAD, _NO_PATH = 150, 154, 170, 171, 442


class ValhallaRouter(WebRouter):
    default_url = "https://valhalla1.openstreetmap.de"
    credits = (OSM_CREDIT, "Routes by Valhalla")
    max_cells: ClassVar[dict[RoadMode, int]] = {"car": 2_500, "foot": 2_500}

    def table_request(self, origins: Floats, destinations: Floats) -> HttpRequest:
        # Only the verbose reply says where on the roads each point was put.
        body = {
            "sources": _locations(origins),
            "targets": _locations(destinations),
            "verbose": True,
        }
        return HttpRequest("/sources_to_targets", body=body | self._options())

    def read_table(self, reply: Reply, origins: Floats, destinations: Floats) -> RoadTable:
        code = reply.json.get("error_code")
        if code == _NO_PATH:
            return RoadTable(*np.full((2, len(origins), len(destinations)), np.inf))
        _raise_refusal(code, str(reply))
        content = reply.content()
        km, seconds = _figures(content["sources_to_targets"])
        return RoadTable(
            np.round(grid(km, origins, destinations) * 1000, 6),
            grid(seconds, origins, destinations),
            _snaps(content.get("sources"), origins),
            _snaps(content.get("targets"), destinations),
        )

    def shape(self, ends: Floats) -> Line:
        def read(reply: Reply) -> Line:
            if reply.json.get("error_code") in (_TOO_FAR, _DISCONNECTED, _OFF_ROAD, _NO_PATH):
                return []
            return decode_polyline(reply.content()["trip"]["legs"][0]["shape"])

        body = {"locations": _locations(ends), "directions_type": "none"}
        return self.transport.send(HttpRequest("/route", body=body | self._options()), read)

    def _options(self) -> dict[str, Any]:
        return {"costing": _COSTINGS[self.mode], "units": "kilometers"}


def _locations(points: Floats) -> list[dict[str, float]]:
    return [{"lat": lat, "lon": lon} for lat, lon in points.tolist()]


def _raise_refusal(code: int | None, message: str) -> None:
    if code == _TOO_MANY:
        raise TooBigError(message)
    if code == _OFF_ROAD:
        raise OffRoadError(message)
    if code == _DISCONNECTED:
        raise SpoiltError(message)
    if code == _TOO_FAR:
        # The server's limit on distance says nothing of whether there is a route.
        raise SpoiltError(message, cell=np.nan)


def _figures(table: Any) -> tuple[Any, Any]:
    """Distances and times from a reply of either form."""
    if isinstance(table, dict):
        return table["distances"], table["durations"]
    return (
        [[cell["distance"] for cell in row] for row in table],
        [[cell["time"] for cell in row] for row in table],
    )


def _snaps(snapped: Any, points: Floats) -> Floats | None:
    if not snapped:
        return None
    if isinstance(snapped[0], list):
        # Older releases wrap the list in another.
        (snapped,) = snapped
    on_road = np.array([(at["lat"], at["lon"]) if at else (None, None) for at in snapped], float)
    return great_circle_km(*points.T, *on_road.reshape(points.shape).T) * 1000


def decode_polyline(text: str) -> Line:
    """Valhalla's shapes: steps in millionths of a degree, written five bits to a letter."""
    steps, value, shift = [], 0, 0
    for letter in text:
        bits = ord(letter) - 63
        value |= (bits & 31) << shift
        shift += 5
        if bits < 32:
            steps.append(~(value >> 1) if value & 1 else value >> 1)
            value = shift = 0
    points = np.reshape(steps, (-1, 2)).cumsum(axis=0) / 1e6
    return [(lat, lon) for lat, lon in points.tolist()]
