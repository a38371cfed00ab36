"""A genetic search over plans, whose children are improved by annealed ruin and refill."""

from gaopt.effort import Effort
from gaopt.trip.problem.clock import with_best_breaks
from gaopt.trip.problem.problem import Tours, TripProblem
from gaopt.trip.solve import exact
from gaopt.trip.solve.gaps import fill
from gaopt.trip.solve.search.depth import Depth


def choose(problem: TripProblem, effort: Effort, depth: Depth = Depth.THOROUGH) -> Tours | None:
    """The best plan found, which may lack must-sees, or None if none has all meals and ends."""
    if exact.is_small(problem):
        tours = exact.best_tours(problem)
    else:
        from gaopt.trip.solve.search.evolve import search

        tours = search(problem, effort, depth)
        tours = tours and fill(problem, tours)
    return tours and [with_best_breaks(problem, day, tour) for day, tour in enumerate(tours)]
