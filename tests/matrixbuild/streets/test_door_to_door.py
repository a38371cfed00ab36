"""Datasets and plans on synthetic towns, from a place's door to another's."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import gaopt
import matrixbuild
from matrixbuild import InputError
from matrixbuild.roads.providers import embedded_map
from tests.matrixbuild.streets.towns import Town, ring
from tests.support import FIXTURES

pytest.importorskip("osrm")

STREETS = FIXTURES / "streets"
MORNING = "2027-05-12 09:00"


@cache
def built(name, **settings):
    extract = STREETS / f"{name}.osm"
    return matrixbuild.build(STREETS / f"{name}.csv", provider="embedded", osm=extract, **settings)


def modes_of(leg):
    return [step.mode for step in leg.steps]


def legs_of(plan):
    return [leg for day in plan.days for leg in day.legs]


def page_of(plan, folder):
    plan.save(folder)
    return (folder / "itinerary.html").read_text(encoding="utf-8")


def test_the_way_across_a_park_is_walked_and_ends_a_taxi_ride(tmp_path):
    city = built("gap-park")
    walk, taxi = city.leg("Inn", "Folly", "walk"), city.leg("Inn", "Folly", "taxi", MORNING)
    assert walk.distance_km == pytest.approx(0.28, abs=0.005) and 3 < walk.duration_min < 5
    assert city.distance_km[0, 1] == walk.distance_km and city.drive_km[0, 1] == 0
    assert modes_of(taxi) == ["taxi", "walk"] and taxi.walk_km == pytest.approx(0.28)
    assert (taxi.steps[0].depart, taxi.steps[1].arrive) == pytest.approx(
        (545, 540 + taxi.duration_min)
    )
    assert modes_of(city.leg("Folly", "Inn", "taxi")) == ["walk", "taxi"]
    plan = gaopt.plan(city, modes="taxi", max_walk_km=0.1)
    assert [modes_of(leg) for leg in legs_of(plan)] == [["taxi", "walk"], ["walk", "taxi"]]
    assert "the last 280 m on foot" in page_of(plan, tmp_path)


def test_no_leg_starts_in_a_tunnel():
    city = built("tunnel-under-palace")
    for mode in ("walk", "taxi"):
        km = city.matrix("distance_km", mode).to_numpy()
        assert 0.72 < km[0, 1] < 1.2 and 0.72 < km[1, 0] < 1.2


def test_a_square_is_crossed():
    assert built("square").walk_km[0, 1] == pytest.approx(0.40, abs=0.005)


def test_a_boat_is_no_free_footpath(tmp_path):
    city = built("ferry-lake")
    leg = city.leg("Inn", "Villa", "walk", MORNING)
    (boat,) = leg.rides
    assert modes_of(leg) == ["walk", "ferry", "walk"] and boat.line == "Lake boat"
    assert leg.wait_min == 15 and math.isnan(leg.cost) and "timetable is unknown" in boat.note
    assert leg.walk_km == pytest.approx(0.375, abs=0.005)
    assert boat.depart == pytest.approx(leg.steps[0].arrive + 15)
    assert not city.walk.any() and np.isinf(city.walk_km[0, 1])

    plan = gaopt.plan(city, modes="walk")
    assert plan.unknown_fares == 2 and "check the boat's times" in plan.warnings[0]
    assert all(leg.steps[0].depart == pytest.approx(leg.depart) for leg in legs_of(plan))
    page = page_of(plan, tmp_path)
    assert "Walk and ferry" in page and "Ferry Lake boat" in page
    assert "on foot and by ferry" in (tmp_path / "itinerary.gpx").read_text(encoding="utf-8")


def test_under_a_budget_a_boat_needs_a_fare():
    plan = gaopt.plan(built("ferry-lake"), budget=1000)
    assert {leg.mode for leg in legs_of(plan)} == {"taxi"} and "`transit_fare`" in plan.warnings[0]
    assert gaopt.plan(built("ferry-lake"), budget=1000, transit_fare=3, party=2).fares == 12


def test_no_taxi_goes_to_an_island():
    city = built("island")
    assert np.isinf([city.drive_km[0, 1], city.leg("Isle Fort", "Inn", "taxi").duration_min]).all()
    assert "no taxi goes to Isle Fort" in city.about.warnings[0]
    (boat,) = city.leg("Inn", "Isle Fort").rides
    assert boat.arrive - boat.depart == pytest.approx(10)
    assert gaopt.solve(city).route == ("1", "2")
    (skipped,) = gaopt.plan(city, modes="taxi").skipped
    assert skipped.reason == "unreachable"


def test_with_a_feed_the_boat_runs_by_its_timetable():
    city = built("island", gtfs=STREETS / "island-gtfs", dates="2027-05-12")
    (boat,) = city.leg("Inn", "Isle Fort", depart=MORNING).rides
    assert (boat.mode, boat.depart, boat.note) == ("ferry", 9 * 60 + 20, None)
    with pytest.warns(UserWarning, match="no service"):
        assert city.leg("Inn", "Isle Fort", depart="2027-05-12 20:00").duration_min > 4 * 60
    assert city.leg("Inn", "Isle Fort", "walk").duration_min == math.inf
    slow = city.leg("Inn", "Isle Fort", depart=MORNING, walk_kmh=2.5)
    assert slow.steps[-1].arrive - 570 == pytest.approx(60 * 0.225 / 2.5, abs=0.05)


def test_a_fast_ferry_has_its_interval_and_leaves_the_road_round_to_those_who_prefer_it():
    city = built("quays", walk_km=20)
    leg = city.leg("West quay", "East quay", "walk")
    assert (leg.wait_min, leg.rides[0].headway_min) == (60, 120)
    assert city.walk_km[0, 1] == pytest.approx(13.66, abs=0.02)
    assert not city.leg("West quay", "East quay", "walk", walk_kmh=14).rides


def test_a_boat_that_saves_little_is_not_taken(town):
    town.street((0, 0), (0, 700), (400, 700), (400, 0))
    town.way((0, 0), (400, 0), route="ferry")
    assert town.build((0, 50), (400, 50)).walk_boat is None


def test_a_taxi_stops_where_one_can_walk_from_and_not_on_the_motorway(town):
    town.street((0, 0), (1000, 0), (2000, 0), (2000, 700), (900, 700))
    town.way((0, 0), (0, 520), (2500, 520), highway="motorway")
    town.way((0, 600), (1900, 600), waterway="river")
    town.path((1000, 0), (1000, 500))
    city = town.build((0, 0), (1000, 500))
    assert city.drive_km[0, 1] == pytest.approx(1, abs=0.01)
    assert city.leg("A", "B", "taxi").walk_km == pytest.approx(0.5, abs=0.01)


@pytest.fixture(scope="module")
def hill(tmp_path_factory):
    """Stairs or a long ramp lead to B, only stairs to C, and D is far along the street."""
    town = Town(tmp_path_factory.mktemp("hill"))
    town.street((-300, 0), (0, 0), (400, 0), (3400, 0))
    town.way((0, 0), (0, 100), highway="steps", step_count=120)
    town.path((400, 0), (400, 100), (0, 100), incline="8%")
    town.way((-300, 0), (-300, 100), highway="steps", step_count=8)
    return town.build((0, 0), (0, 100), (-300, 100), (3400, 0), step_free=True, bicycle=True)


def test_step_free_takes_the_ramp(hill):
    usual, free = (hill.leg("A", "B", "walk", step_free=wish) for wish in (False, True))
    assert (usual.distance_km, usual.stairs) == (pytest.approx(0.1, abs=0.001), 120)
    assert (free.distance_km, free.stairs) == (pytest.approx(0.9, abs=0.002), 0)
    assert np.isinf(hill.matrix(step_free=True).iloc[[0, 1, 3], 2]).all()


def test_a_step_free_plan_skips_what_only_stairs_lead_to_and_says_what_is_unknown(hill):
    plan = gaopt.plan(hill, step_free=True)
    assert [(place.name, place.detail) for place in plan.skipped] == [
        ("C", "No step-free route leads there.")
    ]
    assert not any(leg.stairs for leg in legs_of(plan))
    assert any("Step-free" in line and "unknown" in line for line in plan.assumed)


def test_an_ordinary_plan_mentions_long_stairs_only(hill, tmp_path):
    assert "stairs of about 120 steps" in page_of(gaopt.plan(hill, only="B"), tmp_path)
    assert any("Long stairs" in line for line in gaopt.plan(hill, only="B").assumed)
    assert "stairs" not in page_of(gaopt.plan(hill, only="C"), tmp_path)


def test_walk_kmh_sets_the_speed_of_every_walk(hill):
    usual, slow = (hill.matrix(mode="walk", walk_kmh=kmh) for kmh in (None, 2.5))
    np.testing.assert_allclose(slow, 2 * usual)
    np.testing.assert_allclose(hill.matrix(mode="walk", walk_kmh=5), usual)
    brisk, slower = (hill.leg("D", "C", "taxi", walk_kmh=kmh) for kmh in (5, 2.5))
    assert slower.duration_min - brisk.duration_min == pytest.approx(12 * 0.1)
    assert slower.cost == brisk.cost
    (there, _) = legs_of(gaopt.plan(hill, only="C", walk_kmh=2))
    assert there.duration_min == pytest.approx(30 * 0.4, abs=0.05)
    assert gaopt.plan(hill, walk_kmh=2, modes="taxi").score == 3


@pytest.mark.parametrize("kmh", [0, -1, 100, math.nan, "fast", True])
def test_an_impossible_speed_is_refused(hill, kmh):
    with pytest.raises(InputError, match="walk_kmh"):
        hill.leg("A", "B", walk_kmh=kmh)
    with pytest.raises(InputError, match="walk_kmh"):
        gaopt.plan(hill, walk_kmh=kmh)


def test_a_citys_walking_speed_is_that_of_its_dataset():
    extract, feed = STREETS / "island.osm", STREETS / "island-gtfs"
    settings = {"provider": "embedded", "tariff": {"walk_speed_kmh": 3}}
    park = matrixbuild.build(STREETS / "gap-park.csv", osm=STREETS / "gap-park.osm", **settings)
    walked = park.duration_min[0, 1], park.leg("1", "2", "walk").duration_min
    assert walked == pytest.approx((5.6, 5.6), abs=0.01)
    isle = matrixbuild.build(
        STREETS / "island.csv", osm=extract, gtfs=feed, dates=MORNING[:10], **settings
    )
    assert isle.leg("1", "2", depart=MORNING).duration_min == pytest.approx(30 + 4.5, abs=0.05)


def test_a_bicycle_counts_only_where_it_is_named(hill):
    assert hill.modes == ("walk", "bicycle", "taxi")
    assert hill.leg("A", "D", "bicycle").duration_min == pytest.approx(4 * 3.4 + 3, abs=0.05)
    assert "bicycle" not in hill.matrix("mode").to_numpy()
    assert "bicycle" not in {leg.mode for leg in legs_of(gaopt.plan(hill))}
    plan = gaopt.plan(hill, modes="walk,bicycle", only="B,D")
    assert sorted(leg.mode for leg in legs_of(plan)) == ["bicycle", "bicycle", "walk"]
    assert any("minutes to park" in line for line in plan.assumed)


def test_exports_and_routes_take_a_bicycle_and_a_walker(hill):
    cycled = matrixbuild.export(hill, "bicycle")
    np.testing.assert_array_equal(cycled.duration_min, hill.bicycle_min)
    assert {leg.mode for leg in gaopt.solve(cycled).legs} == {"bicycle"}
    best = matrixbuild.export(hill, "best")
    assert (best.leg_mode[0, 3], best.about.leg_modes) == (2, ["walk", "transit", "taxi"])
    slow = matrixbuild.export(hill, "walk", walk_kmh=3, step_free=True)
    assert slow.duration_min[0, 1] == pytest.approx(18, abs=0.05)
    assert slow.leg("A", "B", step_free=True).duration_min == slow.duration_min[0, 1]
    with pytest.raises(InputError, match="cannot change the fixed legs"):
        gaopt.plan(slow, walk_kmh=4)


def test_a_dataset_says_which_flag_builds_what_it_lacks():
    city = built("gap-park")
    for ask, flag in [
        (lambda: city.leg("1", "2", "bicycle"), "--bicycle"),
        (lambda: gaopt.plan(city, modes="bicycle"), "--bicycle"),
        (lambda: matrixbuild.export(city, "bicycle"), "--bicycle"),
        (lambda: city.matrix(step_free=True), "--step-free"),
        (lambda: gaopt.plan(city, step_free=True), "--step-free"),
        (lambda: city.leg("1", "2", "transit"), "--gtfs"),
    ]:
        with pytest.raises(InputError, match=flag):
            ask()


@pytest.mark.parametrize("key", ["bicycle", "step_free"])
def test_without_an_extracts_streets_other_ways_are_refused_or_marked(key):
    places = STREETS / "gap-park.csv"
    with pytest.raises(InputError, match=f"`{key}` needs the streets of an extract"):
        matrixbuild.build(places, provider="osrm", url="http://127.0.0.1:9", **{key: True})
    mock = matrixbuild.build(places, **{key: True})
    plan = gaopt.plan(mock, **{"modes": "bicycle"} if key == "bicycle" else {key: True})
    assert plan.estimated and len(legs_of(plan)) == 2
    assert any("unknown for every walk" in line for line in plan.assumed) == (key == "step_free")


def answers(city):
    return [
        repr(city.leg(origin, goal, mode, MORNING, step_free=step_free))
        for origin in city.ids
        for goal in city.ids
        for mode in city.modes
        for step_free in (False, True)
    ]


@pytest.mark.parametrize("suffix", ["npz", "mat", "xlsx"])
def test_the_new_ways_survive_being_stored(hill, tmp_path, suffix):
    for city in (hill, built("ferry-lake", step_free=True)):
        (path,) = matrixbuild.save(city, tmp_path, suffix).paths
        assert answers(matrixbuild.load(path)) == answers(city)


def test_stored_kerbs_and_boats_of_version_1_keep_their_answers():
    city = matrixbuild.load(FIXTURES / "v2" / "door-to-door.npz")
    boat, taxi = city.leg("A", "B", "walk"), city.leg("A", "C", "taxi")
    assert (boat.duration_min, boat.walk_km) == pytest.approx((2.4 + 10 + 8, 0.2), abs=0.01)
    assert (taxi.walk_km, taxi.stairs) == (pytest.approx(0.1), 60)
    assert city.leg("A", "C", "taxi", step_free=True).duration_min == math.inf
    assert city.leg("A", "C", "bicycle").distance_km == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("key", "change"),
    [
        ("kerbs", {"km": [0]}),
        ("kerbs", {"km": [0, -1, 0]}),
        ("kerbs", {"format_version": 2}),
        ("boats", {"crossings": []}),
        ("boats", {"walk_km": [[0], [0], [0]]}),
    ],
)
def test_damaged_kerbs_and_boats_are_named(key, change):
    city = matrixbuild.load(FIXTURES / "v2" / "door-to-door.npz")
    damaged = replace(city, meta={**city.meta, key: {**city.meta[key], **change}})
    with pytest.raises(InputError, match=f"meta: {key}"):
        damaged.leg("A", "B")


def test_a_clip_keeps_what_walks_need(town, monkeypatch):
    monkeypatch.setattr(embedded_map, "CLIP_ABOVE_BYTES", 0)
    town.street((-100, 0), (0, 0))
    town.street((300, 300), (400, 300))
    town.multipolygon(ring(0, 0, 300, 300), highway="pedestrian")
    city = town.build((-100, 0), (400, 300))
    assert city.walk_km[0, 1] == pytest.approx(0.2 + 0.3 * 2**0.5, abs=0.002)


def test_figures_from_other_rules_or_a_damaged_map_are_not_used(town, tmp_path, monkeypatch):
    town.street((0, 0), (1000, 0))
    cached = []
    for version in (1, 1, 2):
        monkeypatch.setattr(embedded_map, "_RULES_VERSION", version)
        city = town.build((0, 0), (900, 0), cache_dir=tmp_path)
        cached.append(city.about.cached_figures)
        for file in tmp_path.rglob("streets.npz"):
            file.write_bytes(file.read_bytes()[:-200])
        assert city.walk_km[0, 1] == pytest.approx(0.9, abs=0.002)
    assert cached == [0, 2, 0]
