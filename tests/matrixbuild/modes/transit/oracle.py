"""A feed read row by row with no code of the product's: to replay journeys and to try them all."""

import csv
import io
import math
import zipfile
from collections import defaultdict
from datetime import timedelta
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from tests.matrixbuild.modes.transit.feeds import WEEKDAYS


class Call(NamedTuple):
    trip: str
    stop: str
    arrive: int
    depart: int
    boards: bool
    alights: bool


def seconds(clock):
    hour, minute, second = map(int, clock.split(":"))
    return 3600 * hour + 60 * minute + second


def walk_seconds(one, other):
    """The manual's estimate: 1.3 times the straight line, at 4.8 km/h."""
    (a, b), (c, d) = (map(math.radians, point) for point in (one, other))
    half = math.sin((c - a) / 2) ** 2 + math.cos(a) * math.cos(c) * math.sin((d - b) / 2) ** 2
    return round(2 * 6371.0088 * math.asin(math.sqrt(half)) * 1.3 / 4.8 * 3600)


class RawFeed:
    """Times are seconds after the midnight of `day`, around which the clocks must not change."""

    def __init__(self, path, day):
        self.tables = defaultdict(list)
        with zipfile.ZipFile(path) as archive:
            for name in set(archive.namelist()) - {"shapes.txt"}:
                text = io.StringIO(archive.read(name).decode("utf-8-sig"))
                self.tables[name.removesuffix(".txt")] = list(csv.DictReader(text))
        self.stops = {stop["stop_id"]: stop for stop in self.tables["stops"]}
        self.trips = {trip["trip_id"]: trip for trip in self.tables["trips"]}
        self.routes = {route["route_id"]: route for route in self.tables["routes"]}
        self.vehicles = self._vehicles(day)

    def position(self, stop):
        return float(self.stops[stop]["stop_lat"]), float(self.stops[stop]["stop_lon"])

    def _services(self, day):
        stamp = f"{day:%Y%m%d}"
        running = {
            row["service_id"]
            for row in self.tables["calendar"]
            if row["start_date"] <= stamp <= row["end_date"] and row[WEEKDAYS[day.weekday()]] == "1"
        }
        for row in self.tables["calendar_dates"]:
            if row["date"] == stamp:
                (running.add if row["exception_type"] == "1" else running.discard)(
                    row["service_id"]
                )
        return running

    def _vehicles(self, day):
        """For each trip, the calls of each vehicle that runs it."""
        calls, starts, vehicles = defaultdict(list), defaultdict(list), defaultdict(list)
        for row in sorted(self.tables["stop_times"], key=lambda row: int(row["stop_sequence"])):
            times = seconds(row["arrival_time"]), seconds(row["departure_time"])
            doors = row.get("pickup_type") != "1", row.get("drop_off_type") != "1"
            calls[row["trip_id"]].append(Call(row["trip_id"], row["stop_id"], *times, *doors))
        for row in self.tables["frequencies"]:
            window = seconds(row["start_time"]), seconds(row["end_time"])
            starts[row["trip_id"]] += range(*window, int(row["headway_secs"]))
        for days in (-1, 0, 1):
            running = self._services(day + timedelta(days))
            for trip, model in calls.items():
                if self.trips[trip]["service_id"] in running:
                    for start in starts[trip] or [model[0].depart]:
                        by = start - model[0].depart + days * 86_400
                        vehicles[trip].append(
                            [Call(*c[:2], c.arrive + by, c.depart + by, *c[4:]) for c in model]
                        )
        return vehicles

    def rule(self, off, on):
        """The row of transfers.txt that is most exact about this change, if any."""

        def fit(row, side, call):
            stop, route, trip = (row.get(f"{side}_{key}_id") for key in ("stop", "route", "trip"))
            fits = (
                stop in (call.stop, self.stops[call.stop].get("parent_station"))
                and trip in (None, "", call.trip)
                and route in (None, "", self.trips[call.trip]["route_id"])
            )
            return (30 if trip else 10 if route else 0) + (stop == call.stop) if fits else -100

        ranked = [(fit(r, "from", off) + fit(r, "to", on), r) for r in self.tables["transfers"]]
        rank, row = max(reversed(ranked), key=lambda pair: pair[0], default=(-1, None))
        return row if rank >= 0 else None

    def change(self, off, on, least, longest_walk):
        """The seconds that the change needs and those of walking in it; None if it cannot be."""
        walk, row = walk_seconds(*map(self.position, (off.stop, on.stop))), self.rule(off, on)
        if row is None:
            station = self.stops[off.stop].get("parent_station")
            indoors = station and station == self.stops[on.stop].get("parent_station")
            return (max(walk, least), walk) if indoors or walk <= longest_walk else None
        if row["transfer_type"] == "2":
            given = int(row["min_transfer_time"])
            return max(given, least), min(given, walk)
        return {"0": (max(walk, least), walk), "1": (walk, walk), "3": None}[row["transfer_type"]]

    def replay(self, journey, ready, least=120):
        """Check that every ride is in the feed, and that one can get from each to the next."""
        now, walked, off = ready, 0, None
        for step in journey.steps:
            depart, arrive = round(60 * step.depart), round(60 * step.arrive)
            assert now <= depart <= arrive
            now = arrive
            if step.mode == "walk":
                walked += arrive - depart
                continue
            on, next_off = self._ride(step, depart, arrive)
            if off and (row := self.rule(off, on)) and row["transfer_type"] != "0":
                assert row["transfer_type"] != "3"
                assert depart - off.arrive >= int(row.get("min_transfer_time") or 0)
            elif off:
                first, then = (self.trips[call.trip].get("block_id") for call in (off, on))
                stays_aboard = first and first == then and off.stop == on.stop
                assert stays_aboard or depart - off.arrive >= least
            off = next_off
        assert off, "a journey has at least one ride"
        assert abs(now - ready - 60 * journey.duration_min) < 1e-3
        for before, after in pairwise(journey.steps):
            assert walk_seconds(before.path[-1], after.path[0]) <= 1 or "walk" not in (
                before.mode,
                after.mode,
            )
        return walked

    def _ride(self, step, depart, arrive):
        route = self.routes[self.trips[step.trip_id]["route_id"]]
        assert step.line == (route["route_short_name"] or route["route_long_name"])
        assert step.from_name == self.stops[step.from_stop]["stop_name"].strip()
        assert step.to_name == self.stops[step.to_stop]["stop_name"].strip()
        for calls in self.vehicles[step.trip_id]:
            for on, off in zip(calls, calls[step.stops :], strict=False):
                ride = on.stop, on.depart, off.stop, off.arrive
                if ride == (step.from_stop, depart, step.to_stop, arrive):
                    assert on.boards and off.alights
                    return on, off
        raise AssertionError(f"{step} is not in the feed")


