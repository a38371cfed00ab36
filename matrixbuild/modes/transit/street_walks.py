"""The walks along streets among stops and places: routed where the map reaches, else estimated."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats, Mask, Rows
from matrixbuild.common.geo import EARTH_RADIUS_KM, great_circle_km
from matrixbuild.errors import InputError
from matrixbuild.modes.transit.feed_arrays import numbered_in_order
from matrixbuild.modes.transit.settings import TransitSettings
from matrixbuild.modes.walk import WALK_KMH


class Walks(NamedTuple):
    """A list of walks, each from a row of some origins to a row of some destinations.

    A walk runs from point to point, so it includes both snaps. A snap is the metres from a point
    to its path: `inf` if none is in reach, and NaN if the provider does not tell. `stairs` counts
    the steps of each walk's stairs, and is 0 where none is known.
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
# A stop further than this from any path lies off the map.
_OFF_THE_MAP_M = 100


class WalkLinks(NamedTuple):
    """`paced` is the metres on the level that take as long as the walk."""

    origin: Rows
    target: Rows
    seconds: Floats
    metres: Floats
    paced: Floats
    stairs: Floats
    estimated: NDArray[np.bool_]

    def only(self, chosen: NDArray[Any]) -> "WalkLinks":
        return WalkLinks(*(column[chosen] for column in self))


class StopsAndPlaces(NamedTuple):
    """The stops and, after those, the places."""

    lat: Floats
    lon: Floats
    stops: int


def street_walks(
    spots: StopsAndPlaces,
    sources: Rows,
    sinks: Rows,
    settings: TransitSettings,
    walk: WalkFinder | None,
    step_free_walk: WalkFinder | None,
) -> tuple[WalkLinks, WalkLinks, Floats]:
    """The walks between spots, by origin and target; the same without steps; and their limits."""
    from_stops, to_stops = sources[sources < spots.stops], sinks[sinks < spots.stops]
    between = min(settings.change_walk_min, settings.stop_walk_min)
    ordinary, step_free, limits = [], [], []
    for starts, ends, minutes in (
        (from_stops, to_stops, between),
        (from_stops, sinks[sinks >= spots.stops], settings.stop_walk_min),
        (sources[sources >= spots.stops], to_stops, settings.stop_walk_min),
    ):
        pairs = _pairs_within(spots.lat, spots.lon, starts, ends, minutes)
        origin, target = np.divmod(pairs, len(spots.lat))
        straight_km = _straight_km(spots, origin, target)
        guessed = _guessed(origin, target, straight_km)
        walks = _routed(guessed, guessed.estimated, walk, spots, straight_km, minutes)
        is_routed = guessed.estimated & ~walks.estimated & np.isfinite(walks.seconds)
        free = walks._replace(seconds=np.where(walks.stairs > 0, np.inf, walks.seconds))
        ordinary.append(walks)
        free = _routed(free, is_routed, step_free_walk, spots, straight_km, minutes)
        # Where only steps lead near, a straight line would hide them.
        free.seconds[is_routed & free.estimated] = np.inf
        step_free.append(free)
        limits.append(np.full(len(pairs), 60.0 * minutes))
    walks = joined_walks(ordinary)
    order = np.argsort(walks.origin * len(spots.lat) + walks.target, kind="stable")
    return walks.only(order), joined_walks(step_free).only(order), np.concatenate(limits)[order]


