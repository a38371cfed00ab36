"""How a point that lies off the streets gets onto them, or straight to a neighbour."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from matrixbuild.common.arrays import Floats, Mask, Rows, offsets_of, ranges
from matrixbuild.osm.street_tags import ALOFT, START, WALK, WATER_M
from matrixbuild.streets.obstacles import Obstacles
from matrixbuild.streets.plane import (
    SegmentIndex,
    Spots,
    east_north,
    in_sight,
    inside,
    pairs_within,
    tree_of,
)
from matrixbuild.streets.street_map import PARK, SIGHT, SQUARE, StreetMap

NEIGHBOURS_M = 500
# A street's width: this much ground is crossed where the map shows no path.
ACROSS_M = 20
# The deeper a point lies in a block, the less the nearest path says of its door.
_DOUBT = 0.25
_CANDIDATES = 40
_ALOFT_M, _ON_THE_PATH_M = 10, 0.01
# Paths that join no others are mostly a gap in the map, unless nothing else comes this near.
_FRAGMENT_M = 300
# Joined paths of this length are no fragment, nor are those of the second where a ferry lands.
_NETWORK_M, _ISLAND_M = 5_000, 150
_OFFSHORE_M, _FURTHEST_CHECKED_M = 100, 1_000


class Spurs(NamedTuple):
    """Straight ways from a `point`, through a `door` that may be the point itself, to a street."""

    point: Rows
    door: Spots
    foot: Spots
    edge: Rows
    along: Floats
    cost: Floats  # the metres from the door, and more for whatever speaks against the way

    def only(self, chosen: Mask | Rows) -> "Spurs":
        columns: Any = (column[chosen] for column in self)
        return Spurs(*columns)

    def plus(self, others: "Spurs") -> "Spurs":
        columns: Any = map(np.concatenate, zip(self, others, strict=True))
        return Spurs(*columns)

    def of_points(self, points: Rows, count: int) -> tuple[Rows, "Spurs"]:
        """The spurs of each of these points in turn, and before them its position in the list."""
        counts = np.bincount(self.point, minlength=count)
        position, at = ranges(offsets_of(counts)[points], counts[points])
        return position, self.only(np.argsort(self.point, kind="stable")[at])

    def best(self) -> "Spurs":
        """The cheapest of each point."""
        order = np.argsort(self.point, kind="stable")
        is_first, cost = np.diff(self.point[order], prepend=-1) > 0, self.cost[order]
        least = np.minimum.reduceat(cost, np.flatnonzero(is_first))[is_first.cumsum() - 1]
        order = order[cost == least]
        return self.only(order[np.diff(self.point[order], prepend=-1) > 0])


class Snapper:
    def __init__(self, streets: StreetMap) -> None:
        self.map = streets
        self._obstacles = Obstacles.of(streets.obstacles)
        self._is_joined = is_joined = self._joined()
        self._on_network, self._on_fragments = map(self._index, (is_joined, ~is_joined))

    @property
    def path_segments(self) -> Spots:
        """Those that a walk may start on, but for fragments."""
        return self._on_network[0].segments

    def off_path_m(self, spots: Spots) -> Floats:
        """The straight way to the nearest path, whatever lies between."""
        indices = (
            index for index, first, _ in (self._on_network, self._on_fragments) if len(first)
        )
        return np.asarray(np.min([index.metres_to(spots) for index in indices], axis=0))

    def is_cut_off(self, spots: Spots) -> Mask:
        """Whether each starts on a fragment, or has only open water to cross."""
        is_cut_off = np.zeros(len(spots), bool)
        doubtful = np.flatnonzero(self._on_network[0].metres_to(spots) > _FRAGMENT_M - WATER_M)
        best = self.around(spots[doubtful]).best()
        is_cut_off[doubtful] = np.isinf(best.cost) | ~self._is_joined[best.edge]
        return is_cut_off

    def around(self, spots: Spots) -> Spurs:
        """To the nearest path and to any that is nearly as near, since the door may be on either.

        Every spot has a spur. From an island without a path, it costs `inf`.
        """
        spurs = self._candidates(spots, *self._on_network)
        far = np.flatnonzero(spurs.best().cost > _FRAGMENT_M)
        apart = self._candidates(spots[far], *self._on_fragments)
        spurs = spurs.plus(apart._replace(point=far[apart.point], cost=apart.cost + _FRAGMENT_M))
        best = spurs.best()
        most = best.cost + ACROSS_M + abs(best.foot - spots) * _DOUBT
        return spurs.only(spurs.cost <= most[spurs.point])

    def through_doors(self, around: Spurs, needs: int) -> Spurs:
        """The spurs of whoever `needs` one of these uses, by way of gates and entrances."""
        nearest = around.best()
        point, door, is_enclosed = self._doors(nearest.door, nearest.foot, needs)
        doors, which = np.unique(door, return_inverse=True)
        onward = self.around(doors)
        # A door that is on a path needs no other.
        is_on_path = onward.best().cost < _ON_THE_PATH_M
        onward = onward.only(~is_on_path[onward.point] | (onward.cost < _ON_THE_PATH_M))
        pair, onward = onward.of_points(which, len(doors))
        spurs = around.only(~is_enclosed[around.point]).plus(onward._replace(point=point[pair]))
        return spurs.only((self.map.edge_use[spurs.edge] & needs > 0) & (spurs.cost < np.inf))

    def neighbours(self, starts: Spurs, ends: Spurs, crosses_lawns: bool) -> tuple[Rows, Rows]:
        """Of these best spurs, the pairs whose points are walked between directly.

        They share a square or a park, or are closer to each other than to the paths together, and
        no obstacle lies between them.
        """
        a, b, width = starts.door, ends.door, len(ends.door)
        off_a, off_b = abs(starts.foot - a), abs(ends.foot - b)
        # Of two such points, the one that is further from its path finds the other.
        i, j = np.hstack(
            [
                pairs_within(a, b, np.minimum(2 * off_a + ACROSS_M, NEIGHBOURS_M)),
                pairs_within(b, a, np.minimum(2 * off_b + ACROSS_M, NEIGHBOURS_M))[::-1],
            ]
        )
        found = [(i * width + j)[abs(a[i] - b[j]) <= off_a[i] + off_b[j] + ACROSS_M]]
        kinds = PARK | SQUARE if crosses_lawns else SQUARE
        for area, rows in self._areas_round(np.append(a, b), kinds):
            here, there = rows[rows < len(a)], rows[rows >= len(a)] - len(a)
            i, j = pairs_within(a[here], b[there], NEIGHBOURS_M)
            i, j = here[i], there[j]
            found.append((i * width + j)[in_sight(a[i], b[j], self.map.outline(area))])
        pairs = np.sort(np.concatenate(found))
        i, j = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], width)
        is_clear = self._obstacles.crossed(a[i], b[j], self.map.obstacle_m) == 0
        return i[is_clear], j[is_clear]

    def _candidates(self, spots: Spots, index: SegmentIndex, first: Rows, edges: Rows) -> Spurs:
        """From each spot to the closest points of the edges near it."""
        streets, points = self.map, np.arange(len(spots))
        if not len(first):
            never = np.full(len(spots), np.inf)
            return Spurs(points, spots, spots, 0 * points, np.zeros(len(spots)), never)
        found, share = index.near(spots, _CANDIDATES)
        point, at, share = points.repeat(found.shape[1]), first[found.ravel()], share.ravel()
        foot = streets.spots[at] + share * (streets.spots[at + 1] - streets.spots[at])
        before, after = streets.along[at], streets.along[at + 1]
        along = np.minimum(before + share * (after - before), after)
        edge, metres = edges[found.ravel()], np.asarray(abs(foot - spots[point]), float)
        # A winding edge may pass the spot more than once, and then each time counts.
        width = len(streets.edge_use) + len(streets.spots)
        passes = np.where((share > 0) & (share < 1), len(streets.edge_use) + at, edge)
        spurs = Spurs(point * width + passes, spots[point], foot, edge, along, metres).best()

        cost = spurs.cost + np.where(streets.edge_use[spurs.edge] & ALOFT, _ALOFT_M, 0)
        near = np.flatnonzero(spurs.cost < _FURTHEST_CHECKED_M)
        cost[near] += self._obstacles.crossed(
            spurs.door[near], spurs.foot[near], streets.obstacle_m
        )
        far = near[(spurs.cost[near] > _OFFSHORE_M) & (cost[near] > 2 * WATER_M)]
        shores = self._obstacles.crossed(
            spurs.door[far], spurs.foot[far], streets.obstacle_m == WATER_M
        )
        cost[far[shores > 1]] = np.inf
        return spurs._replace(point=spurs.point // width, cost=cost)

    def _index(self, wanted: Mask) -> tuple[SegmentIndex, Rows, Rows]:
        """Of these edges, the segments to start on, each with its first spot and its edge."""
        streets = self.map
        wanted = wanted & (streets.edge_use & WALK > 0) & (streets.edge_use & START > 0)
        edge_of = np.repeat(np.arange(len(wanted)), np.diff(streets.edge_first))
        first = np.flatnonzero(wanted[edge_of[:-1]] & (edge_of[:-1] == edge_of[1:]))
        segments = streets.spots[np.column_stack([first, first + 1])]
        return SegmentIndex(segments), first, edge_of[first]

    def _joined(self) -> Mask:
        """Whether each edge is a part of a network of paths."""
        streets = self.map
        usable = streets.edge_use & WALK > 0
        is_open = streets.vertex_use[streets.edge_ends] & WALK > 0
        a, b = streets.edge_ends[usable & is_open.all(axis=1)].T
        links = coo_array((np.ones(len(a)), (a, b)), (len(streets.vertex_use),) * 2)
        part = connected_components(links, directed=False)[1]
        part = part[np.where(is_open[:, 0], *streets.edge_ends.T)]
        metres = np.bincount(part, usable * np.diff(streets.edge_span)[:, 0])
        is_network = metres >= min(_NETWORK_M, metres.max() / 2)
        landings = streets.on_ferry_lines
        landed = part[streets.edge_first.searchsorted(landings, "right") - 1]
        is_network[landed] |= metres[landed] >= _ISLAND_M
        return np.asarray(is_network[part])

    def _doors(self, spots: Spots, feet: Spots, needs: int) -> tuple[Rows, Spots, Mask]:
        """The doors that each spot may head for, and whether it has no other way out."""
        streets, is_enclosed = self.map, np.zeros(len(spots), bool)
        points, doors = [np.zeros(0, np.intp)], [np.zeros(0, complex)]
        for area, rows in self._areas_round(spots, SQUARE | SIGHT):
            own, outline = streets.door_area == area, streets.outline(area)
            is_square = streets.area_kind[area] & SQUARE
            if not is_square:
                # Where a path leads to the spot within the grounds, that is the way in.
                rows = rows[own.any() & ~inside(feet[rows], outline) & ~is_enclosed[rows]]
                is_enclosed[rows] = True
            usable = streets.doors[own & (streets.door_use & needs > 0)]
            point, door = np.repeat(rows, len(usable)), np.tile(usable, len(rows))
            is_seen = in_sight(spots[point], door, outline) if is_square else slice(None)
            points.append(point[is_seen])
            doors.append(door[is_seen])
        return np.concatenate(points), np.concatenate(doors), is_enclosed

    def _areas_round(self, spots: Spots, kinds: int) -> Iterator[tuple[int, Rows]]:
        """Each area of these kinds that holds any of the spots, the smallest first, and which."""
        centre, radius = self._circles
        areas = np.flatnonzero(self.map.area_kind & kinds)
        areas = areas[np.argsort(radius[areas], kind="stable")]
        nearby = tree_of(spots).query_ball_point(east_north(centre[areas]), radius[areas])
        for area, close in zip(areas.tolist(), nearby, strict=True):
            if close and (is_inside := inside(spots[close], self.map.outline(area))).any():
                yield area, np.array(close)[is_inside]

    @cached_property
    def _circles(self) -> tuple[Spots, Floats]:
        """One round each area."""
        corners, first = self.map.outlines[:, 0], self.map.area_first
        centre = np.asarray(np.add.reduceat(corners, first[:-1]) / np.diff(first), complex)
        away = abs(self.map.outlines - np.repeat(centre, np.diff(first))[:, None]).max(axis=1)
        return centre, np.maximum.reduceat(away, first[:-1])
