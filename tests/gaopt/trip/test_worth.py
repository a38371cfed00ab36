"""The aim `worth`: each of its terms, and all of them together against every possible plan."""

from functools import cache

import pytest

import gaopt
from tests.gaopt.trip.cities import city_of, place
from tests.gaopt.trip.trips import town, visits
from tests.gaopt.trip.worthy import KEYS, best_worth, random_worthy_trip, worth_of

HOTEL = place("H", category="hotel")


@cache
def trip_and_best(seed, key):
    trip = random_worthy_trip(seed, key)
    return trip, best_worth(trip)


@pytest.mark.parametrize("key", KEYS)
def test_both_methods_equal_brute_force(either_method, key):
    for seed in range(3):
        trip, best = trip_and_best(seed, key)
        assert worth_of(trip, gaopt.plan(trip.city, **trip.settings)) == pytest.approx(best), seed


@pytest.mark.parametrize(
    ("seed", "key"), [(26, "passes"), (100, "passes"), (10, "all"), (37, "all")]
)
def test_passes_make_no_trip_dearer_for_the_same_sights(either_method, seed, key):
    """In these trips the days with the most worth under a pass cost more than some others."""
    trip, best = trip_and_best(seed, key)
    assert worth_of(trip, gaopt.plan(trip.city, **trip.settings)) == pytest.approx(best)


@pytest.mark.parametrize(("seed", "key"), [(239, "none"), (212, "walking"), (274, "all")])
def test_the_best_plan_need_not_be_reached_by_adding_what_pays_at_once(either_method, seed, key):
    trip, best = trip_and_best(seed, key)
    assert worth_of(trip, gaopt.plan(trip.city, **trip.settings)) == pytest.approx(best)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_a_great_sight_beats_three_minor_ones_in_any_unit(unit):
    minor = {"score": 4 * unit, "visit_min": 60}
    city = town({"score": 10 * unit, "visit_min": 200}, minor, minor, minor, ride=2)
    settings = {"day_end": "13:00", "on_time": 0.5}
    assert set(visits(gaopt.plan(city, **settings))) == {"A"}
    assert set(visits(gaopt.plan(city, aim="score", **settings))) == {"B", "C", "D"}


def test_one_huge_score_does_not_make_the_other_sights_worthless():
    city = town({"score": 90_000}, {"score": 900}, {"score": 800}, {"score": 1000}, ride=5)
    assert len(visits(gaopt.plan(city))) == 4


def test_a_minor_sight_is_not_worth_a_long_ride_but_a_great_one_is():
    def plan_for(score):
        far = dict.fromkeys(["HB", "BH", "AB", "BA"], (45, 0))
        return gaopt.plan(town({"score": 10}, {"score": score, "visit_min": 120}, legs=far))

    assert set(visits(plan_for(9))) == {"A", "B"}
    (skipped,) = plan_for(5).skipped
    assert skipped.reason == "excluded"
    assert skipped.detail == "There is time, but it is not worth 80 more minutes of travel."


def test_rides_do_not_outlast_a_minor_visit_even_on_the_way(either_method):
    def plan_for(minutes):
        legs = {"HB": (15, 0), "BA": (15, 0), "HA": (28, 0)}
        return gaopt.plan(
            town({"score": 10}, {"score": 6, "visit_min": minutes}, ride=40, legs=legs)
        )

    assert set(visits(plan_for(30))) == {"A", "B"}
    assert "the rides there and on would outlast the visit" in plan_for(29).skipped[0].detail


def test_neighbours_share_a_day():
    """Parting them would make the days more even."""
    sights = [("A", 0.9, 0, 100), ("B", 0.9, 0.3, 100), ("C", -0.9, 0, 40), ("D", -0.9, 0.3, 40)]
    city = city_of(HOTEL, *(place(*own[:3], visit_min=own[3], score=5) for own in sights))
    days = [{visit.id for visit in day.visits} for day in gaopt.plan(city, days=2).days]
    assert sorted(map(sorted, days)) == [["A", "B"], ["C", "D"]]


def test_the_fifth_museum_gives_way_to_something_else():
    museum = {"category": "art museum", "score": 8, "visit_min": 90, "opening_hours": "24/7"}
    city = town(*[museum] * 5, museum | {"category": "castle", "score": 7}, ride=1)
    assert "F" in visits(gaopt.plan(city))
    assert "F" not in visits(gaopt.plan(city, aim="score"))


def test_a_tight_budget_buys_picnics_before_it_drops_a_great_sight():
    sights = [place(str(n), n / 10, score=8, visit_min=90) for n in range(14)]
    tables = [place(f"R{n}", n / 10, category="restaurant", fee=10) for n in range(7)]
    city = city_of(HOTEL, *sights, place("G", 0, 0.2, score=9, fee=70), *tables)
    plan = gaopt.plan(city, days=7, meal="12:00-14:30", budget=70, remedies=0)
    assert "G" in visits(plan) and plan.meal_cost == 0
    assert (
        "no listed restaurant suits lunch on day 1 and the budget, so it is a picnic"
        in plan.warnings
    )


def test_a_tight_budget_buys_the_cheaper_meal():
    dear, cheap = ({"category": "restaurant", "fee": fee} for fee in (40, 10))
    city = town({"score": 10, "fee": 30}, dear, cheap, ride=5, legs={"AB": (1, 0)})
    meals = [gaopt.plan(city, meal="12:00-14:00", budget=it).meal_cost for it in (70, 45, 35)]
    assert meals == [40, 10, 0]


def test_a_day_on_foot_may_run_late():
    """One visit in ten overruns by a quarter, as the plan says."""
    city = city_of(HOTEL, place("A", 0.01, visit_min=240))
    plan = gaopt.plan(city, day_end="14:00", on_time=0.5)
    assert plan.days[0].on_time == pytest.approx(0.9, abs=0.02)
    assert any("overrun by a quarter" in sentence for sentence in plan.assumed)
    assert not visits(gaopt.plan(city, day_end="14:00", on_time=0.95))
    assert gaopt.plan(city, day_end="14:00", aim="score").days[0].on_time == 1


def test_walks_overrun_too():
    city = city_of(HOTEL, place("A", 1.2, visit_min=0))
    there_and_back = 2 * city.leg("H", "A", "walk").duration_min
    plan = gaopt.plan(city, modes="walk", day_end=541 + there_and_back, on_time=0.5)
    assert visits(plan) and 0.5 < plan.days[0].on_time < 0.7


def test_what_the_list_tells_of_a_place_is_in_the_plan():
    told = {"description": "A fort.", "url": "https://example.org/", "fee": 0}
    told["opening_hours"] = "Mo 09:00-12:30,14:00-18:00; Tu 10:00-11:00"
    plan = gaopt.plan(town(told, {}), date="2027-05-03")
    known, unknown = visits(plan)["A"], visits(plan)["B"]
    assert (known.description, known.url) == ("A fort.", "https://example.org/")
    assert (known.hours, unknown.hours) == ("09:00-12:30, 14:00-18:00", None)
    assert (known.fee_unknown, unknown.fee_unknown, plan.unknown_fees) == (False, True, 1)
