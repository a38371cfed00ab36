"""The journeys that a trip holds, against the dataset's own legs."""

import datetime
from itertools import permutations, product
from math import inf

import numpy as np
import pytest

from matrixbuild import InputError, build
from matrixbuild.modes.choice import ModeRule
from matrixbuild.modes.mode import HAILED, SCHEDULED, STEADY, DayHours, Outing, Party
from matrixbuild.modes.transit import packed
from matrixbuild.modes.travel import ANY_MODE, Travel
from tests.gaopt.trip.cities import END, MONDAY, START, bus_feed, city_of, place
from tests.matrixbuild.modes.transit.feeds import STREET, write
from tests.matrixbuild.modes.transit.test_fares_v2 import BY_HOUR, TIMEFRAMES, priced

BY_BUS = Party(("transit",), ModeRule(inf), currency="EUR")
DAYS = [DayHours(MONDAY.date() + datetime.timedelta(days), START, END) for days in (0, 1)]


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    places = [place(name, km) for km, name in enumerate("ABCDEFG")]
    return city_of(*places, **bus_feed(tmp_path_factory.mktemp("feed"), places))


def travel_in(city, days=DAYS, **more):
    return Travel.of(city.ways.modes, Outing(BY_BUS, np.arange(len(city)), days, **more))


@pytest.mark.parametrize("block", [64, 3], ids=["whole", "in blocks"])
def test_each_move_is_the_datasets_leg(city, monkeypatch, block):
    monkeypatch.setattr(packed, "_BLOCK", block)
    travel = travel_in(city)
    for origin, goal in permutations(range(len(city)), 2):
        for ready in (START, 601.5, 777):
            leg = city.ways.leg(origin, goal, "transit", DAYS[1].moment(ready))
            move = travel.move(1, SCHEDULED, origin, goal, ready)
            assert (move.arrive - ready, move.fare) == pytest.approx((leg.duration_min, leg.cost))
            assert travel.way_by_rule(1, SCHEDULED, origin, goal, ready) == SCHEDULED


def test_a_taxi_must_also_beat_a_bus_that_is_not_worth_taking_itself(city):
    """Of buses that save too little over walking, the trip holds none."""
    party = Party(("walk", "transit", "taxi"), ModeRule(inf), currency="EUR")
    spoiled = 0
    for bus_min, taxi_min in product((5, 25, 45), (2, 10, 25)):
        rule = ModeRule(inf, {"transit": bus_min, "taxi": taxi_min})
        outing = Outing(party._replace(rule=rule), np.arange(len(city)), DAYS)
        travel = Travel.of(city.ways.modes, outing)
        for goal, ready in product(range(1, len(city)), (START, 601.5, 777)):
            walk, bus, taxi = (
                city.ways.leg(0, goal, mode, DAYS[0].moment(ready)).duration_min
                for mode in party.modes
            )
            expected = SCHEDULED if bus + bus_min <= walk else STEADY
            expected = ANY_MODE if taxi + taxi_min <= min(walk, bus) else expected
            assert travel.way_by_rule(0, HAILED, 0, goal, ready) == expected
            spoiled += expected == STEADY and taxi + taxi_min <= walk
    assert spoiled


def test_days_with_the_same_services_share_their_journeys(city):
    def journeys(days):
        return len(travel_in(city, days).tables.journeys.times)

    assert journeys(DAYS) == journeys(DAYS[:1]) > 0
    assert journeys([DAYS[0], DAYS[1]._replace(start=720)]) > journeys(DAYS)


def test_fares_that_depend_on_the_day_and_hour_are_those_of_the_legs(tmp_path):
    tables = priced(
        f"{BY_HOUR} / ,,three,0 / late,,two,1",
        {f"{hour}": f"A {hour}:00, B {hour}:10" for hour in (10, 12)},
        timeframes=f"{TIMEFRAMES} / late,11:00:00,24:00:00,sunday",
    )
    places = [{"name": name, "lat": STREET[name][0], "lon": STREET[name][1]} for name in "AB"]
    city = build(places, gtfs=write(tmp_path / "feed.zip", tables), dates="2026-03-15..2026-03-16")
    days = [DayHours(datetime.date(2026, 3, day), 540, 780) for day in (15, 16)]
    travel, questions = travel_in(city, days), [*product((0, 1), (590, 710))]
    fares = [travel.move(day, SCHEDULED, 0, 1, ready).fare for day, ready in questions]
    legs = [city.ways.leg(0, 1, "transit", days[day].moment(ready)) for day, ready in questions]
    assert fares == [leg.cost for leg in legs] == [3, 2, 3, 3]


def test_places_that_are_shut_hold_no_journeys(city):
    whole, part = (len(travel_in(city, shut=shut).tables.journeys.times) for shut in ([], [0, 1]))
    assert part / whole == pytest.approx(5 * 4 / (7 * 6))


def test_too_many_journeys_are_refused_with_the_limit_and_a_way_out(city, monkeypatch):
    monkeypatch.setattr(packed, "_BLOCK", 6)
    count = len(travel_in(city).tables.journeys.times)
    monkeypatch.setattr(packed, "MAX_JOURNEYS", count / 2)
    with pytest.raises(InputError, match=r"among 7 places .* a plan can hold .* `only` or `skip`"):
        travel_in(city)
