"""Outdoor sights and wishes for a time of day, in London."""

import pytest

import gaopt
import matrixbuild
from tests.gaopt.trip.trips import visits

# Published: the sun sets at 15:53 on the shortest day, and at 21:21 on the longest.
WINTER, SUMMER = "2027-12-21", "2027-06-21"
PARK = {"category": "park", "opening_hours": "24/7", "visit_min": 60}


def city(*sights, lat=51.507):
    rows = [{"category": "hotel"}, *sights]
    return matrixbuild.build(
        [
            {"id": id, "name": id, "lat": lat, "lon": -0.128 + at / 1000, **row}
            for at, (id, row) in enumerate(zip("HABC", rows, strict=False))
        ]
    )


def test_a_park_is_seen_by_daylight_on_its_date():
    evening = {"day_start": "15:00", "day_end": "23:30"}
    (skipped,) = gaopt.plan(city(PARK), date=WINTER, **evening).skipped
    assert "too little daylight" in skipped.detail
    assert visits(gaopt.plan(city(PARK), date=SUMMER, **evening))
    assert visits(gaopt.plan(city(PARK), date=WINTER, aim="score", **evening))
    assert visits(gaopt.plan(city(PARK | {"outdoor": "no"}), date=WINTER, **evening))


def test_the_polar_night_does_not_shut_the_parks():
    assert visits(gaopt.plan(city(PARK, lat=78.2), date=WINTER))


def test_a_must_see_gets_daylight_if_it_can_and_a_warning_if_not(either_method):
    museum = {"opening_hours": "14:00-16:00", "visit_min": 110, "score": 1}
    settings = {"date": WINTER, "day_end": "20:00", "must_see": "A"}
    plan = gaopt.plan(city(PARK, museum), day_start="14:00", **settings)
    assert set(visits(plan)) == {"A"} and not plan.warnings
    plan = gaopt.plan(city(PARK), day_start="17:00", **settings)
    assert plan.warnings == ("the must-see A is outdoors, but does not fit into daylight",)


@pytest.mark.parametrize(
    ("wish", "earliest", "latest"),
    [
        ("morning", "09:00", "11:00"),
        ("sunset", "20:19", "21:23"),
        ("after dark", "21:49", "22:30"),
        ("17:00-19:00", "17:00", "18:00"),
    ],
)
def test_a_wish_is_met_and_said_to_be(either_method, wish, earliest, latest):
    plan = gaopt.plan(city(PARK | {"best_time": wish}, {}), date=SUMMER, day_end="23:59")
    visit = visits(plan)["A"]
    assert earliest <= f"{visit.start // 60:02.0f}:{visit.start % 60:02.0f}" <= latest
    assert (visit.best_time, visit.best_time_met) == (wish, True)
    assert not gaopt.check(plan.dataset, plan).faults


def test_a_wish_costs_no_great_sight(either_method):
    wishing = {"best_time": "14:00-15:00", "score": 9}
    great = {"opening_hours": "13:30-16:00", "visit_min": 120, "score": 10}
    made = visits(gaopt.plan(city(wishing, great)))
    assert set(made) == {"A", "B"} and made["A"].best_time_met is False


def test_the_checker_names_a_park_in_the_dark():
    settings = {"date": WINTER, "day_start": "17:00", "day_end": "22:00"}
    (fault,) = gaopt.check(city(PARK), {"days": [["A"]]}, **settings).faults
    assert (fault.kind, fault.id) == ("dark", "A") and "to 15:5" in fault.text


def test_a_plan_stored_before_there_were_two_aims_is_checked_as_it_was():
    settings = {"date": WINTER, "day_start": "17:00", "day_end": "22:00"}
    stored = gaopt.plan(city(PARK), aim="score", **settings).to_dict() | {"trip": settings}
    assert gaopt.check(city(PARK), stored).faults
    del stored["unknown_fees"]
    assert not gaopt.check(city(PARK), stored).faults
