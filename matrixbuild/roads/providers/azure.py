"""The Azure Maps Route Matrix, Bing's successor."""

import re
from typing import Any, ClassVar

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.net.replies import Reply, TooBigError
from matrixbuild.net.transport import HttpRequest
from matrixbuild.roads.providers.web import WebRouter
from matrixbuild.roads.router import OffRoadError, RoadMode, RoadTable, grids_from_cells

_TRAVEL_MODES = {"car": "driving", "foot": "walking"}
# No code is documented for it, so the error's words are searched.
_NO_ROUTE = re.compile(r"no.?route|route.?not.?found", re.IGNORECASE)
# The code of TomTom, whose service lies behind Azure's.
_OFF_ROAD = "MAP_MATCHING_FAILURE"


class AzureRouter(WebRouter):
    default_url = "https://atlas.microsoft.com"
    credits = ("Routes © Microsoft, TomTom (Azure Maps)",)
    max_cells: ClassVar[dict[RoadMode, int]] = {"car": 2_500, "foot": 200}
    max_timed_cells = 100
    hosted_domains = (".atlas.microsoft.com",)
    hosted_per_second = 10

    def table_request(self, origins: Floats, destinations: Floats) -> HttpRequest:
        body = {
            "type": "FeatureCollection",
            "features": [_feature("origins", origins), _feature("destinations", destinations)],
            "travelMode": _TRAVEL_MODES[self.mode],
        } | ({"departAt": self.depart} if self.depart else {})
        headers = {
            "subscription-key": self.key("AZURE_MAPS_KEY"),
            "Content-Type": "application/geo+json",
        }
        path = "/route/matrix?api-version=2025-01-01"
        return HttpRequest(path, body=body, headers=headers)

    def read_table(self, reply: Reply, origins: Floats, destinations: Floats) -> RoadTable:
        if reply.complains_of_size():
            raise TooBigError(str(reply))
        results = reply.content()["properties"]["matrix"]
        cells = (_cell(result, timed=bool(self.depart)) for result in results)
        return RoadTable(*grids_from_cells(cells, origins, destinations))


def _feature(role: str, points: Floats) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": "MultiPoint", "coordinates": points[:, ::-1].tolist()},
        "properties": {"pointType": role},
    }


def _cell(result: dict[str, Any], timed: bool) -> tuple[int, int, float, float]:
    if result.get("statusCode", 200) == 200:
        metres, seconds = result["distanceInMeters"], result["durationInSeconds"]
        seconds = result.get("durationTrafficInSeconds", seconds) if timed else seconds
    elif _OFF_ROAD in str(result.get("error")):
        raise OffRoadError("Azure Maps found no road near a point")
    else:
        metres = seconds = np.inf if _NO_ROUTE.search(str(result.get("error"))) else np.nan
    return result["originIndex"], result["destinationIndex"], metres, seconds
