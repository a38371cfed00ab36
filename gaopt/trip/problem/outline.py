"""The order of each day's stops, read from a plan that was stored, and perhaps edited by hand."""

import datetime
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import groupby
from math import inf
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from gaopt.results.plan import Plan, read_itinerary
from gaopt.trip.problem.clock import reach, ready_for, rehosted, setting_out
from gaopt.trip.problem.problem import END, Call, Tour, TripProblem
from gaopt.trip.request.passes import HeldPass
from gaopt.trip.request.stops import Windows
from gaopt.trip.request.trip import Trip
from matrixbuild import Dataset, InputError
from matrixbuild.errors import naming
from matrixbuild.modes.mode import HAILED, TIME_SLACK
from matrixbuild.modes.travel import ANY_MODE

PlanSource = Plan | Mapping[str, Any] | str | PathLike[str]


class OutlineStop(NamedTuple):
    """A visit, a meal at a restaurant, or a break at `row`. It may have a `start`."""

    row: int
    is_break: bool = False
    start: float | None = None
    is_meal: bool = False


class Outline(NamedTuple):
    """A day. `modes` has the mode of each leg that the plan had, by the rows of its ends."""

    date: datetime.date | None = None
    entries: Sequence[OutlineStop] = ()
    modes: Mapping[tuple[int, int], str] = {}


def content_of(stored: PlanSource) -> tuple[Mapping[str, Any], str]:
    """A plan as its JSON has it, and a name for it in messages."""
    if isinstance(stored, str | PathLike):
        return read_itinerary(Path(stored)), str(stored)
    if not isinstance(stored, Plan | Mapping):
        raise InputError(f"give a Plan, its dict or its file, not {type(stored).__name__}")
    return stored.to_dict() if isinstance(stored, Plan) else stored, "the plan"


def read_outlines(
    content: Mapping[str, Any], name: str, dataset: Dataset, strict: bool
) -> dict[int, Outline]:
    """By the number of the day. Unless `strict`, places that the dataset lacks are passed over."""
    days, first = content.get("days"), content.get("first_day", 1)
    if not (isinstance(days, list | tuple) and days):
        raise InputError(f"{name}: this is not a plan: it has no days")
    if type(first) is not int or first < 1:
        raise InputError(f"{name}: first_day must be a day's number, not {first!r}")
    outlines = {}
    for number, day in enumerate(days, first):
        with naming(f"{name}, day {number}"):
            outlines[number] = _read_day(day, dataset, strict)
    return outlines


def _read_day(day: Any, dataset: Dataset, strict: bool) -> Outline:
    day = {"visits": day} if isinstance(day, list) else day
    if not (isinstance(day, Mapping) and day.keys() & {"visits", "route"}):
        raise InputError("a day needs its visits, as a list of ids or names")
    legs = [leg for leg in _items(day, "legs") if isinstance(leg, Mapping)]
    date = None
    with suppress(ValueError):
        date = datetime.date.fromisoformat(str(day.get("date")))
    entries = []
    for item, is_meal in _in_order(day, legs):
        if (row := _row(item, dataset, strict)) is None:
            continue
        if is_meal and isinstance(item, Mapping):
            is_break = "at" in item and not item.get("restaurant")
            entries.append(OutlineStop(row, is_break, _start(item), is_meal=True))
        else:
            entries.append(OutlineStop(row, start=_start(item)))
    rows = {place: row for row, place in enumerate(dataset.ids)}
    modes = {
        (rows[origin], rows[goal]): str(leg.get("mode"))
        for leg in legs
        if (origin := str(leg.get("origin"))) in rows
        and (goal := str(leg.get("destination"))) in rows
    }
    return Outline(date, entries, modes)


def _in_order(day: Mapping[str, Any], legs: list[Mapping[str, Any]]) -> list[tuple[Any, bool]]:
    """Each stop as it is written, and whether it is a meal.

    A meal keeps the number of visits before it, however these were reordered.
    """
    if _only_the_route_was_edited(day, legs):
        return [(place, False) for place in _items(day, "route")]
    visits = _items(day, "visits")
    starts = [_start(visit) for visit in visits]
    order = [(float(at), visit, False) for at, visit in enumerate(visits)]
    for meal in _items(day, "meals" if "meals" in day else "meal"):
        start = _start(meal)
        before = [
            at for at, time in enumerate(starts) if None not in (time, start) and time < start
        ]
        added = starts[: max(before, default=0)].count(None)
        order.append((len(before) + added - 0.5, meal, True))
    return [(item, is_meal) for _, item, is_meal in sorted(order, key=lambda entry: entry[0])]


