"""The walks to, from and between stops, and the time that each change needs."""

from collections.abc import Callable
from dataclasses import replace
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats
from matrixbuild.common.geo import EARTH_RADIUS_KM, great_circle_km
from matrixbuild.errors import InputError
from matrixbuild.modes.transit.feed_arrays import (
    DAY,
    MAX_WALK_SECONDS,
    FeedArrays,
    offsets_of,
    ranges,
)
from matrixbuild.modes.transit.settings import TransitSettings

Rows = NDArray[np.int64]


class Walks(NamedTuple):
    """A list of walks, each from a row of some origins to a row of some destinations.

    A walk runs from point to point, so it includes both snaps. A snap is the metres from a point
    to its path: `inf` if none is in reach, and NaN if the provider does not tell. `stairs` counts
    the steps of each walk's longest flight, and is 0 where none is known.
    """

    origin: Rows
    destination: Rows
    km: Floats
    minutes: Floats
    stairs: Floats
    origin_snap_m: Floats
    destination_snap_m: Floats


# From two lists of (lat, lon) and a limit in km to the walks within it, if any are routed.
WalkFinder = Callable[[Floats, Floats, float], Walks | None]

MAX_LINKS = 20_000_000
ESTIMATED_DETOUR, ESTIMATED_KMH = 1.3, 4.8
# No foot router is faster than this along a straight line.
_FASTEST_KMH = 5.5
# A router would take one to the nearest path and back.
_SAME_SPOT_KM = 0.005
# A stop or place further than this from any path lies off the map.
_OFF_THE_MAP_M = 100


class TransferType(IntEnum):
    """The values of transfer_type."""

    POSSIBLE = 0
    HELD = 1
    TIMED = 2
    FORBIDDEN = 3
    IN_SEAT = 4


class Changes(NamedTuple):
    """A feed's rules between nodes; and for each node, whether only those rules lead there."""

    origin: Rows
    target: Rows
    kind: Rows
    seconds: Rows
    sealed: NDArray[np.bool_]


class _WalkLinks(NamedTuple):
    origin: Rows
    target: Rows
    seconds: Floats
    metres: Floats
    estimated: NDArray[np.bool_]

    def only(self, chosen: NDArray[Any]) -> "_WalkLinks":
        return _WalkLinks(*(column[chosen] for column in self))


def linked(
    network: FeedArrays, changes: Changes, settings: TransitSettings, walk: WalkFinder | None
) -> FeedArrays:
    """The network, which has its places, with all its links."""
    stops, places, points = (network.sizes[table] for table in ("stop", "place", "point"))
    # A spot is a stop or, after those, a place.
    lat = np.concatenate([network.stop_lat, network.place_lat])
    lon = np.concatenate([network.stop_lon, network.place_lon])
    spot = np.concatenate([network.node_stop, stops + np.arange(places)])
    leaves, enters = np.zeros((2, points), bool)
    leaves[network.call_off[network.call_off >= 0]] = True
    enters[network.call_on[network.call_on >= 0]] = True
    leaves[points - places :] = enters[points - places :] = True
    unsealed = np.concatenate([~changes.sealed, np.ones(places, bool)])
    origins, targets = np.flatnonzero(leaves & unsealed), np.flatnonzero(enters & unsealed)

    sources, sinks = np.unique(spot[origins]), np.unique(spot[targets])
    from_stops, to_stops = sources[sources < stops], sinks[sinks < stops]
    between = min(settings.change_walk_min, settings.stop_walk_min)
    kinds = []
    for starts, ends, minutes in (
        (from_stops, to_stops, between),
        (from_stops, sinks[sinks >= stops], settings.stop_walk_min),
        (sources[sources >= stops], to_stops, settings.stop_walk_min),
    ):
        pairs = _pairs_within(lat, lon, starts, ends, minutes)
        kinds.append(_estimated(lat, lon, *np.divmod(pairs, len(lat))))
        if walk:
            _route(kinds[-1], walk, lat, lon, minutes)
    walks = _WalkLinks(*map(np.concatenate, zip(*kinds, strict=True)))
    walks = walks.only(np.argsort(walks.origin * len(lat) + walks.target))
    keys = walks.origin * len(lat) + walks.target
    limit = np.where(
        np.maximum(walks.origin, walks.target) < stops, between, settings.stop_walk_min
    )

    ordinary = _between_points(walks.only(walks.seconds <= 60 * limit), spot, origins, targets)
    ruled_pairs = changes.origin * points + changes.target
    ordinary = ordinary.only(~np.isin(ordinary.origin * points + ordinary.target, ruled_pairs))
    usable = (
        (changes.kind != TransferType.FORBIDDEN) & leaves[changes.origin] & enters[changes.target]
    )
    origin, target, kind, given = (column[usable] for column in changes[:4])
    ruled = _known_or_estimated(walks, keys, lat, lon, spot[origin], spot[target])
    # The feed's own time stands for the walk too.
    stated = np.select(
        [kind == TransferType.TIMED, kind == TransferType.IN_SEAT], [given, 0], np.inf
    )
    ruled = ruled._replace(origin=origin, target=target, seconds=np.minimum(ruled.seconds, stated))

    least = round(60 * settings.change_min)
    held = np.isin(kind, [TransferType.HELD, TransferType.IN_SEAT])
    ruled_needs = np.where(kind == TransferType.TIMED, given, ruled.seconds).clip(
        least * ~held, DAY
    )
    needs = np.concatenate([ordinary.seconds.clip(least), ruled_needs])
    held = np.concatenate([np.zeros(len(ordinary.origin), bool), held])
    links = _WalkLinks(*(np.concatenate(pair) for pair in zip(ordinary, ruled, strict=True)))
    order = np.lexsort((links.seconds, links.origin))
    order = order[links.seconds[order] <= MAX_WALK_SECONDS]
    columns: dict[str, Any] = {
        "link_origin": links.origin,
        "link_target": links.target,
        "link_walk": links.seconds,
        "link_needs": needs,
        "link_metres": links.metres,
        "link_estimated": links.estimated,
        "link_held": held,
    }
    return replace(network, **{name: column[order] for name, column in columns.items()})


