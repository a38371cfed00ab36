from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import gaopt
from gaopt.route.exact import within_limit
from matrixbuild import InfeasibleError, InputError
from tests.gaopt.enumeration import SHAPES, every_route
from tests.support import random_city

SOLVERS = ["exact", "eax", "paper"]
OBJECTIVES = ["paper", "balanced", "distance", "time", "cost"]

cases = st.fixed_dictionaries(
    {
        "count": st.integers(2, 7),
        "seed": st.integers(0, 10**6),
        "missing": st.sampled_from([0, 0, 0.2, 0.5]),
        "shape": st.sampled_from(list(SHAPES.values())),
        "objective": st.sampled_from(OBJECTIVES),
        "slack": st.sampled_from([0.9, 1.0, 1.1, 1.3, 1.6, 100]),
    }
)
EASY = {"count": 6, "seed": 0, "missing": 0, "shape": {}, "objective": "time", "slack": 100}


def check_against_enumeration(case, must_be_optimal, **solver):
    city = random_city(case["count"], case["seed"], case["missing"])
    routes = every_route(city, **case["shape"])
    budget = round(min((route.cost for route in routes), default=1) * case["slack"], 2) or 1
    objective = case["objective"]
    values = {
        route.route: route.value(objective, budget)
        for route in routes
        if route.cost <= budget + 1e-9
    }
    try:
        found = gaopt.solve(city, objective=objective, budget=budget, **case["shape"], **solver)
    except InfeasibleError as error:
        assert not (error.proved and values)
        assert error.proved or not must_be_optimal
        # Only the published GA may miss a route, and only where some orders break a limit.
        every_order_serves = not case["missing"] and len(values) == len(routes)
        assert not values or (solver["solver"] == "paper" and not every_order_serves)
        return

    sign = -1 if objective == "paper" else 1
    best = min(values.values(), key=lambda value: sign * value)
    assert found.value == pytest.approx(values[found.route], abs=1e-12)
    assert found.bound is not None
    assert sign * found.bound <= sign * best + 1e-9
    assert found.optimal or not must_be_optimal
    if found.optimal:
        assert found.value == pytest.approx(best, abs=1e-12)


@pytest.mark.parametrize("batch", range(3))
@given(case=cases)
def test_exact_solver_agrees_with_enumeration(batch, case):
    check_against_enumeration({**case, "seed": case["seed"] + batch}, True, solver="exact")


@given(cases)
def test_eax_with_a_proof_agrees_with_enumeration(case):
    check_against_enumeration(case, True, solver="eax", prove=True)


@given(cases)
def test_eax_gives_feasible_routes_and_valid_bounds(case):
    check_against_enumeration(case, False, solver="eax")


@given(cases)
@example(EASY)
def test_published_ga_gives_feasible_routes_and_valid_bounds(case):
    small = {"population": 10, "generations": 5}
    check_against_enumeration(case, False, solver="paper", paper=small)


@given(cases)
def test_bound_stays_valid_when_labels_run_out_of_room(case):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(within_limit, "_MOST_LABELS", 1)
        check_against_enumeration({**case, "count": 7, "slack": 1.6}, False, solver="exact")


@pytest.mark.parametrize("seed", range(3))
def test_the_two_proofs_agree_on_a_tight_budget(seed):
    city = random_city(15, seed)
    cheapest, fastest = (gaopt.solve(city, objective=aim).cost for aim in ("cost", "time"))
    wishes = {"objective": "time", "budget": round((2 * cheapest + fastest) / 3)}
    by_labels = gaopt.solve(city, **wishes)
    by_cuts = gaopt.solve(city, solver="eax", prove=True, **wishes)
    assert by_labels.optimal and by_cuts.optimal
    assert by_labels.value == pytest.approx(by_cuts.value)
    assert by_labels.cost <= wishes["budget"] < fastest


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("count", [1, 2, 3, 6])
@pytest.mark.parametrize("leg", [0.0, 2.5])
@pytest.mark.parametrize("round_trip", [False, True])
def test_tiny_equal_and_zero_matrices(solver, count, leg, round_trip):
    found = gaopt.solve(np.full((count, count), leg), solver=solver, round_trip=round_trip)
    assert sorted(found.route[:count]) == [str(number + 1) for number in range(count)]
    assert len(found.route) == count + round_trip
    assert found.value == leg * (count - 1 + (round_trip and count > 1))


@pytest.mark.parametrize("solver", SOLVERS)
def test_one_place_has_no_finite_fitness(solver):
    found = gaopt.solve(random_city(1), budget=100, solver=solver)
    assert found.route == ("1",)
    assert found.to_dict()["value"] is None


@pytest.mark.parametrize("solver", ["exact", "eax"])
@pytest.mark.parametrize("scale", [1e-9, 1e-3, 1e12])
def test_any_scale_of_float(solver, scale):
    city = random_city(7, 3)
    best = min(every_route(city), key=lambda route: route.distance)
    found = gaopt.solve(city.distance_km * scale, solver=solver)
    assert found.route == best.route
    assert found.value == pytest.approx(best.distance * scale, rel=1e-12, abs=0)


def with_island(city, row):
    cut = {}
    for key in ("distance_km", "duration_min", "cost"):
        cut[key] = matrix = getattr(city, key).copy()
        matrix[row, :] = matrix[:, row] = np.inf
        matrix[row, row] = 0
    return replace(city, **cut)