def _routed(
    walks: WalkLinks,
    wanted: Mask,
    walk: WalkFinder | None,
    spots: StopsAndPlaces,
    straight_km: Floats,
    minutes: float,
) -> WalkLinks:
    """With what the router finds for the wanted walks, as far as its map reaches."""
    asked = np.flatnonzero(wanted)
    if walk is None or not len(asked):
        return walks
    origins, row = numbered_in_order(walks.origin[asked], len(spots.lat))
    targets, column = numbered_in_order(walks.target[asked], len(spots.lat))
    at = np.column_stack([spots.lat, spots.lon])
    routed = walk(at[origins], at[targets], reach_km(minutes))
    if routed is None:
        return walks
    # The walks are in the order of their ends.
    mine, theirs = row * len(targets) + column, routed.origin * len(targets) + routed.destination
    at_mine = mine.searchsorted(theirs).clip(max=len(mine) - 1)
    theirs = np.flatnonzero(mine[at_mine] == theirs)
    mine = at_mine[theirs]
    metres, seconds = np.full((2, len(asked)), np.inf)
    stairs = np.zeros(len(asked))
    metres[mine], seconds[mine] = 1000 * routed.km[theirs], 60 * routed.minutes[theirs]
    stairs[mine] = np.nan_to_num(routed.stairs[theirs])

    guessed = _guessed(walks.origin[asked], walks.target[asked], straight_km[asked])
    straight = 1000 * straight_km[asked]
    snaps = np.array([routed.origin_snap_m[row], routed.destination_snap_m[column]])
    snaps[np.isnan(snaps)] = 0
    is_stop = np.array([guessed.origin, guessed.target]) < spots.stops
    is_off_the_map = ((snaps > _OFF_THE_MAP_M) & is_stop).any(axis=0)
    # The router knows nothing of a walk with no path anywhere along it. Any other that it
    # does not find may cross water, and is left out even for a stop off the map.
    is_unmapped = (snaps.max(axis=0) > _OFF_THE_MAP_M) & (snaps.sum(axis=0) > straight)
    metres[is_unmapped] = seconds[is_unmapped] = stairs[is_unmapped] = 0
    estimated = is_off_the_map | is_unmapped
    shortest = np.where(estimated, guessed.metres, np.ceil(straight))
    least = np.where(estimated, guessed.seconds, shortest * 3.6 / WALK_KMH)
    seconds = np.where(metres.round() < shortest, np.maximum(seconds, least), seconds).round()
    metres = np.maximum(metres.round(), shortest)

    result = WalkLinks._make(figures.copy() for figures in walks)
    for figures, found in zip(
        result[2:], (seconds, metres, metres, stairs, estimated), strict=True
    ):
        figures[asked] = found
    return result


def joined_walks(parts: list[WalkLinks]) -> WalkLinks:
    return WalkLinks(*map(np.concatenate, zip(*parts, strict=True)))


def reach_km(minutes: float) -> float:
    return max(minutes / 60 * _FASTEST_KMH, _SAME_SPOT_KM)


def _pairs_within(lat: Floats, lon: Floats, origins: Rows, targets: Rows, minutes: float) -> Rows:
    """The pairs that might be walked in that time, in order, each as origin * len(lat) + target."""
    km = reach_km(minutes)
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
        require_few(count)
    return np.sort(np.concatenate(found))


def estimated_walks(spots: StopsAndPlaces, origin: Rows, target: Rows) -> WalkLinks:
    return _guessed(origin, target, _straight_km(spots, origin, target))


def _straight_km(spots: StopsAndPlaces, origin: Rows, target: Rows) -> Floats:
    lat, lon, _ = spots
    return great_circle_km(lat[origin], lon[origin], lat[target], lon[target])


def _guessed(origin: Rows, target: Rows, straight: Floats) -> WalkLinks:
    km = straight * ESTIMATED_DETOUR
    seconds, metres = (km * 3600 / ESTIMATED_KMH).round(), (1000 * km).round()
    stairs, is_apart = np.zeros(len(km)), straight > _SAME_SPOT_KM
    return WalkLinks(origin, target, seconds, metres, metres.copy(), stairs, is_apart)


def require_few(links: int) -> None:
    if links > MAX_LINKS:
        raise InputError(
            f"the stops make more than the limit of {MAX_LINKS:,} walks; "
            "lower `[transit] change_walk_min` or `stop_walk_min`"
        )
