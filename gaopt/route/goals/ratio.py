"""The paper's fitness, (1 - cost / budget) / weight, by Dinkelbach's method.

A ratio is no sum over legs. But a route is fitter than F exactly when its
cost + F * budget * weight is below the budget, and that is a sum.
"""

import math

import numpy as np

from gaopt.route.goals.budget import lightest_affordable
from gaopt.route.goals.feasibility import cheapest_route, route_of
from gaopt.route.minimiser import Minimiser, priced
from gaopt.route.orders import TOLERANCE, Order
from gaopt.route.problem import RouteProblem


def fittest(problem: RouteProblem, minimiser: Minimiser) -> tuple[Order, float]:
    """A route, and a fitness that no route exceeds."""
    budget = problem.budget
    if not budget or not problem.cost.any():
        lightest = lightest_affordable(problem, minimiser)
        return route_of(lightest), _over(1.0, lightest.bound)

    best = cheapest_route(problem, minimiser)
    fitness = float(problem.values(best))
    # What the latest search showed: no route's sum at this fitness is below this total.
    tried_fitness, least_total = 0.0, 0.0
    with minimiser.effort.interruptible():
        while math.isfinite(fitness) and (minimiser.exact or minimiser.effort.seconds_left):
            if fitness <= 0:
                # The cheapest route spends the whole budget, so every affordable one scores 0.
                return best, simple_ceiling(problem, minimiser)
            weights = priced(problem.leg_weights, fitness * budget, problem.cost)
            found = minimiser.find(weights, share=0.6)
            if found.length >= budget * (1 - TOLERANCE):
                found = minimiser.settle(weights, found)
            del weights
            tried_fitness, least_total = fitness, found.bound
            if found.order is None or found.length >= budget * (1 - TOLERANCE):
                break
            best, fitness = found.order, float(problem.values(found.order))

    shortfall = 1 - least_total / budget
    if shortfall <= TOLERANCE or math.isinf(fitness):
        return best, fitness
    return best, tried_fitness + _over(shortfall, minimiser.floor(problem.leg_weights))


def simple_ceiling(problem: RouteProblem, minimiser: Minimiser) -> float:
    """The fitness of a route that would be both the cheapest and the lightest."""
    least_cost = minimiser.floor(problem.without_missing(problem.cost)) if problem.budget else 0.0
    left = 1 - least_cost / (problem.budget or np.inf)
    return _over(left, minimiser.floor(problem.leg_weights)) if left > TOLERANCE else 0.0


def _over(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator > 0 else math.inf
