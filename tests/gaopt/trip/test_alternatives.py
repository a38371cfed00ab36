import numpy as np
import pytest

import gaopt
from tests.gaopt.trip.cities import city_of, place
from tests.gaopt.trip.trips import town, visits


@pytest.fixture(scope="module")
def plan():
    rng = np.random.default_rng(1)
    sights = [
        place(f"S{n}", *rng.normal(0, 0.6, 2), score=rng.integers(6, 10), fee=n % 4 * 5)
        for n in range(14)
    ]
    far = place("F", 6, score=10)
    city = city_of(place("H", category="hotel"), *sights, far)
    return gaopt.plan(city, alternatives=3, must_see="S1")


def test_alternatives_are_whole_plans_that_differ(plan):
    plans = [plan, *plan.alternatives]
    assert len({frozenset(visits(other)) for other in plans}) == 4
    for other in plan.alternatives:
        assert "S1" in visits(other) and other.score >= 0.6 * plan.score
        assert not gaopt.check(plan.dataset, other).faults
    assert gaopt.Plan.from_dict(plan.to_dict()) == plan


def test_the_line_on_each_is_true(plan):
    other = plan.alternatives[0]
    assert "F" in visits(plan) and "F" not in visits(other)
    assert {leg.mode for leg in other.days[0].legs} == {"walk"}
    assert other.difference.startswith(f"no taxis, {round(plan.cost - other.cost)} EUR less")
    assert "without Place F" in other.difference


def test_asking_for_alternatives_leaves_the_best_plan_as_it_is(plan):
    assert gaopt.plan(plan.dataset, must_see="S1").days == plan.days


def test_where_there_is_no_other_good_plan_it_says_so():
    plan = gaopt.plan(town({}), alternatives=2)
    assert not plan.alternatives and "asks for 2, but the search found 0" in plan.warnings[0]
