"""Cities, places and plans as the page shows them, in the same words as every other output."""

import math
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from typing import Any

from gaopt import Plan
from gaopt.report import directions, palette, summary
from gaopt.report.notes import Sections, after_days, before_days, why_skipped
from gaopt.report.presenter import view_of
from gaopt.report.view import DayView, Stay, StopView, View
from gaopt.report.wording import display_name, long_date, one_line, site_of, title_of, web_address
from gaopt.results.parts import Skipped
from gaopt.settings.plan import PlanSettings
from gaopt.trip.plan import CUT_SHORT
from matrixbuild import Dataset, InputError
from matrixbuild.attributes.clock import DAY, show_time
from matrixbuild.common.progress import Progress
from matrixbuild.modes.leg import MODE_NAMES, Leg, Step
from matrixbuild.modes.taxi.tariff_presets import PRESETS
from matrixbuild.modes.taxi.tariffs import home_of
from pipelines.app.catalogue import Catalogue
from pipelines.app.city import OpenCity
from pipelines.app.draft import TripDraft, whole_days
from pipelines.app.lines import lines_on_screen
from pipelines.app.news import missing_meals, news
from pipelines.app.plain_words import plain
from pipelines.app.trip_files import trip_on_screen, trips_in
from pipelines.app.trip_keys import as_fields, settings_of, terms_for
from pipelines.new.first_trip import LUNCH, TAXI_SAVES_MIN

Json = dict[str, Any]

_SAID_APART = (CUT_SHORT, "`alternatives` asks")
# An alternative is the best plan under a further limit in one of these keys.
_LIMITS = ("modes", "skip", "budget", "max_walk_day_km", "choose_hotel", "hotel")


def cities_in_brief(catalogue: Catalogue) -> list[Json]:
    """`label` tells cities of one title apart. One city's fault must not hide the others."""
    cities: list[Json] = []
    for city in catalogue.cities():
        title, has_extract = city.name, False
        with suppress(InputError):
            title, has_extract = city.settings.title, bool(city.extract)
        facts = {
            "has_extract": has_extract,
            "saved": city.is_saved,
            "is_new": catalogue.is_new(city),
        }
        cities.append({"name": city.name, "title": title_of(title), **facts})
    titles = Counter(city["title"] for city in cities)
    for brief in cities:
        of_folder = brief["name"].replace("-", " ").capitalize()
        brief["label"] = of_folder if titles[brief["title"]] > 1 else brief["title"]
    return cities


def tariffs_on_screen() -> list[Json]:
    return [
        {
            "name": name,
            "label": f"{home_of(name)[0]}, {name[-7:] if name[-1].isdigit() else 'in the paper'}",
        }
        for name in PRESETS
    ]


def city_on_screen(city: OpenCity, progress: Progress) -> Json:
    dataset, settings = city.dataset(settings_of({}), progress), city.settings
    modes = {*dataset.modes, *(["bicycle"] if settings.may_keep("bicycle") else [])}
    new_trip: Json = {"days": 2}
    if any(place.kind == "restaurant" for place in dataset.places):
        new_trip["meal"] = [LUNCH]
    currency = dataset.about.city_currency or dataset.currency
    if dataset.transit:
        first = dataset.transit.typical_departure().date()
        if first + timedelta(1) in dataset.transit.dates:
            new_trip["date"] = first.isoformat()
    if dataset.transit and not settings.tariff.is_in(currency):
        new_trip["taxi_saves_min"] = TAXI_SAVES_MIN
    return {
        "currency": currency,
        "modes": [mode for mode in MODE_NAMES if mode in modes],
        "knows_steps": settings.may_keep("step_free"),
        "places": places_on_screen(dataset, settings_of({})),
        "trips": [trip_on_screen(file, city) for file in trips_in(city.folder).values()],
        "new_trip": new_trip,
    }


def trip_with(plan: Plan, draft: TripDraft, city: OpenCity, is_bettered: bool = False) -> Json:
    """The `plan` and `version`, which the page keeps, and the `screen` that follows from them."""
    view, settings = view_of(plan), draft.settings
    days = whole_days(view.dataset, settings)
    screen = plan_on_screen(view) | {
        "places": places_on_screen(view.dataset, settings),
        "map": lines_on_screen(view),
        "news": draft.before and news(view, plan, draft, is_bettered),
        "day_start": [show_time(day.start % DAY) for day in days],
        "day_end": [show_time(day.end % DAY) for day in days],
        "missing_meals": missing_meals(view, plan, settings),
        "alternatives": [_limits_of(other, view.dataset) for other in plan.alternatives],
    }
    return {"plan": plan.to_dict(), "version": city.version, "screen": screen}


def _limits_of(plan: Plan, dataset: Dataset) -> Json:
    return as_fields({key: plan.trip[key] for key in _LIMITS if key in plan.trip}, dataset)


def places_on_screen(dataset: Dataset, settings: PlanSettings) -> list[Json]:
    """`term` is what a trip's keys call the place. One that `is_own` was added by the trip."""
    hours, layers = dataset.column("opening_hours"), dataset.column("layer")
    return [
        {
            "id": place.id,
            "term": term,
            "name": display_name(place.name, place.id),
            "at": [place.lat, place.lon] if math.isfinite(place.lat + place.lon) else None,
            "kind": place.kind,
            "category": one_line(place.category or ""),
            "cuisine": one_line(place.cuisine or "").replace("_", " ").replace(";", ", "),
            "layer": one_line(layers[row]),
            "description": one_line(place.description or ""),
            "link": _link(web_address(place.url or "")),
            "score": place.score,
            "fee": place.fee,
            "party_fee": place.fee_for(settings.people, len(settings.children)),
            "visit_min": place.visit_min,
            "opening_hours": one_line(hours[row]),
            "must_see": bool(place.must_see),
            "is_own": place.id in dataset.about.trip_places,
        }
        for row, (place, term) in enumerate(zip(dataset.places, terms_for(dataset), strict=True))
    ]


def _link(url: str) -> Json | None:
    return {"url": url, "site": site_of(url)} if url else None


def plan_on_screen(view: View) -> Json:
    left = summary.budget_left(view)
    return {
        "subtitle": summary.subtitle(view),
        "totals": summary.totals(view) | ({"Budget": left} if left else {}),
        "days": [_day(view, day) for day in view.days],
        "before": _sections(before_days(view)),
        "after": _sections(after_days(view)),
        "why": {place.id: _why(place) for place in view.result.skipped},
        "warnings": [
            plain(line) for line in view.result.warnings if not line.startswith(_SAID_APART)
        ],
        "is_cut_short": CUT_SHORT in view.result.warnings,
        "assumed": [plain(line) for line in (*summary.estimate_notes(view), *view.assumed)],
        "credits": view.credits,
    }


def _why(place: Skipped) -> Json:
    """Insisting helps only where the plan chose against the place: not in the rain, say."""
    why = why_skipped(place)
    is_choice = place.reason in ("no time", "over budget") or why.detail.startswith("There is time")
    return why._asdict() | {"detail": plain(why.detail), "may_fit": is_choice or bool(why.remedy)}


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
        "link": _link(stay.url),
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
