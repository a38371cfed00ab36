"""The least weight within a spending limit, proved by dynamic programming."""

import numpy as np

from gaopt.effort import Effort
from gaopt.route.exact.labels import RouteLabels, efficient_routes
from gaopt.route.exact.subsets import Middle, finishing_weights
from gaopt.route.orders import TOLERANCE, Found, Shape
from matrixbuild.common.arrays import Floats

# Caps memory near 1 GB. Past it the least promising labels go, and the bound says so.
_MOST_LABELS = 600_000
_LABELS_WHEN_HURRIED = 2_000


def shortest_within(
    weights: Floats,
    shape: Shape,
    effort: Effort,
    incumbent: Found,
    limit: tuple[Floats, float],
    price: float,
) -> Found:
    """Beat or confirm an affordable `incumbent`. `price` turns cost into weight, for bounds."""
    cost, most = limit
    least_weight, least_cost, least_priced = (
        finishing_weights(Middle.of(matrix, shape))
        for matrix in (weights, cost, weights + price * cost if price else weights)
    )
    unexplored = np.inf

    def prune(labels: RouteLabels) -> RouteLabels:
        nonlocal unexplored
        state = labels.place, labels.unvisited | 1 << labels.place
        weight, spent = labels.totals.T
        bound = weight + np.maximum(
            least_weight[state], least_priced[state] - price * (most - spent)
        )
        hopeful = np.flatnonzero(
            (spent + least_cost[state] <= most) & (bound < incumbent.length * (1 - TOLERANCE))
        )
        room = _MOST_LABELS if effort.seconds_left else _LABELS_WHEN_HURRIED
        if len(hopeful) > room:
            hopeful = hopeful[np.argpartition(bound[hopeful], room)]
            unexplored = min(unexplored, bound[hopeful[room]])
        return labels[hopeful[:room]]

    order, length = incumbent.order, incumbent.length
    for route in efficient_routes((weights, cost), shape, prune):
        if shape.total(cost, route) <= most and shape.total(weights, route) < length:
            order, length = route, shape.total(weights, route)
    return Found(order, length, min(length, max(incumbent.bound, float(unexplored))))
