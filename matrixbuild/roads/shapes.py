"""The paths that walks and taxi rides take along the roads, for drawing on a map."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing

import numpy as np

from matrixbuild.common.cache_dir import CachePolicy
from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.progress import silent
from matrixbuild.dataset import Dataset
from matrixbuild.roads.cache import open_cache, service_id, store
from matrixbuild.roads.points import distinct_points
from matrixbuild.roads.providers import choose_routers
from matrixbuild.roads.providers.embedded import EmbeddedRouter
from matrixbuild.roads.providers.embedded_map import RoadMap
from matrixbuild.roads.router import Line, Service
from matrixbuild.roads.settings import RoutingSettings

# A mode or "step_free", and the (lat, lon) of both ends: places, or the stops of a transit leg.
Way = tuple[str, tuple[float, float], tuple[float, float]]


def way_shapes(
    dataset: Dataset,
    ways: Iterable[Way],
    settings: RoutingSettings,
    policy: CachePolicy,
) -> dict[Way, Line]:
    """Lines of (lat, lon), with the settings that built the dataset.

    A way is left out if the provider has no shape for it or its mode, if an end is off its map, or
    if it is not cached when offline. All are left out if another provider built the dataset.
    """
    if dataset.about.provider != settings.provider or dataset.estimated:
        return {}
    places = distinct_points(dataset.lat, dataset.lon)
    car, foot = choose_routers(settings, places.lat_lon, policy.folder, silent)
    ways = [way for way in dict.fromkeys(ways) if way[1] != way[2]]
    shapes: dict[Way, Line] = {}
    if settings.reads_streets and isinstance(car, EmbeddedRouter):
        shapes = dict(_along_streets(car.roads, ways))
    with closing(car), closing(foot or car), open_cache(policy.folder) as database:
        for way in ways:
            router = {"taxi": car, "walk": foot}.get(way[0])
            if router is None:
                continue
            service, ends = router.service, distinct_points(*np.array(way[1:]).T)
            keys = ends.keys[ends.row_of_place].tolist()
            line = _recall(
                database, service, keys, policy.usable_since(settings.cache_days, service.remote)
            )
            if line is None and not (service.remote and policy.offline):
                line = router.shape(ends.lat_lon[ends.row_of_place])
                millionths = np.rint(np.array(line) * 1e6).astype("<i4")
                row = {"origin": keys[0], "destination": keys[1], "line": millionths.tobytes()}
                store(database, service, "shapes", row)
            shapes[way] = line or []
    limit = settings.snap_limit_m
    return {
        way: line for way, line in shapes.items() if line and _furthest_end_m(way, line) <= limit
    }


def _along_streets(roads: RoadMap, ways: list[Way]) -> Iterator[tuple[Way, Line]]:
    from matrixbuild.streets.paths import GAITS, StreetPaths

    for mode, gait in GAITS.items():
        if own := [way for way in ways if way[0] == mode]:
            origins, destinations = np.array([way[1:] for way in own]).swapaxes(0, 1)
            paths = StreetPaths(roads.streets(), origins, destinations, gait)
            for row, way in enumerate(own):
                yield way, [(lat, lon) for lat, lon in paths.line(row, row).round(6).tolist()]


def _furthest_end_m(way: Way, line: Line) -> float:
    asked, reached = np.array(way[1:]), np.array([line[0], line[-1]])
    return 1000 * float(great_circle_km(*asked.T, *reached.T).max())


def _recall(
    database: sqlite3.Connection, service: Service, keys: list[int], since: float
) -> Line | None:
    """An empty line is the answer "there is none"."""
    row = database.execute(
        """SELECT line FROM shapes
        WHERE service = ? AND origin = ? AND destination = ? AND fetched_at >= ?""",
        (service_id(service), *keys, since),
    ).fetchone()
    if row is None or not isinstance(row[0], bytes) or len(row[0]) % 8:
        return None
    points = np.frombuffer(row[0], "<i4").reshape(-1, 2) / 1e6
    return [(lat, lon) for lat, lon in points.tolist()]
