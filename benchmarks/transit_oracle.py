"""Stop-to-stop journeys on real feeds, beside pynigiri. Its wheel needs Python 3.11 on Linux.

pynigiri counts whole minutes and invents its own walks. So both get a copy of the feed whose
times are cut to the minute, and whose stops lie too far apart to walk between.
"""

import io
import os
import random
import sys
import tempfile
import zipfile
from collections import Counter
from datetime import date, datetime, timedelta
from importlib.util import find_spec
from pathlib import Path
from zoneinfo import ZoneInfo

import pandas as pd

from matrixbuild import Network
from tests.matrixbuild.modes.transit.feeds import timetable_of, zipped
from tests.matrixbuild.modes.transit.oracle import RawFeed

CITIES = {"newport": date(2023, 6, 13), "helsinki": date(2022, 2, 22)}
QUERIES, STOPS, WITHIN_MIN = 2000, 300, 12 * 60


def common_ground(feed, target):
    with zipfile.ZipFile(feed) as archive:
        names = set(archive.namelist()) - {"shapes.txt", "transfers.txt"}
        tables = {
            name: pd.read_csv(io.BytesIO(archive.read(name)), dtype=str, keep_default_na=False)
            for name in names
        }
    for column in ("arrival_time", "departure_time"):
        tables["stop_times.txt"][column] = tables["stop_times.txt"][column].str[:-2] + "00"
    stops = tables["stops.txt"]
    north, east = (0.01 * steps for steps in divmod(stops.index.to_numpy(), 50))
    apart = {"stop_lat": 55 + north, "stop_lon": 2 * east, "stop_name": stops["stop_id"]}
    tables["stops.txt"] = stops.assign(parent_station="", **apart)
    return zipped(target, {name: table.to_csv(index=False) for name, table in tables.items()})


def oracle_of(feed, day, zone):
    import pynigiri as ng

    days = (str(day + timedelta(by)) for by in (-1, 2))
    timetable = ng.load_timetable([ng.TimetableSource("feed", str(feed))], *days)

    def minutes(origin, target, depart):
        query = ng.Query()
        query.start_time = start = int(depart.replace(tzinfo=zone).timestamp()) // 60
        query.start, query.destination = (
            [ng.Offset(timetable.find_location(stop), 0, 0)] for stop in (origin, target)
        )
        ends = [journey.dest_time for journey in ng.route(timetable, query)]
        return min(ends, default=float("inf")) - start

    return minutes


def pavements(places, feed):
    """A synthetic extract, with a short path at each stop."""
    nodes, ways = [], []
    for at, (lat, lon) in enumerate(places.values(), 1):
        nodes += [
            f'<node id="{2 * at + end}" lat="{lat + end / 1e3}" lon="{lon}"/>' for end in (0, 1)
        ]
        refs = f'<nd ref="{2 * at}"/><nd ref="{2 * at + 1}"/>'
        ways.append(f'<way id="{at}">{refs}<tag k="highway" v="footway"/></way>')
    feed.with_suffix(".osm").write_text(f'<osm version="0.6">{"".join(nodes + ways)}</osm>')
    return feed.with_suffix(".osm")


def verdict(mine, other):
    if mine == other:
        return "equal" if mine < WITHIN_MIN else "neither"
    return "earlier" if mine < other else "later"


def compare(feed, day):
    raw, rng = RawFeed(feed, day), random.Random(0)
    served = {call.stop for runs in raw.vehicles.values() for calls in runs for call in calls}
    stops = rng.sample(sorted(served), min(STOPS, len(served)))
    days = f"{day}..{day + timedelta(1)}" if feed.stem == "newport" else str(day)
    walks = {"stop_walk_min": 0, "change_walk_min": 0}
    places = {stop: raw.position(stop) for stop in stops}
    ours = timetable_of(feed, places=places, dates=days, **walks)
    network = Network(osm=pavements(places, feed), gtfs=feed, cache_dir=feed.parent, **walks)
    theirs, verdicts = oracle_of(feed, day, ZoneInfo(ours.time_zone)), Counter()
    for _ in range(QUERIES):
        pair, minute = rng.sample(range(len(stops)), 2), rng.randrange(6 * 60, 22 * 60)
        depart = datetime.fromisoformat(str(day)) + timedelta(minutes=minute)
        journey = ours.answers.journey(*pair, depart)
        mine = min(journey.duration_min if journey else WITHIN_MIN, WITHIN_MIN)
        other = min(theirs(*(stops[at] for at in pair), depart), WITHIN_MIN)
        if journey:
            raw.replay(journey, 60 * minute)
        verdicts[verdict(mine, other)] += 1
        if mine != other:
            rides = [step for step in journey.steps if step.line] if journey else []
            print(f"{[stops[at] for at in pair]} {depart}: {mine} to {other}", file=sys.stderr)
            print(*(f"  {r.trip_id} {r.depart} {r.headway_min}" for r in rides), file=sys.stderr)
    yield "A dataset's legs", verdicts

    points, verdicts = pd.DataFrame(places, ["lat", "lon"]).T.rename_axis("id"), Counter()
    for hour in range(6, 22):
        depart = datetime.fromisoformat(str(day)) + timedelta(hours=hour, minutes=rng.randrange(60))
        table = network.travel_times(points, mode="transit", depart=depart, max_min=WITHIN_MIN)
        table = table[table["from_id"] != table["to_id"]].fillna(WITHIN_MIN)
        for origin, target, mine in table.sample(QUERIES // 16, random_state=hour).to_numpy():
            verdicts[verdict(mine, min(theirs(origin, target, depart), WITHIN_MIN))] += 1
    yield "`Network`", verdicts


def main():
    if not (data := os.environ.get("REFERENCE_DATA")) or not find_spec("pynigiri"):
        return print("Skipped: this needs REFERENCE_DATA, and pynigiri on Python 3.11.")
    print("| Feed | Same arrival | Neither within 12 hours | Ours earlier | Ours later |")
    print("|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for city, day in CITIES.items():
            feed = common_ground(Path(data, city, "gtfs.zip"), Path(folder, f"{city}.zip"))
            for asked, verdicts in compare(feed, day):
                counts = (str(verdicts[key]) for key in ("equal", "neither", "earlier", "later"))
                print(f"| {city.title()}: {asked} | {' | '.join(counts)} |", flush=True)
    return None


if __name__ == "__main__":
    main()