def _row(item: Any, dataset: Dataset, strict: bool) -> int | None:
    names = [item.get(key) for key in ("id", "at", "name")] if isinstance(item, Mapping) else [item]
    names = [name for name in names if type(name) in (str, int)]
    if not names:
        raise InputError(f"a stop needs an id or a name, but one is {str(item)[:60]}")
    try:
        return dataset.index(str(names[0]))
    except InputError:
        if strict:
            raise
        return None


def _items(day: Mapping[str, Any], key: str) -> Sequence[Any]:
    items = day.get(key) or []
    if isinstance(items, Mapping) and key == "meal":
        return [items]
    if not isinstance(items, list | tuple):
        raise InputError(f"{key} must be a list")
    return items


def _start(item: Any) -> Any:
    start = item.get("start") if isinstance(item, Mapping) else None
    return start if type(start) in (int, float) else None


def _only_the_route_was_edited(day: Mapping[str, Any], legs: list[Mapping[str, Any]]) -> bool:
    """The legs show what the day was, since nobody edits those."""
    if "visits" not in day:
        return True
    was = [leg.get("origin") for leg in legs[:1]] + [leg.get("destination") for leg in legs]
    route = [place for place, _ in groupby(_items(day, "route"))]
    if not route or route == was or (not legs and len(route) == 1):
        return False
    visits = [it.get("id") if isinstance(it, Mapping) else it for it in _items(day, "visits")]
    others = [day.get("origin"), day.get("destination"), *was[:1], *was[-1:]]
    others += [meal.get("at") for meal in _items(day, "meals") if isinstance(meal, Mapping)]
    return [place for place in was if place in visits or place not in others] == visits


def chosen_hotel(content: Mapping[str, Any], dataset: Dataset) -> int | None:
    match content.get("hotel_choices"):
        case [{"id": str(hotel)}, *_] if hotel in dataset.ids:
            return dataset.index(hotel)
    return None


def stored_purchases(content: Mapping[str, Any], trip: Trip) -> list[HeldPass]:
    """Those of the plan's passes that the trip still offers."""
    offers, stored = {offer.name: offer for offer in trip.passes}, content.get("passes")
    purchases = []
    for bought in stored if isinstance(stored, list | tuple) else ():
        match bought:
            case {"name": str(name), "first_day": int(day)} if name in offers:
                purchases.append(HeldPass(offers[name], day, bought.get("already_paid") is True))
    return purchases


def as_tour(trip: Trip, problem: TripProblem, day: int, outline: Outline) -> tuple[Tour, list[int]]:
    """The entries that the trip has stops for, and the rows of the others that are no breaks."""
    limits, rows, calls, dropped = problem.days[day], problem.travel.rows, [], []
    hungry = {meal.number: meal for meal in trip.frames[day].meals}
    for row, is_break, start, _ in outline.entries:
        stops = trip.stops_by_row.get(row, [])
        if is_break:
            stops = [stop for stop in range(problem.sights, len(problem)) if problem.is_break(stop)]
        if stops and stops[0] >= problem.sights:
            stops = [stop for stop in stops if problem.kind.item(stop) in hungry]
            if start is not None:
                stops.sort(key=lambda stop: _off(hungry[problem.kind.item(stop)][1:3], start))
        elif stops and start is not None:
            # A sight's later stops are those that meet a wish.
            wished = [stop for stop in stops[:0:-1] if _starts_in(limits.windows[stop], start)]
            stops = wished or stops
        if stops:
            hungry.pop(problem.kind.item(stops[0]), None)
            calls.append(Call(stops[0], rows.index(row) if row in rows else limits.origin))
        elif not is_break:
            dropped.append(row)
    tour = rehosted(problem, day, [*calls, Call(END, limits.destination)])
    return _with_modes(problem, day, tour, outline.modes), dropped


def _with_modes(problem: TripProblem, day: int, tour: Tour, modes: Mapping[Any, str]) -> Tour:
    """Each leg gets the mode that it had, and a new one that of the rule."""
    travel, calls = problem.travel, []
    kinds: dict[str, int] = {packed.mode.name: packed.mode.kind for packed in travel.modes}
    before = setting_out(problem.days[day].origin, problem.days[day].start)
    for call in tour:
        origin, ready = before.move.goal, ready_for(problem, before, call.stop)
        way = kinds.get(modes.get((travel.rows[origin], travel.rows[call.place]), ""))
        if way is None:
            way = travel.way_by_rule(day, HAILED, origin, call.place, ready)
        calls.append(call._replace(way=ANY_MODE if way == HAILED else way))
        passage = reach(problem, day, before, calls[-1])
        # Past a call that cannot be kept, the last known time is the best guess.
        before = passage if passage.leave < inf else setting_out(call.place, ready)
    return calls


def _starts_in(windows: Windows, start: float) -> bool:
    return any(window.earliest - TIME_SLACK <= start <= window.latest for window in windows)


def _off(span: Sequence[float], time: float) -> float:
    return max(span[0] - time, time - span[1], 0.0)
