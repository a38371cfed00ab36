"""`gaopt.plan` takes a trip through the rooms: request, problem, solve, explain, schedule."""

import time
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from math import inf
from pathlib import Path
from threading import Event
from typing import Any, Unpack

import numpy as np

from gaopt.effort import Effort
from gaopt.results.parts import Notes
from gaopt.results.plan import HotelChoice, Plan
from gaopt.settings.keywords import PlanKeywords
from gaopt.settings.places import tailored
from gaopt.settings.plan import PlanSettings
from gaopt.settings.trip_file import TripSource, id_of_trip, read_trip
from gaopt.trip.alternatives import with_alternatives
from gaopt.trip.explain.audit import faults_in
from gaopt.trip.explain.conflicts import (
    explain_failure,
    explain_walking,
    refuse_bad_bookings,
    refuse_hopeless,
)
from gaopt.trip.explain.reasons import explain_skipped, hopeless_stops
from gaopt.trip.explain.remedies import try_skipped_sights
from gaopt.trip.problem.posing import problem_of
from gaopt.trip.problem.problem import TripProblem
from gaopt.trip.problem.solution import Solution
from gaopt.trip.replan.changes import changes_to
from gaopt.trip.replan.earlier import EarlierPlan
from gaopt.trip.replan.keeping import kept
from gaopt.trip.request.hotels import hotels_to_compare
from gaopt.trip.request.orienteering import load_for_planning
from gaopt.trip.request.pace import MORE_WALKING
from gaopt.trip.request.trip import Trip, resolve
from gaopt.trip.schedule.whole_plan import as_plan
from gaopt.trip.solve.hotel_choice import compare_hotels
from gaopt.trip.solve.pass_choice import with_best_passes
from gaopt.trip.solve.steps import solve
from matrixbuild import Dataset, WayfareError
from matrixbuild.common.progress import Progress, silent
from matrixbuild.common.settings import keywords_from
from matrixbuild.modes.travel import Travel

# The share of a time limit for the plan itself. The rest is for what it would take to add a sight.
PLANNING_SHARE = 0.85
# Of that, the share for a plan without passes, from which those with them start.
SHARE_BEFORE_PASSES = 0.5
WALK_SLACK_KM = 0.001
CUT_SHORT = "the search was cut short, so there may be a better plan"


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
    """Choose and schedule the places that are most worth the time, or that score most.

    `settings` are the keys of a trip file (docs/planning.md), and beat those in `trip`.
    Setting `cancel` from another thread returns the best plan so far.
    `at_most_s` cuts a search short as `time_limit` does, but never makes one longer.
    Raises InputError for bad input and InfeasibleError if the must-sees do not fit.
    """
    wishes = read_trip(PlanSettings, trip, settings)
    places = tailored(load_for_planning(dataset), wishes.places)
    began, effort = time.perf_counter(), wishes.effort(progress, cancel)
    effort.is_generous = wishes.time_limit is not None
    effort.deadline = min(effort.deadline, time.monotonic() + at_most_s)
    notes, earlier = Notes(), EarlierPlan.of(places, wishes)
    hotel = earlier.hotel if earlier else None
    asked = resolve(places, earlier.settings_now(notes) if earlier else wishes, hotel=hotel)
    asked.notes.assumed += notes.assumed
    asked = replace(asked, purchases=earlier.purchases(asked) if earlier else ())
    refuse_bad_bookings(asked)
    with effort.share(1 / (1 + wishes.alternatives / 2)) as part:
        if wishes.choose_hotel and hotel is None:
            result = _from_best_hotel(asked, part)
        else:
            result = _planned(asked, part, earlier if earlier and earlier.is_kept else None)
    if earlier:
        result = _beside_the_earlier(asked, result, earlier)
    if wishes.alternatives:
        result = with_alternatives(asked, result, partial(_variant, asked, result, effort))
    if effort.interrupted:
        warnings = (*result.warnings, "interrupted; this is the best plan so far")
        result = replace(result, warnings=warnings)
    elif effort.ran_out.is_set() and at_most_s < (wishes.time_limit or inf):
        result = replace(result, warnings=(*result.warnings, CUT_SHORT))
    trip_id = wishes.trip_id or id_of_trip(trip, earlier.content if earlier else None)
    others = tuple(replace(other, trip_id=trip_id) for other in result.alternatives)
    return replace(
        result, trip_id=trip_id, alternatives=others, seconds=time.perf_counter() - began
    )


def _planned(trip: Trip, effort: Effort, earlier: EarlierPlan | None = None) -> Plan:
    travel = trip.travel()
    trip = _walking_as_before(trip, earlier) if earlier else trip
    with effort.share(PLANNING_SHARE if trip.settings.remedies else 1) as part:
        solution = None
        if earlier and (solution := kept(trip, problem_of(trip, travel), earlier, part)):
            trip, solution = with_best_passes(trip, travel, solution, None)
        else:
            earlier = None
            trip, solution = _solved(trip, travel, part)
        if not solution or solution.missing:
            trip, solution = _with_more_walking(trip, travel, solution, part)
    return _explained(trip, solution, effort, is_kept=bool(earlier))


