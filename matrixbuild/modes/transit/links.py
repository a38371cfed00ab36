"""The links to, from and between stops: their walks, and the time that each change needs."""

from dataclasses import replace
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Mask, Rows, offsets_of, ranges
from matrixbuild.modes.transit.feed_arrays import DAY, MAX_STAIRS, MAX_WALK_SECONDS, FeedArrays
from matrixbuild.modes.transit.settings import TransitSettings
from matrixbuild.modes.transit.station_ways import STREET, StationWays
from matrixbuild.modes.transit.street_walks import (
    StopsAndPlaces,
    WalkFinder,
    WalkLinks,
    estimated_walks,
    joined_walks,
    require_few,
    street_walks,
)
from matrixbuild.modes.walk import WALK_KMH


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


def linked(
    network: FeedArrays,
    changes: Changes,
    stations: tuple[StationWays, StationWays],
    settings: TransitSettings,
    walk: WalkFinder | None,
    step_free_walk: WalkFinder | None,
    roles: tuple[Mask, Mask] | None = None,
) -> FeedArrays:
    """The network, which has its places, with all its links.

    `stations` has the ways through them for anyone, and those without steps. `roles` says which
    places are left and which are reached; by default all are both.
    """
    stops, places, points = (network.sizes[table] for table in ("stop", "place", "point"))
    lat = np.concatenate([network.stop_lat, network.place_lat])
    spots = StopsAndPlaces(lat, np.concatenate([network.stop_lon, network.place_lon]), stops)
    spot = np.concatenate([network.node_stop, stops + np.arange(places)])
    leaves, enters = np.zeros((2, points), bool)
    leaves[network.call_off[network.call_off >= 0]] = True
    enters[network.call_on[network.call_on >= 0]] = True
    leaves[points - places :], enters[points - places :] = roles or (True, True)
    unsealed = np.concatenate([~changes.sealed, np.ones(places, bool)])
    origins, targets = np.flatnonzero(leaves & unsealed), np.flatnonzero(enters & unsealed)
    ends = np.unique(spot[origins]), np.unique(spot[targets])
    walks, free_walks, limit = street_walks(spots, *ends, settings, walk, step_free_walk)

    row, origin, target = _between_points(walks, walks.seconds <= limit, spot, origins, targets)
    unruled = ~np.isin(origin * points + target, changes.origin * points + changes.target)
    row, origin, target = row[unruled], origin[unruled], target[unruled]
    usable = (
        (changes.kind != TransferType.FORBIDDEN) & leaves[changes.origin] & enters[changes.target]
    )
    ruled_origin, ruled_target, kind, given = (column[usable] for column in changes[:4])
    # The feed says that there is a way, as through a station, even if the map shows none.
    guessed = estimated_walks(spots, spot[ruled_origin], spot[ruled_target])
    known = _rows_of(walks, guessed, len(lat))
    known[np.isinf(np.append(walks.seconds, 0)[known])] = -1
    too_long = np.append(free_walks.seconds[row] > limit[row], np.zeros(len(kind), bool))
    kind, given = (np.pad(column, (len(row), 0)) for column in (kind, given))
    row = np.append(row, np.where(known >= 0, known, len(walks.origin) + np.arange(len(known))))
    origin, target = np.append(origin, ruled_origin), np.append(target, ruled_target)

    links, free = (
        _as_ruled(joined_walks([street, guessed]).only(row), ways, spots, kind, given)
        for street, ways in zip((walks, free_walks), stations, strict=True)
    )
    has_free = (free.seconds <= MAX_WALK_SECONDS) & ~too_long
    held = np.isin(kind, [TransferType.HELD, TransferType.IN_SEAT])
    least = round(60 * settings.change_min) * ~held
    floor = np.where(kind == TransferType.TIMED, given, 0).clip(least, DAY)
    columns: dict[str, Any] = {
        "link_origin": origin,
        "link_target": target,
        "link_walk": links.seconds,
        "link_needs": np.maximum(links.seconds, floor),
        "link_metres": links.metres,
        "link_estimated": links.estimated,
        "link_held": held,
        "link_seated": kind == TransferType.IN_SEAT,
        "link_stairs": links.stairs.clip(0, MAX_STAIRS),
        "link_floor": floor,
        "link_paced": links.paced,
        "link_free_walk": np.where(has_free, free.seconds, -1),
        "link_free_metres": np.where(has_free, free.metres, 0),
        "link_free_paced": np.where(has_free, free.paced, 0),
    }
    order = np.argsort(origin * DAY + links.seconds.clip(max=DAY - 1), kind="stable")
    order = order[links.seconds[order] <= MAX_WALK_SECONDS]
    return replace(network, **{name: column[order] for name, column in columns.items()})


