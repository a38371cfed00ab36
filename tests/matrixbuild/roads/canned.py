"""Stand-ins for the services that cannot run here, following their published contracts."""

import json
import re
from urllib.parse import parse_qs, urlsplit

import numpy as np

from tests.matrixbuild.roads.places import OFF_THE_MAP

URL = "http://127.0.0.1:9/base"
KEY = "s3cr3t+K/ey=="
KEY_VARIABLES = {"bing": "BING_MAPS_KEY", "azure": "AZURE_MAPS_KEY", "ors": "ORS_API_KEY"}


def ride(origin, destination, walking=False):
    """Whole metres and seconds. Northwards is longer, so a transposed table shows."""
    origin, destination = (
        (43.74, 7.42) if point == OFF_THE_MAP else point for point in (origin, destination)
    )
    north, east = destination[0] - origin[0], destination[1] - origin[1]
    metres = round(abs(north) * (150_000 if north > 0 else 120_000) + abs(east) * 115_000)
    return metres, round(metres / (1.25 if walking else 8))


def truth(points, walking=False):
    figures = np.array([[ride(a, b, walking) for b in points] for a in points], float)
    return figures[..., 0] / 1000, figures[..., 1] / 60


class Canned:
    """`no_route` and `failing` judge a pair of points. `replies` are sent first, as they are."""

    def __init__(self, mocked):
        self.max_cells = 2_500
        self.no_route = self.failing = lambda origin, destination: False
        self.replies = []
        self.requests = []
        mocked.add_callback("POST", re.compile(re.escape(URL) + self.path), self._answer)

    def _answer(self, request):
        self.requests.append(request)
        if self.replies:
            status, headers, content = self.replies.pop(0)
        elif self.key_of(request) != KEY:
            status, headers, content = 401, {}, {"message": f"bad key {self.key_of(request)}"}
        else:
            origins, destinations, walking = self.question(request, json.loads(request.body))
            if len(origins) * len(destinations) > self.max_cells:
                return 400, {}, json.dumps(self.too_big)
            status, headers, content = 200, {}, self.table(origins, destinations, walking)
        return status, headers, json.dumps(content)

    def cells(self, origins, destinations, walking):
        """Last first: nothing promises an order."""
        return [
            (row, column, origin, destination, *ride(origin, destination, walking))
            for row, origin in enumerate(origins)
            for column, destination in enumerate(destinations)
        ][::-1]


class Bing(Canned):
    path = r"/Routes/DistanceMatrix\?"

    @property
    def too_big(self):
        return {"statusCode": 400, "errorDetails": ["The number of pairs exceeds the limit."]}

    def key_of(self, request):
        return parse_qs(urlsplit(request.url).query)["key"][0]

    def question(self, request, body):
        assert body["timeUnit"] == "second"
        origins, destinations = (
            [(at["latitude"], at["longitude"]) for at in body[side]]
            for side in ("origins", "destinations")
        )
        return origins, destinations, {"driving": False, "walking": True}[body["travelMode"]]

    def table(self, *question):
        results = []
        for row, column, origin, destination, metres, seconds in self.cells(*question):
            cell = {"travelDistance": metres / 1000, "travelDuration": seconds}
            if self.no_route(origin, destination):
                cell = {"travelDistance": -1, "travelDuration": -60}
            if self.failing(origin, destination):
                cell = {"travelDistance": 0, "travelDuration": 0, "hasError": True}
            if (row, origin) != (column, destination):
                results.append({"originIndex": row, "destinationIndex": column, **cell})
        return {"statusCode": 200, "resourceSets": [{"resources": [{"results": results}]}]}


class Azure(Canned):
    path = r"/route/matrix\?api-version=2025-01-01$"
    failure = "OUT_OF_REGION"

    @property
    def too_big(self):
        return {"error": {"code": "BadRequest", "message": "The matrix size is too large."}}

    def key_of(self, request):
        return request.headers["subscription-key"]

    def question(self, request, body):
        assert request.headers["Content-Type"] == "application/geo+json"
        points = {
            feature["properties"]["pointType"]: [
                (lat, lon) for lon, lat in feature["geometry"]["coordinates"]
            ]
            for feature in body["features"]
        }
        walking = {"driving": False, "walking": True}[body["travelMode"]]
        assert not walking or len(points["origins"]) * len(points["destinations"]) <= 200
        return points["origins"], points["destinations"], walking

    def table(self, *question):
        matrix = []
        for row, column, origin, destination, metres, seconds in self.cells(*question):
            cell = {"statusCode": 200, "distanceInMeters": metres, "durationInSeconds": seconds}
            if self.no_route(origin, destination):
                cell = {"statusCode": 400, "error": {"innerError": {"code": "NO_ROUTE_FOUND"}}}
            if self.failing(origin, destination):
                cell = {"statusCode": 400, "error": {"code": self.failure}}
            matrix.append({"originIndex": row, "destinationIndex": column, **cell})
        return {"type": "Feature", "geometry": None, "properties": {"matrix": matrix}}


class Ors(Canned):
    path = "/v2/matrix/(driving-car|foot-walking)$"

    @property
    def too_big(self):
        return {"error": {"code": 6004, "message": "Request parameters exceed the limits."}}

    def key_of(self, request):
        return request.headers.get("Authorization")

    def question(self, request, body):
        assert body["units"] == "m" and set(body["metrics"]) == {"distance", "duration"}
        origins, destinations = (
            [tuple(body["locations"][index][::-1]) for index in body[side]]
            for side in ("sources", "destinations")
        )
        return origins, destinations, request.url.endswith("foot-walking")

    def table(self, origins, destinations, walking):
        """As the real one may, it nulls every leg when one has no route."""
        spoilt = any(self.no_route(a, b) for a in origins for b in destinations)
        figures = [
            [(None, None) if spoilt and a != b else ride(a, b, walking) for b in destinations]
            for a in origins
        ]
        return {
            "distances": [[cell[0] for cell in row] for row in figures],
            "durations": [[cell[1] for cell in row] for row in figures],
            "sources": [None if at == OFF_THE_MAP else {"snapped_distance": 4.5} for at in origins],
            "destinations": [{"location": at[::-1]} for at in destinations],
            "metadata": {"engine": {"version": "9.0.0"}},
        }


SERVICES = {"bing": Bing, "azure": Azure, "ors": Ors}
