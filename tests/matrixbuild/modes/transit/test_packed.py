"""The journeys that a trip holds, against the dataset's own legs."""

import datetime
from itertools import permutations
from math import inf

import numpy as np
import pytest

from matrixbuild import InputError
from matrixbuild.modes.choice import ModeRule
from matrixbuild.modes.mode import SCHEDULED, DayHours, Outing, Party
from matrixbuild.modes.transit import packed
from matrixbuild.modes.travel import Travel
from tests.gaopt.trip.cities import END, MONDAY, START, bus_feed, city_of, place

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


def test_days_with_the_same_services_share_their_journeys(city):
    def journeys(days):
        return len(travel_in(city, days).tables.journeys.times)

    assert journeys(DAYS) == journeys(DAYS[:1]) > 0
    assert journeys([DAYS[0], DAYS[1]._replace(start=720)]) > journeys(DAYS)


def test_places_that_are_shut_hold_no_journeys(city):
    whole, part = (len(travel_in(city, shut=shut).tables.journeys.times) for shut in ([], [0, 1]))
    assert part / whole == pytest.approx(5 * 4 / (7 * 6))


def test_too_many_journeys_are_refused_with_the_limit_and_a_way_out(city, monkeypatch):
    monkeypatch.setattr(packed, "_BLOCK", 6)
    count = len(travel_in(city).tables.journeys.times)
    monkeypatch.setattr(packed, "MAX_JOURNEYS", count / 2)
    with pytest.raises(InputError, match=r"among 7 places .* a plan can hold .* `only` or `skip`"):
        travel_in(city)
