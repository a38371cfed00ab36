"""Small synthetic feeds with one rule of GTFS each, from the build to the plan."""

from dataclasses import replace

import pytest

import gaopt
import matrixbuild
from tests.support import FIXTURES

FEEDS = FIXTURES / "feeds"
WEDNESDAY, SATURDAY = "2027-05-12", "2027-05-15"


def city_with(feed):
    dates = f"{WEDNESDAY}..{SATURDAY}"
    return matrixbuild.build(FEEDS / "places.csv", gtfs=FEEDS / f"{feed}.zip", dates=dates)


def leg_to(goal, city, day=WEDNESDAY):
    return city.leg("Alder", goal, "transit", f"{day} 09:55")


def plan_to(goal, city, folder):
    settings = {"arrive_at": "Alder", "leave_from": goal, "skip": "Alder,Birch,Cedar"}
    plan = gaopt.plan(city, modes="walk,transit", date=WEDNESDAY, day_start="09:50", **settings)
    plan.save(folder)
    return plan, (folder / "itinerary.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("feed", "goal", "fare"),
    [
        ("v2-timeframe-priority", "Birch", 3),
        ("v2-child-product", "Birch", 3),
        ("v2-media-products", "Birch", 3),
        ("v2-change-between-groups", "Cedar", 2),
        ("v2-paid-change", "Cedar", 2.25),
        ("v2-join", "Cedar", 2.6),
        ("v2-limit-to-arrival", "Cedar", 4),
        ("v1-beside-v2", "Cedar", 2),
        ("in-seat", "Cedar", 2),
    ],
)
def test_fares(feed, goal, fare):
    assert leg_to(goal, city_with(feed)).cost == pytest.approx(fare)


def test_a_child_rides_free():
    city = city_with("v2-child-product")
    assert leg_to("Birch", replace(city, transit=city.transit.for_party(0, 1))).cost == 0


@pytest.mark.parametrize(
    ("feed", "day", "minutes"),
    [
        ("in-seat", WEDNESDAY, 25),
        ("block-two-services", WEDNESDAY, 25),
        ("block-two-services", SATURDAY, 25),
        ("pathways", WEDNESDAY, 60),
    ],
)
def test_arrivals(feed, day, minutes):
    assert leg_to("Cedar", city_with(feed), day).duration_min == pytest.approx(minutes)


def test_a_plan_says_to_stay_on_board(tmp_path):
    _, page = plan_to("Cedar", city_with("in-seat"), tmp_path)
    assert page.count("Stay on board at") == page.count("Get off at") == 1
    assert "(stay on board: it is the same vehicle)" in page


def test_a_plan_warns_that_a_ride_must_be_booked(tmp_path):
    city = city_with("phone-ahead")
    (ride,) = leg_to("Birch", city).rides
    plan, page = plan_to("Birch", city, tmp_path)
    assert "by 17:00 the day before" in ride.booking and "by 17:00 the day before" in page
    assert any(ride.booking in warning for warning in plan.warnings)


def test_a_time_that_is_no_timepoint_is_estimated():
    assert leg_to("Birch", city_with("timepoint-0")).rides[0].estimated


def test_an_expired_feed_gets_a_warning():
    assert any("2020-06-30" in warning for warning in city_with("feed-expired").about.warnings)
