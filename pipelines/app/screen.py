"""A plan and its places as the page shows them, in the same words as every other output."""

import math
from contextlib import suppress
from typing import Any

from gaopt.report import directions, palette, summary
from gaopt.report.notes import CHANGES, Sections, after_days, before_days, why_skipped
from gaopt.report.view import DayView, Stay, StopView, View
from gaopt.report.wording import display_name, long_date, one_line, site_of, title_of
from matrixbuild import Dataset, InputError
from matrixbuild.modes.leg import Leg, Step
from pipelines.app.city import OpenCity
from pipelines.app.trip_keys import terms_for

Json = dict[str, Any]


def city_in_brief(city: OpenCity) -> Json:
    """A fault in one city's settings is for whoever opens it, and must not hide the others."""
    title, has_extract = city.name, False
    with suppress(InputError):
        title, has_extract = city.settings.title, bool(city.extract)
    return {
        "name": city.name,
        "title": title_of(title),
        "has_extract": has_extract,
        "saved": city.is_saved,
    }


def places_on_screen(dataset: Dataset) -> list[Json]:
    """`term` is what a trip's keys call the place."""
    hours = dataset.column("opening_hours")
    return [
        {
            "id": place.id,
            "term": term,
            "name": display_name(place.name, place.id),
            "at": [place.lat, place.lon] if math.isfinite(place.lat + place.lon) else None,
            "kind": place.kind,
            "category": one_line(place.category or ""),
            "score": place.score,
            "fee": place.fee,
            "visit_min": place.visit_min,
            "hours": one_line(hours[row]),
            "must_see": bool(place.must_see),
        }
        for row, (place, term) in enumerate(zip(dataset.places, terms_for(dataset), strict=True))
    ]


def plan_on_screen(view: View) -> Json:
    left = summary.budget_left(view)
    return {
        "subtitle": summary.subtitle(view),
        "totals": summary.totals(view) | ({"Budget": left} if left else {}),
        "days": [_day(view, day) for day in view.days],
        "before": _sections(before_days(view)),
        "changes_title": CHANGES,
        "after": _sections(after_days(view)),
        "why": {place.id: why_skipped(place)._asdict() for place in view.result.skipped},
        "warnings": list(view.result.warnings),
        "assumed": [*summary.estimate_notes(view), *view.assumed],
        "credits": view.credits,
    }


def _sections(sections: Sections) -> Json:
    return {heading: [note._asdict() for note in notes] for heading, notes in sections.items()}


def _day(view: View, day: DayView) -> Json:
    arrivals = {id(stop): _leg(view, origin, leg) for origin, leg, stop in day.hops}
    return {
        "number": day.number,
        "date": day.date and long_date(day.date),
        "colour": palette.day_colour(day.number),
        "totals": summary.day_totals(view, day),
        "stops": [
            {
                "id": stop.id,
                "mark": stop.mark,
                "role": stop.role,
                "leg": arrivals.get(id(stop)),
                "time": view.units.clock(stop.purpose.start if stop.purpose else stop.arrive),
                "stays": [_stay(view, stop, stay) for stay in stop.stays],
            }
            for stop in day.stops
        ],
    }


def _stay(view: View, stop: StopView, stay: Stay) -> Json:
    units = view.units
    notes = [stay.label, units.duration(stay.end - stay.start)]
    notes += [units.money(stay.cost) if stay.cost > 0 else ""]
    notes += summary.stay_notes(view, stop, stay)
    return {
        "is_break": stay is not stop.purpose,
        "time": units.clock(stay.start),
        "notes": list(filter(None, notes)),
        "flags": stay.flags,
        "description": stay.description,
        "link": {"url": stay.url, "site": site_of(stay.url)} if stay.url else None,
    }


def _leg(view: View, origin: StopView, leg: Leg) -> Json:
    units = view.units
    notes = [directions.mode_name(leg).capitalize(), units.about + units.duration(leg.duration_min)]
    notes += [units.distance(leg.distance_km), *[units.money(leg.cost)] * (leg.cost > 0)]
    notes += directions.walking_notes(leg, units)
    notes += ["fare unknown"] * math.isnan(leg.cost) + [directions.LAST_SERVICE] * leg.last_service
    return {
        "mode": leg.mode,
        "time": directions.leaving(leg, units) if directions.has_own_time(leg, origin) else "",
        "notes": notes,
        "steps": [_step(view, step, leg) for step in directions.steps_to_list(leg)],
    }


def _step(view: View, step: Step, leg: Leg) -> Json:
    if step.mode == "walk":
        return {"text": directions.walk_text(step, view.units), "colour": None}
    text = directions.ride_sentence(step, leg, view.units)
    return {"text": text, "colour": view.colour_of(step)}
