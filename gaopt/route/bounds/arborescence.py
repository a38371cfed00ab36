"""The cheapest 1-arborescence: every node takes one leg out, and all legs lead to the root.

A round trip is one, so its cost is a bound. Found by contracting cycles along a growing
path (Edmonds 1967; Gabow, Galil, Spencer and Tarjan 1986). The root is node 0.
"""

from typing import NamedTuple

import numpy as np

from matrixbuild.common.kernels import Indices, Ints, kernel, signed, subroutine

_FAR = 1 << 62
_UNSEEN, _ROOTED = -1, -2


class CandidateLegs(NamedTuple):
    """The legs on offer. With a single row of targets, every origin shares it."""

    targets: Indices  # [origin, rank]
    cost: Ints  # [origin, rank]


class Forest(NamedTuple):
    """Groups are the nodes, then each cycle of groups as it is contracted."""

    parent: Ints  # [group]: the group that swallowed it, or itself
    outermost: Ints  # [group]: a short cut towards the top of `parent`
    paid: Ints  # [group]: the price of leaving it, beyond what its parts have paid
    way_out: Ints  # [group]: its chosen leg, as origin << 16 | target
    depth: Ints  # [group]: its place on the path, or _UNSEEN or _ROOTED
    path: Ints
    offers_from: Ints  # [place on the path]: where that group's offers start
    slot: Ints  # [node]: which of the offers being gathered leads to it, or -1
    offers: Ints  # [index]: remaining cost and leg, for the contracted groups on the path

    @classmethod
    def blank(cls, count: int) -> "Forest":
        # The worst case; memory that is never touched is never taken.
        offers = np.empty((count * count // 4 + 3 * count, 2), np.int64)
        parent, outermost, paid, way_out, depth, path, starts, slot = np.full((8, 2 * count), -1)
        return cls(parent, outermost, paid, way_out, depth, path, starts, slot, offers)


@kernel
def cheapest_arborescence(legs: CandidateLegs, toll: Ints, forest: Forest) -> tuple[int, int]:
    """Return its cost, with a toll on arriving at each node, and the number of groups.

    Afterwards `forest.way_out` holds each node's leg. Every node must be able to reach the root.
    """
    parent, outermost, paid, way_out, depth, path, offers_from, _, _ = forest
    count = groups = len(toll)
    for group in range(2 * count):
        parent[group], outermost[group], depth[group] = group, group, _UNSEEN
    for node in range(count):
        row, cheapest, chosen = min(node, len(legs.targets) - 1), _FAR, 0
        for rank in range(legs.cost.shape[1]):
            target = signed(legs.targets[row, rank])
            price = legs.cost[node, rank] + toll[target]
            if price < cheapest and target != node:
                cheapest, chosen = price, target
        paid[node], way_out[node] = cheapest, node << 16 | chosen
    depth[0] = _ROOTED

    for start in range(count):
        group, length = _outermost(outermost, start), 0
        offers_from[0] = 0
        while depth[group] != _ROOTED:
            if depth[group] == _UNSEEN:
                offers_from[length + 1] = offers_from[length]
            else:
                _contract(legs, toll, forest, depth[group], length, groups)
                length, group, groups = depth[group], groups, groups + 1
            path[length], depth[group] = group, length
            group, length = _outermost(outermost, way_out[group] & 0xFFFF), length + 1
        for place in range(length):
            depth[path[place]] = _ROOTED

    total = 0
    for group in range(groups - 1, -1, -1):
        total += paid[group]
        if group >= count and depth[group] != _UNSEEN:
            # The leg that leaves a cycle replaces the choices of all the parts that it leaves.
            part = way_out[group] >> 16
            while part != group:
                way_out[part], depth[part], part = way_out[group], _UNSEEN, parent[part]
    return total, groups


@subroutine
def _contract(
    legs: CandidateLegs, toll: Ints, forest: Forest, first: int, last: int, cycle: int
) -> None:
    """Make one group of the end of the path, keeping its cheapest leg to each node outside."""
    parent, outermost, paid, way_out, _, path, offers_from, slot, offers = forest
    for place in range(first, last):
        parent[path[place]] = outermost[path[place]] = cycle
    begin = end = offers_from[first]
    # Offers are compacted in place, so those already there go before any are added.
    for place in range(first, last):
        for index in range(offers_from[place], offers_from[place + 1]):
            price, leg = offers[index, 0] - paid[path[place]], offers[index, 1]
            if _outermost(outermost, leg & 0xFFFF) != cycle:
                end = _offer(offers, slot, end, price, leg)
    for place in range(first, last):
        node = path[place]
        if node < len(toll):
            row = min(node, len(legs.targets) - 1)
            for rank in range(legs.cost.shape[1]):
                target = signed(legs.targets[row, rank])
                if _outermost(outermost, target) != cycle:
                    price = legs.cost[node, rank] + toll[target] - paid[node]
                    end = _offer(offers, slot, end, price, node << 16 | target)
    cheapest, chosen = _FAR, 0
    for index in range(begin, end):
        slot[offers[index, 1] & 0xFFFF] = -1
        if offers[index, 0] < cheapest:
            cheapest, chosen = offers[index, 0], offers[index, 1]
    paid[cycle], way_out[cycle], offers_from[first + 1] = cheapest, chosen, end


@subroutine
def _offer(offers: Ints, slot: Ints, end: int, price: int, leg: int) -> int:
    index = slot[leg & 0xFFFF]
    if index < 0:
        slot[leg & 0xFFFF], offers[end, 0], offers[end, 1] = end, price, leg
        return end + 1
    if price < offers[index, 0]:
        offers[index, 0], offers[index, 1] = price, leg
    return end


@subroutine
def _outermost(outermost: Ints, node: int) -> int:
    group = np.uint16(outermost[np.uint16(node)])
    while outermost[group] != group:
        outermost[group] = outermost[np.uint16(outermost[group])]
        group = np.uint16(outermost[group])
    outermost[np.uint16(node)] = group
    return signed(group)
