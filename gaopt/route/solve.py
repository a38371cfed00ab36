"""The stage: a dataset in, the best route out, or the trade-offs between routes."""

import csv
import math
import time
from collections.abc import Iterable
from dataclasses import replace
from threading import Event
from typing import Unpack

import numpy as np

from gaopt.effort import Effort
from gaopt.results.itinerary import Front, Itinerary, legs_along
from gaopt.route.methods import best_route, minimiser_for
from gaopt.route.orders import TOLERANCE, Order, RouteAnswer, Shape
from gaopt.route.posing import is_round_trip, pose, problem_for
from gaopt.route.problem import RouteProblem
from gaopt.route.sources import DatasetSource, as_dataset
from gaopt.settings.keywords import SolveKeywords
from gaopt.settings.places import tailored
from gaopt.settings.solve import SolveSettings
from gaopt.settings.trip_file import TripSource, read_trip
from matrixbuild import Dataset, InfeasibleError, InputError
from matrixbuild.common.progress import Progress, silent
from matrixbuild.common.settings import keywords_from
from matrixbuild.common.text import listing
from matrixbuild.errors import blaming

# Enough for any currency, and few enough to drop the rounding left by a sum of floats.
_MONEY_DECIMALS = 6


@keywords_from(SolveKeywords)
def solve(
    dataset: DatasetSource,
    *,
    trip: TripSource = None,
    progress: Progress = silent,
    cancel: Event | None = None,
    **settings: Unpack[SolveKeywords],
) -> Itinerary:
    """Find the best route through a dataset, its file, or a square array or frame of distances.

    `settings` are the keys of a trip file (docs/solving.md), and beat those in `trip`.
    Raises InputError for bad input and InfeasibleError if there is no route to offer.
    """
    wishes = read_trip(SolveSettings, trip, settings)
    places = tailored(as_dataset(dataset), wishes.places)
    began, effort = time.perf_counter(), wishes.effort(progress, cancel)
    problem, skipped = pose(places, wishes)
    answer = best_route(problem, wishes, effort)

    itinerary = _itinerary(problem, answer.order)
    if answer.fitness is not None:
        itinerary = replace(itinerary, objective="preferences", value=answer.fitness)
    itinerary = _with_bound(itinerary, answer.bound)
    return replace(
        itinerary,
        solver=answer.solver,
        satisfaction=answer.satisfaction,
        seed=wishes.seed,
        seconds=time.perf_counter() - began,
        skipped=skipped,
        warnings=itinerary.warnings + _search_warnings(answer, itinerary, effort),
    )


@keywords_from(SolveKeywords)
def evaluate(
    dataset: DatasetSource,
    route: Iterable[str | int],
    *,
    trip: TripSource = None,
    **settings: Unpack[SolveKeywords],
) -> Itinerary:
    """Score a route given as ids or names. Repeat the first place last for a round trip."""
    from gaopt.route.paper.neighbourhoods import route_entropy

    wishes = read_trip(SolveSettings, trip, settings)
    places = tailored(as_dataset(dataset), wishes.places)
    rows = _rows_along(places, route)
    returns = len(rows) > 1 and rows[0] == rows[-1]
    rows = rows[:-1] if returns else rows
    _check_visits(places, rows)
    shape = Shape(closed=returns or is_round_trip(places, wishes))
    itinerary = _itinerary(problem_for(places, rows, shape, wishes), np.arange(len(rows)))

    warnings = list(itinerary.warnings)
    if len(rows) < len(places):
        warnings.append(f"the route visits {len(rows)} of the {len(places)} places")
    if itinerary.budget_left is not None and itinerary.budget_left < 0:
        warnings.append(f"the route is {-itinerary.budget_left:.2f} over budget")
    return replace(itinerary, entropy=route_entropy(places, rows), warnings=tuple(warnings))