def _solved(trip: Trip, travel: Travel, effort: Effort) -> tuple[Trip, Solution | None]:
    trip = replace(trip, purchases=tuple(it for it in trip.purchases if it.already_paid))
    problem = problem_of(trip, travel)
    # A pass may yet bring the must-sees within the budget.
    hopeful = replace(problem, budget=inf) if trip.passes else problem
    refuse_hopeless(trip, hopeful, hopeless_stops(trip, hopeful))
    with effort.share(SHARE_BEFORE_PASSES if trip.passes else 1) as part:
        solution = solve(problem, part)
    return with_best_passes(trip, travel, solution, effort)


def _with_more_walking(
    trip: Trip, travel: Travel, nearest: Solution | None, effort: Effort
) -> tuple[Trip, Solution]:
    """Must-sees outrank a limit on walking that only the pace has set. Raises InfeasibleError."""
    walking = partial(_walking, trip)
    limit_km, problem = trip.mobility.pace.day_walk_km, problem_of(trip, travel)
    freer, found = _solved(walking(inf), travel, effort) if limit_km < inf else (trip, nearest)
    if not found or found.missing:
        raise explain_failure(trip, problem.with_any_walking(), found)
    if trip.settings.max_walk_day_km is not None:
        raise explain_walking(trip, problem, nearest)
    limits_km = np.linspace(limit_km, max(day[-1].walked_km for day in found.passages), 4)
    for km in limits_km[1:-1].tolist():
        less_free, shorter = _solved(walking(km), travel, effort)
        if shorter and not shorter.missing:
            freer, found = less_free, shorter
            break
    _warn_of_walking(trip)
    return freer, found


def _walking_as_before(trip: Trip, earlier: EarlierPlan) -> Trip:
    """A plan that had to walk more than its pace allows is the same plan when it is made again."""
    is_same = not earlier.changed_keys and trip.settings.max_walk_day_km is None
    if not (is_same and earlier.longest_walk_km > trip.mobility.pace.day_walk_km + WALK_SLACK_KM):
        return trip
    _warn_of_walking(trip)
    return _walking(trip, earlier.longest_walk_km + WALK_SLACK_KM)


def _walking(trip: Trip, km: float) -> Trip:
    pace = trip.mobility.pace._replace(day_walk_km=km)
    return replace(trip, mobility=replace(trip.mobility, pace=pace))


def _warn_of_walking(trip: Trip) -> None:
    limit_km = trip.mobility.pace.day_walk_km
    trip.notes.warnings.append(f"{MORE_WALKING} than the {limit_km:g} km of its pace")


def _from_best_hotel(trip: Trip, effort: Effort) -> Plan:
    dataset, hotels = trip.dataset, hotels_to_compare(trip.dataset, trip.settings)
    travel = trip.travel(also=hotels)

    @cache
    def trip_at(hotel: int) -> Trip:
        return replace(resolve(dataset, trip.settings, hotel=hotel), purchases=trip.purchases)

    def problem_at(hotel: int) -> TripProblem:
        return problem_of(trip_at(hotel), travel)

    with effort.share(PLANNING_SHARE) as part:
        solutions = compare_hotels(hotels, cache(problem_at), part)
    if not solutions:
        return _planned(trip, effort)
    best, *runners_up = solutions
    chosen, solution = with_best_passes(trip_at(best), travel, solutions[best], effort)
    plans = {best: _explained(chosen, solution or solutions[best], effort)}
    plans |= {hotel: as_plan(trip_at(hotel), solutions[hotel]) for hotel in runners_up}
    choices = tuple(_hotel_choice(dataset, row, its) for row, its in plans.items())
    return replace(plans[best], hotel_choices=choices)


def _hotel_choice(dataset: Dataset, row: int, plan: Plan) -> HotelChoice:
    totals = plan.score, plan.duration_min, plan.cost, plan.unknown_fares
    return HotelChoice(dataset.ids[row], dataset.names[row], *totals)


def _beside_the_earlier(trip: Trip, result: Plan, earlier: EarlierPlan) -> Plan:
    """With its changes, and with the earlier choice of a hotel where that stands."""
    result = replace(result, changes=tuple(changes_to(earlier, result, trip.settings)))
    if earlier.hotel is None:
        return result
    return replace(result, hotel_choices=(_hotel_choice(trip.dataset, earlier.hotel, result),))


def _variant(trip: Trip, best: Plan, effort: Effort, limit: Mapping[str, Any]) -> Plan | None:
    """The trip planned afresh under a further limit, from the same hotel."""
    if not effort.seconds_left:
        return None
    update = {**limit, "alternatives": 0, "remedies": 0, "earlier": None}
    if best.hotel_choices:
        update |= {"choose_hotel": False, "hotel": (best.hotel_choices[0].id,)}
    other = resolve(trip.dataset, trip.settings.model_copy(update=update))
    with effort.share(1 / (1 + trip.settings.alternatives)) as part:
        return _planned(replace(other, purchases=trip.purchases), part)


def _explained(trip: Trip, solution: Solution, effort: Effort, is_kept: bool = False) -> Plan:
    """The plan with a reason for each skipped sight, once it has passed its audit."""
    hopeless = hopeless_stops(trip, solution.problem)
    trials = try_skipped_sights(trip, solution, hopeless, effort, is_kept)
    result = as_plan(trip, trials.solution, explain_skipped(trip, trials, hopeless))
    if faults := faults_in(result, trip):
        texts = "; ".join(map(str, faults))
        raise WayfareError(f"a bug in Wayfare: the plan fails its check: {texts}")
    return result
