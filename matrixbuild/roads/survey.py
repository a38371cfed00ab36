"""The road figures of a place list: from the cache where it has them, else from the provider."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from typing import Any, NamedTuple

import numpy as np
from filelock import FileLock, Timeout

from matrixbuild.common.arrays import Floats, Mask
from matrixbuild.common.cache_dir import CachePolicy
from matrixbuild.common.frozen import FrozenDict
from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.progress import Progress, working
from matrixbuild.errors import ServiceError
from matrixbuild.modes.taxi.kerbs import Kerbs
from matrixbuild.modes.taxi.tariffs import ModeFigures
from matrixbuild.modes.transit.street_walks import Walks
from matrixbuild.modes.walk import WALK_KMH
from matrixbuild.roads.cache import open_cache, service_id
from matrixbuild.roads.checks import Inspector, has_new_map
from matrixbuild.roads.fetch import Fetcher
from matrixbuild.roads.pairs import PairCache, Pairs
from matrixbuild.roads.points import DistinctPoints, distinct_points
from matrixbuild.roads.router import Router, Service
from matrixbuild.roads.settings import RoutingSettings
from matrixbuild.roads.tiling import neighbourhoods

# Footpaths may pass a little further from a place than roads do.
_FOOT_SNAP_SLACK_KM = 0.05
_SLACK_KM = 0.1


class CityFigures(NamedTuple):
    """In the order of the places. `provenance` goes into the dataset's `meta`.

    `foot` is None where no walks were routed, and `inf` for a walk too long to keep. `more` has
    any other matrices for the dataset, and `by_boat` the walks that are better for taking one.
    """

    drive: ModeFigures
    foot: ModeFigures | None
    holds_traffic: bool
    provenance: dict[str, Any]
    credits: tuple[str, ...]
    warnings: list[str]
    more: Mapping[str, Floats] = FrozenDict()
    by_boat: ModeFigures | None = None


def door_to_door(routed: ModeFigures, snaps_km: Floats, straight_km: Floats) -> ModeFigures:
    """Walks that a router measured between two snapped points, with the ways to those added.

    Two places that are nearer to each other than to the paths together are walked between directly.
    """
    km, minutes = routed
    is_direct = straight_km <= snaps_km
    km, minutes = np.where(is_direct, 0, km), np.where(is_direct, 0, minutes)
    off_path = np.where(is_direct, straight_km, np.maximum(snaps_km, straight_km - km))
    return ModeFigures(km + off_path, minutes + off_path * (60 / WALK_KMH))


class Survey:
    """`labels` name the places in messages."""

    def __init__(
        self,
        points: DistinctPoints,
        labels: Sequence[str],
        settings: RoutingSettings,
        policy: CachePolicy,
        progress: Progress,
        car: Router,
        foot: Router | None = None,
    ) -> None:
        self._points = points
        self._settings = settings
        self._policy = policy
        self._progress = progress
        self._inspector = Inspector(points, labels, settings.snap_limit_m)
        self._figures = self._cached = 0
        self._complete = True
        self.car, self.foot = car, foot

    def measure(self, walk_limit_km: float) -> CityFigures:
        """Walks are kept up to `walk_km` or this limit, and at any length where no car goes."""
        count = len(self._points.keys)
        driven = self._gather(self.car, np.ones((count, count), bool))
        self._inspector.check_pace(driven, self.car.service)
        snap_m, fetched_at = driven.snap_m, driven.fetched_at
        drive, foot, no_car = self._by_place(driven), None, np.isinf(driven.metres)
        del driven
        if self.foot:
            reach_km = max(walk_limit_km, self._settings.walk_km)
            near = self.walkable(reach_km, snap_m) | no_car
            needed = self.walkable(walk_limit_km, snap_m) if self._policy.offline else near
            walked = self._gather(self.foot, near, needed)
            # A far pair may be known by chance; the dataset must not depend on that.
            walked.metres[~near] = np.inf
            self._inspector.check_pace(walked, self.foot.service)
            snap_km = np.nan_to_num(walked.snap_m) / 1000
            for rows, straight in self._points.straight_km():
                routed = ModeFigures(walked.metres[rows] / 1000, walked.seconds[rows] / 60)
                km, minutes = door_to_door(routed, snap_km[rows, None] + snap_km, straight)
                walked.metres[rows], walked.seconds[rows] = 1000 * km, 60 * minutes
            too_long = ~near | ((walked.metres > reach_km * 1000) & ~no_car)
            walked.metres[too_long] = walked.seconds[too_long] = np.inf
            foot, fetched_at = self._by_place(walked), min(fetched_at, walked.fetched_at)
        service, warnings = self.car.service, self._inspector.warnings
        about = self._provenance(snap_m[self._points.row_of_place], fetched_at)
        return CityFigures(drive, foot, service.holds_traffic, about, service.credits, warnings)

    def with_boats(self, figures: CityFigures, reach_km: float, timed_stops: Floats) -> CityFigures:
        """A server does not say where its walks take a boat."""
        return figures

    def walks(
        self, origins: Floats, destinations: Floats, limit_km: float, step_free: bool = False
    ) -> Walks | None:
        """Every walk of at most the limit between any rows of (lat, lon); None with no foot router.

        A point far from any path is no error: its snap tells it apart.
        """
        if self.foot is None:
            return None
        found = [(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0), np.zeros(0))]
        snaps = np.full(len(origins), np.nan), np.full(len(destinations), np.nan)
        service = self.foot.service
        since = self._policy.usable_since(self._settings.cache_days, service.remote)
        with closing(self.foot), self._cache_of(service) as cache:
            for rows, columns, near in neighbourhoods(origins, destinations, limit_km + _SLACK_KM):
                points = distinct_points(*np.concatenate([origins[rows], destinations[columns]]).T)
                down, across = np.split(points.row_of_place, [len(rows)])
                here, there = np.nonzero(near)
                cells = down[here], across[there]
                pairs, wanted = Pairs(points), np.zeros((len(points.keys),) * 2, bool)
                wanted[cells] = True
                if cache:
                    cache.load(pairs, since, np.inf)
                if service.remote and self._policy.offline:
                    if (wanted & ~pairs.known()).any():
                        raise ServiceError(
                            f"offline, and walks from {service.origin} are missing from the cache"
                        )
                else:
                    Fetcher(self.foot, pairs, cache, np.inf, self._progress).fetch(wanted)
                km, minutes = pairs.metres[cells] / 1000, pairs.seconds[cells] / 60
                kept = km <= limit_km
                found.append((rows[here[kept]], columns[there[kept]], km[kept], minutes[kept]))
                snaps[0][rows] = pairs.snap_m[down]
                snaps[1][columns] = np.fmax(snaps[1][columns], pairs.snap_m[across])
        origin, destination, km, minutes = map(np.concatenate, zip(*found, strict=True))
        snaps_m = np.nan_to_num(snaps[0])[origin] + np.nan_to_num(snaps[1])[destination]
        straight = great_circle_km(*origins[origin].T, *destinations[destination].T)
        km, minutes = door_to_door(ModeFigures(km, minutes), snaps_m / 1000, straight)
        return Walks(origin, destination, km, minutes, np.zeros(len(km)), *snaps)

    def walkable(self, limit_km: float, snap_m: Floats) -> Mask:
        """The pairs that can be within the limit, given that a route starts on the nearest way."""
        slack = np.nan_to_num(snap_m) / 1000 + _FOOT_SNAP_SLACK_KM
        near = np.empty((len(slack), len(slack)), bool)
        for rows, straight in self._points.straight_km():
            near[rows] = straight <= limit_km + slack[rows, None] + slack
        return near

    def cached(self, service: Service) -> Pairs:
        """What is known without asking."""
        with self._cache_of(service) as cache:
            return self._recall(service, cache)[0]

    def _provenance(self, snap_m: Floats, fetched_at: float) -> dict[str, Any]:
        """Of the `figures` that were needed, some came from the cache, the oldest at `fetched_at`.

        If they are `incomplete`, some are missing that another build may get.
        """
        snaps = [None if np.isnan(metres) else round(metres, 1) for metres in snap_m.tolist()]
        provenance = {
            "provider": self.car.service.provider,
            "origin": self.car.service.origin,
            "estimated": self.car.service.estimated,
            "foot_router": self.foot is not None,
            "fetched_at": datetime.fromtimestamp(fetched_at, UTC).isoformat(timespec="seconds"),
            "snap_m": snaps if np.isfinite(snap_m).any() else [],
            "incomplete": not self._complete,
            "figures": self._figures,
            "cached_figures": self._cached,
        }
        if np.isfinite(snap_m).any():
            kerbs = Kerbs(km=(np.nan_to_num(snap_m).round() / 1000).tolist())
            provenance["kerbs"] = kerbs.model_dump(mode="json")
        if self._settings.depart:
            provenance["provider_depart"] = self._settings.depart.isoformat(" ", "minutes")
        return provenance

    def _gather(self, router: Router, wanted: Mask, needed: Mask | None = None) -> Pairs:
        """Offline, only what is `needed` must be cached."""
        service = router.service
        stale_before = self._policy.stale_before(self._settings.cache_days, service.remote)
        with closing(router), self._cache_of(service) as cache, self._own_turn(service):
            pairs, far_snaps = self._recall(service, cache)
            is_lacking = (wanted & ~pairs.known()).any()
            if cache and is_lacking and not self._policy.offline and has_new_map(router, pairs):
                cache.forget()
                pairs = Pairs(self._points)
                self._inspector.warnings.append(
                    f"{service.origin} answers differently by {service.mode} than when it was "
                    "cached, as with a new map, so every figure was fetched again"
                )
            legs = wanted & ~np.eye(len(wanted), dtype=bool)
            self._figures += int(np.count_nonzero(legs))
            self._cached += int(np.count_nonzero(legs & pairs.known()))
            if service.remote and self._policy.offline:
                pairs.snap_m = np.where(np.isnan(pairs.snap_m), far_snaps, pairs.snap_m)
                self._inspector.check_snaps(pairs, service)
                needed = wanted if needed is None else needed
                self._inspector.require_cached(pairs, needed, service, stale_before)
                if left_out := np.count_nonzero(legs & ~pairs.known()):
                    self._complete = False
                    self._inspector.warnings.append(
                        f"offline, so {left_out:,} longer walks that are not cached are left out"
                    )
                return pairs
            if is_lacking:
                if service.notice:
                    self._progress(service.notice)
                limit = self._settings.snap_limit_m
                Fetcher(router, pairs, cache, limit, self._progress).fetch(wanted)
            self._inspector.check_snaps(pairs, service)
            if not self._inspector.check_complete(pairs, wanted, service):
                self._complete = False
            elif cache:
                cache.drop_replaced(self._points.keys, stale_before)
            return pairs

    def _recall(self, service: Service, cache: PairCache | None) -> tuple[Pairs, Floats]:
        pairs = Pairs(self._points)
        if cache is None:
            return pairs, pairs.snap_m
        since = self._policy.usable_since(self._settings.cache_days, service.remote)
        return pairs, cache.load(pairs, since, self._settings.snap_limit_m)

    @contextmanager
    def _cache_of(self, service: Service) -> Iterator[PairCache | None]:
        if service.estimated:
            yield None
        else:
            with open_cache(self._policy.folder) as database:
                yield PairCache(database, service)

    @contextmanager
    def _own_turn(self, service: Service) -> Iterator[None]:
        """Builds of one region take turns at a server, so that the later finds its pairs cached."""
        if not service.remote or self._policy.offline:
            yield
            return
        region = np.median(self._points.lat_lon, axis=0).round().astype(int)
        name = "-".join(map(str, [service_id(service), *region]))
        lock = FileLock(self._policy.folder / "turns" / f"{name}.lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            with working(self._progress, f"Waiting for another build that asks {service.origin}"):
                lock.acquire()
        try:
            yield
        finally:
            lock.release()

    def _by_place(self, pairs: Pairs) -> ModeFigures:
        rows = self._points.row_of_place
        km, minutes = np.empty((len(rows), len(rows))), np.empty((len(rows), len(rows)))
        for place, row in enumerate(rows.tolist()):
            km[place] = pairs.metres[row].take(rows) / 1000
            minutes[place] = pairs.seconds[row].take(rows) / 60
            km[place, rows == row] = minutes[place, rows == row] = 0
        unknown = np.isnan(km)
        km[unknown] = minutes[unknown] = np.inf
        return ModeFigures(km, minutes)
