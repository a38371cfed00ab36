"""The lengths of very many walks, by a contraction hierarchy.

After Geisberger and others, "Contraction Hierarchies" (2008), and Delling and others, "PHAST"
(2011). Vertices are taken out one by one, and shortcuts keep the distances among the rest. Every
shortest path then climbs to vertices that were taken out later, and comes down again. So one sweep
up and one sweep down find them all, with no queue, for several origins at a time.

It serves the ways that are equally long in both directions.
"""

from typing import NamedTuple

import numpy as np

from matrixbuild.common.arrays import Floats, Mask, Rows, offsets_of, ranges
from matrixbuild.common.cores import on_all_cores, slices
from matrixbuild.common.kernels import Ints, inlined, kernel, signed, subroutine
from matrixbuild.streets.dijkstra import Arcs, Numbers, rise, sink

_LANES = 16


class _ShrinkingGraph(NamedTuple):
    """Each vertex has a stretch of `head` and `metres`, which moves to the end when it is full.

    Once the vertex is taken out, its stretch holds its arcs upwards.
    """

    first: Ints
    degree: Ints
    room: Ints
    head: Ints
    metres: Floats
    used: Ints  # one number: how much of `head` the stretches take


class _Upwards(NamedTuple):
    """The arcs to later vertices, where the destinations come first and then the origins."""

    first: Ints
    head: Ints
    metres: Floats


class Hierarchy:
    def __init__(self, arcs: Arcs, origins: int, destinations: int) -> None:
        """The last vertices of the arcs are the origins, and after those the destinations."""
        streets = len(arcs.first) - 1 - origins - destinations
        tail, head = arcs.tail.astype(np.int64), arcs.head.astype(np.int64)
        # One may leave a locked gate, but nobody gets to it.
        is_used = (np.bincount(head, minlength=len(arcs.first)) > 0)[tail] | (tail >= streets)
        is_street = is_used & (tail < streets) & (head < streets)
        order, up = _contracted(streets, tail[is_street], head[is_street], arcs.cost[is_street])
        lower, at = ranges(up.first, up.degree)

        rank = np.empty(len(arcs.first) - 1, np.int64)
        rank[order] = destinations + origins + np.arange(streets)
        rank[streets:] = np.append(destinations + np.arange(origins), np.arange(destinations))
        is_spur = is_used & ~is_street
        ends = np.sort(rank[[tail[is_spur], head[is_spur]]], axis=0)
        low, high = np.hstack([ends, rank[[lower, up.head[at]]]])
        by_low = np.argsort(low, kind="stable")
        metres = np.append(arcs.cost[is_spur], up.metres[at])[by_low]
        first = offsets_of(np.bincount(low, minlength=len(rank)))
        self._up = _Upwards(first, high[by_low], metres)
        self._first_origin, self._first_street = destinations, destinations + origins

    def table(self, limit_m: float, rows: Rows, columns: Rows) -> Floats:
        """[origin, destination]: the metres, and `inf` beyond the limit."""
        sources, table = self._first_origin + rows, np.empty((len(rows), len(columns)))
        is_needed = np.zeros(len(self._up.first) - 1, bool)
        is_needed[sources] = is_needed[columns] = True
        _mark_above(self._up, is_needed)
        kept, number = np.flatnonzero(is_needed), is_needed.cumsum() - 1
        counts = np.diff(self._up.first)[kept]
        at = ranges(self._up.first[kept], counts)[1]
        up = _Upwards(offsets_of(counts), number[self._up.head[at]], self._up.metres[at])
        first_street, goals = int(kept.searchsorted(self._first_street)), number[columns]

        def sweep(part: slice) -> None:
            labels, is_reached = np.empty((len(kept), _LANES)), np.empty(len(kept), bool)
            for lanes in slices(part.stop - part.start, _LANES):
                starts, found = number[sources[part][lanes]], table[part][lanes]
                _sweep(up, first_street, starts, goals, float(limit_m), labels, is_reached, found)

        on_all_cores(sweep, len(rows), len(rows))
        return table


def _contracted(size: int, tail: Ints, head: Ints, metres: Floats) -> tuple[Ints, _ShrinkingGraph]:
    """The vertices in the order in which they were taken out, and the arcs that they had then."""
    order, spare = np.empty(size, np.int64), 8
    while True:
        first, degree, room, depth = np.zeros((4, size), np.int64)
        pool = np.empty(spare * len(tail), np.int64), np.empty(spare * len(tail))
        graph = _ShrinkingGraph(first, degree, room, *pool, used=np.zeros(1, np.int64))
        queue = np.zeros(size + 2), np.zeros(size + 2, np.uint32)
        if _contract(graph, tail, head, metres, *queue, depth, np.full(size, np.inf), order):
            return order, graph
        spare *= 2


