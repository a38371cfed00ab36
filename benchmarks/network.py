"""`Network` on a grid of about 1,200 cells: its speed beside cafein, and large jobs.

Each program runs in a process of its own, with an empty cache, and the two take turns. Name a
city of `CITIES`, or none for both; `--quick` leaves the large jobs out.
"""

import json
import os
import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.processes import BIN, cost_of

# The extract, the departure, and the grid's south, west, north and east.
CITIES = {
    "newport": ("newport.osm.pbf", "2023-06-13 08:00", (51.545, -3.06, 51.598, -2.935)),
    "helsinki": ("helsinki.osm.pbf", "2022-02-22 08:00", (60.165, 24.936, 60.178, 24.952)),
}
KMH, STOP_WALK_MIN, CHANGE_WALK_MIN, TURNS = 5, 15, 8, 5
PRELUDE = """
import json, sys, time, pandas
osm, feed, depart = sys.argv[1:]
cells, moved, laps = pandas.read_csv("cells.csv"), pandas.read_csv("moved.csv"), {}
def lap(name, work):
    began = time.perf_counter()
    work()
    laps[name] = time.perf_counter() - began
"""
OURS = f"""
from matrixbuild import Network
def times(points, **more):
    global net
    walks = dict(walk_kmh={KMH}, stop_walk_min={STOP_WALK_MIN}, change_walk_min={CHANGE_WALK_MIN})
    net = net or Network(osm=osm, gtfs=feed, cache_dir="cache", **walks)
    return net.travel_times(points, mode=["walk", "transit"], depart=depart, **more)
window = dict(window_min=60, percentiles=[25, 50, 75])
"""
CAFEIN = f"""
import cafein, geopandas
def times(points, **more):
    global net
    net = net or cafein.TransportNetwork.from_gtfs(
        feed, osm_pbf=osm, walking_speed_kmph={KMH}, max_walking_time={CHANGE_WALK_MIN}
    )
    shapes = geopandas.points_from_xy(points["lon"], points["lat"], crs=4326)
    origins = geopandas.GeoDataFrame(points[["id"]], geometry=shapes)
    walks = dict(walking_speed_kmph={KMH}, max_walking_time={STOP_WALK_MIN})
    return cafein.TravelTimeMatrix(net, origins, None, depart, **walks, **more)
window = dict(departure_time_window=60, percentiles=[25, 50, 75])
"""
ONE = """
net = None
lap("Set-up and one departure", lambda: times(cells))
"""
WINDOWS = """
lap("Then a window of 60 minutes", lambda: times(cells, **window))
lap("Then a window for other cells", lambda: times(moved, **window))
"""
REPORT = 'json.dump(laps, open("laps.json", "w"))'


def grid(city, cells=1200):
    south, west, north, east = CITIES[city][2]
    wide = (east - west) * np.cos(np.radians(south)) / (north - south)
    down = round((cells / wide) ** 0.5)
    lat, lon = np.meshgrid(
        np.linspace(south, north, down), np.linspace(west, east, -(-cells // down))
    )
    return pd.DataFrame({"id": range(lat.size), "lat": lat.ravel(), "lon": lon.ravel()})


def files_of(city):
    folder = Path(os.environ["REFERENCE_DATA"], city).resolve()
    return str(folder / CITIES[city][0]), str(folder / "gtfs.zip"), CITIES[city][1]


def laps_of(program, city):
    def run(work):
        with tempfile.TemporaryDirectory() as folder:
            cells = grid(city)
            cells.to_csv(Path(folder, "cells.csv"), index=False)
            cells.assign(lat=cells["lat"] + 1e-5).to_csv(Path(folder, "moved.csv"), index=False)
            code = PRELUDE + program + work + REPORT
            cost = cost_of(sys.executable, "-c", code, *files_of(city), cwd=folder)
            return cost.seconds, json.loads(Path(folder, "laps.json").read_text())

    whole = {"The same, with Python's start, imports and exit": run(ONE)[0]}
    laps = run(ONE + WINDOWS)[1]
    return dict([next(iter(laps.items()))]) | whole | laps


def beside_cafein(city):
    laps_of(OURS, city)  # This compiles, if need be.
    turns = [(laps_of(OURS, city), laps_of(CAFEIN, city)) for _ in range(TURNS)]
    print(
        f"\n| {city.title()}, {len(grid(city)):,} cells | Wayfare, s | cafein, s | Times as fast |"
    )
    print("|---|--:|--:|--:|")
    for work in turns[0][0]:
        ours, theirs = (statistics.median(turn[side][work] for turn in turns) for side in (0, 1))
        print(f"| {work} | {ours:.2f} | {theirs:.2f} | {theirs / ours:.1f} |", flush=True)


def large_jobs(city):
    osm, feed, depart = files_of(city)
    cells, first = grid(city, 10_000).head(10_000), None
    print(f"\n| {city.title()}, to Parquet | Seconds | Ratio | Peak GB |\n|---|--:|--:|--:|")
    for origins, window_min in ((1_000, 1), (10_000, 1), (1_000, 60), (1_000, 600)):
        with tempfile.TemporaryDirectory() as folder:
            cells.to_csv(Path(folder, "to.csv"), index=False)
            cells[:: len(cells) // origins].to_csv(Path(folder, "from.csv"), index=False)
            command = [BIN / "matrixbuild", "times", "from.csv", "--to", "to.csv", "--osm", osm]
            command += ["--gtfs", feed, "--depart", depart, "--window-min", str(window_min)]
            command += ["--percentiles", "25,50,75"] if window_min > 1 else []
            seconds, gigabytes = cost_of(
                *command, "--cache-dir", ".", "--out", "t.parquet", cwd=folder
            )
        first, window = first or seconds, f", {window_min} minutes" if window_min > 1 else ""
        case = f"{origins:,} × {len(cells):,}{window}"
        print(f"| {case} | {seconds:.1f} | {seconds / first:.1f} | {gigabytes:.2f} |", flush=True)


def main():
    if not os.environ.get("REFERENCE_DATA"):
        sys.exit("Set REFERENCE_DATA to the folder that holds newport/ and helsinki/.")
    for city in [name for name in sys.argv if name in CITIES] or CITIES:
        beside_cafein(city)
        if "--quick" not in sys.argv:
            large_jobs(city)


if __name__ == "__main__":
    main()
