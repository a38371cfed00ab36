"""`Network` on Newport's grid: against a dataset, itself, and cafein.

Where cafein differs by over two minutes, the quicker of the two journeys is followed under the
other's rules and on its streets, and the first thing that stops it is counted as the cause.
"""

import os
import sys
import tempfile
import warnings
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import cafein
import geopandas
import numpy as np
import pandas as pd
import shapely

import matrixbuild
from benchmarks.network import CHANGE_WALK_MIN, KMH, STOP_WALK_MIN, files_of, grid
from matrixbuild.streets.paths import ON_FOOT, StreetPaths
from matrixbuild.streets.reading import read_streets
from matrixbuild.streets.snapping import Snapper

SAMPLE, DIFFERS_MIN, MAX_MIN, CHANGE_MIN, OFF_THE_MAP_M = 600, 2, 120, 2, 100


class Stroll(NamedTuple):
    """A walk of a journey. `spare_min` is the time from its start to the next ride, if any."""

    start: tuple
    end: tuple
    minutes: float
    spare_min: float
    is_change: bool


class Comparison:
    def __init__(self, cache):
        osm, feed, self.depart = files_of("newport")
        self.cells = grid("newport").round(6)
        self.points = list(map(tuple, self.cells[["lat", "lon"]].to_numpy().tolist()))
        self.start_min = 60 * datetime.fromisoformat(self.depart).hour
        files = {"osm": osm, "gtfs": feed, "cache_dir": cache}
        self.ours = matrixbuild.Network(**files)
        kept = {"dates": self.depart[:10], "walk_km": 10.1, "snap_limit_m": 2000}
        self.dataset = matrixbuild.build(self.cells, provider="embedded", **kept, **files)
        self.theirs = cafein.TransportNetwork.from_gtfs(
            feed, osm_pbf=osm, walking_speed_kmph=KMH, max_walking_time=CHANGE_WALK_MIN
        )
        self.stops = {stop: (lat, lon) for stop, lat, lon in self.theirs.stops}
        self.snapper = Snapper(read_streets(Path(osm)))
        lines = shapely.transform(self.theirs.streets_gdf.geometry.to_numpy(), self._flattened)
        self.their_streets = shapely.STRtree(lines)

    def matrix(self, column="travel_time", **asked):
        table = self.ours.travel_times(self.cells, **asked)
        return table[column].fillna(np.inf).to_numpy().reshape(len(self.cells), -1)

    def with_itself(self):
        for mode in ("walk", "transit"):
            legs = self.dataset.matrix("duration_min", mode, self.depart).to_numpy()
            ours = self.matrix(mode=mode, depart=self.depart)
            yield (
                f"`{mode}` is the dataset's",
                np.isclose(ours, np.where(legs > MAX_MIN, np.inf, legs)),
            )
        opens = datetime.fromisoformat(self.depart)
        each = [self.matrix(depart=opens + timedelta(minutes=at)).clip(max=1e9) for at in range(60)]
        for share in (25, 50, 75):
            asked = {"depart": opens, "window_min": 60, "percentiles": share}
            ours, truth = (
                self.matrix(f"travel_time_p{share}", **asked),
                np.percentile(each, share, 0),
            )
            yield (
                f"Percentile {share} is that of 60 queries",
                np.isclose(ours, np.where(truth > MAX_MIN, np.inf, truth)),
            )

        due, random, holds = opens + timedelta(hours=1), np.random.default_rng(0), []
        before = self.matrix(mode="transit", arrive=due)
        for a, b in random.choice(np.argwhere((before > 0) & (before < np.inf)), SAMPLE):
            leave = due - timedelta(minutes=before[a, b])
            legs = [
                self.dataset.leg(str(a), str(b), "transit", leave + timedelta(minutes=by))
                for by in (0, 1)
            ]
            holds.append(legs[0].duration_min <= before[a, b] + 1e-6 < 1 + legs[1].duration_min)
        yield "`arrive` is in time, and a minute later is not", np.array(holds)

    def with_cafein(self):
        """cafein has one limit for a walk to a stop and a walk all the way."""
        walk = self.matrix(mode="walk", max_min=STOP_WALK_MIN)
        ours = np.minimum(walk, self.matrix(mode="transit", depart=self.depart, max_min=1440))
        shapes = geopandas.points_from_xy(self.cells["lon"], self.cells["lat"], crs=4326)
        origins = geopandas.GeoDataFrame(self.cells[["id"]], geometry=shapes)
        walks = {"walking_speed_kmph": KMH, "max_walking_time": STOP_WALK_MIN}
        table = cafein.TravelTimeMatrix(
            self.theirs, origins, None, self.depart, output_time_units="seconds", **walks
        )
        theirs = np.full(ours.shape, np.inf)
        theirs[table["from_id"], table["to_id"]] = table["travel_time"] / 60
        is_compared = np.minimum(ours, theirs) <= MAX_MIN
        differing = np.argwhere(is_compared & ~np.isclose(ours, theirs, rtol=0, atol=DIFFERS_MIN))
        both = is_compared & np.isfinite(ours + theirs)
        alike, longer = 1 - len(differing) / is_compared.sum(), np.median(ours[both] - theirs[both])
        print(f"\nOf {is_compared.sum():,} pairs, {alike:.1%} are within two minutes of cafein.")
        print(f"Ours are a median of {longer:+.2f} minutes longer.")
        causes = Counter()
        for a, b in np.random.default_rng(0).choice(differing, SAMPLE, replace=False).tolist():
            if theirs[a, b] < ours[a, b]:
                causes[self._why_not_ours(a, b, theirs[a, b]), "cafein"] += 1
            else:
                causes[self._why_not_theirs(a, b, walk[a, b] == ours[a, b]), "Wayfare"] += 1
        return causes

    def _why_not_ours(self, a, b, minutes):
        ends = self.points[a], self.points[b]
        if self.snapper.is_cut_off(self._spots(ends)).any():
            return "An end is cut off from the public streets"
        journeys = self._their_journeys(*ends, STOP_WALK_MIN)
        best = min(journeys, key=lambda journey: journey["arrival_s"], default=None)
        if not best or best["arrival_s"] / 60 - self.start_min > minutes + 0.1:
            return "cafein's matrix walks to a stop and on from it, with no ride"
        rides = [
            (
                self.stops[it["board_stop"]],
                self.stops[it["alight_stop"]],
                it["departure_s"] / 60,
                it["arrival_s"] / 60,
            )
            for it in best["legs"]
            if it["type"] == "transit"
        ]
        strolls = self._strolls(ends, rides, self._their_walk)
        if any(one.is_change and one.spare_min < CHANGE_MIN for one in strolls):
            return "A change of under two minutes"
        if any(one.is_change and one.minutes > CHANGE_WALK_MIN for one in strolls):
            return "Several walks between stops in a row, over the limit"
        return self._by_walks(strolls, self._our_walk, self._on_their_streets)

    def _why_not_theirs(self, a, b, is_walked):
        rides = [] if is_walked else self.dataset.leg(str(a), str(b), "transit", self.depart).rides
        rides = [(ride.path[0], ride.path[-1], ride.depart, ride.arrive) for ride in rides]
        strolls = self._strolls((self.points[a], self.points[b]), rides, self._our_walk)
        return self._by_walks(strolls, self._their_walk, self._on_our_streets)

    def _strolls(self, ends, rides, walk):
        starts = [(ends[0], self.start_min), *((off, arrive) for _, off, _, arrive in rides)]
        goals = [*((on, depart) for on, _, depart, _ in rides), (ends[1], np.inf)]
        return [
            Stroll(start, end, walk(start, end), due - ready, 0 < at < len(rides))
            for at, ((start, ready), (end, due)) in enumerate(zip(starts, goals, strict=True))
        ]

    def _by_walks(self, strolls, other_walk, on_the_streets):
        stops = [stroll.end for stroll in strolls[:-1]] + [stroll.start for stroll in strolls[1:]]
        is_off = dict(
            zip(stops, self.snapper.off_path_m(self._spots(stops)) > OFF_THE_MAP_M, strict=True)
        )
        for one in strolls:
            minutes = other_walk(one.start, one.end)
            limit = min(one.spare_min, CHANGE_WALK_MIN if one.is_change else STOP_WALK_MIN)
            if minutes > limit or (one is strolls[-1] and minutes > one.minutes + DIFFERS_MIN):
                if is_off.get(one.start) or is_off.get(one.end):
                    return "A stop lies beyond the extract's streets"
                if minutes <= one.minutes + 1:
                    return "A walk differs by under a minute, and so misses a bus or the limit"
                feet = list(on_the_streets(one.start, one.end))
                if abs(self._our_walk(*feet) - self._their_walk(*feet)) <= 1:
                    return "A point off the streets joins them elsewhere"
                return "A walk takes a path or a shortcut that the other lacks"
        return (
            "A stop lies beyond the extract's streets" if any(is_off.values()) else "Something else"
        )

    def _on_our_streets(self, start, end):
        line = StreetPaths(self.snapper, np.array([start]), np.array([end]), ON_FOOT).line(0, 0)
        return (tuple(line[1]), tuple(line[-2])) if len(line) > 2 else (start, end)

    def _on_their_streets(self, *ends):
        flat = shapely.points([(spot.real, spot.imag) for spot in self._spots(ends)])
        nearest = self.their_streets.geometries[self.their_streets.nearest(flat)]
        feet = shapely.get_coordinates(shapely.shortest_line(flat, nearest))[1::2] @ [1, 1j]
        return map(tuple, self.snapper.map.plane.lat_lon(feet))

    def _flattened(self, lon_lat):
        spots = self._spots(lon_lat[:, ::-1])
        return np.column_stack([spots.real, spots.imag])

    def _spots(self, points):
        return self.snapper.map.plane.spots(np.reshape(points, (-1, 2)))

    def _our_walk(self, start, end):
        ends = pd.DataFrame(
            [start, end, self.points[len(self.points) // 2]], columns=["lat", "lon"]
        )
        return self.ours.travel_times(ends, mode="walk")["travel_time"].fillna(np.inf)[1]

    def _their_walk(self, start, end):
        try:
            walks = [it for it in self._their_journeys(start, end, 40) if not it["rides"]]
        except ValueError:  # It is too far from cafein's streets.
            return np.inf
        return (walks[0]["arrival_s"] - walks[0]["departure_s"]) / 60 if walks else np.inf

    def _their_journeys(self, start, end, walk_min):
        walks = {"walking_speed_kmph": KMH, "max_walking_time": walk_min}
        return self.theirs.route_between_coordinates(
            start, end, self.depart, geometries=False, **walks
        )


def main():
    if not os.environ.get("REFERENCE_DATA"):
        sys.exit("Set REFERENCE_DATA to the folder that holds newport/.")
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as cache:
        comparison = Comparison(cache)
        print("| Check | Pairs | Of which it holds for |\n|---|--:|--:|")
        for check, holds in comparison.with_itself():
            print(f"| {check} | {holds.size:,} | {holds.sum():,} |", flush=True)
        causes = comparison.with_cafein()
    print(f"\n| Cause, in {SAMPLE} of the others | cafein is quicker | Wayfare is quicker |")
    print("|---|--:|--:|")
    for cause in dict.fromkeys(cause for (cause, _), _ in causes.most_common()):
        print(f"| {cause} | {causes[cause, 'cafein']} | {causes[cause, 'Wayfare']} |")


if __name__ == "__main__":
    main()
