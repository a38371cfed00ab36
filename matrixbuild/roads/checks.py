"""Whether a provider's figures can be believed, and what to tell the user where they cannot."""

import time
from collections.abc import Sequence
from itertools import compress
from math import isqrt

import numpy as np

from matrixbuild.common.arrays import Floats, Mask
from matrixbuild.common.text import listing
from matrixbuild.errors import InputError, ServiceError
from matrixbuild.net.replies import TooBigError
from matrixbuild.roads.pairs import Pairs
from matrixbuild.roads.points import DistinctPoints
from matrixbuild.roads.router import OffRoadError, Router, Service, SpoiltError

_NOTABLE_SNAP_M = 300
_ANOTHER_REGION_M = 50_000
_FASTEST_WALK_KMH, _SLOWEST_DRIVE_KMH = 10, 7
# On a shorter leg, turns and rounding decide the pace.
_TELLING_M = {"foot": 100, "car": 300}
_SWAPPED = "its latitude and longitude are swapped, or the map does not cover it"
_OFF_ROAD = (
    "it lies at sea, off the roads or beyond the edge of the map; "
    "move it, or raise snap_limit_m under [routing] (--snap-limit)"
)

_SPOT_CHECKS = 4
# Some routers round, and may take another of two equal routes.
_SHARE, _SLACK, _MOST_BY_CHANCE = 0.01, 5, 1


def _name_pairs(pairs: Mask, labels: Sequence[str], most: int = 5) -> str:
    """The first few of the pairs in a mask, and a count of the rest."""
    rows = np.flatnonzero(pairs.any(axis=1))[:most]
    named = [f"{labels[rows[at]]} to {labels[to]}" for at, to in np.argwhere(pairs[rows])[:most]]
    rest = np.count_nonzero(pairs) - len(named)
    return "; ".join(named) + (f"; and {rest:,} more" if rest else "")


def describe_gaps(distance_km: Floats, labels: Sequence[str]) -> list[str]:
    """Name the places that are cut off, and then the other pairs that have no route."""
    gaps = np.isinf(distance_km)
    if not gaps.any():
        return []
    others = len(gaps) - 1
    no_way_in, no_way_out = gaps.sum(axis=0) == others, gaps.sum(axis=1) == others
    warnings = [
        f"no route leads {direction} {listing(list(compress(labels, cut_off)))}"
        for direction, cut_off in (
            ("to or from", no_way_in & no_way_out),
            ("to", no_way_in & ~no_way_out),
            ("from", no_way_out & ~no_way_in),
        )
        if cut_off.any()
    ]
    gaps[:, no_way_in] = gaps[no_way_out] = False
    if gaps.any():
        warnings.append(f"no route from {_name_pairs(gaps, labels)}")
    return warnings


