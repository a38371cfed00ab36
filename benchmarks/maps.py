"""`matrixbuild build --provider embedded` on Manhattan, beside OSRM alone.

OSRM alone extracts, partitions, customizes and fills one full table, for car and for foot.
With `--baseline DIR`, cold builds of four cities are compared with those of another revision.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import osmium
import pandas as pd
from osmium.osm import mutable

from benchmarks.processes import BIN, ROOT, cost_of
from matrixbuild.osm.categories import choose_categories
from matrixbuild.sights.choosing import find_sights

NODES = 2_000_000
# In degrees. Copies of the island lie side by side, joined by a road between the same corners.
STEP = (0.2, 0.13)


def engine_alone(extract, places, folder):
    import osrm

    points = pd.read_csv(places)[["lon", "lat"]].to_numpy().tolist()
    began = time.perf_counter()
    for mode in ("car", "foot"):
        profile = Path(osrm.__file__).parent / "share" / "profiles" / f"{mode}.lua"
        roads = Path(tempfile.mkdtemp(dir=folder), "roads.osrm")
        for step in (
            ["extract", extract, "--profile", profile, "--output", roads.with_suffix("")],
            ["partition", roads],
            ["customize", roads],
        ):
            subprocess.run([sys.executable, "-m", "osrm", *step], check=True, capture_output=True)
        engine = osrm.OSRM(storage_config=str(roads), algorithm="MLD", use_shared_memory=False)
        query = {"coordinates": list(map(tuple, points)), "annotations": ["duration", "distance"]}
        engine.Table(osrm.TableParameters(**query))
        del engine
        shutil.rmtree(roads.parent)
    return time.perf_counter() - began


def build(extract, places, cache, *flags, checkout=ROOT):
    roads = "--provider", "embedded", "--osm", extract, "--cache-dir", cache
    command = BIN / "matrixbuild", "build", places, *roads, "--formats", "npz", "--out", "out"
    return cost_of(*command, *flags, cwd=cache.parent, checkout=checkout)


def ride_starts(rides, count, path, shifts=((0, 0),)):
    starts = pd.read_csv(rides)[["from_lat", "from_lon"]].set_axis(["lat", "lon"], axis=1)
    starts = starts[starts["lat"].between(40.71, 40.8) & starts["lon"].between(-74.01, -73.96)]
    starts = starts.drop_duplicates().sample(count, random_state=0)
    starts += np.resize(shifts, (count, 2))
    starts.assign(name=[f"Place {n}" for n in range(count)]).to_csv(path, index=False)
    return path


def tiled(extract, target):
    """Write a synthetic extract. Returns how far each copy is moved."""
    nodes, ways = {}, []
    for item in osmium.FileProcessor(extract):
        if item.is_node():
            nodes[item.id] = len(nodes) + 1, item.lat, item.lon, dict(item.tags)
        elif item.is_way():
            ways.append(([nodes[n.ref][0] for n in item.nodes if n.ref in nodes], dict(item.tags)))
    copies = -(-NODES // len(nodes))
    width = round(copies**0.5)
    shifts = [np.multiply(divmod(copy, width), STEP) for copy in range(copies)]
    corners = [refs[0] for refs, tags in ways if tags.get("highway") == "primary"][::200]
    roads = [
        ([ref + copy * len(nodes) for ref in refs], tags)
        for copy in range(copies)
        for refs, tags in ways
    ] + [
        ([corner + copy * len(nodes), corner + other * len(nodes)], {"highway": "primary"})
        for copy in range(copies)
        for other in (copy + 1, copy + width)
        for corner in corners
        if other < copies
    ]
    with osmium.SimpleWriter(target) as writer:
        for copy, (north, east) in enumerate(shifts):
            for number, lat, lon, tags in nodes.values():
                at = lon + east, lat + north
                writer.add_node(mutable.Node(id=number + copy * len(nodes), location=at, tags=tags))
        for number, (refs, tags) in enumerate(roads, 1):
            writer.add_way(mutable.Way(id=number, nodes=refs, tags=tags))
    return shifts


def show(case, ours, peer, name="OSRM alone"):
    ratio = f"{ours.seconds / peer:.2f} of {name}"
    print(f"| {case} | {ours.seconds:.1f} | {ratio} | {ours.gigabytes:.2f} |", flush=True)


def against_baseline(data, folder, baseline):
    """The best of three each, taken in turns."""
    for name in ("manhattan", "newport", "monaco", "helsinki"):
        extract, places = data / name / f"{name}.osm.pbf", data / name / "sights.csv"
        if not places.exists():
            sights = find_sights(extract, choose_categories(["usual"]), best=30)
            table = pd.DataFrame([(at.name, at.lat, at.lon) for at in sights])
            table.to_csv(
                places := folder / "sights.csv", header=["name", "lat", "lon"], index=False
            )
        runs = [
            build(extract, places, folder / f"{name}{turn}", checkout=checkout)
            for turn, checkout in enumerate([baseline, ROOT] * 3)
        ]
        show(f"30 places in {name.title()}", min(runs[1::2]), min(runs[::2]).seconds, "baseline")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out the large extract")
    parser.add_argument("--baseline", type=Path, metavar="DIR")
    flags = parser.parse_args()
    if "REFERENCE_DATA" not in os.environ:
        parser.error("set REFERENCE_DATA to the folder that holds manhattan/")
    data = Path(os.environ["REFERENCE_DATA"]).resolve() / "manhattan"
    extract, sights, rides = data / "manhattan.osm.pbf", data / "sights.csv", data / "rides.csv"
    print("| Build | Seconds | Ratio | Peak GB |\n|---|--:|---|--:|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        many = ride_starts(rides, 1000, folder / "many.csv")
        cases = {"30 places": (extract, sights), "1,000 places": (extract, many)}
        if not flags.quick:
            large = folder / "large.osm.pbf"
            spread = ride_starts(rides, 100, folder / "spread.csv", tiled(extract, large))
            cases["100 places on two million nodes"] = large, spread
        for number, (case, files) in enumerate(cases.items()):
            ours = build(*files, folder / f"cache{number}")
            show(f"{case}, empty cache", ours, engine_alone(*files, folder))
        if flags.baseline:
            against_baseline(data.parent, folder, flags.baseline.resolve())


if __name__ == "__main__":
    main()
