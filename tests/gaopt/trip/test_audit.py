"""The audit must catch each way in which a plan can be wrong."""

from dataclasses import replace

import pytest

import gaopt
from gaopt.settings.plan import PlanSettings
from gaopt.trip.explain.audit import faults_in
from gaopt.trip.request.trip import resolve
from matrixbuild import WayfareError
from tests.gaopt.trip.trips import town

FIRST, SECOND = {"opening_hours": "09:00-11:00", "fee": 5}, {"opening_hours": "14:00-18:00"}
CITY = town(FIRST, SECOND, {"visit_min": 600}, fare=2)
SETTINGS = {"meal": "12:00-14:00", "budget": 20}


@pytest.fixture(scope="module")
def plan():
    return gaopt.plan(CITY, **SETTINGS)


def faults(plan, city=CITY, **settings):
    return "; ".join(map(str, faults_in(plan, resolve(city, PlanSettings(**SETTINGS | settings)))))


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ({"budget": 10}, "over budget"),
        ({"day_end": "15:00"}, "after its end at 15:00"),
        ({"must_see": "C"}, "must-see Place C (id C) is missing"),
        ({"skip": "A"}, "(id A) was ruled out"),
        ({"meal": "13:00-14:00"}, "outside its hours, 13:00-14:00"),
        ({"meal_min": 90}, "wrong length"),
        ({"party": 2}, "fee or score of Place A"),
        ({"visit_min": 70}, "length, fee or score"),
        ({"days": 2}, "not 2"),
        ({"at": "C"}, "disagree"),
    ],
)
def test_a_plan_fails_under_other_wishes(plan, settings, fault):
    assert faults(plan) == ""
    assert fault in faults(plan, **settings)


def test_a_plan_fails_in_another_city(plan):
    assert "(id A) is closed" in faults(plan, town(SECOND | {"fee": 5}, SECOND, {}, fare=2))
    assert "differs from the dataset" in faults(plan, town(FIRST, SECOND, {}, fare=2, ride=11))


def test_tampering_is_caught(plan):
    (day,) = plan.days
    assert "cannot be reached" in faults(replace(plan, days=(replace(day, start=day.start + 1),)))
    assert "lunch is missing" in faults(replace(plan, days=(replace(day, meal=None, meals=()),)))
    assert "score is not the sum" in faults(replace(plan, score=3))
    assert "C is visited or skipped 0 times" in faults(replace(plan, skipped=()))


def test_a_wrong_plan_is_never_shown(monkeypatch):
    monkeypatch.setattr("gaopt.trip.problem.posing.MONEY_SLACK", 100)
    with pytest.raises(WayfareError, match=r"fails its check.*over budget"):
        gaopt.plan(town({"fee": 5}, fare=20), budget=10)
