"""Timetables as stored: by this version, by the first, and damaged."""

from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

import matrixbuild
from matrixbuild import InputError
from matrixbuild.modes.transit.timetable import Timetable
from tests.matrixbuild.modes.transit.feeds import TUESDAY

FIXTURES = Path(__file__).parents[3] / "fixtures"
SECOND = FIXTURES / "v2" / "timetable.npz"


def answers_of(city):
    """The fixture's synthetic feed has a bus from A that is booked, and runs on from B to C."""
    leg = city.leg("A", "D", mode="transit", depart=f"{TUESDAY} 09:55")
    depart = datetime.fromisoformat(f"{TUESDAY} 09:55")
    child = city.transit.for_party(0, 1).answers.journey(0, 3, depart)
    wheelchair = city.transit.for_walker(2.5, True).answers.journey(0, 3, depart)
    rides = [(ride.stay_on_board, ride.booking, ride.step_free) for ride in leg.rides]
    return (leg.duration_min, leg.cost, child.cost, wheelchair.duration_min), rides


@pytest.mark.parametrize("suffix", ["npz", "mat"])
def test_version_2_gives_its_answers_in_either_format(tmp_path, suffix):
    [path] = matrixbuild.save(matrixbuild.load(SECOND), tmp_path, [suffix]).paths
    assert answers_of(matrixbuild.load(path)) == (
        (45, 2.25, 0.25, 75),
        [(False, "Book ahead: phone 555 01.", True), (True, None, None), (False, None, None)],
    )


def test_version_1_serves_any_walker_and_is_saved_as_version_2(tmp_path):
    old = matrixbuild.load(FIXTURES / "v1" / "buses.npz")
    [path] = matrixbuild.save(old, tmp_path, ["npz"]).paths
    new, question = matrixbuild.load(path), ("15", "16", "transit", "2027-05-22 16:07")
    assert new.transit.to_stored()[1]["version"] == 2 and new.leg(*question) == old.leg(*question)

    slow = old.transit.for_walker(3, True).answers.journey(0, 5, datetime(2027, 5, 22, 16, 7))
    walks = [step for step in slow.steps if step.mode == "walk"]
    assert walks and all(step.step_free is None for step in slow.steps)
    for walk in walks:
        assert walk.arrive - walk.depart == pytest.approx(20 * walk.distance_km, abs=0.02)


def test_each_array_is_checked():
    arrays, about = matrixbuild.load(SECOND).transit.to_stored()
    for name, array in arrays.items():
        spoilt = [np.full(max(len(array), 1), value) for value in (-(2.0**40), 2.0**40)]
        for changed in ({}, *({name: values} for values in spoilt)):
            others = {key: values for key, values in arrays.items() if key != name}
            with pytest.raises(InputError, match=f"damaged: {name}"):
                Timetable.from_stored(others | changed, about, places=4)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("first_line", 1),
        ("leg_rules", [["bus"]]),
        ("transfer_rules", [["g", "g", 1, 1, 7, 0, ""]]),
        ("stops", {"A": ["A", "Nowhere/Town", []]}),
    ],
)
def test_damaged_fares_are_refused(key, value):
    arrays, about = matrixbuild.load(SECOND).transit.to_stored()
    about["fare_books"][0][key] = value
    with pytest.raises(InputError, match="the timetable is damaged"):
        Timetable.from_stored(arrays, about, places=4)


def test_a_version_that_does_not_fit_the_arrays_is_refused():
    arrays, about = matrixbuild.load(SECOND).transit.to_stored()
    with pytest.raises(InputError, match="version 3, and this Wayfare reads up to 2"):
        Timetable.from_stored(arrays, about | {"version": 3}, places=4)
    with pytest.raises(InputError, match="damaged"):
        Timetable.from_stored(arrays | {"link_needs": [1]}, about | {"version": 1}, places=4)
