"""Where to stay: the trip is planned from each promising hotel."""

from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from gaopt.effort import Effort
from gaopt.trip.problem.bounds import least_legs
from gaopt.trip.problem.clock import follow, is_complete, minutes_and_money, rehosted
from gaopt.trip.problem.model import Model
from gaopt.trip.problem.problem import END, Call, Tours
from gaopt.trip.solve import exact
from gaopt.trip.solve.passes import Choice, choose
from gaopt.trip.solve.search.depth import Depth

# So many of the hotels nearest to the sights get a quick plan, and the best a thorough one.
SKETCHED, FINALISTS = 16, 4
SKETCHING_SHARE = 0.4
# In finding the nearest hotels, a sight that no single leg reaches counts as this far.
FAR_MIN = 120.0


class Stay(NamedTuple):
    hotel: int
    model: Model
    choice: Choice


def compare_hotels(
    hotels: Sequence[int], model_at: Callable[[int], Model], effort: Effort
) -> list[Stay]:
    """The plans from the hotels that allow one, the best first. The models share one network."""
    first = model_at(hotels[0])
    if len(hotels) > (SKETCHED if exact.is_small(first.problem) else FINALISTS):
        with effort.share(SKETCHING_SHARE) as part:
            hotels = _promising(_nearest(first, hotels)[:SKETCHED], model_at, part)[:FINALISTS]
    stays = []
    for done, hotel in enumerate(hotels):
        model = model_at(hotel)
        with effort.share(1 / (len(hotels) - done)) as part:
            choice = choose(model, part)
        if choice and is_complete(model.problem, choice.tours):
            stays.append(Stay(hotel, model, choice))
    return sorted(stays, key=lambda stay: _rank(stay.model, stay.choice))


def _nearest(model: Model, hotels: Sequence[int]) -> list[int]:
    problem = model.problem
    minutes, sights = np.minimum(least_legs(problem)[0], FAR_MIN), slice(problem.sights)
    there_and_back = (minutes + minutes.T)[:, problem.place[sights]]
    remoteness = there_and_back @ problem.score[:, sights].max(axis=0)
    return sorted(hotels, key=lambda row: remoteness[model.network.place(row)])


def _promising(hotels: list[int], model_at: Callable[[int], Model], effort: Effort) -> list[int]:
    """Each hotel starts from the best plan so far, which spares it the luck of a fresh search."""
    ranks: dict[int, tuple[float, ...]] = {}
    best: Choice | None = None
    for hotel in hotels:
        model = model_at(hotel)
        if best:
            model = model.but(earlier=_moved(model, best.tours))
        choice = choose(model, effort, best.margins if best else (), Depth.NEAR)
        ranks[hotel] = _rank(model, choice)
        if ranks[hotel] == min(ranks.values()):
            best = choice
    return sorted(ranks, key=ranks.__getitem__)


def _moved(model: Model, tours: Tours) -> Tours:
    problem = model.problem
    return [
        rehosted(problem, day, [*tour[:-1], Call(END, problem.days[day].destination)])
        for day, tour in enumerate(tours)
    ]


def _rank(model: Model, choice: Choice | None) -> tuple[float, ...]:
    """The less, the better: the score first, then travel, then money."""
    problem = model.problem
    if not (choice and is_complete(problem, choice.tours)):
        return (inf,)
    days = [follow(problem, day, tour) for day, tour in enumerate(choice.tours)]
    minutes, money = np.sum([minutes_and_money(problem, day) for day in days], axis=0)
    return -model.worth(choice.tours)[1], round(minutes, 6), money