class BruteForce:
    """Tries every change between every two vehicles, one more ride in each round."""

    def __init__(self, raw, least=120, change_walk=480, stop_walk=900):
        self._raw, self._stop_walk = raw, stop_walk
        vehicles = [calls for runs in raw.vehicles.values() for calls in runs]
        self._boardings = [
            (call, [later for later in calls[at + 1 :] if later.alights])
            for calls in vehicles
            for at, call in enumerate(calls[:-1])
            if call.boards
        ]
        kinds = {call[:2]: call for calls in vehicles for call in calls}
        self._change = cache(lambda a, b: raw.change(kinds[a], kinds[b], least, change_walk))

    def best(self, origin, targets, ready, most_rides=math.inf):
        """For each target, the least (arrival, rides, seconds of walking) within a day, or None."""
        raw, found = self._raw, [[] for _ in targets]
        boardings = [ride for ride in self._boardings if 0 <= ride[0].depart - ready <= 86_400]
        walked, seen, rides = {}, {}, 0
        for at, (on, _) in enumerate(boardings):
            walk = walk_seconds(origin, raw.position(on.stop))
            if walk <= self._stop_walk and ready + walk <= on.depart:
                walked[at] = walk
        while walked and rides < most_rides:
            rides, alighted = rides + 1, {}
            for at, walk in walked.items():
                for off in boardings[at][1]:
                    if walk < seen.get(off, math.inf):
                        seen[off] = alighted[off] = walk
            walked = {}
            for off, walk in alighted.items():
                for ways, target in zip(found, targets, strict=True):
                    last = walk_seconds(raw.position(off.stop), target)
                    if last <= self._stop_walk and off.arrive + last <= ready + 86_400:
                        ways.append((off.arrive + last, rides, walk + last))
                for at, (on, _) in enumerate(boardings):
                    if on.depart < off.arrive:
                        continue
                    change = self._change(off[:2], on[:2])
                    if change and off.arrive + change[0] <= on.depart:
                        walked[at] = min(walk + change[1], walked.get(at, math.inf))
        return [min(ways, default=None) for ways in found]
