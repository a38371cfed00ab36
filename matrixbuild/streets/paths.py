"""The shortest paths from any points to any others, on foot, without steps or by bicycle."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from matrixbuild.common.arrays import Floats, Rows, offsets_of, ranges
from matrixbuild.common.cores import on_all_cores
from matrixbuild.common.geo import great_circle_km
from matrixbuild.modes.transit.street_walks import Walks
from matrixbuild.modes.walk import WALK_KMH
from matrixbuild.osm.street_tags import (
    ANYONE,
    PUSH,
    RIDE,
    RIDE_AGAINST,
    RIDE_ALONG,
    STEP_FREE,
    WALK,
)
from matrixbuild.streets.dijkstra import METRES, STEPS, SUMS, Arcs, SearchRoom, search_each
from matrixbuild.streets.hierarchy import Hierarchy
from matrixbuild.streets.plane import Spots
from matrixbuild.streets.snapping import Snapper, Spurs

_SAME_SPOT_M = 0.01
_PATHS_AT_ONCE = 200_000
# From this many origins on, the searches save more than it takes to contract the streets.
_WORTH_CONTRACTING = 50
# Up to so many origins times vertices, all lengths are found sooner than the short ones alone.
_WHOLE_TABLE = 50_000_000


class Gait(NamedTuple):
    """What a metre costs under each of some uses of a way. The first use that a way has counts."""

    uses: tuple[int, ...]
    costs: tuple[float, ...] = (1,)

    @property
    def needs(self) -> int:
        return sum(self.uses)


ON_FOOT = Gait((WALK,))
WITHOUT_STEPS = Gait((STEP_FREE,))
# A cyclist would rather ride round than push, and carries the bicycle only as a last resort.
BY_BICYCLE = Gait((RIDE, PUSH, WALK), (1, 10, 200))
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

    def __init__(
        self,
        snapper: Snapper,
        origins: Floats,
        destinations: Floats,
        gait: Gait,
        asked: Sequence[tuple[Rows, Rows]] = (),
    ) -> None:
        """If only some origins will be `asked` about with some destinations, listing those groups
        spares the work for the rest, which grows with the square of the points' density."""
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
        pairs = []
        for some, others in asked or [(np.arange(len(origins)), np.arange(len(destinations)))]:
            near = snapper.neighbours(
                starts.only(some), goals.only(others), gait.needs != STEP_FREE
            )
            pairs.append((some[near[0]], others[near[1]]))
        i, j = np.hstack(pairs)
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

    def each_origin(self, limit_m: ArrayLike = np.inf) -> Iterator[Floats]:
        """[destination, sum] for one origin after another."""
        every = np.arange(len(self._destinations))
        for row, limit in enumerate(np.full(len(self._origins), limit_m, float).tolist()):
            _, reached, sums = self._search(np.array([row]), every, limit, self._room)
            found = np.full((len(every), SUMS), np.inf)
            found[reached] = sums
            yield found

    def table(
        self, limit_m: float = np.inf, rows: Rows | None = None, columns: Rows | None = None
    ) -> Floats:
        """[sum, origin, destination], for all of those or for some rows of each."""
        origins = np.arange(len(self._origins)) if rows is None else rows
        goals = np.arange(len(self._destinations)) if columns is None else columns
        table = np.full((SUMS, len(origins), len(goals)), np.inf)

        def fill(part: slice) -> None:
            row, column, sums = self._search_repeated(origins[part], goals, limit_m)
            table[:, part.start + row, column] = sums.T

        on_all_cores(fill, len(origins), _PATHS_AT_ONCE // max(len(goals), 1))
        return table

    def metres(self, limit_m: float, rows: Rows, columns: Rows) -> Floats:
        """The same as `table(...)[METRES]`, and far quicker for many long walks."""
        if len(rows) < _WORTH_CONTRACTING or self._gait.needs & RIDE:
            return np.asarray(self.table(limit_m, rows, columns)[METRES])
        return self._hierarchy.table(limit_m, rows, columns)

    def walks(self, limit_km: float, rows: Rows, columns: Rows, with_stairs: bool = True) -> Walks:
        """The paths up to the limit, each by its positions in `rows` and `columns`."""

        def find(part: slice) -> tuple[Rows, Rows, Floats]:
            row, column, sums = self._search_repeated(rows[part], columns, 1000 * limit_km)
            return part.start + row, column, sums

        if with_stairs or len(rows) * len(self._spots) > _WHOLE_TABLE:
            parts = on_all_cores(find, len(rows), len(rows))
            row, column, sums = map(np.concatenate, zip(*parts, strict=True))
            km, stairs = sums[:, METRES] / 1000, sums[:, STEPS].round()
        else:
            table = self.metres(1000 * limit_km, rows, columns)
            row, column = np.nonzero(table < np.inf)
            km, stairs = table[row, column] / 1000, np.zeros(len(row))
        snaps = self.off_path_m[rows], self.off_path_m[len(self._origins) + columns]
        return Walks(row, column, km, km * (60 / WALK_KMH), stairs, *snaps)

    def in_pairs(self, limit_m: float) -> Floats:
        """[origin, sum], from each origin to the destination in the same row."""
        return np.array([self._between(row, row, limit_m) for row in range(len(self._origins))])

    @cached_property
    def _hierarchy(self) -> Hierarchy:
        return Hierarchy(self._arcs, len(self._origins), len(self._destinations))

    @cached_property
    def _room(self) -> SearchRoom:
        return SearchRoom.for_(self._arcs)

    def _between(self, origin: int, destination: int, limit_m: float = np.inf) -> Floats:
        sums = self._search(np.array([origin]), np.array([destination]), limit_m, self._room)[2]
        return np.asarray(sums[0]) if len(sums) else np.full(SUMS, np.inf)

    def _search_repeated(
        self, rows: Rows, columns: Rows, limit_m: float
    ) -> tuple[Rows, Rows, Floats]:
        distinct, counts = np.unique(columns, return_counts=True)
        row, column, sums = self._search(rows, distinct, limit_m, SearchRoom.for_(self._arcs))
        path, at = ranges(offsets_of(counts)[column], counts[column])
        return row[path], np.argsort(columns)[at], sums[path]

    def _search(
        self, rows: Rows, columns: Rows, limit_m: float, room: SearchRoom
    ) -> tuple[Rows, Rows, Floats]:
        """Each path's positions in `rows` and `columns`, and its sums. No column may repeat."""
        sources = self._first_origin + rows
        wanted, position = np.zeros(len(self._spots), bool), np.empty(len(self._spots), np.intp)
        wanted[self._first_destination + columns] = True
        position[self._first_destination + columns] = np.arange(len(columns))
        size = len(columns) + min(_PATHS_AT_ONCE, len(columns) * (len(rows) - 1))
        parts, first = [], 0
        while first < len(rows):
            ends, sums = np.empty((size, 2), np.int64), np.empty((size, SUMS))
            done, filled = search_each(
                self._arcs, room, sources[first:], float(limit_m), wanted, len(columns), ends, sums
            )
            parts.append((first + ends[:filled, 0], position[ends[:filled, 1]], sums[:filled]))
            first += done
        row, column, sums = map(np.concatenate, zip(*parts, strict=True))
        return row, column, sums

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
            uses = [use & one > 0 for one in self._gait.uses]
            cost = np.select(uses, [metres * each for each in self._gait.costs], np.inf)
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
        cost = metres * dict(zip(*self._gait, strict=True)).get(PUSH, 1)
        return _Courses(tail, head, cost, sums, np.zeros((len(metres), 2)), door)
