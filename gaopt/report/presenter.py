"""The `Presenter` of a route or a plan: its `View`, stop by stop, and the outputs made from that.

Each output is imported only when it is used, since a solve may take less time than that.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from gaopt.report.files import Outputs, write_files
from gaopt.report.view import DayView, Stay, StopView, View
from gaopt.report.whole_minutes import in_whole_minutes
from gaopt.report.wording import display_name, one_line, web_address
from gaopt.results.days import Day, Meal, Visit
from gaopt.results.itinerary import Itinerary
from gaopt.results.plan import Plan
from matrixbuild import Dataset, InputError
from matrixbuild.attributes.categories import kind_of
from matrixbuild.modes.leg import Leg

if TYPE_CHECKING:
    import pandas as pd


def to_frame(result: Itinerary | Plan) -> "pd.DataFrame":
    from gaopt.report.exports import spreadsheet

    return spreadsheet.to_frame(_exact_view(result))


def save(result: Itinerary | Plan, folder: Path, outputs: Outputs) -> list[Path]:
    return write_files(view_of(result), folder, outputs)


def for_notebook(result: Itinerary | Plan) -> str | None:
    from gaopt.report.page import rendering

    if vars(result).get("dataset") is None:
        return None
    return rendering.for_notebook(view_of(result))


def view_of(result: Itinerary | Plan) -> View:
    view = _exact_view(result)
    if isinstance(result, Itinerary):
        return view
    days = tuple(replace(day, stops=in_whole_minutes(day.stops)) for day in view.days)
    return replace(view, days=days)


def _exact_view(result: Itinerary | Plan) -> View:
    dataset = vars(result).get("dataset")
    if dataset is None:
        raise InputError("this result does not know its places; load it with its dataset")
    places = _StopMaker(dataset)
    if isinstance(result, Itinerary):
        return View(result, dataset, (DayView(1, None, _stops_of_route(result, places)),))
    ends, numbers = _marks_of_ends(result.days, dataset), count(1)
    days = tuple(
        DayView(number, day.date, _schedule(day, places, ends, numbers), day.on_time)
        for number, day in enumerate(result.days, result.first_day)
    )
    return View(result, dataset, days)


class _StopMaker:
    """A dataset's places by id. On a long route, `Dataset.index` would be slow."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self._rows = {place_id: row for row, place_id in enumerate(dataset.ids)}

    def stop(self, place_id: str, mark: str, role: str, leg: Leg | None, arrive: float) -> StopView:
        dataset, row = self._dataset, self._rows[place_id]
        name = display_name(dataset.names[row], place_id)
        point = float(dataset.lat[row]), float(dataset.lon[row])
        if leg and dataset.about.fares_unknown and leg.mode != "walk" and not leg.cost:
            # An export stores an unknown fare as 0.
            leg = replace(leg, cost=math.nan)
        return StopView(mark, role, place_id, name, row, *point, leg and _shown(leg), arrive)

    def has_fee(self, stop: StopView) -> bool:
        return self._dataset.places[stop.row].fee is not None


def _stops_of_route(route: Itinerary, places: _StopMaker) -> tuple[StopView, ...]:
    """Numbered from 1 and timed by travel alone. A return to the start has the start's number."""
    stops = [places.stop(route.route[0], "1", "sight", None, 0.0)]
    for number, leg in enumerate(route.legs, 2):
        mark = "1" if leg.destination == route.route[0] else str(number)
        arrive = stops[-1].arrive + leg.duration_min
        stops.append(places.stop(leg.destination, mark, "sight", leg, arrive))
    return tuple(stops)


def _shown(leg: Leg) -> Leg:
    """A feed's text is users' text too."""
    steps = []
    for step in leg.steps:
        texts = {key: one_line(text) for key, text in vars(step).items() if isinstance(text, str)}
        steps.append(replace(step, **cast(dict[str, Any], texts)))
    return replace(leg, steps=tuple(steps))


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
    day: Day, places: _StopMaker, ends: Mapping[str, tuple[str, str]], numbers: Iterator[int]
) -> tuple[StopView, ...]:
    def reached(place_id: str, leg: Leg | None, arrive: float) -> StopView:
        mark, role = ends.get(place_id, ("S", "start"))
        return places.stop(place_id, mark, role, leg, arrive)

    stops = [reached(day.route[0], None, day.start)] if day.route else []
    for part in day.in_order():
        here = stops[-1]
        if isinstance(part, Leg):
            # Plans of the first release give no departures.
            depart = here.leave if part.depart is None else part.depart
            leg = replace(part, depart=depart)
            stops.append(reached(leg.destination, leg, depart + leg.duration_min))
        elif isinstance(part, Visit):
            here = replace(here, mark=str(next(numbers)), role="sight", arrive=part.arrive)
            stops[-1] = replace(here, stays=(*here.stays, _visit(part, places.has_fee(here))))
        else:
            if part.restaurant and here.role == "start":
                here = replace(here, mark="R", role="restaurant")
            stops[-1] = replace(here, stays=(*here.stays, _meal(part, places.has_fee(here))))
    return tuple(_with_rests(stop, day) for stop in stops)


def _with_rests(stop: StopView, day: Day) -> StopView:
    rests = [Stay("rest", rest.start, rest.end, "Rest") for rest in day.rests if rest.at == stop.id]
    if not (rests and stop.visit):
        return stop
    return replace(stop, stays=tuple(sorted([*stop.stays, *rests], key=lambda stay: stay.start)))


def _visit(visit: Visit, has_fee: bool) -> Stay:
    stay = Stay(
        "visit",
        visit.start,
        visit.leave,
        cost=visit.fee if visit.covered_by else _cost(visit.fee, visit, has_fee),
        last_entry=visit.last_entry,
        covered_by=one_line(visit.covered_by or ""),
        best_time=one_line(visit.best_time or ""),
        best_time_met=visit.best_time_met,
    )
    return _described(stay, visit)


def _meal(meal: Meal, has_fee: bool) -> Stay:
    if not meal.restaurant:
        return Stay("meal", meal.start, meal.end, "Meal break", meal.cost)
    cost = _cost(meal.cost, meal, has_fee)
    cuisine = one_line(meal.cuisine or "").replace("_", " ").replace(";", ", ")
    # That a price is unknown is said in its place.
    meal = replace(meal, check_fee=meal.check_fee and not math.isnan(cost))
    stay = Stay("meal", meal.start, meal.end, one_line(meal.label), cost, cuisine=cuisine)
    return _described(stay, meal)


def _cost(amount: float, part: Visit | Meal, has_fee: bool) -> float:
    """Plans of earlier releases have an unmarked 0 where the list has no fee."""
    return math.nan if part.fee_unknown or not (amount or has_fee) else amount


def _described(stay: Stay, part: Visit | Meal) -> Stay:
    flags = {
        "booked": part.booked,
        "check the hours": part.check_hours,
        f"check the {stay.charge}": part.check_fee,
    }
    return stay._replace(
        flags=tuple(flag for flag, is_set in flags.items() if is_set),
        hours=one_line(part.hours or ""),
        description=one_line(part.description or "").strip(),
        url=web_address(part.url or ""),
    )
