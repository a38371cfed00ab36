"""From a route or a plan to its `View`, stop by stop."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, cast

from gaopt.report.view import DayView, LeftOut, Stay, StopView, View
from gaopt.report.wording import brief, display_name, one_line, precise
from gaopt.results.days import Day, Meal, Visit
from gaopt.results.itinerary import Itinerary
from gaopt.results.parts import Skipped
from gaopt.results.plan import Plan
from matrixbuild import Dataset, InputError
from matrixbuild.attributes.categories import kind_of
from matrixbuild.modes.leg import Leg


def view_of(result: Itinerary | Plan) -> View:
    dataset = vars(result).get("dataset")
    if dataset is None:
        raise InputError("this result does not know its places; load it with its dataset")
    if isinstance(result, Plan):
        return _plan_view(result, dataset)
    return _route_view(result, dataset)


def _route_view(route: Itinerary, dataset: Dataset) -> View:
    day = DayView(1, None, tuple(_stops_along(route.route, route.legs, dataset)))
    return View(
        route, dataset, (day,), _verdict(route), _left_out(route.skipped), dataset.about.assumed
    )


def _plan_view(plan: Plan, dataset: Dataset) -> View:
    # Without taxis, a plan is priced in its feed's currency.
    if plan.currency != dataset.currency:
        dataset = replace(dataset, meta={**dataset.meta, "currency": plan.currency})
    return View(
        plan,
        dataset,
        _days_of(plan.days, plan.first_day, dataset),
        verdict={"Score": brief(plan.score)},
        skipped=_left_out(plan.skipped),
        assumed=plan.assumed,
        timed=True,
        party=plan.party,
        hotels=plan.hotel_choices,
    )


def _verdict(route: Itinerary) -> dict[str, str]:
    """How good the route is, and how that is known."""
    lines = {"Objective": f"{route.objective} = {precise(route.value)}"}
    proof = ["proved optimal" if route.optimal else "optimality not proved"]
    if not route.optimal and route.bound is not None:
        proof.append(f"bound {precise(route.bound)}")
    if not route.optimal and route.gap is not None:
        proof.append(f"gap {brief(100 * route.gap)}%")
    if route.solver:
        lines["Solver"] = ", ".join([route.solver, *proof])
    if route.entropy is not None:
        lines["Entropy"] = f"{route.entropy:z.4f} bits"
    if route.satisfaction is not None:
        lines["Satisfaction"] = f"{route.satisfaction:.4f}, predicted"
    return lines


def _stops_along(route: Sequence[str], legs: Sequence[Leg], dataset: Dataset) -> Iterator[StopView]:
    """Numbered from 1 and timed by travel alone. A return to the start has the start's number."""
    rows = {place_id: row for row, place_id in enumerate(dataset.ids)}
    marks: dict[str, str] = {}
    arriving, clock = iter(legs), 0.0
    for position, place_id in enumerate(route):
        if position and place_id == route[position - 1]:
            continue
        leg, row = next(arriving) if position else None, rows[place_id]
        clock += leg.duration_min if leg else 0.0
        yield StopView(
            mark=marks.setdefault(place_id, str(len(marks) + 1)),
            role="sight",
            id=place_id,
            name=display_name(dataset.names[row], place_id),
            row=row,
            lat=float(dataset.lat[row]),
            lon=float(dataset.lon[row]),
            leg=_shown(leg) if leg else None,
            arrive=clock,
        )


def _shown(leg: Leg) -> Leg:
    """A feed's text is users' text too."""
    steps = []
    for step in leg.steps:
        texts = {key: one_line(text) for key, text in vars(step).items() if isinstance(text, str)}
        steps.append(replace(step, **cast(dict[str, Any], texts)))
    return replace(leg, steps=tuple(steps))


