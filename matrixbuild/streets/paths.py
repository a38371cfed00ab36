"""The shortest paths from any points to any others, on foot, without steps or by bicycle."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from matrixbuild.common.arrays import Floats, Rows, offsets_of
from matrixbuild.common.geo import great_circle_km
from matrixbuild.osm.street_tags import (
    ANYONE,
    PUSH,
    RIDE,
    RIDE_AGAINST,
    RIDE_ALONG,
    STEP_FREE,
    WALK,
)
from matrixbuild.streets.dijkstra import ANY_GOAL, METRES, SUMS, Arcs, SearchRoom, search
from matrixbuild.streets.plane import Spots
from matrixbuild.streets.snapping import Snapper, Spurs

_SAME_SPOT_M = 0.01


class Gait(NamedTuple):
    """What a metre costs under each use of a way. The first use that a way has counts."""

    costs: dict[int, float]

    @property
    def needs(self) -> int:
        return sum(self.costs)


ON_FOOT = Gait({WALK: 1})
WITHOUT_STEPS = Gait({STEP_FREE: 1})
# A cyclist would rather ride round than push, and carries the bicycle only as a last resort.
BY_BICYCLE = Gait({RIDE: 1, PUSH: 10, WALK: 200})
GAITS = {"walk": ON_FOOT, "step_free": WITHOUT_STEPS, "bicycle": BY_BICYCLE}


class _Courses(NamedTuple):
    """Arcs. One follows the streets through a `span` of `along`, or goes straight by a `door`."""

    tail: Rows
    head: Rows
    cost: Floats
    sums: Floats
    span: Floats
    door: Spots


class StreetPaths:
    """The streets, with some origins and destinations joined to them. Those are (lat, lon).

    The vertices are the map's, then the *cuts* where spurs meet its edges, then the origins and
    the destinations.

    A path's sums are those of `dijkstra.py`, and `inf` where there is no path. `off_path_m` has
    the straight way to the nearest path for each origin, and then for each destination.
    """

    def __init__(self, snapper: Snapper, origins: Floats, destinations: Floats, gait: Gait) -> None:
        self._map, self._gait = snapper.map, gait
        self._origins, self._destinations = origins, destinations
        ends = self._map.plane.spots(np.concatenate([origins, destinations]))
        spots, which = np.unique(ends, return_inverse=True)
        around = snapper.around(spots)
        nearest, spurs = around.best(), snapper.through_doors(around, gait.needs)
        self._cuts = self._cuts_for(spurs)
        self._spots = np.concatenate([self._map.vertex_spots, self._cuts.foot, ends])
        self.off_path_m = np.asarray(abs(nearest.foot - spots)[which], float)
        self._first_origin = len(self._spots) - len(ends)
        self._first_destination = self._first_origin + len(origins)

        starts, goals = map(nearest.only, np.split(which, [len(origins)]))
        i, j = snapper.neighbours(starts, goals, crosses_lawns=gait.needs != STEP_FREE)
        direct = self._straight(self._first_origin + i, self._first_destination + j, ends[i])
        parts = (*self._along_streets(), self._along_spurs(spurs, which), direct)
        links = _Courses(*map(np.concatenate, zip(*parts, strict=True)))
        order = np.flatnonzero(links.cost < np.inf)
        order = order[np.argsort(links.tail[order], kind="stable")]
        columns: Any = (column[order] for column in links)
        self._links = links = _Courses(*columns)
        first = offsets_of(np.bincount(links.tail, minlength=len(self._spots)))
        numbers = [column.astype(np.uint32) for column in (first, links.tail, links.head)]
        self._arcs = Arcs(numbers[0], numbers[1], numbers[2], links.cost, links.sums)
        self._room = SearchRoom.for_(self._arcs)

    def each_origin(self, limit_m: ArrayLike = np.inf) -> Iterator[Floats]:
        """[destination, sum] for one origin after another. The array is used again."""
        out = np.empty((len(self._destinations), SUMS))
        for row, limit in enumerate(np.full(len(self._origins), limit_m, float).tolist()):
            out.fill(np.inf)
            search(self._arcs, self._room, self._first_origin + row, ANY_GOAL, limit, out)
            yield out

    def table(self, limit_m: float = np.inf) -> Floats:
        """[sum, origin, destination]"""
        table = np.empty((SUMS, len(self._origins), len(self._destinations)))
        for row, sums in enumerate(self.each_origin(limit_m)):
            table[:, row] = sums.T
        return table

    def in_pairs(self, limit_m: float) -> Floats:
        """[origin, sum], from each origin to the destination in the same row."""
        return np.array([self._between(row, row, limit_m) for row in range(len(self._origins))])

    def _between(self, origin: int, destination: int, limit_m: float = np.inf) -> Floats:
        out = np.full((len(self._destinations), SUMS), np.inf)
        source, goal = self._first_origin + origin, self._first_destination + destination
        search(self._arcs, self._room, source, goal, float(limit_m), out)
        return np.array(out[destination])

    def line(self, origin: int, destination: int) -> Floats:
        """The path's points as (lat, lon); none if there is no path."""
        streets, links, backwards = self._map, self._links, list[complex]()
        vertex = self._first_destination + destination
        if self._between(origin, destination)[METRES] == np.inf:
            return np.zeros((0, 2))
        while vertex != self._first_origin + origin:
            arc = self._room.came_by[vertex]
            start, end = links.span[arc]
            passed = streets.spots[slice(*streets.along.searchsorted(sorted([start, end])))]
            backwards += [self._spots[vertex], *passed[:: 1 if start > end else -1]]
            backwards += [] if np.isnan(links.door[arc]) else [links.door[arc]]
            vertex = links.tail[arc]
        spots = np.array([*backwards, self._spots[vertex]])[::-1]
        return streets.plane.lat_lon(spots[np.append(True, np.diff(spots) != 0)])

    def _at_junctions(self, spurs: Spurs) -> Rows:
        """The open vertex that each spur ends at, or -1 if it ends along its edge."""
        is_end = abs(self._map.edge_span[spurs.edge] - spurs.along[:, None]) < _SAME_SPOT_M
        vertex = self._map.edge_ends[spurs.edge]
        return np.asarray(
            np.where(is_end & (self._map.vertex_use[vertex] == ANYONE), vertex, -1).max(axis=1)
        )

    def _cuts_for(self, spurs: Spurs) -> Spurs:
        """One spur for each cut, in the order of `along`."""
        cuts = spurs.only(self._at_junctions(spurs) < 0)
        return cuts.only(np.unique(cuts.along, return_index=True)[1])

    def _along_streets(self) -> Iterator[_Courses]:
        """Each piece of an edge, one way and the other."""
        streets, spurs, edges = self._map, self._cuts, np.arange(len(self._map.edge_use))
        feet = len(streets.vertex_use) + np.arange(len(spurs.edge))
        edge = np.concatenate([edges, spurs.edge, edges])
        along = np.concatenate([streets.edge_span[:, 0], spurs.along, streets.edge_span[:, 1]])
        vertex = np.concatenate([streets.edge_ends[:, 0], feet, streets.edge_ends[:, 1]])
        order = np.argsort(along, kind="stable")
        pieces = np.column_stack([order[:-1], order[1:]])[np.diff(edge[order]) == 0]
        metres, edge = np.diff(along[pieces])[:, 0], edge[pieces[:, 0]]
        may_pass = np.append(streets.vertex_use, np.full(len(feet), ANYONE))
        for piece, wrong_way in ((pieces, RIDE_AGAINST), (pieces[:, ::-1], RIDE_ALONG)):
            tail, head = vertex[piece].T
            use = streets.edge_use[edge] & may_pass[head] & ~wrong_way
            uses = [use & one > 0 for one in self._gait.costs]
            cost = np.select(uses, [metres * each for each in self._gait.costs.values()], np.inf)
            on_foot = np.where(use & self._gait.needs & RIDE, 0, metres)
            steps = np.where(use & STEP_FREE, 0, metres * streets.edge_steps[edge])
            sums = np.column_stack([metres, on_foot, steps])
            yield _Courses(
                tail, head, cost, sums, along[piece], np.full(len(cost), np.nan, complex)
            )

    def _along_spurs(self, spurs: Spurs, point_of_end: Rows) -> _Courses:
        """From each origin to the feet of its point's spurs, and from those to each destination."""
        end, spurs = spurs.of_points(point_of_end, len(point_of_end))
        junction, end = self._at_junctions(spurs), self._first_origin + end
        cut = len(self._map.vertex_use) + self._cuts.along.searchsorted(spurs.along)
        foot = np.where(junction < 0, cut, junction)
        metres = abs(self._spots[end] - spurs.door) + abs(spurs.door - spurs.foot)
        shortest_first = np.argsort(metres)
        pairs = (end * len(self._spots) + foot)[shortest_first]
        kept = shortest_first[np.unique(pairs, return_index=True)[1]]
        tail, head = np.where(end < self._first_destination, [end, foot], [foot, end])[:, kept]
        return self._straight(tail, head, spurs.door[kept])

    def _straight(self, tail: Rows, head: Rows, door: Spots) -> _Courses:
        start, via, end = map(self._map.plane.lat_lon, (self._spots[tail], door, self._spots[head]))
        metres = 1000 * (great_circle_km(*start.T, *via.T) + great_circle_km(*via.T, *end.T))
        sums = np.column_stack([metres, metres, np.zeros(len(metres))])
        cost = metres * self._gait.costs.get(PUSH, 1)
        return _Courses(tail, head, cost, sums, np.zeros((len(metres), 2)), door)
