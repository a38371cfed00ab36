"""Synthetic place lists, and figures for them that come straight from a server."""

import json
from http.client import HTTPConnection
from urllib.parse import urlsplit

import numpy as np
from geopy.distance import great_circle

from matrixbuild.common.cache_dir import cache_policy
from matrixbuild.dataset import MATRICES
from matrixbuild.roads.shapes import way_shapes
from matrixbuild.settings import read_city

# The cached cells that a server is asked for again, to see whether its map has changed.
SPOT_CHECK = 16
AT_SEA = (43.70, 7.46)
OFF_THE_MAP = (48.85, 2.35)
SWAPPED = (7.42, 43.73)


def monaco_points(count, seed=0):
    """(lat, lon) in a strip along the coast, all near roads. A longer list extends a shorter."""
    along, inland = np.random.default_rng(seed).random((count, 2)).T
    lat = 43.7290 + 0.017 * along + 0.002 * inland
    lon = 7.4150 + 0.018 * along - 0.003 * inland
    return [tuple(point) for point in np.column_stack([lat, lon]).round(6).tolist()]


def write_list(folder, points, name="places", label="Sight"):
    rows = [f"{label} {number},{lat},{lon}" for number, (lat, lon) in enumerate(points, 1)]
    folder.mkdir(exist_ok=True)
    file = folder / f"{name}.csv"
    file.write_text("\n".join(["name,lat,lon", *rows]), encoding="utf-8")
    return file


def _ask(url, path, body=None):
    connection = HTTPConnection(urlsplit(url).netloc)
    connection.request("POST" if body else "GET", path, body and json.dumps(body))
    reply = json.load(connection.getresponse())
    connection.close()
    return reply


def osrm_table(url, points):
    """Raw kilometres and minutes from one request."""
    path = ";".join(f"{lon},{lat}" for lat, lon in points)
    reply = _ask(url, f"/table/v1/driving/{path}?annotations=distance,duration")
    return np.array(reply["distances"], float) / 1000, np.array(reply["durations"], float) / 60


def osrm_walks(url, points):
    """A foot server's kilometres and minutes, with the way to and from its paths at 5 km/h."""
    path = ";".join(f"{lon},{lat}" for lat, lon in points)
    snaps = [at["distance"] for at in _ask(url, f"/table/v1/foot/{path}")["sources"]]
    return from_door_to_door(points, *osrm_table(url, points), np.array(snaps) / 1000)


def from_door_to_door(points, km, minutes, snaps_km):
    km, minutes = km.clip(0), minutes.clip(0)
    for i, j in np.ndindex(km.shape):
        straight, off_path = great_circle(points[i], points[j]).km, snaps_km[i] + snaps_km[j]
        if straight <= off_path:
            km[i, j], minutes[i, j] = straight, 12 * straight
        else:
            more = max(off_path, straight - km[i, j])
            km[i, j], minutes[i, j] = km[i, j] + more, minutes[i, j] + 12 * more
    return km, minutes


def valhalla_table(url, points, costing="auto"):
    ends = [{"lat": lat, "lon": lon} for lat, lon in points]
    body = {"sources": ends, "targets": ends, "costing": costing, "verbose": False}
    reply = _ask(url, "/sources_to_targets", body)["sources_to_targets"]
    return np.array(reply["distances"], float), np.array(reply["durations"], float) / 60


def valhalla_foot_snaps_km(url, points):
    ends = [{"lat": lat, "lon": lon} for lat, lon in points]
    body = {"sources": ends, "targets": ends[:1], "costing": "pedestrian", "verbose": True}
    snapped = _ask(url, "/sources_to_targets", body)["sources"]
    pairs = zip(points, snapped, strict=True)
    return [great_circle(point, (at["lat"], at["lon"])).km for point, at in pairs]


def shapes_of(source, dataset, legs, offline=False, cache_dir=None, **routing):
    """The shapes of legs given as ids, each by the mode that the dataset's released keys choose."""
    ways = {}
    for leg in legs:
        rows = tuple(map(dataset.index, leg))
        ends = [(dataset.lat[row], dataset.lon[row]) for row in rows]
        ways[leg] = ("walk" if dataset.walk[rows] else "taxi", *ends)
    settings, policy = read_city(source, **routing).routing, cache_policy(cache_dir, offline, False)
    lines = way_shapes(dataset, ways.values(), settings, policy)
    return {leg: lines[way] for leg, way in ways.items() if way in lines}


def assert_same(one, other):
    for key in MATRICES:
        np.testing.assert_array_equal(getattr(one, key), getattr(other, key), err_msg=key)
