"""The crossings that the map's ferries make, and the walks that are better for taking one."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from matrixbuild.common.arrays import Floats, Rows
from matrixbuild.common.geo import great_circle_km
from matrixbuild.modes.boats import Crossing
from matrixbuild.modes.walk import WALK_KMH
from matrixbuild.streets.dijkstra import METRES
from matrixbuild.streets.paths import Gait, StreetPaths
from matrixbuild.streets.snapping import Snapper

# A ferry's line may end this far short of a path, and a feed's stop stand this far from its end.
_GANGWAY_M, _SAME_QUAY_KM = 100, 0.3
# A ship that takes longer is a journey of its own.
_LONGEST_MIN = 180
_LONGEST_TO_A_BOAT_M = 10_000


def crossings_of(snapper: Snapper, timed_stops: Floats) -> tuple[Floats, list[Crossing]]:
    """The landings as (lat, lon), and the crossings but those between two of a feed's stops."""
    streets = snapper.map
    if not len(streets.ferries):
        return np.zeros((0, 2)), []
    spots, ends, counts = np.unique(streets.ferries, return_inverse=True, return_counts=True)
    ends, points = ends.reshape(-1, 2), streets.plane.lat_lon(spots)
    is_tip = (counts == 1) & (snapper.around(spots).best().cost <= _GANGWAY_M)
    landings = np.flatnonzero(is_tip | np.isin(spots, streets.spots[streets.on_ferry_lines]))
    if len(landings) < 2:
        return points[:0], []
    to_stops = great_circle_km(*points[landings].T[:, :, None], *timed_stops.T)
    is_timed = (to_stops <= _SAME_QUAY_KM).any(axis=1)

    # Of two lines along one segment, the quicker counts.
    slowest_first = np.argsort(-streets.ferry_min).tolist()
    segment_of = {(min(ends[at]), max(ends[at])): at for at in slowest_first}
    lines = coo_array(
        (streets.ferry_min[list(segment_of.values())], np.array(list(segment_of), np.int32).T),
        (len(spots), len(spots)),
    )
    minutes, came_from = dijkstra(lines, False, landings, True, limit=_LONGEST_MIN)

    def crossings() -> Iterator[Crossing]:
        for start, end in np.argwhere(np.isfinite(minutes[:, landings])).tolist():
            if start == end or (is_timed[start] and is_timed[end]):
                continue
            path = [landings[end]]
            while path[0] != landings[start]:
                path.insert(0, came_from[start, path[0]])
            passed = [segment_of[min(pair), max(pair)] for pair in pairwise(path)]
            interval_min = streets.ferry_interval_min[passed[0]]
            yield Crossing(
                start=start,
                end=end,
                path=points[path].round(6).tolist(),
                km=great_circle_km(*points[path[:-1]].T, *points[path[1:]].T).sum(),
                minutes=minutes[start, landings[end]],
                interval_min=None if np.isnan(interval_min) else interval_min,
                name=str(streets.ferry_name[passed[0]]),
                step_free=bool(streets.ferry_step_free[passed].all()),
            )

    return points[landings], list(crossings())


def landing_walks(snapper: Snapper, landings: Floats, places: Floats, gait: Gait) -> Floats:
    """[place, landing], in kilometres."""
    paths = StreetPaths(snapper, landings, places, gait)
    return np.asarray(paths.table(_LONGEST_TO_A_BOAT_M)[METRES].T.round(1) / 1000)


def quickest_crossings(
    crossings: Sequence[Crossing], landing_km: Floats, origins: Rows, goals: Rows
) -> Floats:
    """[origin, goal]: the best crossing, counted from 1, given the walks [place, landing]."""
    walk_min, shape = landing_km * 60 / WALK_KMH, (len(origins), len(goals))
    taken, least = np.zeros(shape), np.full(shape, np.inf)
    for end in sorted({boat.end for boat in crossings}):
        numbers = np.array([at for at, boat in enumerate(crossings) if boat.end == end])
        boats = [crossings[at] for at in numbers]
        landed = walk_min[np.ix_(origins, [boat.start for boat in boats])]
        landed += [boat.wait_min + boat.minutes for boat in boats]
        minutes = landed.min(axis=1)[:, None] + walk_min[goals, end]
        np.copyto(taken, 1 + numbers[landed.argmin(axis=1), None], where=minutes < least)
        np.minimum(least, minutes, out=least)
    return taken
