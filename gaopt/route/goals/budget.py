"""The least total weight with the budget as a hard limit.

Cost is given a price in weight (Lagrangian relaxation), which is adjusted until the best route
at that price is no better than the two known routes on either side of the budget.
"""

from gaopt.route.goals.feasibility import cheapest_route, route_of
from gaopt.route.goals.relocation import spend_the_rest
from gaopt.route.minimiser import Minimiser, priced
from gaopt.route.orders import TOLERANCE, Found, Order, measured
from gaopt.route.problem import RouteProblem

_MOST_PRICES = 12


def lightest_affordable(problem: RouteProblem, minimiser: Minimiser) -> Found:
    weights, shape = problem.leg_weights, problem.shape
    lightest = minimiser.find(weights, share=1.0 if problem.budget is None else 0.5)
    if lightest.order is None or problem.affords(lightest.order):
        settled = minimiser.settle(weights, lightest)
        if problem.affords(route_of(settled)):
            return settled
        lightest = settled

    best, price = _adjust_price(problem, minimiser, lightest)
    if best.optimal:
        return best
    limit = problem.without_missing(problem.cost), problem.spending_limit
    with minimiser.effort.interruptible():
        order = spend_the_rest(weights, shape, minimiser.effort, route_of(best), limit)
        length = shape.total(weights, order)
        best = Found(order, length, min(best.bound, length))
        if not minimiser.exact:
            return minimiser.settle(weights, best, limit)
        from gaopt.route.exact.within_limit import shortest_within

        return shortest_within(weights, shape, minimiser.effort, best, limit, price)
    return best


def _adjust_price(
    problem: RouteProblem, minimiser: Minimiser, lightest: Found
) -> tuple[Found, float]:
    """The best affordable route met on the way, and the price that gave the tightest bound."""

    def weight(order: Order) -> float:
        return problem.shape.total(problem.leg_weights, order)

    def cost(order: Order) -> float:
        return problem.shape.total(problem.cost, order)

    over, within = route_of(lightest), cheapest_route(problem, minimiser)
    bound, best_price = lightest.bound, 0.0
    with minimiser.effort.interruptible():
        for _ in range(_MOST_PRICES):
            price = (weight(within) - weight(over)) / (cost(over) - cost(within))
            if price <= 0 or not minimiser.effort.seconds_left:
                break
            to_beat = weight(within) + price * cost(within)
            found = minimiser.find(priced(problem.cost, price, problem.leg_weights), share=0.4)
            if (relaxed := found.bound - price * problem.spending_limit) > bound:
                bound, best_price = relaxed, price
            if found.order is None or found.length >= to_beat * (1 - TOLERANCE):
                break
            if problem.affords(found.order):
                within = min(within, found.order, key=weight)
            else:
                over = found.order
    return measured(problem.leg_weights, problem.shape, within, bound), best_price
