import os
import signal
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import gaopt
from matrixbuild import InfeasibleError
from tests.gaopt.trip.trips import enumerate_best, random_trip, town, visits
from tests.support import random_city


def outcome(trip):
    try:
        plan = gaopt.plan(trip.city, threads=1, **trip.settings)
    except InfeasibleError:
        return ()
    return plan.score, plan.duration_min


@cache
def enumerated(seed):
    return enumerate_best(random_trip(seed, 6))


@pytest.mark.parametrize("seed", range(30))
def test_small_trips_match_enumeration(either_method, seed):
    assert outcome(random_trip(seed, 6)) == pytest.approx(enumerated(seed), rel=1e-8)


@pytest.mark.parametrize("seed", range(100, 106))
def test_the_search_matches_the_exact_method_beyond_its_usual_size(seed, monkeypatch):
    trip = random_trip(seed, 10)
    searched = outcome(trip)
    monkeypatch.setattr("gaopt.trip.solve.exact.is_small", lambda problem: True)
    assert searched == pytest.approx(outcome(trip), rel=1e-8)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e12])
def test_score_comes_before_travel_whatever_their_units(either_method, unit):
    far = {"HB": (200, 0), "BH": (200, 0), "AB": (200, 0), "BA": (200, 0)}
    city = town({"score": 100 * unit}, {"score": 100.001 * unit}, ride=1, legs=far)
    assert set(visits(gaopt.plan(city, aim="score", visit_min=100))) == {"B"}


def test_a_tiny_score_is_worth_any_detour_that_fits(either_method):
    city = town({"score": 1e6}, {"score": 1e-3}, ride=130)
    assert set(visits(gaopt.plan(city, aim="score"))) == {"A", "B"}


def test_a_chain_of_walks_is_found_when_no_taxi_is_affordable(either_method):
    walks = dict.fromkeys(["HA", "AB", "BC", "CH"], 15)
    plan = gaopt.plan(town({}, {}, {}, {}, ride=1, fare=20, walks=walks), budget=0)
    assert plan.days[0].route == tuple("HABCH")


@pytest.mark.parametrize("count", [1, 2, 3, 12])
@pytest.mark.parametrize("ride", [0, 5])
def test_few_places_and_equal_legs(count, ride):
    plan = gaopt.plan(town(*[{}] * (count - 1), ride=ride), visit_min=10)
    assert (plan.score, plan.duration_min) == (count - 1, ride * count * (count > 1))


def test_more_days_than_sights():
    plan = gaopt.plan(town({}, {}, {}), days=100)
    assert sorted(len(day.visits) for day in plan.days) == [0] * 97 + [1] * 3
    assert gaopt.plan(town({}, {}, {}), days=100, even_days=False).duration_min == 40


@pytest.fixture(scope="module")
def large_city():
    scores = np.random.default_rng(0).integers(1, 30, 400)
    return random_city(400, columns={"score": list(map(str, scores))})


def test_a_seed_gives_one_plan_on_any_number_of_threads():
    trip = random_trip(7, 22)
    settings = trip.settings | {"seed": 3, "skip": [str(row + 1) for row in trip.must_see]}
    one, three = (gaopt.plan(trip.city, threads=count, **settings) for count in (1, 3))
    assert one.score > 0
    assert replace(one, seconds=0) == replace(three, seconds=0)


def test_the_shortest_time_limit_still_gives_full_days(large_city):
    plan = gaopt.plan(large_city, days=3, time_limit=1e-6)
    assert min(len(day.visits) for day in plan.days) >= 7


def test_ctrl_c_returns_the_best_so_far(large_city):
    statuses = []

    def press_ctrl_c(message, done=None, total=None):
        if done is not None:
            statuses.append(message)
            os.kill(os.getpid(), signal.SIGINT)

    plan = gaopt.plan(large_city, days=3, progress=press_ctrl_c)
    assert len(statuses) == 1
    assert plan.score > 0
    assert plan.warnings == ("interrupted; this is the best plan so far",)


def test_a_published_best_score_is_reached(reference_data):
    plan = gaopt.plan(reference_data / "toptw" / "pr01.txt", days=1, threads=1)
    assert plan.score == 308
