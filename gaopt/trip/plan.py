"""The stage for trips: a dataset in, a timetable over days out."""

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
from gaopt.settings.trip_file import Trip, read_trip
from gaopt.trip.explain.audit import faults_in
from gaopt.trip.explain.conflicts import explain_failure, refuse_bad_bookings, refuse_hopeless
from gaopt.trip.explain.reasons import explain_skipped, hopeless_stops
from gaopt.trip.explain.remedies import Trials
from gaopt.trip.problem.clock import follow, is_complete, spending
from gaopt.trip.problem.model import Model, network_for
from gaopt.trip.problem.outline import content_of, earlier_tours, read_outlines
from gaopt.trip.problem.problem import Tours
from gaopt.trip.request.hotels import hotels_to_compare
from gaopt.trip.request.loading import load_for_planning
from gaopt.trip.request.trip import Request, resolve
from gaopt.trip.schedule.whole_plan import summarise
from gaopt.trip.solve.hotel_choice import FINALISTS, compare_hotels
from gaopt.trip.solve.passes import Choice, choose, runs_to_time
from matrixbuild import Dataset, WayfareError
from matrixbuild.common.progress import Progress, silent
from matrixbuild.common.settings import keywords_from
from matrixbuild.errors import blaming

# The share of a time limit for the plan itself. The rest is for what it would take to add a sight.
PLANNING_SHARE = 0.85


@keywords_from(PlanSettings)
def plan(
    dataset: Dataset | str | Path,
    *,
    trip: Trip = None,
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
    request = resolve(places, wishes)
    refuse_bad_bookings(request)
    result = _from_best_hotel(request, effort) if wishes.choose_hotel else _planned(request, effort)
    stopped = ("interrupted; this is the best plan so far",) * effort.interrupted
    return replace(result, warnings=result.warnings + stopped, seconds=time.perf_counter() - began)


def _planned(request: Request, effort: Effort) -> Plan:
    model = _with_earlier(Model.of(request))
    refuse_hopeless(model, hopeless_stops(model))
    with effort.share(PLANNING_SHARE if _wants_trials(request) else 1) as part:
        choice = choose(model, part)
    if earlier := _still_good(model, choice):
        choice = Choice(earlier, choice.margins if choice else ())
    if not (choice and is_complete(model.problem, choice.tours)):
        raise explain_failure(model, choice.tours if choice else None)
    return _explained(model, choice, effort)


def _from_best_hotel(request: Request, effort: Effort) -> Plan:
    dataset, settings = request.dataset, request.settings
    hotels = hotels_to_compare(dataset, settings)
    network = network_for(request, hotels)

    @cache
    def model_at(hotel: int) -> Model:
        return _with_earlier(Model.of(resolve(dataset, settings, hotel=hotel), network))

    with effort.share(PLANNING_SHARE) as part:
        stays = compare_hotels(hotels, model_at, part)[:FINALISTS]
    if not stays:
        return _planned(request, effort)
    plans = [_explained(stays[0].model, stays[0].choice, effort)]
    plans += [summarise(stay.model, stay.choice.tours) for stay in stays[1:]]
    choices = tuple(
        HotelChoice(dataset.ids[row], dataset.names[row], one.score, one.duration_min, one.cost)
        for (row, *_), one in zip(stays, plans, strict=True)
    )
    return replace(plans[0], hotel_choices=choices)


def _with_earlier(model: Model) -> Model:
    if (earlier := model.request.settings.earlier) is None:
        return model
    with blaming("earlier"):
        outlines = read_outlines(*content_of(earlier), model.request.dataset, strict=False)
    return model.but(earlier=earlier_tours(model, outlines))


def _still_good(model: Model, choice: Choice | None) -> Tours | None:
    """The earlier plan, if it works as it stands, uses as many days, and is not beaten."""
    problem, tours = model.problem, model.problem.earlier
    if not (tours and is_complete(problem, tours) and spending(problem, tours) <= problem.budget):
        return None
    for day, tour in enumerate(tours):
        meals = {problem.kind.item(call.stop) for call in tour[:-1] if call.stop >= problem.sights}
        if meals != problem.meals[day] or follow(problem, day, tour)[-1].leave == inf:
            return None
        other = choice.tours[day] if choice else tour
        if not runs_to_time(model, day, tour, than=other) or len(tour) - len(meals) == 1 < len(
            other
        ) - len(meals):
            return None
    beaten = (
        choice
        and is_complete(problem, choice.tours)
        and model.worth(choice.tours) > model.worth(tours)
    )
    return None if beaten else tours


def _wants_trials(request: Request) -> bool:
    settings = request.settings
    asked = "remedies" in settings.model_fields_set or not request.dataset.about.abstract
    return asked and settings.remedies > 0


def _explained(model: Model, choice: Choice, effort: Effort) -> Plan:
    """The plan with a reason for each skipped sight, once it has passed its audit."""
    hopeless, trials = hopeless_stops(model), Trials(model, choice, effort)
    while _wants_trials(model.request):
        trials.run(hopeless)
        if not trials.better:
            break
        choice, trials = trials.better, Trials(model, trials.better, effort)
    skipped = explain_skipped(model, choice.tours, hopeless, trials.unaffordable, trials.remedies)
    result = summarise(model, choice.tours, skipped)
    if faults := faults_in(result, model.request):
        texts = "; ".join(map(str, faults))
        raise WayfareError(f"a bug in Wayfare: the plan fails its check: {texts}")
    return result
