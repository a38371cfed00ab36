"""The Held-Karp bound: tolls on nodes push the cheapest arborescence towards a round trip.

Plain subgradient steps take thousands of rounds where places cluster. Here the tolls of a
whole cluster also move together, in proportion to the price of leaving it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gaopt.route.bounds.arborescence import CandidateLegs, Forest, cheapest_arborescence
from gaopt.route.circuit import FORBIDDEN
from gaopt.route.graph import Graph
from matrixbuild.common.arrays import Floats
from matrixbuild.common.kernels import Indices, Ints, kernel

_ROUNDS, _STEPS = 3, 20
# First strides, as shares of the usual gap between a node's legs and of a cluster's price.
_NODE_STRIDE, _CLUSTER_STRIDE = 0.4, 0.35
_LAST_STRIDE = 0.03
_MOMENTUM = 0.6
_MOST_WANTED = 4
# A round does not count if this share of its rise is lost once all legs are on offer.
_FALSE_RISE, _MOST_ROUNDS = 0.1, 12


class Climb(NamedTuple):
    toll: Ints
    best_toll: Ints
    parent: Ints  # [group]: the clusters, as in the first arborescence
    stride: Floats  # [group]: the change of toll for each leg too many into it
    excess: Floats  # [group]
    velocity: Floats  # [node]


def held_karp(graph: Graph, hurried: Callable[[], bool]) -> tuple[int, Ints, Ints]:
    """The bound, its tolls on arriving, and each node's cheapest way out with those tolls.

    Tolls climb on the listed neighbours alone; only arborescences on all legs count as bounds.
    """
    cost, count = graph.cost, len(graph.cost)
    nodes = np.arange(count)
    every_leg, forest = CandidateLegs(nodes.astype(np.uint16)[None], cost), Forest.blank(count)
    toll = np.zeros(count, np.int64)
    bound, groups = cheapest_arborescence(every_leg, toll, forest)
    best = bound, toll.copy(), forest.paid[:count].copy()
    climb = _first_climb(graph, forest, groups, toll)
    targets = np.column_stack([graph.near[1::2], _wanted_by_others(graph)])
    decay = _LAST_STRIDE ** (1 / (_ROUNDS * _STEPS))
    first_bound, rounds = bound, 0
    for _ in range(_MOST_ROUNDS):
        if rounds == _ROUNDS or hurried():
            break
        targets = np.column_stack([targets, forest.way_out[:count].astype(np.uint16)])
        hoped = _climb(
            CandidateLegs(targets, cost[nodes[:, None], targets]), forest, climb, _STEPS, decay
        )
        bound = cheapest_arborescence(every_leg, toll, forest)[0] - int(toll.sum())
        if bound > best[0]:
            best = bound, toll.copy(), forest.paid[:count].copy()
        if hoped - bound > _FALSE_RISE * (hoped - first_bound):
            climb.stride[:] /= decay ** (_STEPS / 2)
        else:
            rounds += 1
    return best


def _wanted_by_others(graph: Graph) -> Indices:
    """More targets for each node: those that list it as a way in.

    A node or a district that no listed leg enters would see its toll fall without end.
    """
    # The farthest go first: they are the ways into a district.
    ways_in, ways_out = np.roll(graph.near[0::2], _MOST_WANTED, axis=1), graph.near[1::2]
    wanted = np.repeat(ways_out[:, :1], _MOST_WANTED, axis=1)
    origins, targets = ways_in.T.ravel(), np.arange(ways_in.size) % len(ways_in)
    unlisted = np.flatnonzero((ways_out[origins] != targets[:, None]).all(axis=1))
    unlisted = unlisted[origins[unlisted].argsort(kind="stable")]
    origins, targets = origins[unlisted], targets[unlisted]
    slots = np.arange(len(origins)) - origins.searchsorted(origins)
    room = slots < _MOST_WANTED
    wanted[origins[room], slots[room]] = targets[room]
    return wanted


def _first_climb(graph: Graph, forest: Forest, groups: int, toll: Ints) -> Climb:
    count, cheapest = len(toll), graph.near_cost[1::2, :4]
    gaps = cheapest[:, -1] - cheapest[:, 0]
    stride = _CLUSTER_STRIDE * forest.paid[:groups].astype(np.float64)
    stride[:count] = _NODE_STRIDE * gaps[gaps < FORBIDDEN // 2].sum() / count
    parent = forest.parent[:groups].copy()
    return Climb(toll, toll.copy(), parent, stride, np.empty(groups), np.zeros(count))


@kernel
def _climb(legs: CandidateLegs, forest: Forest, climb: Climb, steps: int, decay: float) -> int:
    """Return the best bound met, and leave its tolls in `climb.toll`."""
    toll, best_toll, parent, stride, excess, velocity = climb
    count, best = len(toll), -(1 << 62)
    for _ in range(steps):
        bound = cheapest_arborescence(legs, toll, forest)[0]
        for node in range(count):
            bound -= toll[node]
        if bound > best:
            best = bound
            for node in range(count):
                best_toll[node] = toll[node]
        for group in range(len(parent)):
            excess[group] = -1.0 if group < count else 0.0
        for node in range(count):
            excess[forest.way_out[node] & 0xFFFF] += 1
        for group in range(len(parent)):
            if parent[group] != group:
                excess[parent[group]] += excess[group]
        for group in range(len(parent) - 1, -1, -1):
            inherited = excess[parent[group]] if parent[group] != group else 0.0
            excess[group] = inherited + stride[group] * excess[group]
            stride[group] *= decay
        for node in range(count):
            velocity[node] = _MOMENTUM * velocity[node] + (1 - _MOMENTUM) * excess[node]
            toll[node] = int(max(-FORBIDDEN, min(toll[node] + velocity[node], FORBIDDEN)))
    for node in range(count):
        toll[node] = best_toll[node]
    return best