def _route(walks: _WalkLinks, walk: WalkFinder, lat: Floats, lon: Floats, minutes: float) -> None:
    """Replace each estimate whose ends are both on the map."""
    asked = np.flatnonzero(walks.estimated)
    origins, row = np.unique(walks.origin[asked], return_inverse=True)
    targets, column = np.unique(walks.target[asked], return_inverse=True)
    spots = np.column_stack([lat, lon])
    routed = walk(spots[origins], spots[targets], _reach_km(minutes)) if len(asked) else None
    if routed is None:
        return
    rows, columns, km, minutes_taken, _, origin_snap, target_snap = routed
    metres, seconds = np.full((2, len(asked)), np.inf)
    _, mine, theirs = np.intersect1d(
        row * len(targets) + column, rows * len(targets) + columns, return_indices=True
    )
    metres[mine], seconds[mine] = 1000 * km[theirs], 60 * minutes_taken[theirs]
    snaps = np.array([origin_snap[row], target_snap[column]])
    snaps[np.isnan(snaps)] = 0
    on_the_map = snaps.max(axis=0) <= _OFF_THE_MAP_M
    asked = asked[on_the_map]
    walks.metres[asked] = metres[on_the_map].round()
    walks.seconds[asked] = seconds[on_the_map].round()
    walks.estimated[asked] = False


def _reach_km(minutes: float) -> float:
    return max(minutes / 60 * _FASTEST_KMH, _SAME_SPOT_KM)


def _pairs_within(lat: Floats, lon: Floats, origins: Rows, targets: Rows, minutes: float) -> Rows:
    """The pairs that might be walked in that time, each as origin * len(lat) + target."""
    km = _reach_km(minutes)
    origins, targets = (spots[np.argsort(lat[spots])] for spots in (origins, targets))
    north, east = np.radians(lat), np.radians(lon)
    unit = np.column_stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )
    angle, found, count = km / EARTH_RADIUS_KM, [np.zeros(0, np.int64)], 0
    for first in range(0, len(origins), 128):
        some = origins[first : first + 128].astype(np.int64)
        low, high = np.searchsorted(
            north[targets], [north[some[0]] - angle, north[some[-1]] + angle]
        )
        cosines = np.einsum("ik,jk->ij", unit[some], unit[targets[low:high]])
        rows, columns = np.nonzero(cosines >= np.cos(angle))
        found.append(some[rows] * len(lat) + targets[low:high][columns])
        count += len(rows)
        _require_few(count)
    return np.concatenate(found)


def _estimated(lat: Floats, lon: Floats, origin: Rows, target: Rows) -> _WalkLinks:
    straight = great_circle_km(lat[origin], lon[origin], lat[target], lon[target])
    km = straight * ESTIMATED_DETOUR
    seconds = km * 3600 / ESTIMATED_KMH
    return _WalkLinks(
        origin, target, seconds.round(), (1000 * km).round(), straight > _SAME_SPOT_KM
    )


def _known_or_estimated(
    walks: _WalkLinks, keys: Rows, lat: Floats, lon: Floats, origin: Rows, target: Rows
) -> _WalkLinks:
    """The feed says that there is a way, as through a station, even if the map shows none."""
    wanted = _estimated(lat, lon, origin, target)
    if len(keys):
        at = np.searchsorted(keys, origin * len(lat) + target).clip(0, len(keys) - 1)
        routed = (keys[at] == origin * len(lat) + target) & np.isfinite(walks.seconds[at])
        for column, known in zip(wanted, walks, strict=True):
            column[routed] = known[at[routed]]
    return wanted


def _between_points(walks: _WalkLinks, spot: Rows, origins: Rows, targets: Rows) -> _WalkLinks:
    """Repeat each walk between two spots for every two of their points. Those are in order."""
    for end, points in (("origin", origins), ("target", targets)):
        counts = np.bincount(spot[points], minlength=spot.max() + 1)
        spots = getattr(walks, end)
        _require_few(int(counts[spots].sum()))
        which, at = ranges(offsets_of(counts)[spots], counts[spots])
        repeated: dict[str, Any] = {end: points[at]}
        walks = walks.only(which)._replace(**repeated)
    return walks


def _require_few(links: int) -> None:
    if links > MAX_LINKS:
        raise InputError(
            f"the stops make more than the limit of {MAX_LINKS:,} walks; "
            "lower `[transit] change_walk_min` or `stop_walk_min`"
        )
