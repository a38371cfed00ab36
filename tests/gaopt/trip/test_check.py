"""`gaopt check`, on plans as people edit them."""

import json

import pytest

import gaopt
import matrixbuild
from matrixbuild import InputError
from tests.gaopt.trip.cities import city_of, place, random_whole_trip
from tests.support import FIXTURES, invoke

CITY = city_of(
    place("H", category="hotel"),
    place("A", 1, opening_hours="09:00-11:00", fee=5),
    place("B", 2, opening_hours="Tu-Su 14:00-17:00"),
    place("C", 3, visit_min=400, fee=30),
    place("R", 2, 1, category="restaurant"),
)


def faults(*days, **settings):
    checked = gaopt.check(CITY, {"days": list(map(list, days))}, **settings)
    return [(fault.kind, fault.day, fault.id) for fault in checked.faults]


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5, 6])
def test_an_untouched_plan_breaks_nothing_and_keeps_its_times(seed):
    trip = random_whole_trip(seed)
    plan = gaopt.plan(trip.city, **trip.settings | {"budget": trip.budget and trip.budget + 15})
    checked = gaopt.check(trip.city, json.loads(json.dumps(plan.to_dict())))
    assert (checked.faults, checked.plan.days) == ((), plan.days)


@pytest.mark.parametrize(
    ("days", "settings", "expected"),
    [
        (["AB"], {}, []),
        (["BA"], {}, [("closed", 1, "A")]),
        (["B", "A"], {"date": "2027-05-03"}, [("closed", 1, "B")]),
        (["ABC"], {}, [("day end", 1, None)]),
        (["A", "A"], {}, [("twice", None, "A")]),
        (["AC"], {"budget": 30, "day_end": "20:00"}, [("budget", None, None)]),
        (["A"], {"must_see": "B"}, [("must-see", None, "B")]),
        (["A"], {"skip": "A"}, [("ruled out", None, "A")]),
        (["AC"], {"booked": {"C": "09:30"}}, [("booking", 1, "C")]),
        (["AB"], {"meal": "12:00-14:00"}, [("meal", 1, None)]),
        (["ARB"], {"meal": "12:00-14:00"}, []),
        (["AC"], {"modes": "walk"}, [("travel", 1, "C")]),
    ],
)
def test_each_thing_that_is_broken_is_named(days, settings, expected):
    assert faults(*days, **settings) == expected


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ({"days": [["Plaec A"]]}, "day 1: .*did you mean 'Place A'"),
        ({"days": [{"visits": "A"}]}, "visits must be a list"),
        ({"route": ["A"]}, "not a plan"),
    ],
)
def test_what_is_no_plan_is_refused(plan, message):
    with pytest.raises(InputError, match=message):
        gaopt.check(CITY, plan)


def test_a_plan_of_the_first_release_is_timed():
    old = gaopt.Plan.load(FIXTURES / "v1" / "itinerary-plan.json")
    ids = {stop for day in old.days for stop in day.route}
    city = city_of(*(place(id, km / 10) for km, id in enumerate(sorted(ids))))
    checked = gaopt.check(city, FIXTURES / "v1" / "itinerary-plan.json")
    assert [[visit.id for visit in day.visits] for day in checked.plan.days] == [
        [visit.id for visit in day.visits] for day in old.days
    ]


def test_the_command_exits_3_and_names_the_fault(tmp_path):
    (dataset,) = matrixbuild.save(CITY, tmp_path, formats="npz").paths
    content = gaopt.plan(CITY, skip="C").to_dict()
    content["days"][0]["visits"] = content["days"][0]["visits"][::-1]
    (tmp_path / "edited.json").write_text(json.dumps(content))
    done = invoke("gaopt", "check", dataset, tmp_path / "edited.json")
    assert done.returncode == 3
    assert "Broken: day 1: Place A (id A) is closed during its visit" in done.stdout