@kernel
def _contract(
    graph: _ShrinkingGraph,
    tail: Ints,
    head: Ints,
    metres: Floats,
    heap_key: Floats,
    heap_vertex: Numbers,
    depth: Ints,
    around: Floats,
    order: Ints,
) -> bool:
    """Fill `order`, or return False if the graph runs out of room. `around` is all `inf`.

    Vertices with few neighbours go first. `depth`, the longest chain of vertices that were taken
    out below one, spreads the choice over the map.
    """
    for arc in range(len(tail)):
        if tail[arc] != head[arc] and not _join(graph, tail[arc], head[arc], metres[arc]):
            return False
    for vertex in range(len(order)):
        rise(heap_key, heap_vertex, vertex, 2.0 * graph.degree[vertex], vertex)
    taken = 0
    while taken < len(order):
        waiting, key, vertex = len(order) - taken - 1, heap_key[0], signed(heap_vertex[0])
        sink(heap_key, heap_vertex, waiting)
        present = 2.0 * graph.degree[vertex] + depth[vertex]
        if present > key:
            rise(heap_key, heap_vertex, waiting, present, vertex)
            continue
        order[taken] = vertex
        taken += 1
        first, end = graph.first[vertex], graph.first[vertex] + graph.degree[vertex]
        for arc in range(first, end):
            _forget(graph, graph.head[arc], vertex)
            depth[graph.head[arc]] = max(depth[graph.head[arc]], depth[vertex] + 1)
        for arc in range(first, end - 1):
            if not _bridge(graph, arc, end, around):
                return False
    return True


@subroutine
def _bridge(graph: _ShrinkingGraph, arc: int, end: int, around: Floats) -> bool:
    """Join an arc's head to those of the arcs after it, unless one or two others are as short."""
    start, fits = graph.head[arc], True
    for own in range(graph.first[start], graph.first[start] + graph.degree[start]):
        around[graph.head[own]] = graph.metres[own]
    around[start] = 0.0
    for other in range(arc + 1, end):
        goal, metres = graph.head[other], graph.metres[arc] + graph.metres[other]
        for last in range(graph.first[goal], graph.first[goal] + graph.degree[goal]):
            if around[graph.head[last]] + graph.metres[last] <= metres:
                break
        else:
            fits = fits and _join(graph, start, goal, metres) and _join(graph, goal, start, metres)
    for own in range(graph.first[start], graph.first[start] + graph.degree[start]):
        around[graph.head[own]] = np.inf
    around[start] = np.inf
    return fits


@subroutine
def _join(graph: _ShrinkingGraph, tail: int, head: int, metres: float) -> bool:
    first, count = graph.first[tail], graph.degree[tail]
    for arc in range(first, first + count):
        if graph.head[arc] == head:
            graph.metres[arc] = min(graph.metres[arc], metres)
            return True
    if count == graph.room[tail]:
        moved, room = graph.used[0], max(4, 2 * count)
        if moved + room > len(graph.head):
            return False
        for arc in range(count):
            graph.head[moved + arc] = graph.head[first + arc]
            graph.metres[moved + arc] = graph.metres[first + arc]
        graph.first[tail], graph.room[tail], graph.used[0], first = moved, room, moved + room, moved
    graph.head[first + count], graph.metres[first + count] = head, metres
    graph.degree[tail] += 1
    return True


@subroutine
def _forget(graph: _ShrinkingGraph, tail: int, head: int) -> None:
    last = graph.first[tail] + graph.degree[tail] - 1
    for arc in range(graph.first[tail], last + 1):
        if graph.head[arc] == head:
            graph.head[arc], graph.metres[arc] = graph.head[last], graph.metres[last]
            graph.degree[tail] -= 1
            return


@kernel
def _mark_above(up: _Upwards, is_marked: Mask) -> None:
    for vertex in range(len(is_marked)):
        if is_marked[vertex]:
            for arc in range(up.first[vertex], up.first[vertex + 1]):
                is_marked[up.head[arc]] = True


@kernel
def _sweep(
    up: _Upwards,
    first_street: int,
    sources: Ints,
    goals: Ints,
    limit: float,
    labels: Floats,
    is_reached: Mask,
    table: Floats,
) -> None:
    """Fill table[source, goal]. `labels` has each vertex's metres, in a lane for each source."""
    for vertex in range(len(labels)):
        is_reached[vertex] = False
        for lane in range(_LANES):
            labels[vertex, lane] = np.inf
    for lane in range(len(sources)):
        labels[sources[lane], lane], is_reached[sources[lane]] = 0.0, True
    for vertex in range(len(labels)):
        if is_reached[vertex]:
            for arc in range(up.first[vertex], up.first[vertex + 1]):
                is_reached[up.head[arc]] = True
                _shorten(labels[up.head[arc]], labels[vertex], up.metres[arc])
    for vertex in range(len(labels) - 1, first_street - 1, -1):
        _come_down(up, labels, vertex)
    for column in range(len(goals)):
        _come_down(up, labels, goals[column])
        for lane in range(len(sources)):
            metres = labels[goals[column], lane]
            table[lane, column] = metres if metres <= limit else np.inf


@inlined
def _come_down(up: _Upwards, labels: Floats, vertex: int) -> None:
    for arc in range(up.first[vertex], up.first[vertex + 1]):
        _shorten(labels[vertex], labels[up.head[arc]], up.metres[arc])


@inlined
def _shorten(labels: Floats, others: Floats, metres: float) -> None:
    for lane in range(len(labels)):
        onward = others[lane] + metres
        labels[lane] = onward if onward < labels[lane] else labels[lane]
