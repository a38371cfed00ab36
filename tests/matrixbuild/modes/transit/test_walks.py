"""Walks to, from and through stations, for walkers of any speed, with and without steps."""

import math
import pickle

import numpy as np
import pytest

from matrixbuild import InputError
from matrixbuild.common.geo import great_circle_km
from matrixbuild.modes.transit.street_walks import Walks
from tests.matrixbuild.modes.transit.feeds import STREET, feed, journey, rows, trips_taken

METRE = 1 / 111_195
PATHWAYS = "from_stop_id,to_stop_id,pathway_mode,is_bidirectional,traversal_time,length,stair_count"
EVERY_MINUTE = {f"at {minute}": f"B2 10:{minute}, C 11:{minute}" for minute in range(11, 40)}


def north(stop, metres):
    return STREET[stop][0] + metres * METRE, STREET[stop][1]


def station(pathways="", apart=10, **tables):
    """One comes in at platform B at 10:10, and can leave from B2 at any minute."""
    positions = STREET | {"B2": north("B", apart), "door": north("B", 20), "hub": STREET["B"]}
    tables = feed({"in": "A 10:00, B 10:10"} | EVERY_MINUTE, positions=positions, **tables)
    tables["pathways"] = rows(f"{PATHWAYS} / {pathways}") if pathways else []
    stops = {stop["stop_id"]: stop for stop in tables["stops"]}
    for stop, kind in (("B", 0), ("B2", 0), ("door", 2)):
        stops[stop] |= {"parent_station": "hub", "location_type": kind}
    stops["hub"]["location_type"] = 1
    return tables


def change_min(timetable):
    found = journey(timetable, "AC")
    return found and found.rides[1].depart - 610


def finder(detour=1.0, stairs=0, snap=lambda point: 0, joins=lambda origin, target: True):
    """A router on an open plain."""

    def walk(origins, targets, limit_km):
        km = detour * great_circle_km(*origins.T[:, :, None], *targets.T[:, None])
        joined = np.array([[joins(a, b) for b in targets] for a in origins])
        row, column = np.nonzero(joined & (km <= limit_km))
        snaps = (np.array([*map(snap, points)], float) for points in (origins, targets))
        km = km[row, column]
        return Walks(row, column, km, 12 * km, np.full(len(km), stairs), *snaps)

    return walk


@pytest.mark.parametrize(
    ("pathways", "usual", "slow", "step_free"),
    [
        ("", 2, 2, 2),
        ("B,door,1,1,120,, / door,B2,4,1,360,,", 8, 16, None),
        ("B,B2,2,1,180,,40 / B,door,5,1,200,, / B2,door,1,1,,300,", 3, 6, 7),
        ("B2,B,1,0,180,,", None, None, None),
        ("B2,B,1,1,180,,", 3, 6, 3),
    ],
)
def test_pathways_give_the_time_of_a_change(built, pathways, usual, slow, step_free):
    timetable = built(station(pathways))
    walkers = timetable, timetable.for_walker(2.5, False), timetable.for_walker(None, True)
    assert [*map(change_min, walkers)] == [usual, slow, step_free]


def test_a_station_adds_its_way_in_and_its_stairs_to_a_walk(built):
    timetable = built(station("B,door,1,1,,20, / door,B2,2,1,300,,40"))
    walk = journey(timetable, "BC").steps[0]
    assert walk.arrive - walk.depart == pytest.approx(5, abs=0.1)
    assert (walk.stairs, walk.step_free) == (40, False)
    assert journey(timetable.for_walker(None, True), "BC") is None
    assert journey(timetable.for_walker(None, True), "AB").duration_min == 70


def test_a_stated_time_to_change_stays_a_floor(built):
    transfers = rows("from_stop_id,to_stop_id,transfer_type,min_transfer_time / B,B2,2,300")
    timetable = built(station(apart=299, transfers=transfers), walk=finder())
    assert [change_min(timetable.for_walker(kmh, False)) for kmh in (None, 9, 2)] == [5, 5, 9]


def test_a_bad_pathway_is_named(built):
    with pytest.raises(InputError, match=r"pathways.txt, row 2: traversal_time 'long'"):
        built(station("B,B2,1,1,long,,"))
    with pytest.raises(InputError, match=r"pathways.txt, row 2: pathway_mode is blank"):
        built(station("B,B2,,1,60,,"))


@pytest.fixture
def across_town(built):
    """The places lie 600 m from the ends of a line."""

    def build(**settings):
        tables = feed({f"{hour}": f"A {hour}:08, B {hour}:20" for hour in (9, 10)})
        return built(tables, places={"A": north("A", 600), "B": north("B", 600)}, **settings)

    return build


