"""How long `gaopt plan` takes with its default stop, as a whole command.

With `--baseline DIR`, the checkout of another revision plans the synthetic cities too.
"""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

import numpy as np

import matrixbuild
from benchmarks.processes import BIN, ROOT, cost_of
from gaopt.settings.plan import PlanSettings
from gaopt.trip.problem.posing import problem_of
from gaopt.trip.problem.solution import Solution
from gaopt.trip.replan.earlier import EarlierPlan
from gaopt.trip.request.trip import resolve

HOURS = ("", "09:00-17:00", "Tu-Su 10:00-18:00", "09:00-12:30,14:00-19:00", "Mo-Sa 08:00-14:00")
MEAL_HOURS = ("11:00-23:00", "12:00-15:00,18:00-23:00", "Tu-Su 08:00-18:00")
TRIP = "--date", "2027-05-02", "--hotel", "1"


def synthetic_city(folder, sights, restaurants=0, **settings):
    rng = np.random.default_rng(0)
    rows = [
        {"visit_min": 15 * rng.integers(2, 9), "score": rng.integers(1, 11)}
        | {"fee": 50 * rng.integers(4), "opening_hours": rng.choice(HOURS) or "24/7"}
        for _ in range(sights)
    ] + [
        {"category": "restaurant", "fee": 50 * rng.integers(2, 8)}
        | {"opening_hours": rng.choice(MEAL_HOURS)}
        for _ in range(restaurants)
    ]
    for number, row in enumerate(rows, 1):
        lat, lon = rng.normal((41.02, 28.97), 0.02).round(5)
        row |= {"name": f"Place {number}", "lat": lat, "lon": lon}
    return stored(matrixbuild.build(rows, **settings), folder)


def stored(dataset, folder):
    return matrixbuild.save(dataset, Path(tempfile.mkdtemp(dir=folder)), ["npz"]).paths[0]


def planned(dataset, *flags, checkout=ROOT, seeds=5):
    """The median seconds, and the plans."""
    seconds, plans = [], []
    for seed in range(seeds):
        command = [BIN / "gaopt", "plan", dataset, *flags, "--seed", str(seed), "--json"]
        seconds.append(cost_of(*command, cwd=dataset.parent, checkout=checkout).seconds)
        plans.append(json.loads(dataset.with_name("itinerary.json").read_bytes()))
    return statistics.median(seconds), plans


def mean_value(dataset, plans):
    """By the plans' own aim, which for `worth` is more than a plan shows."""
    city, values = matrixbuild.load(dataset), []
    for plan in plans:
        settings = PlanSettings(**plan["trip"], earlier=plan)
        trip = resolve(city, settings)
        problem = problem_of(trip, trip.travel())
        tours = EarlierPlan.of(city, settings).tours(trip, problem)
        values.append(Solution(problem, tours).worth[0])
    return statistics.mean(values)


def show(case, seconds, ratio=None, to="", note=""):
    against = f"{ratio:.2f} of {to}" if ratio else ""
    print(f"| {case} | {seconds:.1f} | {against} | {note} |", flush=True)


def synthetic_cities(folder, baseline, sizes):
    for count, days in sizes:
        city, flags = synthetic_city(folder, count), ("--days", str(days), *TRIP)
        before = baseline and planned(city, *flags, checkout=baseline.resolve(), seeds=3)[0]
        for aim in ("worth", "score"):
            seconds, plans = planned(city, *flags, "--aim", aim)
            longer = planned(city, *flags, "--aim", aim, "--time-limit", "30", seeds=2)[1]
            note = f"{1 - mean_value(city, plans) / mean_value(city, longer):.2%}"
            case = f"{count:,} synthetic sights, {days} days, `{aim}`"
            show(case, seconds, before and seconds / before, "the baseline", note)


def meals(folder):
    city, flags = synthetic_city(folder, 30, 100), ("--days", "3", *TRIP)
    bare = planned(city, *flags)[0]
    seconds = planned(city, *flags, "--meal", "12:00-14:30")[0]
    show("30 synthetic sights, 100 restaurants, 3 days", seconds, seconds / bare, "no meals")


def real_cities(folder, data):
    sights, osm = data / "manhattan" / "sights.csv", data / "manhattan" / "manhattan.osm.pbf"
    free, slowed = (
        planned(
            stored(matrixbuild.build(sights, provider="embedded", osm=osm, traffic=name), folder),
            *("--days", "3", "--date", "2016-03-15", "--on-time", on_time),
        )[0]
        for name, on_time in [("free-flow", "0.5"), ("city", "0.8")]
    )
    show("Manhattan, 29 sights, 3 days, in traffic", slowed, slowed / free, "free flow")

    osm, feed = data / "newport" / "newport.osm.pbf", data / "newport" / "gtfs.zip"
    new = ["new", "newport", "--osm", osm, "--category", "usual,hotel", "--best", "30"]
    subprocess.run([BIN / "wayfare", *new], cwd=folder, capture_output=True, check=True)
    dates = "2023-06-13..2023-06-14"
    city = stored(matrixbuild.build(folder / "raw" / "newport", gtfs=feed, dates=dates), folder)
    walked, ridden = (
        planned(city, "--days", "2", "--date", "2023-06-13", "--modes", modes)[0]
        for modes in ("walk", "walk,transit")
    )
    show("Newport, 30 sights, 2 days, by bus", ridden, ridden / walked, "on foot")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out the large cities")
    parser.add_argument("--baseline", type=Path, metavar="DIR")
    flags = parser.parse_args()
    print("| Trip | Seconds | Ratio | Below a search of 30 s |\n|---|--:|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        planned(synthetic_city(folder, 30), *TRIP, seeds=1)  # This compiles.
        sizes = [(30, 3)] if flags.quick else [(30, 3), (100, 7), (1000, 7)]
        synthetic_cities(folder, flags.baseline, sizes)
        meals(folder)
        if data := os.environ.get("REFERENCE_DATA"):
            real_cities(folder, Path(data).resolve())


if __name__ == "__main__":
    main()
