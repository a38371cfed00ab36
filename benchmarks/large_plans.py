"""The time and memory of plans with Newport's buses among many synthetic places.

It needs REFERENCE_DATA. With `--baseline DIR`, another revision makes the smallest plan too.
"""

import argparse
import os
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.processes import BIN, cost_of

FIRST_DAY, DATES = "2023-06-13", "2023-06-13..2023-06-27"
CENTRE, SPREAD = (51.585, -2.995), (0.012, 0.02)


def built(folder, data, count):
    """In a process of its own, whose memory would otherwise count in every plan's."""
    rng = np.random.default_rng(0)
    rows = ["name,lat,lon,score,visit_min,opening_hours"]
    for number in range(count):
        lat, lon = rng.normal(CENTRE, SPREAD).round(5)
        rows.append(f"Place {number},{lat},{lon},{rng.integers(1, 11)},60,24/7")
    source = folder / f"city{count}.csv"
    source.write_text("\n".join(rows))
    feed = "--gtfs", data / "newport" / "gtfs.zip", "--dates", DATES
    where = "--formats", "npz", "--out", folder
    cost_of(BIN / "matrixbuild", "build", source, *feed, *where, cwd=folder)
    return source.with_suffix(".npz")


def planned(dataset, days, *flags, **more):
    trip = "--days", str(days), "--date", FIRST_DAY, "--hotel", "1", "--outputs", "none"
    return cost_of(BIN / "gaopt", "plan", dataset, *trip, *flags, cwd=dataset.parent, **more)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", type=Path, metavar="DIR")
    baseline, data = parser.parse_args().baseline, Path(os.environ["REFERENCE_DATA"]).resolve()
    print("| Trip | Seconds | GB | Memory against |\n|---|--:|--:|---|")
    with tempfile.TemporaryDirectory() as name:
        cities = {count: built(Path(name), data, count) for count in (300, 1000)}
        planned(cities[300], 1)  # This compiles.
        for count, days in [(300, 3), (300, 14), (1000, 3)]:
            cost = planned(cities[count], days)
            bare = planned(cities[count], days, "--modes", "walk,taxi")
            ratios = f"{cost.gigabytes / bare.gigabytes:.1f} of no buses"
            if baseline and (count, days) == (300, 3):
                before = planned(cities[count], days, checkout=baseline.resolve())
                ratios += f", {cost.gigabytes / before.gigabytes:.2f} of the baseline"
            trip = f"{count:,} places, {days} days"
            print(f"| {trip} | {cost.seconds:.1f} | {cost.gigabytes:.2f} | {ratios} |", flush=True)
        began = time.perf_counter()
        try:
            planned(cities[1000], 14)
        except RuntimeError as refusal:
            print(f"\n1,000 places, 14 days, in {time.perf_counter() - began:.1f} s: {refusal}")


if __name__ == "__main__":
    main()
