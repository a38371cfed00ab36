"""Synthetic cities for the benchmarks: whole-number distance matrices in metres."""

import tempfile
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial.distance import cdist

from tests.matrixbuild.roads.places import monaco_points
from tests.servers import prepare_osrm

CITY_WIDTH_M = 30_000
BLOCK_M = 120


def districts(count, rng):
    """Points gathered round centres of unequal size and spread."""
    centres = rng.uniform(0, CITY_WIDTH_M, (max(4, round(count**0.5 / 2)), 2))
    spreads = rng.uniform(0.015, 0.05, len(centres)) * CITY_WIDTH_M
    district = rng.integers(len(centres), size=count)
    return centres[district] + rng.normal(size=(count, 2)) * spreads[district, None]


def clustered(count, seed=0, detour=0.3):
    """Straight lines between districts, each direction longer by its own share up to `detour`."""
    rng = np.random.default_rng(seed)
    points = districts(count, rng)
    distances = cdist(points, points)
    for row in distances:
        row *= 1 + detour * rng.random(count)
    return distances.round(out=distances)


def streets(count, seed=0, one_way=0.4):
    """Shortest paths on a street grid with closed and one-way blocks: nearly symmetric."""
    rng = np.random.default_rng(seed)
    side = round(4 * count**0.5) + 10
    corner = np.arange(side * side).reshape(side, side)
    first = np.concatenate([corner[:-1].ravel(), corner[:, :-1].ravel()])
    second = np.concatenate([corner[1:].ravel(), corner[:, 1:].ravel()])
    metres = (BLOCK_M * rng.uniform(0.6, 1.4, len(first))).round()
    kind = rng.choice(4, len(first), p=[0.9 - one_way, one_way / 2, one_way / 2, 0.1])
    there, back = np.isin(kind, (0, 1)), np.isin(kind, (0, 2))
    ends = np.r_[first[there], second[back]], np.r_[second[there], first[back]]
    roads = coo_array((np.r_[metres[there], metres[back]], ends), shape=(corner.size,) * 2).tocsr()

    _, part = connected_components(roads, connection="strong")
    reachable = np.flatnonzero(part == np.bincount(part).argmax())
    position = np.column_stack(np.divmod(reachable, side)) * CITY_WIDTH_M / side
    from_district = cdist(position, districts(12, rng)).min(axis=1)
    appeal = 0.05 + np.exp(-((from_district / 2_500) ** 2))
    places = rng.choice(reachable, count, replace=False, p=appeal / appeal.sum())
    return np.array([dijkstra(roads, indices=place)[places] for place in places])


def monaco(count, seed=0):
    """Random points on Monaco's real roads, many of them along the same one-way streets."""
    import osrm

    points = [(lon, lat) for lat, lon in monaco_points(count, seed)]
    with tempfile.TemporaryDirectory() as name:
        roads = str(prepare_osrm(Path(name)))
        engine = osrm.OSRM(storage_config=roads, algorithm="MLD", use_shared_memory=False)
        table = engine.Table(osrm.TableParameters(coordinates=points, annotations=["distance"]))
        return np.array([list(row) for row in table["distances"]]).clip(0).round()