def _as_ruled(
    walks: WalkLinks, stations: StationWays, spots: StopsAndPlaces, kind: Rows, given: Rows
) -> WalkLinks:
    """Change the walks, in place, by what the feed says of stations and of each change."""
    on_pathways = _through_stations(walks, stations, spots)
    # The feed's own time stands for the walk too, unless its pathways take longer.
    stated = (kind == TransferType.TIMED) & ~on_pathways & np.isfinite(walks.seconds)
    walks.seconds[stated] = np.minimum(walks.seconds, given)[stated]
    for figures in walks[2:]:
        figures[kind == TransferType.IN_SEAT] = 0
    return walks


def _through_stations(walks: WalkLinks, stations: StationWays, spots: StopsAndPlaces) -> Mask:
    """Put pathways in place of a walk, or add them to its ends. Returns the walks that changed."""
    if not stations:
        return np.zeros(len(walks.origin), bool)
    pairs = sorted(stations)
    seconds, metres, stairs, estimated = np.array([stations[pair] for pair in pairs], float).T
    origin, target = np.array(pairs).T
    paced, street = (seconds * WALK_KMH / 3.6).round(), np.full(len(walks.origin), STREET)
    ways = WalkLinks(origin, target, seconds.round(), np.ceil(metres), paced, stairs, estimated > 0)
    within, leaving, entering = (
        _rows_of(ways, ends, len(spots.lat) + 1)
        for ends in (walks, walks._replace(target=street), walks._replace(origin=street))
    )
    for rows in (leaving, entering):
        rows[walks.origin == walks.target] = -1
        at, more = rows >= 0, ways.only(rows[rows >= 0])
        walks.seconds[at] += more.seconds
        walks.metres[at] += more.metres
        walks.paced[at] += more.paced
        walks.stairs[at] += more.stairs
    for figures, indoors in zip(walks[2:], ways[2:], strict=True):
        figures[within >= 0] = indoors[within[within >= 0]]
    return np.asarray(np.max([within, leaving, entering], axis=0) >= 0)


def _rows_of(known: WalkLinks, wanted: WalkLinks, width: int) -> Rows:
    """The row of `known`, which is in order, with the ends of each wanted walk; or -1."""
    keys, sought = (walks.origin * width + walks.target for walks in (known, wanted))
    at = np.searchsorted(keys, sought)
    return np.where(np.append(keys, -2 * width)[at] == sought, at, -1)


def _between_points(
    walks: WalkLinks, kept: Mask, spot: Rows, origins: Rows, targets: Rows
) -> tuple[Rows, Rows, Rows]:
    """Each kept walk's row, with every two points of its spots. The points are in order."""
    found = [np.flatnonzero(kept)]
    for ends, points in ((walks.origin, origins), (walks.target, targets)):
        counts, at = np.bincount(spot[points], minlength=spot.max() + 1), ends[found[0]]
        require_few(int(counts[at].sum()))
        which, point = ranges(offsets_of(counts)[at], counts[at])
        found = [*(column[which] for column in found), points[point]]
    return found[0], found[1], found[2]
