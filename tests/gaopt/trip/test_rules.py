"""A rule that no method knows of holds all the same."""

import pytest

import gaopt
from gaopt.trip.solve import rules
from tests.gaopt.trip.trips import town, visits


@pytest.fixture
def two_sights_a_day(monkeypatch):
    """The day has so much time that no margin mends a breach."""

    def too_many(problem, day, tour):
        return rules.Breach(len(tour) - 3, "It would be a third.") if len(tour) > 3 else None

    monkeypatch.setattr(rules, "RULES", [*rules.RULES, too_many])


def test_a_new_rule_costs_the_least_sights_and_is_their_reason(two_sights_a_day, either_method):
    plan = gaopt.plan(town(*({"score": score, "visit_min": 5} for score in (3, 9, 1, 7))))
    assert set(visits(plan)) == {"B", "D"}
    assert [place.detail[:20] for place in plan.skipped] == ["It would be a third."] * 2


def test_must_sees_outrank_a_rule(two_sights_a_day, either_method):
    assert len(visits(gaopt.plan(town({}, {}, {}), must_see="A,B,C"))) == 3
