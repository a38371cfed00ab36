"""Which mode a leg takes, when, and with how much slack."""

import datetime

import numpy as np
import pytest

import gaopt
from matrixbuild import InputError
from tests.gaopt.trip.cities import city_of, place
from tests.gaopt.trip.trips import visits
from tests.matrixbuild.modes.transit.feeds import STREET, TUESDAY, feed, write

HOTEL = place("H", category="hotel")
RUSH = {"weekday": [1] * 17 + [3] + [1] * 6, "weekend": [1] * 24}


def modes(plan):
    return [leg.mode for day in plan.days for leg in day.legs]


def test_a_leg_is_timed_at_its_departure_with_the_wait():
    city = city_of(HOTEL, place("A", 4, visit_min=470), traffic=RUSH)
    there, back = gaopt.plan(city, date="2027-05-03", day_end="19:00").days[0].legs
    free = city.drive_min[0, 1]
    assert (there.wait_min, there.duration_min) == (5, pytest.approx(5 + free))
    assert back.depart > 17 * 60 and back.duration_min == pytest.approx(5 + 3 * free)


@pytest.mark.parametrize(
    ("km", "settings", "mode"),
    [
        (0.8, {}, "walk"),
        (0.8, {"taxi_saves_min": 0}, "taxi"),
        (0.8, {"max_walk_km": 0.5}, "taxi"),
        (1.15, {}, "taxi"),
        (1.15, {"modes": "walk"}, "walk"),
    ],
)
def test_a_taxi_must_save_enough(km, settings, mode):
    city = city_of(HOTEL, place("A", km), traffic="free-flow")
    assert modes(gaopt.plan(city, **settings)) == [mode, mode]


def test_a_budget_is_met_by_walking_before_a_sight_is_dropped(either_method):
    city = city_of(HOTEL, place("A", 1.15, fee=10), traffic="free-flow")
    plan = gaopt.plan(city, budget=10)
    assert (plan.score, modes(plan)) == (1, ["walk", "walk"])


def test_slack_keeps_a_day_to_time_under_delays_drawn_apart():
    rng = np.random.default_rng(0)
    sights = [place(str(n), *rng.uniform(-8, 8, 2), visit_min=20) for n in range(24)]
    city = city_of(HOTEL, *sights, traffic="city")
    typical, careful = (gaopt.plan(city, on_time=chance, threads=1) for chance in (0.5, 0.9))
    assert typical.score - 2 <= careful.score <= typical.score
    assert typical.days[0].on_time < 0.9 <= careful.days[0].on_time
    day = careful.days[0]
    worst = sum(leg.duration_p90_min - leg.duration_min for leg in day.legs)
    assert 0 < 18 * 60 - day.end < worst


@pytest.fixture(scope="module")
def bus_town(tmp_path_factory):
    """Buses leave the hotel for the sight at 09:20 and 10:20, and come back at 11:00 and 13:00."""
    trips = {"out1": "A 09:20, C 09:30", "out2": "A 10:20, C 10:30"}
    trips |= {"back1": "C 11:00, A 11:10", "back2": "C 13:00, A 13:10"}
    path = write(tmp_path_factory.mktemp("feed") / "feed.zip", feed(trips))
    places = [
        {"id": id, "name": id, "lat": STREET[stop][0], "lon": STREET[stop][1], "category": kind}
        for id, stop, kind in (("H", "A", "hotel"), ("S", "C", ""))
    ]
    return city_of(*places, gtfs=[path], dates=TUESDAY)


def test_a_plan_rides_the_timetable_and_knows_the_last_service(bus_town):
    plan = gaopt.plan(bus_town, date=TUESDAY, modes="walk,transit", visit_min=150)
    there, back = plan.days[0].legs
    rides = [step for leg in (there, back) for step in leg.steps if step.mode == "bus"]
    assert [(ride.from_name, ride.trip_id) for ride in rides] in (
        [("Stop A", "out1"), ("Stop C", "back2")],
    )
    assert (there.last_service, back.last_service, plan.unknown_fares) == (False, True, 2)
    assert not visits(gaopt.plan(bus_town, date=TUESDAY, modes="walk,transit", visit_min=240))
    assert modes(gaopt.plan(bus_town, date=TUESDAY, visit_min=240))[-1] == "taxi"


def test_a_fare_counts_for_each_passenger_and_a_budget_needs_one(bus_town):
    settings = {"date": TUESDAY, "modes": "walk,transit", "party": 3, "budget": 20}
    assert gaopt.plan(bus_town, **settings, transit_fare=2).fares == 12
    with pytest.raises(InputError, match="set `transit_fare`"):
        gaopt.plan(bus_town, **settings)


def test_a_date_outside_the_feed_is_refused_or_takes_the_same_weekday(bus_town):
    later = datetime.date.fromisoformat(TUESDAY) + datetime.timedelta(weeks=60)
    with pytest.raises(InputError, match=TUESDAY):
        gaopt.plan(bus_town, date=later)
    plan = gaopt.plan(bus_town, date=later, same_weekday=True, modes="walk,transit")
    assert modes(plan) == ["transit", "transit"]
    assert any(TUESDAY in line for line in plan.assumed)


def test_a_longer_walk_than_the_dataset_keeps_names_the_setting_to_build_with():
    places, on_foot = (HOTEL, place("A", 4)), {"modes": "walk", "max_walk_km": 7, "pace": "full"}
    plan = gaopt.plan(city_of(*places), **on_foot)
    assert "build it with `--walk-km 7`" in plan.warnings[0]
    assert "build it with `--walk-km 7`" in plan.skipped[0].detail
    rebuilt = gaopt.plan(city_of(*places, walk_km=7), **on_foot)
    assert (modes(rebuilt), rebuilt.warnings) == (["walk", "walk"], ())


def test_nothing_is_said_of_longer_walks_where_none_could_be_missing():
    assert not gaopt.plan(city_of(HOTEL, place("A", 1)), max_walk_km=7).warnings
