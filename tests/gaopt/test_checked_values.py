"""The values recomputed from the authors' data."""

import json

import pytest

import gaopt
from matrixbuild import load
from tests.support import invoke


@pytest.fixture(scope="module")
def istanbul(reference_data):
    return reference_data / "paper" / "Turism_Istanbul"


def totals(itinerary):
    return itinerary.distance_km, itinerary.duration_min, itinerary.cost


def test_istanbul_optimum_is_proved(istanbul, tmp_path):
    done = invoke(
        "gaopt", "solve", istanbul, "--start", 6, "--budget", 2000, "--json", cwd=tmp_path
    )
    found = json.loads(done.stdout)
    assert round(found["value"], 6) == 0.133877
    assert found["optimal"]
    assert (found["distance_km"], found["duration_min"], found["cost"]) == (84, 148, 829)
    checked = gaopt.evaluate(istanbul, [6, 12, 4, 8, 10, 9, 11, 7, 5, 1, 2, 3], budget=2000)
    assert checked.value == pytest.approx(found["value"])


def test_eax_proves_the_same_optimum(istanbul):
    found = gaopt.solve(istanbul, start=6, budget=2000, solver="eax", prove=True)
    assert (round(found.value, 6), found.optimal) == (0.133877, True)


def test_the_route_that_the_article_prints(istanbul):
    found = gaopt.evaluate(istanbul, [6, 12, 4, 10, 9, 7, 11, 8, 5, 1, 2, 3], budget=2000)
    assert round(found.value, 4) == 0.1288
    assert totals(found) == (87, 149, 854)


def test_least_time(istanbul):
    assert gaopt.solve(istanbul, start=6, objective="time").value == 142


@pytest.mark.parametrize("solver", ["auto", "paper"])
def test_a_budget_below_the_cheapest_route(istanbul, tmp_path, solver):
    done = invoke(
        "gaopt", "solve", istanbul, "--start", 6, "--budget", 800, "--solver", solver, cwd=tmp_path
    )
    assert done.returncode == 3
    assert "the cheapest route costs 829" in done.stderr


def test_burma14(reference_data):
    burma = load(reference_data / "paper" / "Turism_Burma")
    found = gaopt.solve(burma)
    assert round(found.value, 6) == 26.818066
    assert " ".join(found.route) == "1 2 10 9 11 8 13 7 14 3 4 12 6 5"
    assert gaopt.solve(burma, objective="paper").value == pytest.approx(1 / found.value)


@pytest.mark.parametrize(
    ("file", "optimum"),
    [("burma14.tsp", 3323), ("ulysses16.tsp", 6859), ("gr17.tsp", 2085), ("br17.atsp", 39)],
)
def test_tsplib_files_are_round_trips_by_distance(reference_data, file, optimum):
    found = gaopt.solve(reference_data / "tsplib" / file)
    assert (found.value, found.optimal, found.route[0], found.route[-1]) == (
        optimum,
        True,
        "1",
        "1",
    )
