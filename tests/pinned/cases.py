"""Seeded plans and routes of real cities, with every kind of setting, written out as text.

`python -m tests.pinned.cases` writes the files beside this one anew. Do so only for a change that
is meant to alter plans, and read the difference. The files hold figures derived from
OpenStreetMap (© OpenStreetMap contributors, ODbL) and from ITO World's feed of Newport.
"""

import os
import sys
import tempfile
from pathlib import Path

import gaopt
import gaopt.preferences
import matrixbuild
from tests.support import FIXTURES, ROOT, run

FOLDER = Path(__file__).parent
SUNDAY, LUNCH = "2027-05-16", "12:00-14:30"
TWO_DAYS = ROOT / "raw" / "monaco" / "trips" / "two-days.toml"


def exported(city, folder, mode, depart):
    whole = matrixbuild.save(city, folder / "whole", "npz").paths[0]
    flags = "--mode", mode, "--depart", depart, "--formats", "npz", "--out", folder / mode
    assert run("matrixbuild", "export", whole, *flags).returncode == 0
    return matrixbuild.load(folder / mode / whole.name)


def monaco(folder, data):
    city = matrixbuild.build(ROOT / "raw" / "monaco")
    first = gaopt.plan(city, trip=TWO_DAYS)
    yield "the shipped trip", first
    yield "the highest score", gaopt.plan(city, trip=TWO_DAYS, aim="score")
    museums = {"name": "Museums", "price": 20, "days": 1, "covers": "museum"}
    yield "a family with a pass", gaopt.plan(city, trip=TWO_DAYS, children=[6], passes=[museums])
    yield "no settings", gaopt.plan(city)
    yield "on foot", gaopt.plan(city, modes="walk", max_walk_km=1.8, date=SUNDAY, seed=1)
    yield (
        "by bus, for five, on a budget",
        gaopt.plan(city, modes="walk,transit", party=5, budget=250, date="2027-06-15", seed=2),
    )
    yield (
        "two taxis and typical times",
        gaopt.plan(city, party=5, taxi_seats=3, on_time=0.5, taxi_saves_min=3, transit_saves_min=0),
    )
    yield (
        "bookings, fixed days and rain",
        gaopt.plan(
            city,
            days=3,
            date=SUNDAY,
            booked={"3": "day 2 10:30"},
            on_day={"4": 3},
            must_see="16",
            skip="beach",
            rain_days=[2],
            even_days=False,
            unknown_hours="open",
        ),
    )
    yield (
        "arriving and leaving, without a hotel",
        gaopt.plan(city, days=2, hotel="none", arrive_at="13", leave_from="14", meal_min=45),
    )
    yield "a late evening", gaopt.plan(city, day_start="15:00", day_end="01:00", start="7")
    yield "few enough to solve exactly", gaopt.plan(city, only="2,3,6,16,15", day_end="15:00")
    yield (
        "exactly, with a budget and lunch",
        gaopt.plan(city, only="2,4,6", budget=40, meal=LUNCH, date=SUNDAY),
    )
    seen = [visit.id for visit in first.days[0].visits]
    on_the_way = {"today": 2, "now": "11:10", "at": "3", "seen": seen, "spent": 90, "rain": True}
    yield (
        "planned again on the way",
        gaopt.plan(city, trip=TWO_DAYS, earlier=first, ratings={seen[0]: 5}, **on_the_way),
    )
    yield "planned again with no change", gaopt.plan(city, trip=TWO_DAYS, earlier=first, seed=9)
    yield "checked as it stands", gaopt.check(city, first)
    yield "checked after an edit", gaopt.check(city, {"days": [["16", "2", "11"]]}, date=SUNDAY)
    rated = [{"outdoor": out, "rating": 2 + n % 2 + 2 * (out == "yes")} for out, n in _visits()]
    taste = {"model": gaopt.preferences.learn(rated, "rating").model}
    yield "by taste", gaopt.plan(city, preferences=taste, remedies=0)
    yield "a dataset of the first release", gaopt.plan(FIXTURES / "v1" / "monaco.npz", days=2)
    yield "a round trip", gaopt.solve(city, trip=ROOT / "raw" / "monaco" / "trip.toml")
    yield "the cheapest route", gaopt.solve(city, objective="cost", start="any", skip="16")
    for mode in ("taxi", "transit", "best"):
        part = exported(city, folder, mode, "2027-05-17 10:00")
        yield f"a plan on the {mode} export", gaopt.plan(part, party=3, meal=LUNCH, remedies=1)
        yield f"a route on the {mode} export", gaopt.solve(part, objective="time", only="1,2,7,14")


def _visits():
    return [(outdoor, number) for outdoor in ("yes", "no") for number in range(20)]


