"""The routes that no other beats on distance, time and cost together."""

from itertools import product

import numpy as np

from gaopt.route.exact.labels import RouteLabels, efficient_routes, unbeaten
from gaopt.route.goals.feasibility import cheapest_route
from gaopt.route.minimiser import Minimiser
from gaopt.route.orders import Order
from gaopt.route.problem import RouteProblem
from matrixbuild.common.arrays import Floats

FRONT_LIMIT = 13
_WEIGHT_STEPS = 5
# Lets a factor with no weight break ties, so that the route found is not beaten on it alone.
_LEAST_WEIGHT = 1e-4


def whole_front(problem: RouteProblem, minimiser: Minimiser) -> list[Order]:
    cheapest_route(problem, minimiser)
    criteria, units = _in_whole_units(problem)
    # Each leg's rounding can add half a unit; the exact test of the budget comes after.
    most = problem.spending_limit / units[2] + len(problem)

    def affordable(labels: RouteLabels) -> RouteLabels:
        return labels[labels.totals[:, 2] <= most]

    return _affordable(problem, efficient_routes(criteria, problem.shape, affordable))


def sampled_front(problem: RouteProblem, minimiser: Minimiser) -> list[Order]:
    """The best routes for a grid of weights, less those that another of them beats."""
    routes, effort = [cheapest_route(problem, minimiser)], minimiser.effort
    grid = [mix for mix in product(range(_WEIGHT_STEPS + 1), repeat=3) if sum(mix) == _WEIGHT_STEPS]
    with effort.interruptible():
        for done, mix in enumerate(grid):
            if not effort.seconds_left:
                break
            effort.progress("Weightings searched", done, len(grid))
            distance, time, cost = (weight + _LEAST_WEIGHT for weight in mix)
            found = minimiser.find(problem.blend((distance, time, cost)), 1 / (len(grid) - done))
            routes += [] if found.order is None else [found.order]
    orders = np.array(_affordable(problem, routes))
    criteria, _ = _in_whole_units(problem)
    totals = np.column_stack([problem.shape.totals(matrix, orders) for matrix in criteria])
    return list(orders[unbeaten(totals)])


def _affordable(problem: RouteProblem, routes: list[Order]) -> list[Order]:
    return [order for order in routes if problem.affords(order)]


def _in_whole_units(problem: RouteProblem) -> tuple[list[Floats], list[float]]:
    """Legs to eleven digits, as whole numbers: equal routes then sum to exactly equal totals."""
    factors = (problem.distance, problem.duration, problem.cost)
    largest = [matrix.max(where=~problem.missing, initial=0) or 1.0 for matrix in factors]
    units = [10.0 ** (np.floor(np.log10(size)) - 10) for size in largest]
    return [
        np.round(problem.without_missing(matrix) / unit)
        for matrix, unit in zip(factors, units, strict=True)
    ], units
