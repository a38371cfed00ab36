import highspy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gaopt
from benchmarks.cities import clustered, streets
from gaopt.effort import Effort
from gaopt.route.exact.subsets import shortest
from gaopt.route.orders import Found
from gaopt.route.proof.prove import prove
from gaopt.route.proof.simplex import Simplex
from tests.gaopt.route.matrices import SHAPES, check_route, every_order, least_total, problems

NOTHING = Found(None, np.inf, 0.0)


@settings(max_examples=200)
@given(problems())
def test_a_proof_from_nothing_agrees_with_enumeration(problem):
    proved = prove(*problem, Effort(), NOTHING)
    assert proved.bound == proved.length == pytest.approx(least_total(*problem), rel=1e-9, abs=0)
    if proved.order is not None:
        check_route(proved, *problem)


@settings(max_examples=100)
@given(problems(counts=(5, 7)), st.integers(0, 1000), st.sampled_from([0, 0.02, 0.3]))
def test_a_proof_within_a_limit_agrees_with_enumeration(problem, seed, share_affordable):
    weights, shape = problem
    cost = np.random.default_rng(seed).integers(100, size=weights.shape) / 100
    cost += seed % 2 * cost.T
    orders = every_order(len(weights), shape)
    spent = shape.totals(cost, orders)
    most = np.quantile(spent, share_affordable, method="lower") + 1e-7
    best = shape.totals(weights, orders[spent <= most]).min()
    proved = prove(weights, shape, Effort(), NOTHING, (cost, most))
    assert proved.bound == proved.length == pytest.approx(best, rel=1e-9, abs=0)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(6))
def test_a_proof_on_too_few_legs_widens_until_it_holds(shape, seed, monkeypatch):
    monkeypatch.setattr("gaopt.route.proof.prove._FIRST_LEGS_PER_NODE", 1)
    weights = streets(15, seed)
    weights = weights + seed % 2 * weights.T
    proved = prove(weights, shape, Effort(), NOTHING)
    assert proved.bound == proved.length == shortest(weights, shape).length


@pytest.mark.parametrize("file", ["ftv70.atsp", "ft53.atsp", "kroA100.tsp"])
def test_published_optima_are_proved(reference_data, file):
    found = gaopt.solve(reference_data / "tsplib" / file, prove=True)
    assert found.optimal
    assert f"{file},{found.value:.0f}\n" in (reference_data / "tsplib" / "optima.csv").read_text()


@pytest.mark.parametrize("trouble", ["failure", "ctrl-c"])
def test_a_proof_cut_short_at_any_point_claims_nothing_false(trouble, monkeypatch):
    weights, solve, solves = clustered(30, 5), Simplex._run, []

    def counted(*arguments):
        solves.append(None)
        if len(solves) <= allowed:
            return solve(*arguments)
        if trouble == "ctrl-c":
            raise KeyboardInterrupt
        return highspy.HighsModelStatus.kSolveError

    monkeypatch.setattr(Simplex, "_run", counted)
    allowed = np.inf
    best = prove(weights, SHAPES[0], Effort(), NOTHING)
    assert best.optimal
    for allowed in np.linspace(0, len(solves) - 1, 8, dtype=int):  # noqa: B007
        solves.clear()
        cut_short = prove(weights, SHAPES[0], Effort(), NOTHING)
        assert cut_short.bound <= best.length <= cut_short.length
        assert not cut_short.optimal
