"""iCalendar (RFC 5545): an event for each visit, meal and transit leg of a dated plan.

Times have no zone. They mean the clock wherever the traveller is, as opening hours do.
"""

import datetime
import math
import uuid
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from icalendar import Calendar, Event, vText

from gaopt.report import directions, summary, tables
from gaopt.report.view import DayView, Point, Stay, StopView, View
from gaopt.report.wording import title_of
from matrixbuild.modes.leg import Leg


class Entry(NamedTuple):
    """An event before it has a date. `key` tells it from the trip's others."""

    key: str
    start: float
    end: float
    title: str
    place: str
    point: Point
    notes: list[str]
    url: str = ""


def to_calendar(view: View) -> bytes:
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//Wayfare//Itinerary//EN")
    calendar.add("x-wr-calname", vText(view.title))
    if notes := tables.note_lines(view):
        calendar.add("x-wr-caldesc", vText("\n".join(notes)))
    for day in view.days:
        for entry in _entries(view, day) if day.date else ():
            calendar.add_component(_event(view, day, entry))
    return bytes(calendar.to_ical())


def _entries(view: View, day: DayView) -> list[Entry]:
    """A walk or a taxi is told in the event that it leads to, or else in the one before."""
    entries: list[Entry] = []
    meals = count()
    for previous, stop in zip((None, *day.stops), day.stops, strict=False):
        way = list(_way(view, previous, stop.leg, stop)) if previous and stop.leg else []
        if previous and stop.leg and (stop.leg.rides or not any(s.stays for s in day.stops)):
            entries.append(_travel(day, previous, stop.leg, stop, way))
            way = []
        elif entries and not stop.stays:
            entries[-1].notes.extend(way)
        for stay in stop.stays:
            if stay.kind == "rest" and entries:
                entries[-1].notes.append(f"Then rest until {view.units.clock(stay.end)}.")
                continue
            key = f"meal {day.number}" + "+" * next(meals) if stay.label else f"visit {stop.id}"
            entries.append(_stay(view, stop, stay, key, way))
            way = []
    return entries


def _travel(day: DayView, origin: StopView, leg: Leg, stop: StopView, way: list[str]) -> Entry:
    title = ", then ".join(map(directions.line_name, leg.rides)) or leg.mode.capitalize()
    place, point = origin.name, (origin.lat, origin.lon)
    if leg.rides and leg.rides[0].path:
        place, point = directions.boarding(leg.rides[0]), leg.rides[0].path[0]
    key, start = f"leg {day.number} {origin.id} {stop.id}", math.floor((leg.depart or 0.0) + 1e-6)
    return Entry(key, start, stop.arrive, f"{title} to {stop.name}", place, point, way)


def _stay(view: View, stop: StopView, stay: Stay, key: str, way: list[str]) -> Entry:
    title = stay.label or stop.name
    if stay.label and stay is stop.purpose:
        title = f"{stay.label}: {stop.name}"
    notes = [text for text in (stay.description, stay.url) if text]
    if stay.kind == "visit":
        notes.append(f"Stop {stop.mark} of {view.title}.")
    remarks = [*stay.flags, *summary.stay_notes(view, stop, stay)]
    notes += [f"{remark[0].upper()}{remark[1:]}." for remark in remarks]
    if stay.cost > 0:
        notes.append(f"{'Price' if stay.label else 'Entry'}: {view.units.money(stay.cost)}.")
    if "booked" in stay.flags:
        title += " (booked)"
    point = stop.lat, stop.lon
    return Entry(key, stay.start, stay.end, title, stop.name, point, notes + way, stay.url)


def _way(view: View, origin: StopView, leg: Leg, destination: StopView) -> Iterator[str]:
    yield from directions.sentences(origin, leg, destination, view.units)
    if view.geographic:
        yield directions.link([origin, destination])


def _event(view: View, day: DayView, entry: Entry) -> Event:
    assert day.date
    midnight = datetime.datetime.combine(day.date, datetime.time())
    start, end = (midnight + datetime.timedelta(minutes=round(at)) for at in entry[1:3])
    event = Event()
    # The same visit keeps its id in a new plan for the same trip, so an import can move it.
    began = day.date.toordinal() - day.number
    identity = ascii((title_of(view.dataset.about.name), began, entry.key))
    event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, identity)))
    event.add("dtstamp", datetime.datetime.now(datetime.UTC).replace(microsecond=0))
    event.add("dtstart", start)
    if end > start:
        event.add("dtend", end)
    event.add("summary", entry.title)
    event.add("location", entry.place)
    if view.geographic:
        event.add("geo", entry.point)
    if entry.url:
        event.add("url", entry.url)
    if notes := entry.notes + summary.estimate_notes(view):
        event.add("description", "\n".join(notes))
    return event
