"""One cell for each of many unrelated pairs of points, such as the two ends of observed rides."""

import sqlite3
import threading
from contextlib import closing, nullcontext
from typing import NamedTuple

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.common.cache_dir import CachePolicy
from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.progress import Progress, silent
from matrixbuild.errors import ServiceError
from matrixbuild.roads.cache import open_cache, service_id, store
from matrixbuild.roads.fetch import TINY_NEGATIVE
from matrixbuild.roads.points import distinct_points
from matrixbuild.roads.providers import choose_routers
from matrixbuild.roads.router import OffRoadError, Router, Service, SpoiltError
from matrixbuild.roads.settings import RoutingSettings
from matrixbuild.roads.workers import work_through

_SAME_REGION_KM = 150

# The keys of an origin and a destination; and metres, seconds and the larger snap in metres.
_Ends = tuple[int, ...]
_Cell = tuple[float, float, float]
_COLUMNS = ("origin", "destination", "metres", "seconds", "snap")


class MeasuredPairs(NamedTuple):
    """A value for each pair. `km` and `minutes` are `inf` for no route and NaN for a failure.

    `snap_m` is how far the worse end lies from a road: NaN if not told, `inf` if out of reach.
    A pair with an end beyond the snap limit is `off_map`, and has no route.
    """

    km: Floats
    minutes: Floats
    snap_m: Floats
    off_map: np.typing.NDArray[np.bool_]
    service: Service


def measure_pairs(
    origins: Floats,
    destinations: Floats,
    settings: RoutingSettings,
    policy: CachePolicy,
    progress: Progress = silent,
) -> MeasuredPairs:
    """Drive from each row of (lat, lon) to the same row of `destinations`. Any number will do."""
    ends = np.stack([origins, destinations], axis=1).astype(np.float64)
    on_globe = (np.abs(ends) <= (90, 180)).all(axis=(1, 2))
    located = ends[on_globe].reshape(-1, 2)
    points = distinct_points(*located.T)
    pairs = list(map(tuple, points.keys[points.row_of_place].reshape(-1, 2).tolist()))
    lat_lon = dict(zip(pairs, points.lat_lon[points.row_of_place].reshape(-1, 2, 2), strict=True))

    car, _ = choose_routers(settings, _without_strays(located), policy.folder, progress)
    with closing(car):
        cells = _gather(car, lat_lon, policy, settings.cache_days, progress)
    figures = np.full((len(ends), 3), np.inf)
    figures[on_globe] = np.reshape([cells[pair] for pair in pairs], (-1, 3))
    metres, seconds, snap_m = figures.T
    off_map = snap_m > settings.snap_limit_m
    metres[off_map] = seconds[off_map] = np.inf
    return MeasuredPairs(metres / 1000, seconds / 60, snap_m, off_map, car.service)


def _without_strays(lat_lon: Floats) -> Floats:
    """A large extract is clipped round these, and one point at (0, 0) would keep all of it."""
    if not len(lat_lon):
        return lat_lon
    return lat_lon[great_circle_km(*lat_lon.T, *np.median(lat_lon, axis=0)) <= _SAME_REGION_KM]


def _gather(
    router: Router,
    lat_lon: dict[_Ends, Floats],
    policy: CachePolicy,
    cache_days: float,
    progress: Progress,
) -> dict[_Ends, _Cell]:
    service, recording = router.service, threading.Lock()
    # A local provider works a cell out about as fast as the cache could store it.
    with open_cache(policy.folder) if service.remote else nullcontext() as database:
        since = policy.usable_since(cache_days, service.remote)
        cells = _recall(database, service, since) if database else {}
        missing = sorted(lat_lon.keys() - cells.keys())
        if missing and service.remote and policy.offline:
            raise ServiceError(
                f"offline, and {len(missing):,} pairs from {service.origin} are not in the cache"
            )
        if missing and service.notice:
            progress(service.notice)
        known = len(cells)

        def ask(pair: _Ends) -> None:
            cell = _cell(router, lat_lon[pair])
            with recording:
                cells[pair] = cell
                if database and not np.isnan(cell[0]):
                    row = dict(zip(_COLUMNS, (*pair, *cell), strict=True))
                    store(database, service, "single_pairs", row)
                progress(f"{service.provider}, car: pairs", len(cells) - known, len(missing))

        # The first goes alone, so that a bad key costs one request.
        work_through(missing[:1], ask, 1, router.close)
        work_through(missing[1:], ask, service.limits.connections, router.close)
    return cells


def _cell(router: Router, ends: Floats) -> _Cell:
    try:
        table = router.table(ends[:1], ends[1:])
    except OffRoadError:
        return np.inf, np.inf, np.inf
    except SpoiltError as spoilt:
        return spoilt.cell, spoilt.cell, np.nan
    metres, seconds = table.metres.item(), table.seconds.item()
    snaps = [snap.item() for snap in table[2:] if snap is not None]
    if not (metres >= TINY_NEGATIVE and seconds >= TINY_NEGATIVE):
        metres = seconds = np.nan
    return max(metres, 0), max(seconds, 0), max(snaps, default=np.nan)


def _recall(database: sqlite3.Connection, service: Service, since: float) -> dict[_Ends, _Cell]:
    rows = database.execute(
        """SELECT origin, destination, metres, seconds, snap FROM single_pairs
        WHERE service = ? AND fetched_at >= ?""",
        (service_id(service), since),
    )
    # SQLite stores NaN as NULL.
    return {(a, b): (m, s, np.nan if snap is None else snap) for a, b, m, s, snap in rows}