@keywords_from(SolveKeywords)
def pareto(
    dataset: DatasetSource,
    *,
    trip: TripSource = None,
    progress: Progress = silent,
    cancel: Event | None = None,
    **settings: Unpack[SolveKeywords],
) -> Front:
    """List the routes that no other beats on distance, time and cost together.

    It takes the settings of `solve`. Above 13 places the list is a sample.
    """
    from gaopt.route.goals.front import FRONT_LIMIT, sampled_front, whole_front

    wishes = read_trip(SolveSettings, trip, settings)
    problem, skipped = pose(tailored(as_dataset(dataset), wishes.places), wishes)
    minimiser = minimiser_for(problem, wishes, wishes.effort(progress, cancel))
    exact = len(problem) <= FRONT_LIMIT
    orders = (whole_front if exact else sampled_front)(problem, minimiser)
    return Front(
        tuple(replace(_itinerary(problem, order), skipped=skipped) for order in orders), exact
    )


def _itinerary(problem: RouteProblem, order: Order) -> Itinerary:
    dataset, budget = problem.dataset, problem.budget
    rows = problem.rows[order].tolist()
    rows += rows[:1] if problem.shape.closed else []
    legs = legs_along(dataset, rows)
    for leg in legs:
        if math.isinf(leg.distance_km + leg.duration_min + leg.cost):
            ends = (dataset.label(dataset.index(end)) for end in (leg.origin, leg.destination))
            raise InfeasibleError(f"there is no route from {' to '.join(ends)}")

    cost = round(math.fsum(leg.cost for leg in legs), _MONEY_DECIMALS)
    value = float(problem.values(order))
    doubts = {
        "a route of no length has no finite fitness": math.isinf(value),
        "some fares are unknown, and the cost leaves them out": dataset.about.fares_unknown,
    }
    return Itinerary(
        route=tuple(dataset.ids[row] for row in rows),
        names=tuple(dataset.names[row] for row in rows),
        legs=legs,
        distance_km=math.fsum(leg.distance_km for leg in legs),
        duration_min=math.fsum(leg.duration_min for leg in legs),
        cost=cost,
        currency=dataset.currency,
        estimated=dataset.estimated,
        objective=problem.objective,
        value=value,
        budget=budget,
        budget_left=None if budget is None else round(budget - cost, _MONEY_DECIMALS),
        warnings=tuple(doubt for doubt, holds in doubts.items() if holds),
        dataset=dataset,
    )


def _rows_along(dataset: Dataset, route: Iterable[str | int]) -> list[int]:
    if isinstance(route, str):
        lines = csv.reader(route.splitlines(), skipinitialspace=True)
        route = [stop for line in lines for stop in line if stop.strip()]
    if not isinstance(route, Iterable):
        raise InputError(f"`route` takes a list of ids or names, not {type(route).__name__}")
    with blaming("route"):
        return [dataset.index(place) for place in route]


def _check_visits(dataset: Dataset, rows: list[int]) -> None:
    if not rows:
        raise InputError("the route is empty")
    if repeated := [dataset.label(int(row)) for row in np.flatnonzero(np.bincount(rows) > 1)]:
        raise InputError(f"the route visits {listing(repeated)} more than once")


def _with_bound(itinerary: Itinerary, bound: float | None) -> Itinerary:
    value = itinerary.value
    if bound is not None and math.isclose(bound, value, rel_tol=TOLERANCE):
        return replace(itinerary, optimal=True, bound=value, gap=0.0)
    if bound is None or math.isinf(bound):
        return itinerary
    return replace(itinerary, bound=bound, gap=abs(value - bound) / max(value, bound))


def _search_warnings(answer: RouteAnswer, itinerary: Itinerary, effort: Effort) -> tuple[str, ...]:
    if itinerary.optimal or effort.seconds_left:
        return answer.warnings
    cause = "interrupted" if effort.interrupted else "the time limit ended the search"
    return (*answer.warnings, f"{cause}; this is the best route so far")
