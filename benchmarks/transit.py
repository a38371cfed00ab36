"""Transit matrices for 100 places in Newport: beside cafein, and as the feed grows."""

import os
import sys
import tempfile
import zipfile
from pathlib import Path

import pandas as pd

from benchmarks.processes import BIN, cost_of
from matrixbuild.osm.categories import choose_categories
from matrixbuild.places.writing import write_places
from matrixbuild.sights.choosing import find_sights

DAY = "2023-06-13"
PRELUDE = f"""
import sys
feed, osm = sys.argv[1:]
times = [f"{DAY} {{m // 60:02}}:{{m % 60:02}}:00" for m in range(6 * 60, 22 * 60, 20)]
"""
OURS = f"""{PRELUDE}
import matrixbuild
roads = dict(provider="embedded", osm=osm, cache_dir="cache")
city = matrixbuild.build("places.csv", gtfs=feed, dates="{DAY}", **roads)
matrices = [city.matrix("duration_min", mode="transit", depart=time) for time in times]
"""
CAFEIN = f"""{PRELUDE}
import cafein, geopandas, pandas
places = pandas.read_csv("places.csv")
points = geopandas.points_from_xy(places["lon"], places["lat"], crs=4326)
network = cafein.TransportNetwork.from_gtfs(feed, osm_pbf=osm)
origins = geopandas.GeoDataFrame(places[["id"]], geometry=points)
cafein.TravelTimeMatrix(network, origins, None, times)
"""


def multiplied(feed, rows, target):
    """A synthetic feed, in which each trip is copied, each copy a few seconds after the last."""
    with zipfile.ZipFile(feed) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        calls, trips = (
            pd.read_csv(old.open(f"{n}.txt"), dtype=str) for n in ("stop_times", "trips")
        )
        copies = range(-(-rows // len(calls)))
        for name in set(old.namelist()) - {"stop_times.txt", "trips.txt", "shapes.txt"}:
            new.writestr(name, old.read(name))
        clocks = pd.Series(
            [f"{s // 3600:02}:{s // 60 % 60:02}:{s % 60:02}" for s in range(130_000)]
        )
        seconds = {
            column: pd.to_timedelta(calls[column]).dt.total_seconds().astype(int)
            for column in ("arrival_time", "departure_time")
        }
        for name, table in (("trips", trips.drop(columns="block_id")), ("stop_times", calls)):
            with new.open(f"{name}.txt", "w", force_zip64=True) as file:
                for copy in copies:
                    moved = {key: clocks[s + 7 * copy].to_numpy() for key, s in seconds.items()}
                    part = table.assign(trip_id=table["trip_id"] + f"-{copy}")
                    part = part.assign(**moved) if table is calls else part
                    file.write(part.to_csv(index=False, header=not copy).encode())
    return target


def main():
    if not (data := os.environ.get("REFERENCE_DATA")):
        sys.exit("Set REFERENCE_DATA to the folder that holds newport/.")
    feed, osm = (Path(data).resolve() / "newport" / n for n in ("gtfs.zip", "newport.osm.pbf"))
    print("| Work, from an empty cache | Seconds | Ratio | Peak GB |\n|---|--:|--:|--:|")

    def measured(case, *command, against=None):
        with tempfile.TemporaryDirectory() as folder:
            write_places(Path(folder, "places.csv"), places)
            seconds, gigabytes = cost_of(*command, cwd=folder)
        ratio = seconds / (against or seconds)
        print(f"| {case} | {seconds:.1f} | {ratio:.2f} | {gigabytes:.2f} |", flush=True)
        return seconds

    places = find_sights(osm, choose_categories(["usual", "artwork"]), best=100)
    assert len(places) == 100
    measured("Compiling, if need be", sys.executable, "-c", OURS, feed, osm)
    peer = measured("cafein: 48 matrices", sys.executable, "-c", CAFEIN, feed, osm)
    measured("Wayfare: 48 matrices", sys.executable, "-c", OURS, feed, osm, against=peer)
    first = None
    for millions in () if "--quick" in sys.argv else (1, 10):
        with tempfile.TemporaryDirectory() as folder:
            large = multiplied(feed, millions * 10**6, Path(folder, "feed.zip"))
            command = [BIN / "matrixbuild", "build", "places.csv", "--gtfs", large, "--dates", DAY]
            command += ["--provider", "embedded", "--osm", osm, "--cache-dir", "cache"]
            seconds = measured(f"A build, {millions} million stop times", *command, against=first)
            first = first or seconds


if __name__ == "__main__":
    main()
