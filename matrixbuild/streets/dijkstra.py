"""Dijkstra's method, compiled."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats, Mask
from matrixbuild.common.kernels import Ints, kernel, subroutine

# An unsigned index needs no check for wrapping round.
Numbers = NDArray[np.uint32]

# What is summed along a path: its metres, those of them not ridden, and the steps of its stairs.
SUMS = 3
METRES, PUSHED, STEPS = range(SUMS)


class Arcs(NamedTuple):
    """Sorted by their tails."""

    first: Numbers  # [vertex + 1]: where its arcs begin
    tail: Numbers
    head: Numbers
    cost: Floats
    sums: Floats  # [arc, SUMS]


class SearchRoom(NamedTuple):
    """Between searches, every `cost` is `inf`."""

    cost: Floats  # [vertex]
    sums: Floats  # [vertex, SUMS]
    came_by: Numbers  # [vertex]: the last arc of the path to it
    seen: Numbers  # the vertices that have a cost
    reached: Numbers  # the wanted vertices that the last search found
    heap_cost: Floats
    heap_vertex: Numbers

    @classmethod
    def for_(cls, arcs: Arcs) -> "SearchRoom":
        vertices, most = len(arcs.first) - 1, len(arcs.head) + 1
        return cls(
            cost=np.full(vertices, np.inf),
            sums=np.zeros((vertices, SUMS)),
            came_by=np.zeros(vertices, np.uint32),
            seen=np.zeros(vertices, np.uint32),
            reached=np.zeros(vertices, np.uint32),
            heap_cost=np.zeros(most),
            heap_vertex=np.zeros(most, np.uint32),
        )


@kernel
def search_each(
    arcs: Arcs,
    room: SearchRoom,
    sources: Ints,
    limit: float,
    wanted: Mask,
    count: int,
    ends: Ints,
    sums: Floats,
) -> tuple[int, int]:
    """List the paths from the sources to the `count` wanted vertices that cost at most the limit.

    A path's `ends` are its source's position and its last vertex. Returns how many sources were
    done before the lists became too full to go on, and how much of those is filled.
    """
    filled = 0
    for position in range(len(sources)):
        if filled + count > len(ends):
            return position, filled
        for at in range(_search(arcs, room, sources[position], limit, wanted, count)):
            vertex = room.reached[at]
            ends[filled, 0], ends[filled, 1] = position, vertex
            for kind in range(SUMS):
                sums[filled, kind] = room.sums[vertex, kind]
            filled += 1
    return len(sources), filled


@subroutine
def _search(
    arcs: Arcs, room: SearchRoom, source: int, limit: float, wanted: Mask, count: int
) -> int:
    """Returns how many wanted vertices are in `room.reached`. It ends when all of them are."""
    room.cost[source], room.seen[0], seen, reached = 0.0, source, 1, 0
    room.heap_cost[0], room.heap_vertex[0], waiting = 0.0, source, 1
    while waiting and reached < count:
        cost, vertex = room.heap_cost[0], room.heap_vertex[0]
        waiting -= 1
        sink(room.heap_cost, room.heap_vertex, waiting)
        if cost > room.cost[vertex]:
            continue
        by = room.came_by[vertex]
        for kind in range(SUMS):
            room.sums[vertex, kind] = (
                0.0 if vertex == source else room.sums[arcs.tail[by], kind] + arcs.sums[by, kind]
            )
        if wanted[vertex]:
            room.reached[reached] = vertex
            reached += 1
        for arc in range(arcs.first[vertex], arcs.first[vertex + 1]):
            head, onward = arcs.head[arc], cost + arcs.cost[arc]
            if onward < room.cost[head] and onward <= limit:
                if room.cost[head] == np.inf:
                    room.seen[seen] = head
                    seen += 1
                room.cost[head], room.came_by[head] = onward, arc
                rise(room.heap_cost, room.heap_vertex, waiting, onward, head)
                waiting += 1
    for at in range(seen):
        room.cost[room.seen[at]] = np.inf
    return reached


@subroutine
def rise(costs: Floats, vertices: Numbers, at: int, cost: float, vertex: int) -> None:
    """Add a vertex to a heap that has `at` entries."""
    while at and costs[(at - 1) >> 1] > cost:
        parent = (at - 1) >> 1
        costs[at], vertices[at] = costs[parent], vertices[parent]
        at = parent
    costs[at], vertices[at] = cost, vertex


@subroutine
def sink(costs: Floats, vertices: Numbers, size: int) -> None:
    """Replace the heap's top with the entry just beyond its new size."""
    cost, vertex, at = costs[size], vertices[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1 + (costs[2 * at + 2] < costs[2 * at + 1])
        if costs[child] >= cost:
            break
        costs[at], vertices[at] = costs[child], vertices[child]
        at = child
    costs[at], vertices[at] = cost, vertex
