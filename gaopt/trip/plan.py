"""`gaopt.plan` takes a trip through the rooms: request, problem, solve, explain, schedule."""

import time
from dataclasses import replace
from functools import cache
from math import inf
from pathlib import Path
from threading import Event
from typing import Unpack

from gaopt.effort import Effort
from gaopt.results.plan import HotelChoice, Plan
from gaopt.settings.keywords import PlanKeywords
from gaopt.settings.plan import PlanSettings
from gaopt.settings.trip_file import TripSource, read_trip
from gaopt.trip.explain.audit import faults_in
from gaopt.trip.explain.conflicts import explain_failure, refuse_bad_bookings, refuse_hopeless
from gaopt.trip.explain.reasons import explain_skipped, hopeless_stops
from gaopt.trip.explain.remedies import try_skipped_sights
from gaopt.trip.problem.outline import with_earlier_plan
from gaopt.trip.problem.problem import TripProblem
from gaopt.trip.problem.solution import Solution
from gaopt.trip.request.hotels import hotels_to_compare
from gaopt.trip.request.orienteering import load_for_planning
from gaopt.trip.request.trip import Reason, Trip, resolve
from gaopt.trip.schedule.whole_plan import as_plan
from gaopt.trip.solve.hotel_choice import compare_hotels
from gaopt.trip.solve.steps import solve
from matrixbuild import Dataset, WayfareError
from matrixbuild.common.progress import Progress, silent
from matrixbuild.common.settings import keywords_from

# The share of a time limit for the plan itself. The rest is for what it would take to add a sight.
PLANNING_SHARE = 0.85


@keywords_from(PlanKeywords)
def plan(
    dataset: Dataset | str | Path,
    *,
    trip: TripSource = None,
    progress: Progress = silent,
    cancel: Event | None = None,
    at_most_s: float = inf,
    **settings: Unpack[PlanKeywords],
) -> Plan:
    """Choose and schedule places for the highest score, and then for even days and little travel.

    `settings` are the keys of a trip file (docs/planning.md), and beat those in `trip`.
    Setting `cancel` from another thread returns the best plan so far.
    `at_most_s` cuts a search short as `time_limit` does, but never makes one longer.
    Raises InputError for bad input and InfeasibleError if the must-sees do not fit.
    """
    wishes = read_trip(PlanSettings, trip, settings)
    places = load_for_planning(dataset)
    began, effort = time.perf_counter(), wishes.effort(progress, cancel)
    effort.is_generous = wishes.time_limit is not None
    effort.deadline = min(effort.deadline, time.monotonic() + at_most_s)
    asked = resolve(places, wishes)
    refuse_bad_bookings(asked)
    result = _from_best_hotel(asked, effort) if wishes.choose_hotel else _planned(asked, effort)
    if effort.interrupted:
        warnings = (*result.warnings, "interrupted; this is the best plan so far")
        result = replace(result, warnings=warnings)
    return replace(result, seconds=time.perf_counter() - began)


def _planned(trip: Trip, effort: Effort) -> Plan:
    problem = with_earlier_plan(trip, TripProblem.of(trip, trip.travel()))
    hopeless = hopeless_stops(trip, problem)
    refuse_hopeless(trip, problem, hopeless)
    with effort.share(PLANNING_SHARE if trip.settings.remedies else 1) as part:
        solution = solve(problem, part)
    if not solution or solution.missing:
        raise explain_failure(trip, problem, solution)
    return _explained(trip, solution, hopeless, effort)


def _from_best_hotel(trip: Trip, effort: Effort) -> Plan:
    dataset, hotels = trip.dataset, hotels_to_compare(trip.dataset, trip.settings)
    travel = trip.travel(also=hotels)

    @cache
    def trip_at(hotel: int) -> Trip:
        return resolve(dataset, trip.settings, hotel=hotel)

    def problem_at(hotel: int) -> TripProblem:
        return with_earlier_plan(trip_at(hotel), TripProblem.of(trip_at(hotel), travel))

    with effort.share(PLANNING_SHARE) as part:
        solutions = compare_hotels(hotels, cache(problem_at), part)
    if not solutions:
        return _planned(trip, effort)
    best, *runners_up = solutions
    hopeless = hopeless_stops(trip_at(best), solutions[best].problem)
    plans = {best: _explained(trip_at(best), solutions[best], hopeless, effort)}
    plans |= {hotel: as_plan(trip_at(hotel), solutions[hotel]) for hotel in runners_up}
    choices = tuple(
        HotelChoice(dataset.ids[row], dataset.names[row], its.score, its.duration_min, its.cost)
        for row, its in plans.items()
    )
    return replace(plans[best], hotel_choices=choices)


def _explained(trip: Trip, solution: Solution, hopeless: dict[int, Reason], effort: Effort) -> Plan:
    """The plan with a reason for each skipped sight, once it has passed its audit."""
    trials = try_skipped_sights(trip, solution, hopeless, effort)
    result = as_plan(trip, trials.solution, explain_skipped(trip, trials, hopeless))
    if faults := faults_in(result, trip):
        texts = "; ".join(map(str, faults))
        raise WayfareError(f"a bug in Wayfare: the plan fails its check: {texts}")
    return result
