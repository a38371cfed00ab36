"""Why places are skipped, and why must-sees cannot be had."""

from dataclasses import replace
from math import inf

import pytest

import gaopt
from matrixbuild import InfeasibleError
from tests.gaopt.trip import cities
from tests.gaopt.trip.trips import enumerate_best, random_trip, reasons, town, visits

MUST = {"must_see": "yes"}
FILLERS = [{}] * 12


def island(place, others):
    return {leg: (inf, inf) for other in others for leg in (place + other, other + place)}


def test_every_kind_of_reason(either_method):
    city = town(
        {"score": 9, "visit_min": 300, "fee": 10},
        {"opening_hours": "Tu-Su 09:00-17:00"},
        {},
        {"visit_min": 300},
        {"fee": 15},
        {"fee": 25},
        {"score": 0},
        legs=island("C", "HABDEFG"),
    )
    plan = gaopt.plan(city, date="2027-05-03", budget=20, remedies=0)
    assert {place.id: (place.reason, place.detail) for place in plan.skipped} == {
        "B": ("closed", "Closed throughout the trip's hours (Tu-Su 09:00-17:00)."),
        "C": ("unreachable", "No route leads there."),
        "D": ("no time", "No gap in the plan fits the way there and 300 minutes while open."),
        "E": ("over budget", "There is time, but it would add 15.00 EUR and 10.00 EUR is left."),
        "F": ("over budget", "Entry costs 25.00 EUR, more than the budget of 20.00 EUR."),
        "G": ("excluded", "Its score, or the weight of its category, is 0."),
    }


def test_a_leg_missing_in_one_direction_is_gone_round(either_method):
    plan = gaopt.plan(town({}, {}, legs={"HA": (inf, inf)}))
    assert plan.days[0].route == tuple("HBAH")


@pytest.mark.parametrize("seed", range(200, 215))
def test_reasons_hold_under_enumeration(seed):
    trip = replace(random_trip(seed, 5), must_see=set())
    columns = trip.city.meta["columns"] | {"must_see": [""] * len(trip.city)}
    city = replace(trip.city, meta={**trip.city.meta, "columns": columns})
    plan = gaopt.plan(city, **trip.settings)
    chosen = {int(place) - 1 for place in visits(plan)}
    assert len(chosen) + len(plan.skipped) == len(city) - trip.hotel
    for place, reason in reasons(plan).items():
        row = int(place) - 1
        assert enumerate_best(replace(trip, must_see=chosen | {row})) == ()
        if reason == "closed":
            rich = replace(trip, must_see={row}, settings={"budget": None})
            assert enumerate_best(rich) == ()
        if reason == "over budget":
            assert trip.settings["budget"] is not None


@pytest.mark.parametrize("others", [[], FILLERS], ids=["small", "large"])
@pytest.mark.parametrize(
    ("sights", "settings", "message"),
    [
        ([MUST | {"opening_hours": "Mo off"}], {}, r"must-see Place A \(id A\) .* Closed"),
        ([MUST | {"fee": 30}] * 2, {"budget": 50}, "Place A .*Place B .* costs 60.00 EUR"),
        ([MUST | {"visit_min": 300}] * 2, {}, "Place A .*Place B .* take 600 minutes"),
        ([MUST], {"budget": 5}, "Place A .* within the budget of 5.00 EUR"),
        (
            [
                MUST | {"opening_hours": "10:00-11:30"},
                MUST,
                MUST | {"opening_hours": "10:00-11:30"},
            ],
            {},
            r"must-sees Place A \(id A\), Place C \(id C\) cannot all be visited in the trip's",
        ),
        ([MUST | {"opening_hours": "12:00-13:00"}], {"meal": "12:00-13:30"}, "Place A .*meal"),
    ],
)
def test_impossible_must_sees_name_the_conflict(sights, others, settings, message):
    with pytest.raises(InfeasibleError, match=message) as raised:
        gaopt.plan(town(*sights, *others, fare=4), date="2027-05-03", **settings)
    assert (raised.value.exit_code, raised.value.proved) == (3, True)


def test_a_must_see_beats_any_score(either_method):
    city = town({"score": 1e9}, {"score": 0})
    assert set(visits(gaopt.plan(city, visit_min=400, must_see="B"))) == {"B"}


def test_a_must_see_that_the_rain_rules_out_is_dropped_with_a_warning():
    plan = gaopt.plan(town(MUST | {"outdoor": "yes"}), rain=True)
    assert "the must-see Place A (id A) is dropped" in plan.warnings[0]


def test_a_meal_that_cannot_fit_is_proved_to_be_the_cause():
    """In the rush of the morning the ride takes longer than any bound on it knows."""
    others = [cities.place(str(n), n / 10, -3, visit_min=90) for n in range(10)]
    traffic = {"weekday": [1] * 9 + [4, 4] + [1] * 13, "weekend": [1] * 24}
    sights = cities.place("H", category="hotel"), cities.place("A", 8, visit_min=120), *others
    city = cities.city_of(*sights, traffic=traffic)
    settings = {"date": "2027-05-03", "must_see": "A", "on_time": 0.5, "only": "A"}
    end = gaopt.plan(city, **settings).days[0].end + 20
    settings |= {"day_end": end, "only": None}
    with pytest.raises(InfeasibleError, match="with time left for each meal") as refusal:
        gaopt.plan(city, meal="09:00-15:00", meal_min=25, **settings)
    assert refusal.value.proved
