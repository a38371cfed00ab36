"""First routes: randomised greedy, then improved by segment exchange and reversal."""

from typing import NamedTuple

import numpy as np

from gaopt.chance import Stream, below
from gaopt.route.graph import Graph
from matrixbuild.common.kernels import Ints, subroutine

_ODDS_AGAINST_SKIPPING = 5
# Where direction matters, pricing a reversal takes a step for each leg in it.
_LONGEST_DIRECTED_REVERSAL = 50


class StartingRoute(NamedTuple):
    """A route under improvement, and a stack of the nodes still worth a look."""

    order: Ints
    position: Ints
    waiting: Ints
    is_waiting: Ints

    @classmethod
    def blank(cls, count: int) -> "StartingRoute":
        return cls(*np.empty((4, count), np.int64))


@subroutine
def build_greedily(graph: Graph, draft: StartingRoute, stream: Stream) -> None:
    """Walk to the nearest unvisited node, now and then passing one over."""
    order, position = draft.order, draft.position
    count = len(order)
    for node in range(count):
        order[node] = position[node] = node
    _swap(draft, 0, below(stream, count))
    for filled in range(1, count):
        here, chosen = order[filled - 1], -1
        for rank in range(graph.near.shape[1]):
            at = position[graph.near[2 * here + 1, rank]]
            if at >= filled:
                chosen = at
                if below(stream, _ODDS_AGAINST_SKIPPING):
                    break
        if chosen < 0:
            cheapest = 1 << 62
            for at in range(filled, count):
                if graph.cost[here, order[at]] < cheapest:
                    chosen, cheapest = at, graph.cost[here, order[at]]
        _swap(draft, filled, chosen)


@subroutine
def improve(graph: Graph, draft: StartingRoute, stream: Stream) -> None:
    """Where direction matters only half of the routes try reversals, which keeps them varied."""
    reverses = not graph.directed or below(stream, 2) == 0
    count = len(draft.order)
    for node in range(count):
        slot = below(stream, node + 1)
        draft.waiting[node] = draft.waiting[slot]
        draft.waiting[slot], draft.is_waiting[node] = node, 1
    left = count
    while left:
        left -= 1
        node = draft.waiting[left]
        draft.is_waiting[node] = 0
        if reverses:
            left = _try_reversal(graph, draft, node, left)
        if not draft.is_waiting[node]:
            left = _try_exchange(graph, draft, node, left)


@subroutine
def _try_exchange(graph: Graph, draft: StartingRoute, node: int, left: int) -> int:
    """Swap the two segments after `node` if that pays; return how many nodes now wait."""
    cost, near, near_cost, _ = graph
    order, position = draft.order, draft.position
    count = len(order)
    first = _wrap(position[node] + 1, count)
    for rank in range(near.shape[1]):
        gain = cost[node, order[first]] - near_cost[2 * node + 1, rank]
        if gain <= 0:
            break
        second = position[near[2 * node + 1, rank]]
        first_end = order[second - 1]
        gain += cost[first_end, order[second]]
        first_size = _wrap(second - first, count)
        for next_rank in range(near.shape[1]):
            gain_so_far = gain - near_cost[2 * first_end + 1, next_rank]
            if gain_so_far <= 0:
                break
            rest = position[near[2 * first_end + 1, next_rank]]
            second_size = _wrap(rest - first, count) - first_size
            second_end = order[rest - 1]
            closing = cost[second_end, order[first]] - cost[second_end, order[rest]]
            if second_size > 0 and gain_so_far > closing:
                for at in (first, second, rest):
                    left = _wake(draft, at, left)
                # Swapping any two of the three segments gives the same route.
                rest_size = count - first_size - second_size
                if first_size > max(second_size, rest_size):
                    first, first_size, second_size = second, second_size, rest_size
                elif second_size > rest_size:
                    first, first_size, second_size = rest, rest_size, first_size
                _reverse(draft, first, first_size)
                _reverse(draft, first + first_size, second_size)
                _reverse(draft, first, first_size + second_size)
                return left
    return left


@subroutine
def _try_reversal(graph: Graph, draft: StartingRoute, node: int, left: int) -> int:
    """Make a 2-opt move at either leg of `node` if that pays; return how many nodes now wait."""
    cost, near, near_cost, directed = graph
    order, position = draft.order, draft.position
    count = len(order)
    for side in range(2):
        port, cut = 2 * node + side, _wrap(position[node] + side, count)
        for rank in range(near.shape[1]):
            if near_cost[port, rank] >= cost[order[cut - 1], order[cut]]:
                break
            first, rest = cut, _wrap(position[near[port, rank]] + side, count)
            size = _wrap(rest - first, count)
            if 2 * size > count:
                first, rest, size = rest, first, count - size
            if size < 2 or (directed and size > _LONGEST_DIRECTED_REVERSAL):
                continue
            before, head, tail, after = order[first - 1], order[first], order[rest - 1], order[rest]
            gain = cost[before, head] + cost[tail, after] - cost[before, tail] - cost[head, after]
            for step in range(1, size if directed else 0):
                at = _wrap(first + step, count)
                gain += cost[order[at - 1], order[at]] - cost[order[at], order[at - 1]]
            if gain > 0:
                left = _wake(draft, rest, _wake(draft, first, left))
                _reverse(draft, first, size)
                return left
    return left


@subroutine
def _wake(draft: StartingRoute, at: int, left: int) -> int:
    """Look again at both ends of the leg that arrives at a position."""
    for node in (draft.order[at - 1], draft.order[at]):
        if not draft.is_waiting[node]:
            draft.waiting[left], draft.is_waiting[node] = node, 1
            left += 1
    return left


@subroutine
def _reverse(draft: StartingRoute, first: int, size: int) -> None:
    count = len(draft.order)
    for step in range(size // 2):
        _swap(draft, _wrap(first + step, count), _wrap(first + size - 1 - step, count))


@subroutine
def _swap(draft: StartingRoute, here: int, there: int) -> None:
    order, position = draft.order, draft.position
    order[here], order[there] = order[there], order[here]
    position[order[here]], position[order[there]] = here, there


@subroutine
def _wrap(at: int, count: int) -> int:
    """`at % count` for a position at most one lap out, without the cost of dividing."""
    return at + count if at < 0 else at - count if at >= count else at
