"""A real city's plans, read for what a visitor would mind."""

from itertools import pairwise

import pytest

import gaopt
import matrixbuild
from tests.gaopt.trip.trips import visits

# Published times of sunset in New York, for the last day of a three-day trip.
SUNSETS = {"2016-03-15": 19 * 60 + 5, "2026-12-18": 16 * 60 + 31}


@pytest.fixture(scope="module")
def city(reference_data):
    pytest.importorskip("osrm")
    folder = reference_data / "manhattan"
    roads = {"provider": "embedded", "osm": folder / "manhattan.osm.pbf", "traffic": "city"}
    return matrixbuild.build(folder / "sights.csv", **roads)


@pytest.mark.parametrize("date", SUNSETS)
@pytest.mark.parametrize(("days", "day_end"), [(2, "18:00"), (3, "18:00"), (3, "23:30")])
def test_a_guide_would_sign_it(city, date, days, day_end):
    plan = gaopt.plan(city, days=days, date=date, day_end=day_end, meal="12:00-14:30", remedies=0)
    made = visits(plan)
    assert sum(visit.score >= 9 for visit in made.values()) == 5
    for there, onward in (pair for day in plan.days for pair in pairwise(day.legs)):
        visit = made[there.destination]
        if visit.score <= 5 and there.mode == onward.mode == "taxi":
            assert there.duration_min + onward.duration_min <= visit.leave - visit.start
    parks = [made[it.id] for it in city.places if it.category == "park" and it.id in made]
    assert parks and max(park.leave for park in parks) <= SUNSETS[date] + 2