def istanbul(folder, data):
    source = ROOT / "raw" / "istanbul-visit"
    city = matrixbuild.build(source)
    yield "the shipped trip", gaopt.plan(city, trip=source / "trip.toml")
    yield "on a budget", gaopt.plan(city, days=2, meal=LUNCH, budget=6000, remedies=1, seed=1)
    yield (
        "a booked table",
        gaopt.plan(city, meal=LUNCH, booked={"Pandeli": "12:30"}, category_weights={"museum": 2}),
    )
    paper = matrixbuild.build(ROOT / "raw" / "istanbul")
    yield "the choice of a hotel", gaopt.plan(paper, hotel="1,6,9", choose_hotel=True, visit_min=90)
    yield "the paper's route", gaopt.solve(paper, trip=ROOT / "raw" / "istanbul" / "trip.toml")
    yield "the published GA", gaopt.solve(paper, start=6, budget=2000, solver="paper", seed=4)
    yield "a searched route", gaopt.solve(city, weights={"cost": 2}, end="23", seed=3)


def newport(folder, data):
    osm, feed = data / "newport" / "newport.osm.pbf", data / "newport" / "gtfs.zip"
    flags = "--osm", osm, "--category", "usual,hotel", "--best", 30
    assert run("wayfare", "new", "newport", *flags, cwd=folder).returncode == 0
    city = matrixbuild.build(folder / "raw" / "newport", gtfs=feed, dates="2023-06-13..2023-06-14")
    dated = {"days": 2, "date": "2023-06-13"}
    yield "by bus", gaopt.plan(city, modes="walk,transit", **dated)
    yield "by any mode", gaopt.plan(city, meal=LUNCH, seed=1, **dated)
    yield (
        "by bus on a budget",
        gaopt.plan(city, modes="walk,transit", transit_fare=2, budget=7, remedies=1),
    )
    yield (
        "a year later",
        gaopt.plan(city, date="2024-06-11", same_weekday=True, on_time=0.9, remedies=0),
    )


def manhattan(folder, data):
    sights, osm = data / "manhattan" / "sights.csv", data / "manhattan" / "manhattan.osm.pbf"
    city = matrixbuild.build(sights, provider="embedded", osm=osm, traffic="city")
    yield "three days", gaopt.plan(city, days=3, date="2016-03-15", meal=LUNCH)
    yield "the highest score", gaopt.plan(city, aim="score", days=3, date="2016-03-15", meal=LUNCH)
    yield "one careful day", gaopt.plan(city, on_time=0.95, day_end="23:30", seed=1)
    yield "the quickest route", gaopt.solve(city, objective="time", round_trip=True)


def orienteering(folder, data):
    yield "pr01, one day", gaopt.plan(data / "toptw" / "pr01.txt")
    yield "pr11, three days", gaopt.plan(data / "toptw" / "pr11.txt", days=3, seed=1)


CITIES = [monaco, istanbul, newport, manhattan, orienteering]


def as_text(cases):
    lines = []
    for title, result in cases:
        lines += [f"# {title}", *_lines(result), ""]
    return "\n".join(lines)


def _lines(result):
    for fault in getattr(result, "faults", ()):
        yield f"fault: {fault}"
    result = getattr(result, "plan", result)
    totals = f"{result.distance_km:.3f} km, {result.duration_min:.2f} min, cost {result.cost:.2f}"
    if isinstance(result, gaopt.Itinerary):
        yield f"{result.objective} {result.value:.6f}, {totals}"
        yield from map(_leg, result.legs)
    else:
        yield f"score {result.score:.6g}, {totals}"
        for day in result.days:
            yield from _day(day)
        yield from (f"hotel {hotel.id}: {hotel.score:g}" for hotel in result.hotel_choices)
        yield from (f"pass {bought.name}: saves {bought.saves:g}" for bought in result.passes)
        yield from (f"{change.kind}: {change.text}" for change in result.changes)
        yield from (f"assumed: {sentence}" for sentence in result.assumed)
    reasons = {}
    for place in result.skipped:
        reasons.setdefault(f"{place.reason}. {place.detail}", []).append(place.id)
    yield from (f"skipped {','.join(ids)}: {reason}" for reason, ids in reasons.items())
    yield from (f"warning: {sentence}" for sentence in result.warnings)


def _day(day):
    yield f"day {day.date}, {day.start:.2f} to {day.end:.2f}, on time {day.on_time}"
    events = [(leg.depart, _leg(leg)) for leg in day.legs]
    events += [(visit.start, f"visit {visit.id}") for visit in day.visits]
    events += [(rest.start, "rest") for rest in day.rests]
    for meal in day.meals:
        events.append((meal.start, f"{'meal' if meal.restaurant else 'break'} at {meal.at}"))
    yield from (f"  {time:.2f} {text}" for time, text in sorted(events))


def _leg(leg):
    lines = "".join(f", line {step.line}" for step in leg.steps if step.line)
    figures = f"{leg.distance_km:.3f} km, {leg.duration_min:.2f} min, cost {leg.cost:.2f}"
    return f"{leg.mode} {leg.origin} to {leg.destination}: {figures}{lines}"


if __name__ == "__main__":
    reference_data = Path(os.environ["REFERENCE_DATA"]).resolve()
    for cases in CITIES:
        if cases.__name__ in sys.argv[1:] or not sys.argv[1:]:
            with tempfile.TemporaryDirectory() as scratch:
                text = as_text(cases(Path(scratch), reference_data))
            (FOLDER / f"{cases.__name__}.txt").write_text(text)
