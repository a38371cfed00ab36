"""A plan's days, put together with their totals and with what the traveller should know."""

import math
from collections.abc import Iterable, Iterator

from gaopt.results.days import Day
from gaopt.results.parts import Skipped
from gaopt.results.plan import Plan
from gaopt.trip.problem.model import Model
from gaopt.trip.problem.problem import Tours
from gaopt.trip.request.transport import travel_notes
from gaopt.trip.schedule.day import schedule


def summarise(model: Model, tours: Tours, skipped: tuple[Skipped, ...] = ()) -> Plan:
    request, budget = model.request, model.request.budget
    days = tuple(schedule(model, day, tour) for day, tour in enumerate(tours))
    legs = [leg for day in days for leg in day.legs]
    visits = [visit for day in days for visit in day.visits]
    fares = _money(leg.cost for leg in legs if not math.isnan(leg.cost))
    fees = _money(visit.fee for visit in visits)
    meal_cost = _money(meal.cost for day in days for meal in day.meals)
    cost = _money([fares, fees, meal_cost])
    dated, used = request.settings.date is not None, {leg.mode for leg in legs}
    travel = travel_notes(request.transport, used, dated, model.network.unpriced)
    return Plan(
        score=math.fsum(visit.score for visit in visits),
        days=days,
        skipped=skipped,
        distance_km=math.fsum(leg.distance_km for leg in legs),
        duration_min=math.fsum(leg.duration_min for leg in legs),
        fares=fares,
        fees=fees,
        cost=cost,
        currency=request.transport.currency,
        estimated=request.dataset.estimated,
        budget=budget,
        budget_left=None if budget is None else max(0.0, _money([budget, -cost])),
        seed=request.settings.seed,
        seconds=0.0,
        assumed=tuple(dict.fromkeys([*request.notes.assumed, *travel.assumed])),
        warnings=(*request.notes.warnings, *travel.warnings, *_warnings(model, days)),
        first_day=request.frames[0].number,
        party=request.transport.party,
        meal_cost=meal_cost,
        unknown_fares=sum(math.isnan(leg.cost) for leg in legs),
        trip=request.settings.as_trip(),
        dataset=request.dataset,
    )


def _money(amounts: Iterable[float]) -> float:
    return round(math.fsum(amounts), 9)


def _warnings(model: Model, days: tuple[Day, ...]) -> Iterator[str]:
    request, dataset = model.request, model.request.dataset
    made = {visit.id for day in days for visit in day.visits}
    made |= {meal.at for day in days for meal in day.meals if meal.restaurant}
    for sight in (*request.sights, *request.restaurants):
        if dataset.ids[sight.row] in made and sight.hours.doubts and not sight.usual_hours:
            doubts = "; ".join(sight.hours.doubts)
            yield f"confirm the hours of {dataset.label(sight.row)} ({sight.hours}): {doubts}"
    wanted = request.settings.on_time
    for day, frame in zip(days, request.frames, strict=True):
        if day.on_time is not None and wanted > 0.5 and day.on_time < wanted - 0.005:
            yield (
                f"day {frame.number} has a {day.on_time:.0%} chance of running to time, under the "
                f"{wanted:.0%} of `on_time`: what it must hold leaves too little slack"
            )
        for meal in day.meals:
            if request.restaurants and not meal.restaurant:
                yield (
                    f"no listed restaurant suits {meal.label.lower()} on day {frame.number}, "
                    "so it is a break"
                )
