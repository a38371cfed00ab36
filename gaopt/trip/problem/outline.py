"""The order of each day's stops, read from a plan that was stored, and perhaps edited by hand."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import groupby
from math import inf
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from gaopt.results.plan import Plan, read_itinerary
from gaopt.trip.problem.clock import rehosted
from gaopt.trip.problem.model import Model
from gaopt.trip.problem.problem import END, Call, Tour, Tours
from gaopt.trip.request.travel import ANY_MODE, FIXED_ONLY, NO_TAXI
from matrixbuild import Dataset, InputError

Stored = Plan | Mapping[str, Any] | str | PathLike[str]

_WAYS = {"walk": FIXED_ONLY, "transit": NO_TAXI}


class Entry(NamedTuple):
    """A visit, a meal at a restaurant, or a break at `row`. A meal may have a `start`."""

    row: int
    is_break: bool = False
    start: float | None = None


class Outline(NamedTuple):
    """A day. `modes` has the mode of each leg that the plan had, by the rows of its ends."""

    number: int
    date: datetime.date | None
    entries: list[Entry]
    modes: dict[tuple[int, int], str]


def content_of(stored: Stored) -> tuple[Mapping[str, Any], str]:
    """A plan as its JSON has it, and a name for it in messages."""
    if isinstance(stored, str | PathLike):
        return read_itinerary(Path(stored)), str(stored)
    if not isinstance(stored, Plan | Mapping):
        raise InputError(f"give a Plan, its dict or its file, not {type(stored).__name__}")
    return stored.to_dict() if isinstance(stored, Plan) else stored, "the plan"


def read_outlines(
    content: Mapping[str, Any], name: str, dataset: Dataset, strict: bool
) -> list[Outline]:
    """Unless `strict`, places that the dataset lacks are passed over."""
    days, first = content.get("days"), content.get("first_day", 1)
    if not (isinstance(days, list | tuple) and days):
        raise InputError(f"{name}: this is not a plan: it has no days")
    if type(first) is not int or first < 1:
        raise InputError(f"{name}: first_day must be a day's number, not {first!r}")
    outlines = []
    for number, day in enumerate(days, first):
        try:
            outlines.append(_DayReader(dataset, strict).read(number, day))
        except InputError as error:
            raise InputError(f"{name}, day {number}: {error}") from None
    return outlines


class _DayReader:
    def __init__(self, dataset: Dataset, strict: bool) -> None:
        self._dataset, self._strict = dataset, strict

    def read(self, number: int, day: Any) -> Outline:
        day = {"visits": day} if isinstance(day, list) else day
        if not (isinstance(day, Mapping) and day.keys() & {"visits", "route"}):
            raise InputError("a day needs its visits, as a list of ids or names")
        legs = [leg for leg in _items(day, "legs") if isinstance(leg, Mapping)]
        rows = {place: row for row, place in enumerate(self._dataset.ids)}
        modes = {
            (rows[origin], rows[goal]): str(leg.get("mode"))
            for leg in legs
            if (origin := str(leg.get("origin"))) in rows
            and (goal := str(leg.get("destination"))) in rows
        }
        date = None
        with suppress(ValueError):
            date = datetime.date.fromisoformat(str(day.get("date")))
        if _only_the_route_was_edited(day, legs):
            entries = [
                Entry(row) for row in map(self._row, _items(day, "route")) if row is not None
            ]
        else:
            entries = list(self._entries(day))
        return Outline(number, date, entries, modes)

    def _entries(self, day: Mapping[str, Any]) -> Iterator[Entry]:
        """A meal keeps the number of visits before it, however these were reordered."""
        visits = _items(day, "visits")
        starts = [_start(visit) for visit in visits]
        order = [(float(at), visit, False) for at, visit in enumerate(visits)]
        for meal in _items(day, "meals" if "meals" in day else "meal"):
            start = _start(meal)
            earlier = [
                at for at, one in enumerate(starts) if None not in (one, start) and one < start
            ]
            new = sum(one is None for one in starts[: max(earlier, default=0)])
            order.append((len(earlier) + new - 0.5, meal, True))
        for _, item, is_meal in sorted(order, key=lambda one: one[0]):
            if (row := self._row(item)) is not None:
                is_break = is_meal and isinstance(item, Mapping) and "at" in item
                is_break = is_break and not item.get("restaurant")
                yield Entry(row, is_break, _start(item) if is_meal else None)

    def _row(self, item: Any) -> int | None:
        names = (
            [item.get(key) for key in ("id", "at", "name")] if isinstance(item, Mapping) else [item]
        )
        names = [name for name in names if type(name) in (str, int)]
        if not names:
            raise InputError(f"a stop needs an id or a name, but one is {str(item)[:60]}")
        try:
            return self._dataset.index(str(names[0]))
        except InputError:
            if self._strict:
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
    visits = [one.get("id") if isinstance(one, Mapping) else one for one in _items(day, "visits")]
    others = [day.get("origin"), day.get("destination"), *was[:1], *was[-1:]]
    others += [one.get("at") for one in _items(day, "meals") if isinstance(one, Mapping)]
    return [one for one in was if one in visits or one not in others] == visits


def as_tour(model: Model, day: int, outline: Outline | None) -> Tour:
    """The entries that the model has stops for, with the modes that their legs had."""
    frame, limits, problem = model.request.frames[day], model.problem.days[day], model.problem
    rows, calls = model.network.rows, []
    hungry = {meal.number: meal for meal in frame.meals}
    for row, is_break, start in outline.entries if outline else ():
        stops = model.stops_by_row.get(row, [])
        if is_break:
            stops = [stop for stop in range(problem.sights, len(problem)) if problem.is_break(stop)]
        if stops and stops[0] >= problem.sights:
            stops = [stop for stop in stops if problem.kind.item(stop) in hungry]
            if start is not None:
                stops.sort(key=lambda one: _off(hungry[problem.kind.item(one)][1:3], start))
        if stops:
            hungry.pop(problem.kind.item(stops[0]), None)
            calls.append(Call(stops[0], rows.index(row) if row in rows else limits.origin))
    tour = rehosted(problem, day, [*calls, Call(END, limits.destination)])
    if not (outline and model.request.transport.modes):
        return tour
    modes: Mapping[tuple[int | None, int | None], str] = dict(outline.modes.items())
    origins = [limits.origin, *(call.place for call in tour)]
    return [
        call._replace(way=_WAYS.get(modes.get((rows[origin], rows[call.place]), ""), ANY_MODE))
        for origin, call in zip(origins, tour, strict=False)
    ]


def _off(span: Sequence[float], time: float) -> float:
    return max(span[0] - time, time - span[1], 0.0)


def earlier_tours(model: Model, outlines: Sequence[Outline]) -> Tours:
    """Days are matched by their number, and each sight is kept once."""
    by_number = {outline.number: outline for outline in outlines}
    seen: set[int] = set()
    tours = []
    for day, frame in enumerate(model.request.frames):
        if outline := by_number.get(frame.number):
            entries = []
            for entry in outline.entries:
                stop = model.stops_by_row.get(entry.row, [inf])[0]
                if entry.is_break or stop >= model.problem.sights:
                    entries.append(entry)
                elif entry.row not in seen:
                    seen.add(entry.row)
                    entries.append(entry)
            outline = outline._replace(entries=entries)
        tours.append(as_tour(model, day, outline))
    return tours
