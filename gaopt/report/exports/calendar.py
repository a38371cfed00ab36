"""iCalendar (RFC 5545): an event for each visit, meal and transit leg of a dated plan."""

import datetime
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event, vText
from icalendar.prop import vInline

from gaopt.report import directions, summary, tables
from gaopt.report.exports.calendar_ids import EventIds
from gaopt.report.exports.calendar_zone import definition, zone_of
from gaopt.report.view import DayView, Point, Stay, StopView, View
from gaopt.report.wording import as_uri, plain_number
from matrixbuild.attributes.clock import rounded_down
from matrixbuild.modes.leg import Leg


class Entry(NamedTuple):
    """An event before it has a date."""

    uid: str
    start: float
    end: float
    title: str
    place: str
    point: Point
    notes: list[str]
    url: str = ""


def to_calendar(view: View, replaced: bytes = b"") -> bytes:
    """`replaced` is the calendar whose place this one takes, if there is any."""
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//Wayfare//Itinerary//EN")
    calendar.add("x-wr-calname", vText(view.title))
    if notes := tables.note_lines(view):
        calendar.add("x-wr-caldesc", vText("\n".join(notes)))
    ids, zone = EventIds(view), zone_of(view)
    if zone:
        years = [day.date.year for day in view.days if day.date]
        calendar.add_component(definition(zone, min(years), max(years)))
    sequence, now = ids.next_sequence(replaced), datetime.datetime.now(datetime.UTC)
    for day in view.days:
        for entry in _entries(view, day, ids) if day.date else ():
            event = _event(view, day, entry, zone)
            event.add("dtstamp", now)
            event.add("sequence", sequence)
            calendar.add_component(event)
    return bytes(calendar.to_ical())


def _entries(view: View, day: DayView, ids: EventIds) -> list[Entry]:
    """A walk or a taxi is told in the event that it leads to, or else in the one before."""
    entries: list[Entry] = []
    meals = count()
    for previous, stop in zip((None, *day.stops), day.stops, strict=False):
        way = list(_way(view, previous, stop.leg, stop)) if previous and stop.leg else []
        if previous and stop.leg and (stop.leg.rides or not any(s.stays for s in day.stops)):
            uid = ids.uid(f"leg {day.number}", previous.row, stop.row)
            entries.append(_travel(uid, previous, stop.leg, stop, way))
            way = []
        elif entries and not stop.stays:
            entries[-1].notes.extend(way)
        for stay in stop.stays:
            if stay.kind == "rest" and entries:
                entries[-1].notes.append(f"Then rest until {view.units.clock(stay.end)}.")
                continue
            if stay.label:
                uid = ids.uid(f"meal {day.number} {next(meals)}")
            else:
                uid = ids.uid("visit", stop.row)
            entries.append(_stay(view, stop, stay, uid, way))
            way = []
    return entries


def _travel(uid: str, origin: StopView, leg: Leg, stop: StopView, way: list[str]) -> Entry:
    title = ", then ".join(map(directions.line_name, leg.rides)) or leg.mode.capitalize()
    place, point = origin.name, (origin.lat, origin.lon)
    if leg.rides and leg.rides[0].path:
        place, point = directions.boarding(leg.rides[0]), leg.rides[0].path[0]
    start = rounded_down(leg.depart or 0.0)
    return Entry(uid, start, stop.arrive, f"{title} to {stop.name}", place, point, way)


def _stay(view: View, stop: StopView, stay: Stay, uid: str, way: list[str]) -> Entry:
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
    return Entry(uid, stay.start, stay.end, title, stop.name, point, notes + way, stay.url)


def _way(view: View, origin: StopView, leg: Leg, destination: StopView) -> Iterator[str]:
    yield from directions.sentences(origin, leg, destination, view.units)
    if view.geographic:
        yield directions.link([origin, destination])


def _event(view: View, day: DayView, entry: Entry, zone: ZoneInfo | None) -> Event:
    assert day.date
    midnight = datetime.datetime.combine(day.date, datetime.time())
    start, end = (midnight + datetime.timedelta(minutes=round(at)) for at in entry[1:3])
    event = Event()
    event.add("uid", entry.uid)
    in_zone = {"tzid": zone.key} if zone else {}
    event.add("dtstart", start, in_zone)
    # A start in the hour that the clocks skip counts as an hour later, which may be past the end.
    ends = [at.replace(tzinfo=zone or datetime.UTC).timestamp() for at in (start, end)]
    if ends[1] > ends[0]:
        event.add("dtend", end, in_zone)
    event.add("summary", entry.title)
    event.add("location", entry.place)
    if view.geographic:
        event["geo"] = vInline(";".join(map(plain_number, entry.point)))
    if entry.url:
        event.add("url", as_uri(entry.url))
    if notes := entry.notes + summary.estimate_notes(view):
        event.add("description", "\n".join(notes))
    return event
