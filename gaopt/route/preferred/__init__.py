"""The route that a learned traveller likes best."""

from collections.abc import Sequence

from gaopt.effort import Effort
from gaopt.preferences.context import outside_warning
from gaopt.preferences.settings import PreferenceSettings
from gaopt.route.orders import Order, RouteAnswer
from gaopt.route.preferred import exact
from gaopt.route.preferred.fitness import BestPath, Fitness
from gaopt.route.preferred.local import LocalSearch
from gaopt.route.preferred.paths import Paths
from gaopt.route.preferred.tangents import follow_tangents, leg_weights, slope_at
from gaopt.route.preferred.traveller import Traveller, traveller_for
from gaopt.route.problem import RouteProblem
from matrixbuild import InfeasibleError


def best_for_traveller(
    problem: RouteProblem, settings: PreferenceSettings, effort: Effort, starts: Sequence[Order]
) -> RouteAnswer:
    """Maximise the article's Eq. 32 within the budget. The result is no worse than any start."""
    traveller = traveller_for(problem, settings)
    fitness = Fitness(problem, traveller, settings.weights)
    best = BestPath(fitness, Paths(problem, fitness.totals))
    for order in starts:
        best.offer(best.paths.path(order))

    optimal = False
    with effort.interruptible():
        with effort.share(0.7) as part:
            optimal = exact.prove(best, part)
        if not optimal and effort.seconds_left:
            follow_tangents(problem, best, effort)
            LocalSearch(best, leg_weights(problem, best, slope_at(best.path, best)), effort).run()
    if not best.allowed:
        raise _infeasible(problem, proved=optimal)

    satisfaction = float(fitness.satisfaction(best.paths.along(best.path)[:-1])[0])
    warnings = (*traveller.warnings, *_extrapolations(problem, traveller, best.path))
    value = best.rank[1]
    bound, solver = (value, "exact") if optimal else (None, "preferences")
    return RouteAnswer(best.paths.order(best.path), bound, solver, value, satisfaction, warnings)


def _extrapolations(problem: RouteProblem, traveller: Traveller, path: Order) -> list[str]:
    warnings = []
    for name, measure in traveller.measures.items():
        value = measure.scale * float(Paths(problem, [measure.total]).along(path)[0, 0])
        if traveller.seen[name].outside(value):
            warnings.append(f"this route's {outside_warning(traveller.seen[name], value)}")
    return warnings


def _infeasible(problem: RouteProblem, proved: bool) -> InfeasibleError:
    within = "" if problem.budget is None else f" within the budget of {problem.budget:,.2f}"
    verdict = "exists" if proved else "was found"
    return InfeasibleError(f"no route through every place{within} {verdict}", proved)
