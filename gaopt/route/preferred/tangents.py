"""Near one route the fitness is almost a sum over legs, which the edge assembly GA can solve."""

import numpy as np

from gaopt.effort import Effort
from gaopt.route.orders import Order
from gaopt.route.preferred.fitness import BestPath
from gaopt.route.problem import RouteProblem
from matrixbuild.common.arrays import Floats

ROUNDS = 6
# Slopes are taken over this share of each total, to feel a knot that lies close by.
REACH = 0.01


def follow_tangents(problem: RouteProblem, best: BestPath, effort: Effort) -> None:
    """Solve for the mean of the slopes met so far, which settles where a knot or budget binds."""
    from gaopt.route.eax.search import search

    slopes = [slope_at(best.path, best)]
    while len(slopes) <= ROUNDS and effort.seconds_left:
        weights = leg_weights(problem, best, np.mean(slopes, axis=0))
        with effort.share(0.4) as part:
            order = search(weights, problem.shape, part).order
        if order is None:
            return
        path = best.paths.path(order)
        best.offer(path)
        slopes.append(slope_at(path, best))
        if np.allclose(slopes[-1], np.mean(slopes[:-1], axis=0), rtol=0.01, atol=0):
            return


def slope_at(path: Order, best: BestPath) -> Floats:
    """The fitness lost per unit of each total, up to a scale; over budget, only cost counts."""
    totals = best.paths.along(path)[:-1]
    sizes = np.where(totals > 0, totals, 1.0)[:, 0]
    if totals[0, 0] > best.fitness.spending_limit:
        losses = np.eye(len(totals))[0]
    else:
        nudges = np.diag(REACH * sizes)
        losses = best.fitness(totals - nudges) - best.fitness(totals + nudges)
    return np.asarray(losses / (np.abs(losses).sum() or 1.0) / sizes)


def leg_weights(problem: RouteProblem, best: BestPath, slope: Floats) -> Floats:
    """Every route has as many legs, so all are raised alike until none is negative."""
    places = np.arange(len(problem))
    weights = np.empty(problem.missing.shape)
    for origin in places:
        weights[origin] = slope @ best.paths.between(np.full_like(places, origin), places)[:-1]
    weights -= weights.min()
    weights[problem.missing] = np.inf
    np.fill_diagonal(weights, 0)
    return weights