def _left_out(skipped: Sequence[Skipped]) -> list[LeftOut]:
    groups = defaultdict(list)
    for place in skipped:
        remedy = place.would_take.text if place.would_take else ""
        why = place.reason, one_line(place.detail.replace(remedy, "").strip()), one_line(remedy)
        groups[why].append(display_name(place.name, place.id))
    return [LeftOut(*why, names) for why, names in groups.items()]


def _days_of(days: Sequence[Day], first_day: int, dataset: Dataset) -> tuple[DayView, ...]:
    ends, numbers = _marks_of_ends(days, dataset), count(1)
    return tuple(
        DayView(number, day.date, _schedule(day, dataset, ends, numbers), day.on_time)
        for number, day in enumerate(days, first_day)
    )


def _marks_of_ends(days: Sequence[Day], dataset: Dataset) -> dict[str, tuple[str, str]]:
    """The mark and role of each place where a day ends. Any place may serve as the hotel."""
    travelled = [day for day in days if day.route]
    ends = [day.route[-1] for day in travelled if not _ends_in_a_stay(day)]
    starts = [day.route[0] for day in travelled]
    kinds = {
        end: kind_of(dataset.column("category")[dataset.index(end)]) for end in {*starts, *ends}
    }
    hotels = [
        place
        for place in dict.fromkeys([*starts, *ends])
        if kinds[place] == "hotel" or (place in starts[1:] and place in ends)
    ]
    # With no other hotel, the place that the day leads back to is the one.
    hotels = hotels or [end for end in dict.fromkeys(ends) if kinds[end] != "station"]
    marks = {end: ("S", "start") if end in starts else ("E", "end") for end in ends}
    for number, hotel in enumerate(hotels, 1):
        marks[hotel] = (f"H{number}" if len(hotels) > 1 else "H", "hotel")
    return marks


def _ends_in_a_stay(day: Day) -> bool:
    stays = [visit.id for visit in day.visits[-1:]]
    stays += [meal.at for meal in day.meals if meal.restaurant]
    return day.destination is None and day.route[-1] in stays


def _schedule(
    day: Day, dataset: Dataset, ends: Mapping[str, tuple[str, str]], numbers: Iterator[int]
) -> tuple[StopView, ...]:
    places = _stops_along(day.route, day.legs, dataset)

    def reached(arrive: float) -> StopView:
        stop = next(places)
        mark, role = ends.get(stop.id, ("S", "start"))
        return replace(stop, mark=mark, role=role, arrive=arrive)

    stops = [reached(day.start)] if day.route else []
    for part in day.in_order():
        here = stops[-1]
        if isinstance(part, Leg):
            # Plans of the first release give no departures.
            depart = here.leave if part.depart is None else part.depart
            leg = _shown(replace(part, depart=depart))
            stops.append(replace(reached(depart + part.duration_min), leg=leg))
        elif isinstance(part, Visit):
            here = replace(here, mark=str(next(numbers)), role="sight", arrive=part.arrive)
            stops[-1] = replace(here, stays=(*here.stays, _visit(part)))
        else:
            if part.restaurant and here.role == "start":
                here = replace(here, mark="R", role="restaurant")
            stops[-1] = replace(here, stays=(*here.stays, _meal(part)))
    return tuple(stops)


def _visit(visit: Visit) -> Stay:
    doubts = _doubts(visit, "fee")
    return Stay(visit.start, visit.leave, visit.fee, "", doubts, visit.booked, visit.last_entry)


def _meal(meal: Meal) -> Stay:
    label = one_line(meal.label) if meal.restaurant else "Meal break"
    cuisine = one_line(meal.cuisine or "").replace("_", " ").replace(";", ", ")
    doubts = _doubts(meal, "price")
    return Stay(meal.start, meal.end, meal.cost, label, doubts, meal.booked, cuisine=cuisine)


def _doubts(stay: Visit | Meal, charge: str) -> tuple[str, ...]:
    doubts = []
    if stay.check_hours:
        doubts.append("check the hours")
    if stay.check_fee:
        doubts.append(f"check the {charge}")
    return tuple(doubts)
