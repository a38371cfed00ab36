"""How boldly the search moves, for each aim."""

from typing import NamedTuple

from gaopt.trip.problem.problem import TripProblem


class Temper(NamedTuple):
    """Temperatures and costs are in usual visits."""

    hot: float
    cold: float
    travel_costs: tuple[float, float]  # of a visit's time spent travelling; a child takes one
    powers: tuple[float, ...]  # a step rates sights by one of these powers of their score,
    noises: tuple[float, ...]  # blurred by one of these deviations
    steps_per_day: int  # of annealing for each child, if that makes more than the least
    least_work: int  # the steps that even a search among few sights may take,
    least_patience: int  # and its generations without a gain


FOR_SCORE = Temper(
    hot=0.25,
    cold=0.05,
    travel_costs=(0.05, 0.3),
    powers=(1, 2, 3, 4, 5),
    noises=(0.15, 0.3, 0.6, 1.0),
    steps_per_day=0,
    least_work=110_000,
    least_patience=20,
)
# Worth is a power of the score already, and a few minutes of travel decide between two plans.
FOR_WORTH = Temper(
    hot=0.08,
    cold=0.012,
    travel_costs=(0.0, 0.15),
    powers=(0.75, 1, 1.5, 2, 3),
    noises=(0.05, 0.1, 0.2, 0.5),
    steps_per_day=28,
    least_work=36_000,
    least_patience=7,
)


def temper_of(problem: TripProblem) -> Temper:
    return FOR_WORTH if problem.terms else FOR_SCORE
