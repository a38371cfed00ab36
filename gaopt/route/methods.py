"""Choosing and running the method that suits the objective and the solver asked for."""

from dataclasses import replace

from gaopt.effort import Effort
from gaopt.preferences.settings import PreferenceSettings
from gaopt.route.exact.subsets import EXACT_LIMIT
from gaopt.route.goals.budget import lightest_affordable
from gaopt.route.goals.feasibility import cheapest_route, route_of
from gaopt.route.goals.ratio import fittest, simple_ceiling
from gaopt.route.minimiser import Minimiser
from gaopt.route.orders import RouteAnswer
from gaopt.route.problem import RouteProblem
from gaopt.settings.solve import SolveSettings
from matrixbuild import InfeasibleError, InputError


def best_route(problem: RouteProblem, settings: SolveSettings, effort: Effort) -> RouteAnswer:
    minimiser = minimiser_for(problem, settings, effort)
    if settings.preferences:
        return _preferred(problem, settings.preferences, minimiser)
    if settings.solver == "paper":
        return _published(problem, settings, minimiser)
    return _optimised(problem, minimiser)


def minimiser_for(problem: RouteProblem, settings: SolveSettings, effort: Effort) -> Minimiser:
    small = len(problem) <= EXACT_LIMIT
    if settings.solver == "exact" and not small:
        raise InputError(
            f"the exact solver takes up to {EXACT_LIMIT} places, not {len(problem):,}; "
            "use `solver='eax'` with `prove=True`"
        )
    exact = small and settings.solver != "eax"
    return Minimiser(problem.shape, effort, exact, settings.prove and not exact)


def _optimised(problem: RouteProblem, minimiser: Minimiser) -> RouteAnswer:
    solver = "exact" if minimiser.exact else "eax"
    if problem.maximises:
        order, ceiling = fittest(problem, minimiser)
        return RouteAnswer(order, ceiling, solver)
    found = lightest_affordable(problem, minimiser)
    return RouteAnswer(route_of(found), found.bound, solver)


def _published(problem: RouteProblem, settings: SolveSettings, minimiser: Minimiser) -> RouteAnswer:
    """The paper's GA finds the route. It knows no bound, so the other solvers supply one."""
    from gaopt.route.paper.ga import search

    order = search(problem, settings.paper, minimiser.effort)
    if not problem.affords(order) or problem.shape.totals(problem.missing, order):
        cheapest_route(problem, minimiser)
        raise InfeasibleError(
            "none found by the published GA, though a feasible route exists; use `solver='auto'`",
            proved=False,
        )
    if minimiser.exact or minimiser.proves:
        return RouteAnswer(order, _optimised(problem, minimiser).bound, "paper")
    if problem.maximises:
        return RouteAnswer(order, simple_ceiling(problem, minimiser), "paper")
    return RouteAnswer(order, minimiser.floor(problem.leg_weights), "paper")


def _preferred(
    problem: RouteProblem, settings: PreferenceSettings, minimiser: Minimiser
) -> RouteAnswer:
    from gaopt.route.preferred import best_for_traveller

    with minimiser.effort.share(0.5) as effort:
        seeder = replace(minimiser, effort=effort, proves=False)
        starts = [cheapest_route(problem, seeder)]
        for weights in ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (1.0, 1.0, 1.0)):
            order = seeder.find(problem.blend(weights), share=0.5).order
            if order is not None:
                starts.append(order)
    return best_for_traveller(problem, settings, minimiser.effort, starts)
