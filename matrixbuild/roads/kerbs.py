"""Where a taxi stops for each place: at the road that is nearest on foot, not on the flat map."""

from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from matrixbuild.common.arrays import Floats, Rows
from matrixbuild.modes.taxi.kerbs import Kerbs
from matrixbuild.osm.street_tags import KERB, WALK
from matrixbuild.roads.providers.embedded import EmbeddedRouter
from matrixbuild.roads.router import Line, RoadTable
from matrixbuild.streets.dijkstra import METRES, STEPS
from matrixbuild.streets.paths import ON_FOOT, WITHOUT_STEPS, StreetPaths
from matrixbuild.streets.plane import east_north, tree_of
from matrixbuild.streets.snapping import Snapper

# No taxi serves a place that is a longer walk than this from every road.
LONGEST_KERB_WALK_M = 5_000
# Another kerb than OSRM's must be this much nearer. A step of stairs counts as this many metres.
_WORTH_MOVING_M, _STEP_M = 50, 2
_JUNCTIONS_TRIED = 40


class KerbChoice(NamedTuple):
    """For each point: what to ask OSRM for, where that puts the taxi, and the walk there.

    `off_map_m` is the straight way to the nearest road or path.
    """

    asked: Floats
    kerb: Floats
    metres: Floats
    stairs: Floats
    off_map_m: Floats


class KerbRouter:
    """Drives between the kerbs of some points. It has no route to a point without one."""

    def __init__(self, car: EmbeddedRouter, points: Floats) -> None:
        self._car, self._points = car, points
        self._rows = {tuple(point): row for row, point in enumerate(points.tolist())}
        self.service = replace(car.service, variant=f"{car.service.variant} from kerb to kerb")
        self.version = car.version

    @cached_property
    def choice(self) -> KerbChoice:
        return _choose(self._points, self._car, self._car.roads.streets())

    def table(self, origins: Floats, destinations: Floats) -> RoadTable:
        asked, _, metres, _, off_map_m = self.choice
        rows, columns = (
            [self._rows[tuple(point)] for point in points.tolist()]
            for points in (origins, destinations)
        )
        table = self._car.table(asked[rows], asked[columns])
        no_kerb = np.isinf(metres[rows, None] + metres[columns])
        table.metres[no_kerb] = table.seconds[no_kerb] = np.inf
        return table._replace(origin_snap=off_map_m[rows], destination_snap=off_map_m[columns])

    def kerbs(self, rows: Rows, with_step_free: bool) -> Kerbs:
        """Those of some of the points."""
        _, kerb, metres, stairs, _ = (its[rows] for its in self.choice)
        metres, stairs = np.nan_to_num([metres, stairs], posinf=0)
        step_free_m = np.zeros(0)
        if with_step_free:
            paths = StreetPaths(self._car.roads.streets(), self._points[rows], kerb, WITHOUT_STEPS)
            step_free_m = np.maximum(paths.in_pairs(LONGEST_KERB_WALK_M)[:, METRES], metres)
        return Kerbs(
            km=stored_km(metres.round() / 1000),
            points=kerb.round(6).tolist(),
            stairs=stairs.round().tolist(),
            step_free_km=stored_km(step_free_m.round() / 1000),
        )

    def shape(self, ends: Floats) -> Line:
        return self._car.shape(ends)

    def close(self) -> None:
        self._car.close()


def stored_km(km: Floats) -> Any:
    """JSON has no `inf`."""
    return np.where(np.isinf(km), np.array(None), km).tolist()


def _choose(points: Floats, car: EmbeddedRouter, snapper: Snapper) -> KerbChoice:
    streets = snapper.map
    spots = streets.plane.spots(points)
    nearest, (kerb, snap_m) = snapper.around(spots).best(), car.snapped(points)
    sums = StreetPaths(snapper, points, kerb, ON_FOOT).in_pairs(LONGEST_KERB_WALK_M)
    effort = sums[:, METRES] + _STEP_M * sums[:, STEPS]
    off_map_m = np.minimum(
        snap_m, np.where(nearest.cost < np.inf, abs(nearest.foot - spots), np.inf)
    )
    choice = KerbChoice(points.copy(), kerb, sums[:, METRES], sums[:, STEPS], off_map_m)

    poor = np.flatnonzero(effort > snap_m + _WORTH_MOVING_M)
    junctions = streets.vertex_spots[np.unique(streets.edge_ends[streets.edge_use & KERB > 0])]
    if not len(poor) or not len(junctions):
        return choice
    wanted = list(range(1, min(_JUNCTIONS_TRIED, len(junctions)) + 1))
    close = tree_of(junctions).query(east_north(spots[poor]), wanted)[1]
    spurs = snapper.through_doors(snapper.around(spots[poor]), WALK)
    # Each point tries only its own, so that the cache's figures hold whatever else is listed.
    owner = np.append(np.arange(len(poor)).repeat(len(wanted)), spurs.point)
    distinct, which = np.unique(np.append(junctions[close], spurs.foot), return_inverse=True)
    tried = streets.plane.lat_lon(distinct)
    kerbs = car.snapped(tried)[0]
    paths = StreetPaths(snapper, points[poor], kerbs, ON_FOOT)
    for at, walks in enumerate(paths.each_origin(LONGEST_KERB_WALK_M)):
        row, own = poor[at], which[owner == at]
        efforts = walks[own, METRES] + _STEP_M * walks[own, STEPS]
        if efforts.min() + _WORTH_MOVING_M < effort[row]:
            best = own[efforts.argmin()]
            choice.asked[row], choice.kerb[row] = tried[best], kerbs[best]
            choice.metres[row], choice.stairs[row] = walks[best, [METRES, STEPS]]
    return choice