class Inspector:
    """Raises where a dataset would be wrong, and collects `warnings` where it may be."""

    def __init__(self, points: DistinctPoints, labels: Sequence[str], snap_limit_m: float) -> None:
        first_place = np.unique(points.row_of_place, return_index=True)[1]
        self._labels = [labels[place] for place in first_place]
        self._as_listed = np.argsort(first_place)
        self._snap_limit_m = snap_limit_m
        self.warnings: list[str] = []

    def check_snaps(self, pairs: Pairs, service: Service) -> None:
        """A router moves each point to the nearest road, however far, and then answers "Ok"."""
        snap = pairs.snap_m
        if np.isnan(snap).all() and not service.estimated:
            self._check_against_straight_lines(pairs)
        way = "road" if service.mode == "car" else "footpath"
        furthest_first = np.argsort(-snap)[: np.count_nonzero(snap > self._snap_limit_m)]
        if len(furthest_first):
            worst, *others = furthest_first
            metres = snap[worst]
            where = f"is {_length(metres)} from the nearest {way}"
            cause = _SWAPPED if metres > _ANOTHER_REGION_M else _OFF_ROAD
            if np.isinf(metres):
                where, cause = (
                    f"has no {way} within the server's reach",
                    f"{_SWAPPED}, or is at sea",
                )
            also = listing([f"{self._labels[row]}, {_length(snap[row])}" for row in others])
            raise InputError(
                f"{self._labels[worst]} {where} on the {service.provider} provider's map; the "
                f"limit is {_length(self._snap_limit_m)}. Probably {cause}."
                + (f" Also too far: {also}." if others else "")
            )
        if notable := np.flatnonzero(snap > _NOTABLE_SNAP_M).tolist():
            named = listing([f"{self._labels[row]}, {_length(snap[row])}" for row in notable])
            self.warnings.append(
                f"far from the nearest {way}, which is walked to in a straight line: {named}"
            )

    def _check_against_straight_lines(self, pairs: Pairs) -> None:
        """Where snaps are not told, a route much shorter than the straight line gives one away."""
        shortfall = np.zeros(len(self._labels))
        suspicious = np.zeros(len(self._labels), int)
        for rows, straight_km in pairs.points.straight_km():
            # 990, not 1000: a provider's Earth need not be our sphere.
            missing_m = straight_km * 990 - pairs.metres[rows]
            shortfall[rows] = np.fmax.reduce(missing_m, axis=1)
            suspicious[rows] = (missing_m > 2 * self._snap_limit_m).sum(axis=1)
        if suspicious.any():
            worst = int(suspicious.argmax())
            cause = _SWAPPED if shortfall[worst] > _ANOTHER_REGION_M else _OFF_ROAD
            raise InputError(
                f"a route from {self._labels[worst]} is {_length(shortfall[worst])} shorter than "
                f"the straight line, so it was moved to a far road. Probably {cause}."
            )

    def require_cached(
        self, pairs: Pairs, wanted: Mask, service: Service, stale_before: float
    ) -> None:
        missing = _missing_legs(pairs, wanted)
        if missing.any():
            raise ServiceError(
                f"offline, and {np.count_nonzero(missing):,} pairs by {service.mode} from "
                f"{service.origin} are missing from the cache: {self._name_pairs(missing)}"
            )
        if pairs.fetched_at < stale_before:
            day = time.strftime("%Y-%m-%d", time.gmtime(pairs.fetched_at))
            self.warnings.append(
                f"offline, so expired figures by {service.mode} from {day} are used"
            )

    def check_complete(self, pairs: Pairs, wanted: Mask, service: Service) -> bool:
        failed = _missing_legs(pairs, wanted)
        count = np.count_nonzero(failed)
        if not count:
            return True
        named = self._name_pairs(failed)
        subject = f"{service.provider} failed on {count:,} pairs by {service.mode}"
        if service.mode == "car" and count == failed.size - len(failed):
            raise ServiceError(f"{subject}, which is all of them: {named}")
        self.warnings.append(f"{subject}, which count as no route until a build gets them: {named}")
        return False

    def check_pace(self, pairs: Pairs, service: Service) -> None:
        """A server answers for the mode that it was prepared for, whatever it is asked."""
        sample = slice(None, None, max(1, len(self._labels) // 200))
        metres, seconds = pairs.metres[sample], pairs.seconds[sample]
        telling = np.isfinite(metres) & (metres > _TELLING_M[service.mode])
        if not telling.any() or (service.knows_traffic and service.mode == "car"):
            return
        # Ferries are quick and lanes slow, so the typical leg is judged.
        pace = np.median(seconds[telling] / metres[telling])
        if service.mode == "foot" and pace < 3.6 / _FASTEST_WALK_KMH:
            raise InputError(
                f"{service.origin} gives walking times faster than {_FASTEST_WALK_KMH} km/h, so "
                "it is not a foot router. Correct foot_url, or the server and then use --refresh"
            )
        if service.mode == "car" and service.remote and pace > 3.6 / _SLOWEST_DRIVE_KMH:
            raise InputError(
                f"{service.origin} gives driving times slower than {_SLOWEST_DRIVE_KMH} km/h, so "
                "it is not a car router. Correct `url`, or the server and then use `refresh`"
            )

    def _name_pairs(self, pairs: Mask) -> str:
        order = self._as_listed
        return _name_pairs(pairs[order][:, order], [self._labels[row] for row in order])


def has_new_map(router: Router, cached: Pairs) -> bool:
    """Ask a server again for a few cached cells, to see whether its map has changed.

    An extract is known by its content, and a service that knows traffic changes on any map.
    """
    service = router.service
    if not service.remote or service.knows_traffic:
        return False
    rows = np.flatnonzero(cached.known().sum(axis=1) > 1)
    count = min(_SPOT_CHECKS, len(rows), isqrt(service.limits.cells))
    if count < 2:
        return False
    rows = rows[np.linspace(0, len(rows) - 1, count).astype(int)]
    try:
        now = router.table(cached.points.lat_lon[rows], cached.points.lat_lon[rows])
    except (TooBigError, OffRoadError, SpoiltError):
        return False
    old = np.array([figures[np.ix_(rows, rows)] for figures in (cached.metres, cached.seconds)])
    new = np.array(now[:2]).clip(0)
    differs = ~np.isclose(new, old, _SHARE, _SLACK) & ~np.isnan(new + old)
    np.fill_diagonal(changed := differs.any(axis=0), False)
    return bool(changed.sum() > _MOST_BY_CHANCE)


def _missing_legs(pairs: Pairs, wanted: Mask) -> Mask:
    missing = wanted & ~pairs.known()
    np.fill_diagonal(missing, False)
    return missing


def _length(metres: float) -> str:
    if np.isinf(metres):
        return "out of reach"
    if metres < 1000:
        return f"{metres:.0f} m"
    return f"{metres / 1000:,.{1 if metres < 100_000 else 0}f} km"
