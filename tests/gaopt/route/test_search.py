import csv
import signal
import time

import numpy as np
import pytest
from hypothesis import given, settings

import gaopt
from benchmarks.cities import clustered, monaco, streets
from gaopt.effort import Effort
from gaopt.route.eax.search import search
from gaopt.route.exact.subsets import shortest
from tests.gaopt.route.matrices import SHAPES, check_route, least_total, problems

ROUND_TRIP = SHAPES[0]


@settings(max_examples=300)
@given(problems())
def test_small_problems_agree_with_enumeration(problem):
    best, found = least_total(*problem), search(*problem, Effort())
    assert shortest(*problem).length == pytest.approx(best, rel=1e-9, abs=0)
    assert found.bound <= best * (1 + 1e-9)
    assert found.length == pytest.approx(best, rel=1e-6, abs=0)
    if found.order is not None:
        check_route(found, *problem)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("symmetric", [False, True])
def test_a_city_of_fifteen_agrees_with_dynamic_programming(shape, symmetric):
    weights = clustered(15, 4)
    weights = weights + symmetric * weights.T
    assert search(weights, shape, Effort()).length == shortest(weights, shape).length


def test_published_optima_are_met_and_never_undercut_by_a_bound(reference_data):
    folder, gaps = reference_data / "tsplib", []
    for row in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
        found, optimum = gaopt.solve(folder / row["file"], solver="eax"), int(row["optimum"])
        assert 0.9 * optimum <= found.bound <= optimum <= found.value, row["file"]
        gaps.append(found.value / optimum - 1)
    assert np.mean(gaps) <= 0.0002


@pytest.mark.parametrize("symmetric", [False, True])
def test_a_seed_gives_one_route_on_any_number_of_threads(symmetric):
    weights = streets(200)
    weights = weights + symmetric * weights.T

    def run(seed, threads):
        reports = []
        effort = Effort(seed, threads, progress=lambda *report: reports.append(report[1:]))
        return search(weights, ROUND_TRIP, effort).order.tolist(), reports[-1]

    assert run(1, 1) == run(1, 2) == run(1, 5)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_route_is_found_among_few_legs(shape):
    rng = np.random.default_rng(2)
    weights = clustered(120)
    kept = rng.random(weights.shape) < 0.04
    hidden = np.r_[1, 2 + rng.permutation(118), 0]
    kept[hidden, np.roll(hidden, -1)] = True
    weights[~kept] = np.inf
    check_route(search(weights, shape, Effort()), weights, shape)


def test_a_few_huge_legs_do_not_blur_the_rest():
    weights = clustered(60) / 7
    best = search(weights, ROUND_TRIP, Effort())
    unused = weights > weights[best.order, np.roll(best.order, -1)].max()
    weights[unused & (np.random.default_rng(0).random(weights.shape) < 0.5)] = 1e40
    found = search(weights, ROUND_TRIP, Effort())
    assert found.length == pytest.approx(best.length)
    assert found.bound > 0.9 * best.length


def test_a_deadline_already_past_still_gives_a_route_and_a_bound():
    weights = clustered(150)
    hurried = search(weights, ROUND_TRIP, Effort(deadline=time.monotonic()))
    check_route(hurried, weights, ROUND_TRIP)
    assert 0 < hurried.bound < search(weights, ROUND_TRIP, Effort()).length < hurried.length


@pytest.fixture
def usual_ctrl_c():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    after = signal.signal(signal.SIGINT, before)
    assert after is signal.default_int_handler


@pytest.mark.usefixtures("usual_ctrl_c")
def test_ctrl_c_returns_the_best_so_far():
    generations = []

    def press(_, done=None, total=None):
        generations.append(done)
        if done == 2:
            signal.raise_signal(signal.SIGINT)

    found = gaopt.solve(clustered(200), progress=press, threads=2, prove=True)
    assert generations[-1] == 2
    assert len(set(found.route)) == 200
    assert found.bound < found.value
    assert "interrupted" in found.warnings[0]


@pytest.mark.usefixtures("usual_ctrl_c")
def test_a_second_ctrl_c_ends_the_program():
    def press_twice(_, done=None, total=None):
        for _ in range(2 * bool(done)):
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        gaopt.solve(clustered(100), progress=press_twice)


def test_many_stops_along_one_way_streets_stay_close_to_the_bound():
    pytest.importorskip("osrm")
    found = search(monaco(1500, seed=2), ROUND_TRIP, Effort())
    assert found.bound <= found.length < 1.05 * found.bound


@pytest.mark.parametrize("shape", SHAPES)
def test_where_many_legs_cost_the_same_no_search_is_needed(shape, monkeypatch):
    monkeypatch.delattr("gaopt.route.eax.search.evolve")
    fares = 40.0 + 10 * np.random.default_rng(0).integers(3, size=(100, 100))
    np.fill_diagonal(fares, 0)
    found = search(fares, shape, Effort())
    check_route(found, fares, shape)
    assert found.length == found.bound == 40 * (99 + shape.closed)
