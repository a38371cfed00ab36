"""The search against brute force, on random feeds that mix every rule."""

import random
from datetime import date, datetime, timedelta

import numpy as np
import pytest

from matrixbuild.modes.transit.search import finder
from tests.matrixbuild.modes.transit.feeds import feed, service, timetable_of, trips_taken, write
from tests.matrixbuild.modes.transit.oracle import BruteForce, RawFeed

DAY = date(2026, 3, 10)
MIDNIGHT = datetime(2026, 3, 10)


def clock(second):
    return f"{second // 3600}:{second // 60 % 60:02}:{second % 60:02}"


def random_feed(rng, opens):
    """Whole minutes and few hubs make for many ties and changes with no time to spare."""
    hubs = [(50 + rng.random() / 20, 8 + rng.random() / 14) for _ in range(5)]
    positions = {
        f"s{at}": tuple(round(x + rng.choice([0, rng.random() / 250]), 6) for x in hubs[at % 5])
        for at in range(9)
    }
    tables = feed({}, positions=positions | {"station": hubs[0]}, frequencies=[], transfers=[])
    tables["stops"][-1]["location_type"] = 1
    tables["stops"][0]["parent_station"] = tables["stops"][5]["parent_station"] = "station"
    tables["calendar"] += [service(name, f"{rng.getrandbits(7):07b}") for name in "xy"]
    tables["calendar_dates"] = [
        {"service_id": name, "date": f"202603{rng.choice(['09', '10', '11'])}"}
        | {"exception_type": rng.choice([1, 2])}
        for name in "xy"
    ]
    tables["routes"] = [{"route_id": r, "route_short_name": r, "route_type": 3} for r in "pqr"]
    for trip in map("t{}".format, range(16)):
        days = rng.choice(["daily", "daily", "x", "y"])
        tables["trips"].append({"route_id": rng.choice("pqr"), "service_id": days, "trip_id": trip})
        now = opens + 60 * rng.randrange(60)
        if rng.random() < 0.15:
            window = {"start_time": clock(now), "end_time": clock(now + rng.choice([1800, 2000]))}
            tables["frequencies"].append({"trip_id": trip, **window, "headway_secs": 900})
        for sequence, stop in enumerate(rng.choices(list(positions), k=rng.randint(2, 5))):
            leaves = now + rng.choice([0, 0, 0, 60])
            tables["stop_times"].append(
                {"trip_id": trip, "arrival_time": clock(now), "departure_time": clock(leaves)}
                | {"stop_id": stop, "stop_sequence": 5 * sequence}
                | {key: rng.choice("0000000123") for key in ("pickup_type", "drop_off_type")}
            )
            now = leaves + rng.choice([0, 60, 120, 300, 437, 600])
    rng.shuffle(tables["stop_times"])
    for _ in range(rng.randrange(8)):
        row = {"transfer_type": rng.choice("01223")}
        row["min_transfer_time"] = rng.choice([0, 180, 600]) if row["transfer_type"] == "2" else ""
        stop = rng.choice([*positions, "station"])
        for side in ("from", "to"):
            row[f"{side}_stop_id"] = rng.choice([stop, stop, rng.choice(list(positions))])
            row |= rng.choice(
                [{}, {}, {f"{side}_route_id": "p"}, {f"{side}_trip_id": f"t{rng.randrange(16)}"}]
            )
        tables["transfers"].append(row)
    return tables, {f"p{at}": (lat + 0.001, lon - 0.001) for at, (lat, lon) in enumerate(hubs)}


def check_against_brute_force(seed, folder):
    rng = random.Random(seed)
    opens, change_min = rng.choice([9, 9, 23.5, 24.5]), rng.choice([0, 2, 2, 5])
    tables, places = random_feed(rng, int(opens * 3600))
    path = write(folder / "feed.zip", tables)
    answers = timetable_of(path, places=places, change_min=change_min).answers
    raw, points = RawFeed(path, DAY), list(places.values())
    oracle, journeys = BruteForce(raw, least=60 * change_min), 0
    for ready in (int(opens * 3600 + rng.randrange(-900, 1500)) % 86_400 for _ in range(2)):
        depart = MIDNIGHT + timedelta(seconds=ready)
        matrix = answers.figures(*[range(len(places))] * 2, depart).duration_min[0]
        for a, origin in enumerate(points):
            for b, best in enumerate(oracle.best(origin, points, ready)):
                found = answers.journey(a, b, depart)
                if a == b or best is None:
                    assert found is None and matrix[a, b] == (0 if a == b else np.inf)
                    continue
                arrival, rides, least_walk = best
                assert matrix[a, b] == found.duration_min == pytest.approx((arrival - ready) / 60)
                assert len(trips_taken(found)) == rides
                walked = raw.replay(found, ready, 60 * change_min)
                assert least_walk <= walked <= least_walk + rides * (arrival - ready) / 16
                journeys += 1
    return journeys


@pytest.mark.parametrize("first_seed", range(0, 60, 10))
def test_journeys_are_the_best_and_are_in_the_feed(first_seed, tmp_path):
    seeds = range(first_seed, first_seed + 10)
    assert sum(check_against_brute_force(seed, tmp_path) for seed in seeds) > 150


@pytest.mark.parametrize("seed", range(4))
def test_profiles_and_windows_agree_with_single_departures(seed, tmp_path, monkeypatch):
    # So few lanes that the targets are taken in several scans.
    monkeypatch.setattr(finder, "_CELLS", 1)
    monkeypatch.setattr(finder, "_FEWEST_LANES", 2)
    tables, places = random_feed(random.Random(seed), 9 * 3600)
    answers = timetable_of(write(tmp_path / "feed.zip", tables), places=places, fare=2).answers
    opens, rows = MIDNIGHT.replace(hour=9), [3, 0, 4, 1]
    every = range(len(places))
    singles = [answers.figures(every, every, opens + timedelta(minutes=n)) for n in range(30)]

    stacks = np.array(answers.figures(every, every, opens, 30))
    np.testing.assert_allclose(stacks[:4], np.concatenate(singles, axis=1)[:4])
    profiles = answers.profiles(rows, rows[:3], DAY, 540, 640)
    for pair, (a, b) in enumerate((a, b) for a in rows for b in rows[:3]):
        durations = [single.duration_min[0, a, b] for single in singles]
        own = slice(*profiles.offsets[pair : pair + 2])
        for ready, duration in enumerate(durations, 540):
            arrivals = profiles.arrive[own][profiles.depart[own] >= ready]
            expected = [ready + duration] if a != b and ready + duration <= 640 else []
            assert arrivals[:1].tolist() == pytest.approx(expected)
