"""The Bing Maps Distance Matrix, which the paper used."""

from typing import Any, ClassVar

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.net.replies import Reply, TooBigError
from matrixbuild.net.transport import HttpRequest
from matrixbuild.roads.providers.web import WebRouter
from matrixbuild.roads.router import RoadMode, RoadTable, grids_from_cells

_TRAVEL_MODES = {"car": "driving", "foot": "walking"}
_KEY_ADVICE = ". Free Bing Maps keys ended on 30 June 2025; its successor is --provider azure"


class BingRouter(WebRouter):
    default_url = "https://dev.virtualearth.net/REST/v1"
    credits = ("Routes © Microsoft (Bing Maps)",)
    max_cells: ClassVar[dict[RoadMode, int]] = {"car": 2_500, "foot": 650}
    max_timed_cells = 2_500
    hosted_domains = (".virtualearth.net",)
    hosted_per_second = 5

    def table_request(self, origins: Floats, destinations: Floats) -> HttpRequest:
        body = {
            "origins": _locations(origins),
            "destinations": _locations(destinations),
            "travelMode": _TRAVEL_MODES[self.mode],
            "timeUnit": "second",
        } | ({"startTime": self.depart} if self.depart else {})
        query = {"key": self.key("BING_MAPS_KEY", advice=_KEY_ADVICE)}
        return HttpRequest("/Routes/DistanceMatrix", body=body, query=query)

    def read_table(self, reply: Reply, origins: Floats, destinations: Floats) -> RoadTable:
        if reply.complains_of_size():
            raise TooBigError(str(reply))
        results = reply.content()["resourceSets"][0]["resources"][0]["results"]
        km, seconds = grids_from_cells(map(_cell, results), origins, destinations)
        return RoadTable(np.round(km * 1000, 6), seconds)


def _locations(points: Floats) -> list[dict[str, float]]:
    return [{"latitude": lat, "longitude": lon} for lat, lon in points.tolist()]


def _cell(result: dict[str, Any]) -> tuple[int, int, float, float]:
    km, seconds = result.get("travelDistance", np.nan), result.get("travelDuration", np.nan)
    if km == -1:
        km = seconds = np.inf
    elif result.get("hasError"):
        km = seconds = np.nan
    return result["originIndex"], result["destinationIndex"], km, seconds
