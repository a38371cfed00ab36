"""With `earlier`, a plan changes only what has to change, and says what did."""

import numpy as np
import pytest

import gaopt
from matrixbuild import InputError
from tests.gaopt.trip.cities import city_of, place
from tests.gaopt.trip.trips import town, visits

TRIP = {"days": 3, "date": "2027-05-03", "meal": "12:00-14:30", "remedies": 0}
MUSEUM = {"category": "museum", "fee": 20, "opening_hours": "24/7", "visit_min": 120}


@pytest.fixture(scope="module")
def city():
    rng = np.random.default_rng(0)
    sights = [
        place(f"S{n}", *rng.normal(0, 1, 2), score=rng.integers(5, 11), visit_min=15 * (3 + n % 5))
        for n in range(26)
    ]
    tables = [place(f"R{n}", *rng.normal(0, 1, 2), category="restaurant", fee=9) for n in range(5)]
    return city_of(place("H", category="hotel"), *sights, *tables)


@pytest.fixture(scope="module")
def first(city):
    return gaopt.plan(city, **TRIP)


def slots(plan):
    """The day and start of each visit and table."""
    found = {}
    for number, day in enumerate(plan.days, plan.first_day):
        found |= {visit.id: (number, visit.start) for visit in day.visits}
        found |= {meal.at: (number, meal.start) for meal in day.meals if meal.restaurant}
    return found


def assert_every_change_is_listed(old, new, over=()):
    before, after, expected = slots(old), slots(new), set()
    for id in (before.keys() | after.keys()) - set(over):
        if id not in before or id not in after:
            expected.add(("dropped" if id in before else "added", id))
        elif before[id][0] != after[id][0]:
            expected.add(("moved", id))
        elif abs(before[id][1] - after[id][1]) >= 0.5:
            expected.add(("retimed", id))
    assert {(change.kind, change.id) for change in new.changes} == expected
    assert all(f"Place {change.id}" in change.text for change in new.changes)


@pytest.mark.parametrize("late_min", [40, 150])
def test_running_late_spares_the_later_days(city, first, late_min):
    visit = first.days[0].visits[0]
    where = {"now": visit.leave + late_min, "at": visit.id, "seen": [visit.id]}
    plan = gaopt.plan(city, earlier=first, **TRIP, **where)
    for old, new in zip(first.days[1:], plan.days[1:], strict=True):
        planned = [visit.id for visit in old.visits]
        assert [visit.id for visit in new.visits if visit.id in planned] == planned
    assert set(visits(plan)) < set(visits(first)) and plan.changes
    assert_every_change_is_listed(first, plan, over=[visit.id])


@pytest.mark.parametrize("aim", ["worth", "score"])
def test_the_same_settings_keep_a_poor_plan_unless_told_not_to(city, aim):
    poor = gaopt.check(city, {"days": [["S1"], ["S2", "S3"]]}, aim=aim).plan
    again = gaopt.plan(city, earlier=poor, aim=aim, days=2, seed=4)
    assert (again.days, again.changes) == (poor.days, ())
    assert any("the earlier plan is kept" in place.detail for place in again.skipped)
    afresh = gaopt.plan(city, earlier=poor, aim=aim, days=2, keep=False, remedies=0)
    assert afresh.days == gaopt.plan(city, aim=aim, days=2, remedies=0).days
    assert_every_change_is_listed(poor, afresh)


def test_a_stored_plan_with_every_key_comes_back_the_same(city, tmp_path):
    settings = TRIP | {"children": [6], "passes": [{"name": "P", "price": 1, "covers": "S1"}]}
    first = gaopt.plan(city, **settings)
    (file,) = first.save(tmp_path, "json")
    again = gaopt.plan(city, earlier=file, **settings)
    assert (again.days, again.changes) == (first.days, ())


def test_a_sight_that_is_skipped_makes_room_on_its_own_day_alone(city, first):
    gone = max(first.days[1].visits, key=lambda visit: visit.leave - visit.start).id
    plan = gaopt.plan(city, earlier=first, skip=gone, **TRIP)
    assert (plan.days[0], plan.days[2]) == (first.days[0], first.days[2])
    assert set(visits(first)) - set(visits(plan)) == {gone}
    assert "added" in {change.kind for change in plan.changes}
    assert_every_change_is_listed(first, plan)


def test_a_new_must_see_changes_one_day(city, first):
    wanted = first.skipped[0].id
    plan = gaopt.plan(city, earlier=first, must_see=wanted, **TRIP)
    kept = [
        {visit.id for visit in old.visits} <= {visit.id for visit in new.visits}
        for old, new in zip(first.days, plan.days, strict=True)
    ]
    assert wanted in visits(plan) and sum(kept) >= 2
    assert_every_change_is_listed(first, plan)


def test_one_more_day_is_filled_and_the_others_stay(city, first):
    plan = gaopt.plan(city, earlier=first, **TRIP | {"days": 4})
    assert slots(first).keys() <= slots(plan).keys() and len(plan.days[3].visits) > 2