@pytest.mark.parametrize("row", [0, 3])
def test_a_place_on_an_island_is_named_and_can_be_skipped(row):
    city = with_island(random_city(6), row)
    with pytest.raises(InfeasibleError, match=rf"Sight {row + 1} \(id .*`skip_unreachable=True`"):
        gaopt.solve(city)
    found = gaopt.solve(city, skip_unreachable=True)
    assert [(place.id, place.reason) for place in found.skipped] == [(str(row + 1), "unreachable")]
    assert len(found.route) == 5


def test_a_chosen_start_on_an_island_is_never_skipped():
    with pytest.raises(InfeasibleError, match=r"Sight 4.*another start"):
        gaopt.solve(with_island(random_city(6), 3), start="4", skip_unreachable=True)


def test_only_one_of_two_dead_ends_can_be_visited():
    distances = np.ones((5, 5))
    distances[3:, :] = np.inf
    found = gaopt.solve(distances, skip_unreachable=True)
    assert found.route[-1] == "4"
    assert [place.id for place in found.skipped] == ["5"]


def test_places_are_named_without_regard_to_case_or_accents():
    city = random_city(3, names=["Ayasofya", "Topkapı Sarayı", "İstanbul Modern"])
    found = gaopt.solve(city, start="TOPKAPI SARAYI", end="istanbul modern")
    assert found.route == ("2", "1", "3")
    with pytest.raises(InputError, match="did you mean 'Ayasofya'"):
        gaopt.solve(city, start="Ayasofia")


def test_a_name_shared_by_two_places_is_refused():
    with pytest.raises(InputError, match=r"id 1.*id 3"):
        gaopt.solve(random_city(3, names=["Park", "Zoo", "Park"]), start="park")


def test_only_and_skip_take_names_and_categories():
    kinds = ["hotel", "Museum", "park", "museum", "museum", "park"]
    city = random_city(6, columns={"category": kinds})
    found = gaopt.solve(city, start=1, only=["museum", "Sight 6"], skip="4")
    assert sorted(found.route) == ["1", "2", "5", "6"]
    assert [place.id for place in found.skipped] == ["3", "4"]
    assert sorted(gaopt.solve(city, only="2,3").route) == ["2", "3"]
    with pytest.raises(InputError, match="no place to visit"):
        gaopt.solve(city, only="park", skip="park")


def test_weights_tilt_the_balanced_objective():
    city = random_city(7, 5)
    scales = city.distance_km.max(), city.duration_min.max()
    best = min(every_route(city), key=lambda r: r.distance / scales[0] + 4 * r.time / scales[1])
    found = gaopt.solve(city, weights={"time": 4, "cost": 0}, budget=10**6)
    assert (found.objective, found.route) == ("balanced", best.route)


def test_a_large_city_keeps_its_budget_under_every_objective():
    city = random_city(40, 1)
    budget = gaopt.solve(city, objective="time").cost / 3
    for objective in OBJECTIVES:
        found = gaopt.solve(city, objective=objective, budget=budget)
        assert found.solver == "eax"
        assert found.cost <= budget
        assert 0 <= found.gap < 0.15


def test_a_budget_of_nothing_allows_only_walks():
    city = random_city(4)
    cost = np.full((4, 4), 40.0) - 40 * np.eye(4)
    cost[[0, 2, 1], [2, 1, 3]] = 0
    assert gaopt.solve(replace(city, cost=cost), budget=0).route == ("1", "3", "2", "4")


def test_ctrl_c_between_searches_keeps_the_best_so_far(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("gaopt.route.goals.ratio.priced", interrupt)
    city = random_city(7)
    found = gaopt.solve(city, budget=1000)
    assert found.cost == pytest.approx(min(route.cost for route in every_route(city)))
    assert not found.optimal
    assert "interrupted" in found.warnings[0]


@pytest.mark.parametrize(
    ("source", "settings", "message"),
    [
        (np.ones((2, 3)), {}, "square"),
        ([[0, -1], [1, 0]], {}, "row 1, column 2"),
        ([[0, 1], [np.nan, 0]], {}, "row 2, column 1"),
        (np.ones((21, 21)), {"solver": "exact"}, "up to 20"),
        (np.ones((3, 3)), {"objective": "time"}, "only distances"),
        (random_city(3), {"objective": "paper"}, "give `budget`"),
        (random_city(3), {"budget": -1}, "budget"),
        (random_city(3), {"end": 2, "round_trip": True}, "not both"),
        (random_city(3), {"bugdet": 5}, "did you mean 'budget'"),
    ],
)
def test_bad_input_is_explained(source, settings, message):
    with pytest.raises(InputError, match=message):
        gaopt.solve(source, **settings)


def test_evaluate_scores_by_the_definitions():
    city = random_city(5, 2)
    for scored in every_route(city, round_trip=True)[:6]:
        found = gaopt.evaluate(city, scored.route, budget=900)
        assert found.route == scored.route
        assert (found.distance_km, found.duration_min, found.cost) == pytest.approx(scored[1:4])
        assert found.value == pytest.approx(scored.value("paper", 900))


def test_evaluate_refuses_repeats_and_missing_legs_and_warns_of_the_rest():
    city = with_island(random_city(5), 4)
    with pytest.raises(InputError, match="Sight 2"):
        gaopt.evaluate(city, [1, 2, 3, 2])
    with pytest.raises(InfeasibleError, match=r"from Sight 1 .* to Sight 5"):
        gaopt.evaluate(city, [1, 5])
    warnings = " ".join(gaopt.evaluate(city, [1, 2, 3], budget=1).warnings)
    assert "3 of the 5" in warnings
    assert "over budget" in warnings
