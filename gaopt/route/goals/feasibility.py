"""Saying why there is no route, and whether that is proved."""

import math

from gaopt.route.minimiser import Minimiser
from gaopt.route.orders import Found, Order
from gaopt.route.problem import RouteProblem
from matrixbuild import InfeasibleError

_NOT_PROVED = "one may still exist: try `prove=True` or a longer `time_limit`"


def route_of(found: Found) -> Order:
    if found.order is not None:
        return found.order
    if math.isinf(found.bound):
        raise InfeasibleError(
            "proved impossible: with the legs that are missing, no route visits every place once; "
            "leave places out with `skip`, or free the start or end"
        )
    raise InfeasibleError(f"none found that avoids the missing legs; {_NOT_PROVED}", proved=False)


def cheapest_route(problem: RouteProblem, minimiser: Minimiser) -> Order:
    """The cheapest route found, or an error if even that is over budget."""
    cost = problem.without_missing(problem.cost)
    cheapest = minimiser.find(cost, share=0.5)
    if cheapest.length > problem.spending_limit:
        cheapest = minimiser.settle(cost, cheapest)
    order = route_of(cheapest)
    if cheapest.length <= problem.spending_limit:
        return order

    def money(amount: float | None) -> str:
        figure = f"{amount:.3f}".rstrip("0").rstrip(".")
        return f"{figure} {problem.dataset.currency}".strip()

    budget = f"the budget of {money(problem.budget)}"
    if cheapest.optimal:
        raise InfeasibleError(
            f"proved impossible within {budget}: the cheapest route costs {money(cheapest.length)}"
        )
    found = f"the cheapest found costs {money(cheapest.length)}"
    if cheapest.bound > problem.spending_limit:
        raise InfeasibleError(
            f"proved impossible within {budget}: "
            f"every route costs at least {money(cheapest.bound)}, and {found}"
        )
    raise InfeasibleError(f"none found within {budget}: {found}; {_NOT_PROVED}", proved=False)
