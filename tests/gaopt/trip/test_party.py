"""Who is travelling: the pace, children and passes."""

from dataclasses import replace

import pytest

import gaopt
from gaopt.settings.plan import PlanSettings
from gaopt.trip.explain.audit import faults_in
from gaopt.trip.request.trip import resolve
from matrixbuild import InfeasibleError
from tests.gaopt.trip.cities import BUS_FARE, bus_feed, city_of, place
from tests.gaopt.trip.trips import town, visits

HOTEL = place("H", category="hotel")
MUSEUM = {"category": "museum", "fee": 20, "opening_hours": "24/7", "visit_min": 120}
PASS = {"name": "Pass", "price": 30, "days": 1, "covers": ["museum"]}


def audited(plan, **settings):
    trip = resolve(plan.dataset, PlanSettings(**dict(plan.trip) | settings))
    return {fault.kind for fault in faults_in(plan, trip)}


@pytest.fixture(scope="module")
def street():
    return city_of(
        HOTEL, *(place(id, at * 0.6, visit_min=40) for at, id in enumerate("ABCDEFG", 1))
    )


@pytest.fixture(scope="module")
def bus_town(tmp_path_factory):
    places = [HOTEL, place("A", 3, visit_min=30), place("B", 6, visit_min=30)]
    return city_of(*places, **bus_feed(tmp_path_factory.mktemp("feed"), places))


def test_an_easy_pace_stays_longer_and_rests():
    plan = gaopt.plan(town(*[{"visit_min": 48}] * 5, ride=5), pace="easy")
    (day,) = plan.days
    assert [visit.leave - visit.start for visit in day.visits] == [60] * 5
    assert [(rest.start, rest.end) for rest in day.rests] == [(670, 690), (820, 840)]
    assert audited(replace(plan, days=(replace(day, rests=()),))) == {"rest"}
    assert gaopt.Plan.from_dict(plan.to_dict()).days == plan.days


def test_each_pace_limits_the_days_walking(street):
    walked = [
        gaopt.plan(street, modes="walk", day_end="22:00", **settings).days[0].walk_km
        for settings in ({"max_walk_day_km": 3.5}, {"pace": "easy"}, {})
    ]
    assert 0 < walked[0] <= 3.5 < walked[1] <= 6
    assert walked[1] <= walked[2] <= 12


def test_walking_is_the_reason_and_the_checker_knows_it(street):
    plan = gaopt.plan(street, modes="walk", max_walk_day_km=2)
    assert plan.skipped[0].detail.startswith("With it, a day would walk more than 2 km.")
    assert [it.kind for it in gaopt.check(street, plan, max_walk_day_km=1).faults] == ["walking"]


def test_taxis_spare_the_legs(street):
    plan = gaopt.plan(street, max_walk_day_km=1)
    assert len(visits(plan)) > 3 and plan.days[0].walk_km <= 1


def test_the_walks_to_and_from_stops_count(tmp_path):
    stops = [HOTEL, place("A", 4)]
    city = city_of(HOTEL, place("A", 4, 0.25), **bus_feed(tmp_path, stops))
    settings = {"modes": "walk,transit", "date": "2027-05-03"}
    (day,) = gaopt.plan(city, **settings).days
    assert {leg.mode for leg in day.legs} == {"transit"} and day.walk_km > 0.5
    assert not visits(gaopt.plan(city, max_walk_day_km=0.5, **settings))


def test_must_sees_outrank_the_paces_walking_but_not_the_travellers_own():
    city = city_of(HOTEL, place("A", 2.9), walk_km=5)
    settings = {"modes": "walk", "max_walk_km": 5, "must_see": "A"}
    plan = gaopt.plan(city, pace="easy", **settings)
    assert plan.days[0].walk_km > 6 and "than the 6 km of its pace" in plan.warnings[-1]
    with pytest.raises(InfeasibleError, match="within the 6 km of `max_walk_day_km`"):
        gaopt.plan(city, max_walk_day_km=6, **settings)


def test_children_pay_their_own_fees_and_make_the_pace_easy():
    city = town({"fee": 10, "child_fee": 3}, {"fee": 7})
    plan = gaopt.plan(city, party=4, children=[4, 9])
    assert (visits(plan)["A"].fee, visits(plan)["B"].fee) == (26, 28)
    assert visits(plan)["A"].leave - visits(plan)["A"].start == 75
    assert "figures" in audited(plan, children=[4])
    alone = gaopt.plan(city, children="4,9")
    assert alone.party == 3 and any("One adult" in sentence for sentence in alone.assumed)


def test_children_pay_the_feeds_child_fare(tmp_path):
    places = [HOTEL, place("A", 4)]
    feed = bus_feed(tmp_path, places) | {"transit_fare": None}
    tables = {
        "rider_categories": "rider_category_id,rider_category_name,is_default_fare_category\n"
        "adult,Adult,1\nchild,Child,0",
        "fare_products": "fare_product_id,rider_category_id,amount,currency\n"
        "single,adult,3,EUR\nsingle,child,1,EUR",
        "fare_leg_rules": "leg_group_id,fare_product_id\nall,single",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.txt").write_text(text)
    settings = {"modes": "walk,transit", "date": "2027-05-03", "party": 3, "budget": 14}
    plan = gaopt.plan(city_of(*places, **feed), children=[7], **settings)
    assert [leg.cost for leg in plan.days[0].legs] == pytest.approx([7, 7])


def test_a_pass_is_bought_only_if_it_pays():
    city = town(MUSEUM, MUSEUM)
    plan = gaopt.plan(city, party=2, passes=[PASS])
    assert [(it.name, it.price, it.saves) for it in plan.passes] == [("Pass", 60, 20)]
    assert (plan.fees, plan.pass_cost, plan.cost) == (0, 60, 60)
    assert {visit.covered_by for visit in visits(plan).values()} == {"Pass"}
    assert gaopt.check(city, plan).plan.cost == 60
    assert audited(plan, passes=[PASS | {"price": 31}]) == {"pass"}
    assert "figures" in audited(replace(plan, passes=()))
    assert not gaopt.plan(city, passes=[PASS | {"price": 40}]).passes


@pytest.mark.parametrize("aim", ["worth", "score"])
def test_the_days_are_planned_round_a_pass(aim):
    museum, other = MUSEUM | {"visit_min": 100}, {"visit_min": 100}
    city = town(*[museum, other] * 3, other, other, other)
    plan = gaopt.plan(city, days=3, aim=aim, passes=[PASS | {"price": 45}])
    (bought,) = plan.passes
    assert {visit.id for visit in plan.days[bought.first_day - 1].visits} >= set("ACE")
    assert (len(visits(plan)), bought.saves, plan.cost) == (9, 15, 45)


def test_a_pass_brings_must_sees_within_the_budget():
    settings = {"must_see": "A,B", "passes": [PASS]}
    assert gaopt.plan(town(MUSEUM, MUSEUM), budget=30, **settings).cost == 30
    with pytest.raises(InfeasibleError, match="budget"):
        gaopt.plan(town(MUSEUM, MUSEUM), budget=29, **settings)


def test_a_pass_covers_transit(bus_town):
    settings = {"modes": "walk,transit", "date": "2027-05-03", "on_time": 0.5}
    ticket = {"name": "Day ticket", "price": 4, "days": 1, "covers": "transit"}
    plan = gaopt.plan(bus_town, passes=[ticket], **settings)
    assert (plan.fares, plan.cost, plan.passes[0].saves) == (0, 4, 3 * BUS_FARE - 4)
    assert not gaopt.plan(bus_town, passes=[ticket | {"price": 5}], **settings).passes