def test_the_days_behind_are_not_planned_again(city, first):
    past = {visit.id for visit in first.days[0].visits} | {first.days[0].meal.at}
    second = gaopt.plan(city, earlier=first, today=2, keep=False, **TRIP)
    assert not past & slots(second).keys()
    third = gaopt.plan(city, earlier=second, today=3, keep=False, **TRIP)
    past |= {visit.id for visit in second.days[0].visits}
    assert not past & set(visits(third))


def test_a_meal_is_not_eaten_twice():
    city, meals = town(*[{"visit_min": 80}] * 4, ride=5), ["11:00-15:00", "18:00-20:00"]
    first = gaopt.plan(city, meal=meals)
    assert [meal.label for meal in gaopt.plan(city, meal=meals, eaten=1).days[0].meals] == [
        "Dinner"
    ]
    after_lunch = next(it for it in first.days[0].visits if it.start >= first.days[0].meal.end)
    seen = [visit.id for visit in first.days[0].visits if visit.start <= after_lunch.start]
    where = {"now": "13:30", "at": after_lunch.id, "seen": seen, "earlier": first}
    assert len(gaopt.plan(city, meal=meals, **where).days[0].meals) == 1
    assert len(gaopt.plan(city, meal=meals, eaten=[], **where).days[0].meals) == 2


def test_a_meal_that_is_over_is_no_change_and_its_restaurant_may_serve_again():
    table = {"category": "restaurant", "opening_hours": "24/7"}
    city = town(*[{"visit_min": 100}] * 4, table, table, ride=5)
    settings = {"days": 2, "meal": ["12:00-14:00", "18:00-20:00"]}
    first = gaopt.plan(city, **settings)
    lunch, dinner = first.days[1].meals
    seen = [visit.id for visit in first.days[1].visits if visit.start < lunch.start]
    where = {"today": 2, "now": lunch.end, "at": lunch.at, "eaten": 1, "seen": seen or None}
    plan = gaopt.plan(city, earlier=first, **settings, **where)
    assert (plan.days[0].meals, plan.changes) == ((dinner,), ())


def test_what_the_days_behind_cost_is_gone_of_the_budget():
    city = town(*[MUSEUM] * 4, fare=1)
    first = gaopt.plan(city, days=2, budget=100)
    plan = gaopt.plan(city, days=2, budget=100, today=2, earlier=first)
    assert (plan.budget, plan.budget_left) == (57, first.budget_left)
    assert gaopt.plan(city, days=2, budget=100, today=2, earlier=first, spent=0).budget == 100


def test_running_late_keeps_a_wish_that_a_long_wait_makes_safe():
    sights = [
        place("A", 0.2, visit_min=240, opening_hours="09:00-18:00", score=10),
        place("B", 0.4, visit_min=200, opening_hours="13:00-17:10", score=8),
        place("W", 0.3, visit_min=60, best_time="20:30-21:30", score=9),
        *(place(str(n), 9, visit_min=400) for n in range(5)),
    ]
    city = city_of(place("H", category="hotel"), *sights)
    first = gaopt.plan(city, day_end="22:00")
    plan = gaopt.plan(city, day_end="22:00", earlier=first, now="09:40")
    assert visits(first)["W"].best_time_met and visits(plan)["W"].best_time_met


def test_a_plan_of_another_city_is_refused(first):
    with pytest.raises(InputError, match="`earlier`: the plan is of other places"):
        gaopt.plan(town({}, {}), earlier=first)


def test_a_pass_is_not_paid_twice():
    city, offer = town(*[MUSEUM] * 4), {"name": "Pass", "price": 60, "days": 2, "covers": "museum"}
    settings = {"days": 2, "passes": [offer], "budget": 60}
    first = gaopt.plan(city, **settings)
    plan = gaopt.plan(city, earlier=first, today=2, spent=60, **settings)
    assert plan.days == first.days[1:]
    assert (plan.cost, plan.passes[0].already_paid) == (0, True)


def test_a_chosen_hotel_stays_chosen():
    far = {"HA": (40, 0), "AH": (40, 0), "CB": (20, 0), "BC": (20, 0)}
    city = town({}, {}, {"category": "hotel"}, legs=far)
    first = gaopt.plan(city, days=2, choose_hotel=True)
    assert first.hotel_choices[0].id == "C"
    assert gaopt.plan(city, days=2, choose_hotel=True, seen="A").hotel_choices[0].id == "H"
    for settings in ({"choose_hotel": True}, {"choose_hotel": True, "keep": False}, {}):
        plan = gaopt.plan(city, days=2, earlier=first, seen="A", **settings)
        assert {day.destination for day in plan.days} == {"C"} == {plan.hotel_choices[0].id}


def test_a_plan_with_strange_contents_is_still_a_start(city, first):
    content = first.to_dict() | {"trip": {"days": "many"}, "passes": [7], "skipped": 3}
    assert gaopt.plan(city, earlier=content, **TRIP).days == first.days
