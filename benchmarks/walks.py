"""Walks on the street graph, beside OSRM's foot profile and R5, and each city's worst detours."""

import argparse
import os
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import matrixbuild
from matrixbuild.common.geo import great_circle_km
from matrixbuild.osm.categories import choose_categories
from matrixbuild.sights.choosing import find_sights
from matrixbuild.streets.paths import ON_FOOT, StreetPaths
from matrixbuild.streets.reading import read_streets
from matrixbuild.streets.snapping import Snapper
from tests.servers import prepare_osrm

POINTS, NEAR_M = 1_200, 1_250
# OSRM's foot profile as we would need it: no boats, and no start below ground.
FOOT_PROFILE = """
local foot = require("foot")
local process_way = foot.process_way
foot.process_way = function(profile, way, result)
  if way:get_value_by_key("route") == "ferry" then return end
  process_way(profile, way, result)
  if (way:get_value_by_key("tunnel") or "no") ~= "no" then result.is_startpoint = false end
end
return foot
"""


def timed(work, *arguments):
    began = time.perf_counter()
    return work(*arguments), time.perf_counter() - began


def by_graph(extract, points):
    paths, set_up = timed(
        lambda: StreetPaths(Snapper(read_streets(extract)), points, points, ON_FOOT)
    )
    rows = np.arange(len(points))
    table, every = timed(paths.metres, np.inf, rows, rows)
    return table, set_up, every, timed(paths.table, NEAR_M)[1]


def by_osrm(extract, points, steps, algorithm):
    """A table has no limit, so the near pairs cost as much as all."""
    import osrm

    with tempfile.TemporaryDirectory() as name:
        roads, set_up = timed(prepare_osrm, Path(name), "walk", extract, steps, FOOT_PROFILE)
        engine = osrm.OSRM(storage_config=str(roads), algorithm=algorithm, use_shared_memory=False)
        query = osrm.TableParameters(
            coordinates=[(lon, lat) for lat, lon in points.tolist()], annotations=["distance"]
        )
        table, every = timed(lambda: [list(row) for row in engine.Table(query)["distances"]])
    return np.array(table, float), set_up, every, every


def routers(extract):
    streets = read_streets(extract)
    junctions = np.random.default_rng(0).choice(streets.vertex_spots, POINTS, replace=False)
    points = streets.plane.lat_lon(junctions + 20 + 20j)
    by_graph(extract, points[:100])
    rows = {
        "The street graph": by_graph(extract, points),
        "OSRM, partitioned": by_osrm(extract, points, ("partition", "customize"), "MLD"),
        "OSRM, contracted": by_osrm(extract, points, ("contract",), "CH"),
    }
    ours = rows["The street graph"]
    print(
        f"| {POINTS:,} points in Newport | Set-up s | All pairs s | Near pairs s | Ratio | Length |"
    )
    print("|---|--:|--:|--:|--:|--:|")
    for name, (metres, set_up, every, near) in rows.items():
        ratio, apart = (set_up + every) / (ours[1] + ours[2]), (ours[0] > 0) & (ours[0] < np.inf)
        length = np.nanmedian(metres[apart] / ours[0][apart])
        print(f"| {name} | {set_up:.1f} | {every:.1f} | {near:.1f} | {ratio:.1f} | {length:.2f} |")


def against_r5(folder, cache):
    grid = pd.read_csv(folder / "grid.csv").assign(name=lambda cells: cells["id"])
    roads = {"provider": "embedded", "osm": folder / "helsinki.osm.pbf", "cache_dir": cache}
    ours = matrixbuild.build(grid, **roads).matrix(mode="walk", walk_kmh=3.6)
    theirs = pd.read_csv(folder / "r5-walking.csv").itertuples(index=False)
    errors = np.array([ours.at[str(a), str(b)] - minutes for a, b, minutes in theirs if a != b])
    within = [f"{np.mean(abs(errors) <= most):.1%} within {most} min" for most in (1, 2)]
    print(f"\nHelsinki beside R5, {len(errors)} pairs: {', '.join(within)}")


def detours(name, extract, cache):
    sights = find_sights(extract, choose_categories(["usual", "hotel", "restaurant"]), best=30)
    places = [{"name": sight.name, "lat": sight.lat, "lon": sight.lon} for sight in sights]
    city = matrixbuild.build(places, provider="embedded", osm=extract, cache_dir=cache, walk_km=10)
    km, straight = (
        city.walk_km,
        great_circle_km(city.lat[:, None], city.lon[:, None], city.lat, city.lon),
    )
    print(f"\n{name}: {(km < straight - 1e-9).sum()} walks are shorter than the straight line")
    # Without the 50 m, the list would be of next-door neighbours.
    ratios = np.triu(np.nan_to_num(km / (straight + 0.05), posinf=0))
    for i, j in np.transpose(np.unravel_index(np.argsort(-ratios, None)[:10], km.shape)):
        print(f"  {km[i, j]:.2f} km for {straight[i, j]:.2f}: {city.names[i]} to {city.names[j]}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.parse_args()
    if "REFERENCE_DATA" not in os.environ:
        parser.error("set REFERENCE_DATA to the folder that holds newport/, helsinki/ and monaco/")
    data = Path(os.environ["REFERENCE_DATA"]).resolve()
    routers(data / "newport" / "newport.osm.pbf")
    with tempfile.TemporaryDirectory() as cache:
        against_r5(data / "helsinki", cache)
        for name in ("monaco", "newport", "helsinki"):
            detours(name, data / name / f"{name}.osm.pbf", cache)


if __name__ == "__main__":
    main()