def test_a_slow_walker_misses_the_bus_and_keeps_every_walk(across_town):
    timetable = across_town(walk=finder())
    slow = timetable.for_walker(2, False)
    assert timetable.for_walker(None, False) is timetable and timetable.for_walker(2, False) is slow
    assert journey(timetable, "AB").duration_min == pytest.approx(20 + 7.2, abs=0.05)
    for copy in (slow, slow.with_same_weekday(), pickle.loads(pickle.dumps(slow))):
        assert journey(copy, "AB").duration_min == pytest.approx(80 + 18, abs=0.05)
    with pytest.raises(InputError, match="above 0"):
        timetable.for_walker(0, False)


def test_step_free_walks_are_their_own(across_town):
    def first_walk(step_free, **finders):
        timetable = across_town(**finders).for_walker(None, step_free)
        found, doubted = journey(timetable, "AB"), "not known to be" in " ".join(timetable.assumed)
        walk = found and found.steps[0]
        return walk and (round(walk.distance_km, 2), walk.stairs, walk.step_free, doubted)

    steps = {"walk": finder(stairs=30)}
    assert first_walk(False, **steps, step_free_walk=finder(1.5)) == (0.6, 30, False, False)
    assert first_walk(True, **steps, step_free_walk=finder(1.5)) == (0.9, None, True, False)
    assert first_walk(True, **steps, step_free_walk=finder(joins=lambda *_: False)) is None
    assert first_walk(True, **steps, step_free_walk=finder(2.2)) is None
    assert first_walk(True, **steps) is None
    assert first_walk(True, walk=finder()) == (0.6, None, None, True)
    assert first_walk(True) == (0.78, None, None, True)


def is_stop(point):
    return point[0] == STREET["A"][0]


@pytest.mark.parametrize(
    ("router", "expected"),
    [
        (finder(1.1, snap=lambda point: 0 if is_stop(point) else 300), (0.66, False)),
        (finder(1.1, snap=lambda point: 300 * is_stop(point)), (0.78, True)),
        (finder(1.8, snap=lambda point: 300 * is_stop(point)), (1.08, True)),
        (finder(snap=lambda point: math.inf, joins=lambda *_: False), (0.78, True)),
        (finder(snap=lambda point: 400, joins=lambda *_: False), (0.78, True)),
        (finder(snap=lambda point: 250, joins=lambda *_: False), None),
        (finder(0.5), (0.6, False)),
    ],
    ids=[
        "far place",
        "far stop",
        "far stop and detour",
        "no map",
        "no path between",
        "water",
        "too short",
    ],
)
def test_a_walk_is_estimated_only_off_the_map(across_town, router, expected):
    found = journey(across_town(walk=router), "AB")
    walk = found and found.steps[0]
    assert (walk and (round(walk.distance_km, 2), walk.estimated)) == expected
    assert not walk or walk.arrive - walk.depart >= 7.19


@pytest.mark.parametrize(
    ("trip", "platform", "hub", "known", "taken"),
    [
        (1, 1, 2, True, "first"),
        (1, "", 1, True, "first"),
        ("", 1, "", None, "first"),
        (1, 0, 0, None, "first"),
        (2, 1, 1, False, "second"),
        (1, 2, 1, False, "second"),
        (1, 0, 2, False, "second"),
    ],
)
def test_a_wheelchair_takes_no_stop_or_trip_that_bars_it(built, trip, platform, hub, known, taken):
    trips = {"first": "A 09:00, B2 09:10", "second": "A 10:00, B 10:10"}
    tables = feed(trips, positions=STREET | {"B2": STREET["B"], "hub": STREET["B"]})
    for stop in tables["stops"]:
        stop["wheelchair_boarding"] = {"B2": platform, "hub": hub}.get(stop["stop_id"], 1)
    tables["stops"][-2]["parent_station"], tables["stops"][-1]["location_type"] = "hub", 1
    for row, access in zip(tables["trips"], (trip, 1), strict=True):
        row["wheelchair_accessible"] = access
    timetable = built(tables)
    step_free = timetable.for_walker(None, True)
    assert journey(timetable, "AB").rides[0].step_free is known
    assert trips_taken(journey(step_free, "AB")) == [taken]
    assert ("wheelchair" in " ".join(step_free.assumed)) == (known is None)
    assert "wheelchair" not in " ".join(timetable.assumed)


def test_a_wheelchair_stays_aboard_through_a_stop_that_it_cannot_use(built):
    tables = feed({"in": "A 09:00, B 09:10", "on": "B 09:15, C 09:20"})
    tables["stops"][1]["wheelchair_boarding"] = 2
    assert journey(built(tables).for_walker(None, True), "AC") is None
    for trip in tables["trips"]:
        trip["block_id"] = "7"
    rides = journey(built(tables).for_walker(None, True), "AC").rides
    assert [ride.step_free for ride in rides] == [None, None]
