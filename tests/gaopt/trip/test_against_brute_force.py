"""Whole trips on built cities, with traffic, buses, meals and budgets, against every plan."""

import datetime
from functools import cache
from itertools import permutations

import pytest

import gaopt
from matrixbuild import InfeasibleError
from tests.gaopt.trip.cities import (
    best_rank,
    city_of,
    place,
    possible_plans,
    random_whole_trip,
    rank_of,
)
from tests.gaopt.trip.trips import clock, town, visits

SEEDS = range(14)


@pytest.fixture(scope="module")
def trip_of(tmp_path_factory):
    """Every other city has buses."""

    @cache
    def trip_of(seed):
        return random_whole_trip(seed, tmp_path_factory.mktemp("feed") if seed % 2 else None)

    return trip_of


@cache
def best_of(trip):
    return best_rank(trip, possible_plans(trip))


@pytest.mark.parametrize("seed", SEEDS)
def test_both_methods_equal_brute_force(trip_of, either_method, seed):
    assert rank_of(trip_of(seed)) == best_of(trip_of(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_reasons_and_remedies_are_true(trip_of, seed):
    trip = trip_of(seed)
    if best_of(trip) is None:
        with pytest.raises(InfeasibleError):
            gaopt.plan(trip.city, **trip.settings)
        return
    plan = gaopt.plan(trip.city, **trip.settings)
    assert plan.score == best_of(trip)[0]
    made, settings = set(visits(plan)), trip.settings | {"remedies": 0}
    for skipped in plan.skipped:
        if remedy := skipped.would_take:
            wanted = sorted(made - set(remedy.in_place_of) | {skipped.id})
            budget = trip.budget and trip.budget + remedy.extra_budget
            tried = gaopt.plan(trip.city, **settings | {"budget": budget}, must_see=wanted)
            assert set(visits(tried)) >= set(wanted)
        if skipped.reason == "no time" and not trip.eats:
            with pytest.raises(InfeasibleError):
                gaopt.plan(trip.city, **settings | {"budget": None}, must_see=[*made, skipped.id])


@pytest.mark.parametrize("seed", SEEDS)
def test_without_a_budget_every_leg_is_the_datasets_best(trip_of, either_method, seed):
    trip = trip_of(seed)
    usual = {"budget": None, "taxi_saves_min": None, "on_time": None, "remedies": 0}
    for day in gaopt.plan(trip.city, **trip.settings | usual).days:
        midnight = datetime.datetime.combine(day.date, datetime.time())
        for leg in day.legs:
            depart = midnight + datetime.timedelta(minutes=leg.depart)
            assert trip.city.leg(leg.origin, leg.destination, "best", depart).mode == leg.mode


def test_the_exact_method_finds_the_best_day_that_runs_to_time(trip_of):
    """Each order is timed and simulated by `check`. In some cases the chance must cost a sight."""
    costly = 0
    for seed, end in [(1, 810), (2, 840), (3, 780), (4, 870), (5, 840), (6, 810)]:
        city, settings = (
            trip_of(seed).city,
            {"aim": "score", "date": "2027-05-03", "day_end": clock(end)},
        )
        orders = [order for size in range(5) for order in permutations("ABCD", size)]
        checked = [gaopt.check(city, {"days": [list(order)]}, **settings) for order in orders]
        days = [(it.plan.score, it.plan.days[0].on_time) for it in checked if not it.faults]
        best = max(score for score, chance in days if chance >= 0.98)
        assert gaopt.plan(city, **settings, on_time=0.98, remedies=0).score == best
        costly += best < max(days)[0]
    assert costly


@pytest.mark.parametrize("either_method", ["exact"], indirect=True)
@pytest.mark.parametrize("seed", range(4))
def test_more_money_or_time_never_lowers_the_score(trip_of, either_method, seed):
    def scores(key, values):
        usual = {"on_time": None, "budget": None, "booked": None}
        return [rank_of(trip_of(seed), **usual | {key: value})[0] for value in values]

    for key, values in [
        ("budget", [15, 30, 45, 60, 90, None]),
        ("day_end", ["13:30", "14:00", "15:00", "17:30"]),
        ("day_start", ["11:00", "10:30", "09:30"]),
    ]:
        found = scores(key, values)
        assert found == sorted(found), key


def test_a_meal_is_not_bought_with_the_money_for_a_sight(either_method):
    restaurant = {"category": "restaurant", "fee": 25, "opening_hours": "24/7"}
    city = town({"score": 13, "fee": 5}, {"score": 6, "fee": 10}, restaurant)
    plans = [
        gaopt.plan(city, aim="score", meal="12:00-14:00", budget=budget) for budget in (15, 30, 40)
    ]
    assert [(plan.score, plan.meal_cost) for plan in plans] == [(19, 0), (19, 0), (19, 25)]


def test_among_many_sights_a_restaurant_is_worth_a_minor_one_but_not_a_great_one():
    def lunch_is_bought(first_score):
        sights = [place(str(n), n / 10, score=5, visit_min=20) for n in range(9)]
        dear = place("D", 0, 0.1, score=first_score, fee=20, visit_min=20)
        restaurant = place("R", 0, 0.2, category="restaurant", fee=20, opening_hours="24/7")
        city = city_of(*sights, dear, restaurant)
        return gaopt.plan(city, aim="score", meal="12:00-14:00", budget=20).days[0].meal.restaurant

    assert lunch_is_bought(4) and not lunch_is_bought(6)
