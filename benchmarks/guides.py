"""Plans of real cities under both aims, counted as a visitor would count their faults.

It needs REFERENCE_DATA. With `--show`, each plan under `worth` is printed to be read.
"""

import argparse
import os
import subprocess
import tempfile
from collections import Counter
from itertools import combinations, pairwise
from pathlib import Path

import gaopt
import matrixbuild
from benchmarks.processes import BIN, ROOT
from gaopt.report.presenter import view_of
from gaopt.report.terminal import print_view
from matrixbuild.attributes.hours.dates_and_sun import sun
from matrixbuild.common.geo import great_circle_km

LUNCH = "12:00-14:30"
NEIGHBOURS_KM = 0.4
COLUMNS = (
    "Sights",
    "Of the best five",
    "Of the best ten",
    "Minor, outlasted by taxis",
    "Outlasted by rides",
    "Neighbours parted",
    "Outdoors after dark",
    "Days of seven or more",
    "Hours of travel",
)


def cities(folder, data):
    """Each with its first day, and whether its timetable needs another date to stand in."""
    sights, osm = data / "manhattan" / "sights.csv", data / "manhattan" / "manhattan.osm.pbf"
    manhattan = matrixbuild.build(sights, provider="embedded", osm=osm, traffic="city")
    yield "Manhattan", manhattan, {"date": "2016-03-15"}
    yield "Monaco", matrixbuild.build(ROOT / "raw" / "monaco"), {"date": "2027-05-14"}
    yield "Istanbul", matrixbuild.build(ROOT / "raw" / "istanbul-visit"), {"date": "2027-05-12"}
    dates = "2023-06-13..2023-06-15"
    yield "Newport", from_the_map(folder, data / "newport", dates), {"date": "2023-06-13"}
    # Its feed covers one day, so longer trips go without it.
    trip = {"date": "2022-02-22", "modes": "walk,taxi"}
    yield "Helsinki", from_the_map(folder, data / "helsinki"), trip
    yield "Monaco, from the map", from_the_map(folder, data / "monaco"), {"date": "2027-05-14"}


def from_the_map(folder, source, dates=None):
    osm = source / f"{source.name}.osm.pbf"
    new = ["new", source.name, "--osm", osm, "--category", "usual,hotel", "--best", "30"]
    subprocess.run([BIN / "wayfare", *new], cwd=folder, capture_output=True, check=True)
    feed = {"gtfs": source / "gtfs.zip", "dates": dates} if dates else {}
    return matrixbuild.build(folder / "raw" / source.name, **feed)


def counts(city, plan):
    """In the order of COLUMNS. Among sights of one score, any may stand for the best."""
    places = {place.id: place for place in city.places}
    days = {visit.id: number for number, day in enumerate(plan.days) for visit in day.visits}
    scores = sorted((it.score or 0 for it in places.values() if it.kind == "sight"), reverse=True)
    made = Counter(places[place].score for place in days)
    by_taxi = by_rides = in_the_dark = 0
    for day in plan.days:
        visits = {visit.id: visit for visit in day.visits}
        for there, onward in pairwise(day.legs):
            visit, modes = visits.get(there.destination), {there.mode, onward.mode}
            minutes = there.duration_min + onward.duration_min
            if visit and "walk" not in modes and minutes > visit.leave - visit.start:
                by_rides += 1
                by_taxi += modes == {"taxi"} and visit.score <= 5
        for visit in day.visits:
            place = places[visit.id]
            dusk = sun("dusk", day.date, (place.lat, place.lon))
            in_the_dark += place.is_outdoor and visit.leave > dusk
    parted = sum(
        days[one.id] != days[other.id]
        and great_circle_km(one.lat, one.lon, other.lat, other.lon) <= NEIGHBOURS_KM
        for one, other in combinations((places[place] for place in days), 2)
    )
    best = [(made & Counter(scores[:count])).total() for count in (5, 10)]
    crowded = sum(len(day.visits) >= 7 for day in plan.days)
    return len(days), *best, by_taxi, by_rides, parted, in_the_dark, crowded, plan.duration_min / 60


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--show", action="store_true", help="print the plans too")
    show, data = parser.parse_args().show, Path(os.environ["REFERENCE_DATA"]).resolve()
    trips = [{"days": 2}, {"days": 3}, {"days": 2, "day_end": "23:30"}]
    print(f"| City | Aim | {' | '.join(COLUMNS)} |\n|---|---|{'--:|' * len(COLUMNS)}")
    totals = {"score": [], "worth": []}
    with tempfile.TemporaryDirectory() as name:
        for title, city, own in cities(Path(name), data):
            for aim, rows in totals.items():
                plans = [gaopt.plan(city, aim=aim, meal=LUNCH, **own, **trip) for trip in trips]
                rows += [counts(city, plan) for plan in plans]
                print_row(title, aim, rows[-len(trips) :])
                for plan in plans if show and aim == "worth" else ():
                    print_view(view_of(plan))
    for aim, rows in totals.items():
        print_row("All", aim, rows)


def print_row(title, aim, rows):
    sums = (f"{sum(column):.0f}" for column in zip(*rows, strict=True))
    print(f"| {title} | `{aim}` | {' | '.join(sums)} |", flush=True)


if __name__ == "__main__":
    main()
