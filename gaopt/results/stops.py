"""Laying a result out stop by stop, as the report draws it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, cast

from gaopt.report import view
from gaopt.report.view import LeftOut, Stay, Stop
from gaopt.report.wording import display_name, one_line
from gaopt.results.days import Day, Meal, Visit
from gaopt.results.parts import Skipped
from matrixbuild import Dataset
from matrixbuild.attributes.categories import kind_of
from matrixbuild.modes.leg import Leg


def stops_along(route: Sequence[str], legs: Sequence[Leg], dataset: Dataset) -> Iterator[Stop]:
    """Numbered from 1 and timed by travel alone. A return to the start has the start's number."""
    rows = {place_id: row for row, place_id in enumerate(dataset.ids)}
    marks: dict[str, str] = {}
    arriving, clock = iter(legs), 0.0
    for position, place_id in enumerate(route):
        if position and place_id == route[position - 1]:
            continue
        leg, row = next(arriving) if position else None, rows[place_id]
        clock += leg.duration_min if leg else 0.0
        yield Stop(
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


def left_out(skipped: Sequence[Skipped]) -> list[LeftOut]:
    groups = defaultdict(list)
    for place in skipped:
        remedy = place.would_take.text if place.would_take else ""
        why = place.reason, one_line(place.detail.replace(remedy, "").strip()), one_line(remedy)
        groups[why].append(display_name(place.name, place.id))
    return [LeftOut(*why, names) for why, names in groups.items()]


def days_of(days: Sequence[Day], first_day: int, dataset: Dataset) -> tuple[view.Day, ...]:
    ends, numbers = _marks_of_ends(days, dataset), count(1)
    return tuple(
        view.Day(number, day.date, _schedule(day, dataset, ends, numbers), day.on_time)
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
) -> tuple[Stop, ...]:
    places = stops_along(day.route, day.legs, dataset)

    def reached(arrive: float) -> Stop:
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
    marks = _marks(visit, "fee")
    return Stay(visit.start, visit.leave, visit.fee, "", marks, visit.booked, visit.last_entry)


def _meal(meal: Meal) -> Stay:
    label = one_line(meal.label) if meal.restaurant else "Meal break"
    cuisine = one_line(meal.cuisine or "").replace("_", " ").replace(";", ", ")
    marks = _marks(meal, "price")
    return Stay(meal.start, meal.end, meal.cost, label, marks, meal.booked, cuisine=cuisine)


def _marks(stay: Visit | Meal, charge: str) -> tuple[str, ...]:
    return ("check the hours",) * stay.check_hours + (f"check the {charge}",) * stay.check_fee
