import time
from dataclasses import replace

import numpy as np
import pytest

import gaopt
from gaopt.effort import Effort
from gaopt.preferences import learn, predict
from gaopt.preferences.settings import PreferenceSettings
from gaopt.route.orders import Shape
from gaopt.route.preferred import best_for_traveller, exact, local
from gaopt.route.problem import RouteProblem
from matrixbuild import InfeasibleError, InputError
from tests.gaopt.preferences.travellers import (
    every_route,
    figures_of,
    random_terms,
    satisfaction,
    term,
    write_model,
    write_table,
)
from tests.support import random_city

SHAPES = [Shape(0), Shape(None), Shape(1, 0), Shape(None, 1), Shape(1, closed=True)]
THRIFT = [term(5), term(-0.01, ("cost", "linear", 0))]
ONLY_SATISFACTION = {"cost": 0, "time": 0, "distance": 0}


def search(city, model, shape=SHAPES[0], budget=None, effort=None, starts=(), **settings):
    problem = RouteProblem(city, np.arange(len(city)), shape, "balanced", budget)
    chosen = PreferenceSettings(model=model, **settings)
    return best_for_traveller(problem, chosen, effort or Effort(threads=1), starts)


@pytest.fixture
def model(tmp_path):
    return lambda *content, **options: write_model(tmp_path / "model.json", *content, **options)


def test_thrifty_and_hurried_travellers_each_get_their_own_best_route(tmp_path):
    city = random_city(8, seed=1)
    routes = every_route(city, Shape(0))
    trips = {name: np.array([it[name] for it in routes.values()]) for name in ("cost", "time")}
    every_trip = write_table(tmp_path / "all.csv", **trips)
    rng = np.random.default_rng(0)
    chosen = {}
    for traveller, minds in (("thrifty", "cost"), ("hurried", "time")):
        rated = {name: rng.uniform(it.min(), it.max(), 200) for name, it in trips.items()}
        rating = 5 - 4 * rated[minds] / rated[minds].max() + rng.normal(0, 0.1, 200)
        learned = learn(write_table(tmp_path / "rated.csv", **rated, rating=rating), "rating")
        learned.model.save(tmp_path / "model.json")

        itinerary = gaopt.solve(city, preferences={"model": tmp_path / "model.json"})

        predicted = dict(zip(routes, predict(learned.model, every_trip).values, strict=True))
        order = tuple(map(city.index, itinerary.route))
        assert itinerary.optimal
        assert predicted[order] == pytest.approx(max(predicted.values()))
        assert itinerary.satisfaction == pytest.approx(predicted[order])
        chosen[traveller] = itinerary
    assert chosen["thrifty"].cost < chosen["hurried"].cost
    assert chosen["hurried"].duration_min < chosen["thrifty"].duration_min


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(8))
def test_the_weighted_optimum_matches_enumeration(model, monkeypatch, shape, seed):
    monkeypatch.setattr(exact, "BATCH", 8)
    city = random_city(7, seed, missing=0.2 * (seed % 2))
    terms, budget = random_terms(seed, 7), 260 if seed % 3 == 0 else None
    weights = {"satisfaction": 2, "cost": 0.05, "time": 0.1, "distance": 0.02}
    exists = np.isfinite(city.cost) & ~np.eye(7, dtype=bool)
    matrices = {"cost": city.cost, "time": city.duration_min, "distance": city.distance_km}
    average = {name: it[exists].mean() * (6 + shape.closed) for name, it in matrices.items()}
    fitness = {
        order: 2 * (satisfaction(terms, figures) - 1) / 4
        - sum(weights[name] * figures[name] / average[name] for name in average)
        for order, figures in every_route(city, shape, budget).items()
    }

    best = search(city, model(terms), shape, budget, weights=weights)

    assert best.solver == "exact"
    assert best.fitness == pytest.approx(max(fitness.values()))
    assert best.fitness == pytest.approx(fitness[tuple(best.order)])


@pytest.mark.parametrize(
    ("count", "shape"),
    [(1, Shape(0)), (1, Shape(None)), (1, Shape(0, closed=True))]
    + [(count, shape) for count in (2, 3) for shape in SHAPES],
)
def test_tiny_cities(model, count, shape):
    city = random_city(count)
    routes = every_route(city, shape)
    best = search(city, model(THRIFT), shape)
    assert best.solver == "exact"
    assert routes[tuple(best.order)]["cost"] == min(it["cost"] for it in routes.values())


def test_identical_legs_are_proved_without_trying_every_route(model):
    ones = 1 - np.eye(13)
    city = replace(random_city(13), cost=0 * ones, duration_min=0.1 * ones, distance_km=ones)
    assert search(city, model(THRIFT)).solver == "exact"


def test_only_the_chosen_places_and_their_walks_count(model):
    city, rows = random_city(9, seed=2), np.array([8, 2, 5, 6, 3, 7])
    settings = PreferenceSettings(model=model([term(1, ("walk_km", "linear", 0))]))
    best = best_for_traveller(
        RouteProblem(city, rows, Shape(0), "balanced"), settings, Effort(), []
    )
    assert best.satisfaction == pytest.approx(figures_of(city, rows[best.order])["walk_km"])
    assert best.satisfaction > 0


@pytest.mark.parametrize("seed", range(5))
def test_the_search_for_large_cities_finds_a_small_ones_optimum(model, monkeypatch, seed):
    city, shape = random_city(9, seed, missing=0.15), SHAPES[seed]
    path = model(random_terms(seed, 9))
    proved = search(city, path, shape, budget=330)
    monkeypatch.setattr(exact, "MAX_FREE_PLACES", 0)
    monkeypatch.setattr(local, "KICKS_WITHOUT_GAIN", 30)
    found = search(city, path, shape, budget=330)
    assert found.bound is None
    assert found.fitness == pytest.approx(proved.fitness)


def test_a_large_search_repeats_itself_and_beats_its_start(model, monkeypatch):
    monkeypatch.setattr(local, "MAX_STEPS", 100)
    city, terms, start = random_city(22, missing=0.1), random_terms(0, 22), np.arange(22)
    first, second = (search(city, model(terms), budget=600, starts=[start]) for _ in range(2))
    figures = figures_of(city, first.order)
    assert first.order.tolist() == second.order.tolist()
    assert sorted(first.order) == list(range(22))
    assert figures["cost"] <= 600 < figures_of(city, start)["cost"]
    assert first.satisfaction == pytest.approx(satisfaction(terms, figures))


def test_with_no_time_left_the_best_start_is_returned(model):
    city = random_city(12)
    starts = [np.r_[0, np.random.default_rng(seed).permutation(11) + 1] for seed in range(20)]
    starts.insert(10, search(city, model(THRIFT)).order)
    best = search(city, model(THRIFT), effort=Effort(deadline=time.monotonic()), starts=starts)
    assert best.bound is None
    assert best.order.tolist() == starts[10].tolist()


def test_ctrl_c_returns_the_best_so_far(model):
    def interrupt(*_):
        raise KeyboardInterrupt

    effort = Effort(progress=interrupt)
    assert search(random_city(12), model(THRIFT), effort=effort).bound is None
    assert effort.interrupted


def test_the_budget_holds_to_the_cent(model):
    city, lavish = random_city(6, seed=3), model([term(1, ("cost", "linear", 0))])
    cheapest = round(min(it["cost"] for it in every_route(city, Shape(0)).values()), 2)
    assert search(city, lavish, budget=cheapest).satisfaction == pytest.approx(cheapest)
    with pytest.raises(InfeasibleError, match="within the budget") as refusal:
        search(city, lavish, budget=cheapest - 0.01)
    assert refusal.value.proved


def test_a_search_that_finds_nothing_claims_no_proof(model):
    with pytest.raises(InfeasibleError, match="was found") as refusal:
        search(random_city(20), model(THRIFT), budget=1, effort=Effort(deadline=time.monotonic()))
    assert not refusal.value.proved


def test_columns_in_other_units_and_the_number_of_stops(model):
    names = {"Travel time (h)": 1, "walked_m": 0.001, "stops": 10}
    terms = [term(weight, (name, "linear", 0)) for name, weight in names.items()]
    city = random_city(6, seed=2)
    best = search(city, model(terms, dict.fromkeys(names, (0, 1e6))), weights=ONLY_SATISFACTION)
    routes = every_route(city, Shape(0)).values()
    assert best.satisfaction == pytest.approx(
        max(r["time"] / 60 + r["walk_km"] + 60 for r in routes)
    )


class TestContext:
    @pytest.fixture
    def solve(self, model):
        terms = [
            term(-0.01, ("type", "Thrifty"), ("cost", "linear", 0)),
            term(-0.01, ("rain", "linear", 0), ("time", "linear", 0)),
        ]
        ranges = {"cost": (0, 1000), "time": (0, 50), "rain": (0, 1), "age": (18, 80)}
        path = model(terms, ranges, {"type": ["Thrifty", "Hurried"], "season": ["summer"]})
        return lambda **context: search(random_city(7), path, context=context)

    def test_it_changes_the_route(self, solve):
        routes = every_route(random_city(7), Shape(0))
        for minds, context in (
            ("cost", {"type": "THRIFTY", "rain": "no"}),
            ("time", {"Type": "hurried", "rain": True}),
        ):
            least = min(figures[minds] for figures in routes.values())
            assert routes[tuple(solve(**context).order)][minds] == pytest.approx(least)

    @pytest.mark.parametrize(
        ("context", "cause"),
        [
            ({"rain": 0}, r"needs type \(Thrifty, Hurried\).*type=VALUE to `context`"),
            ({"rain": 0, "type": "lazy"}, "'lazy' is not in the ratings.*Thrifty, Hurried"),
            ({"rain": "heavy", "type": "thrifty"}, "`context` rain: 'heavy' is not a number"),
            ({"rian": 0, "type": "thrifty"}, "no factor 'rian'; did you mean 'rain'"),
        ],
    )
    def test_faults_are_named(self, solve, context, cause):
        with pytest.raises(InputError, match=cause):
            solve(**context)

    def test_values_that_the_model_never_saw_are_warned_of(self, solve):
        age, season, route = solve(type="thrifty", rain=0, age=5, season="winter").warnings
        assert "age is 5, outside the ratings that the model saw (18 to 80)" in age
        assert "'winter' is not in the ratings" in season
        assert route.startswith("this route's time is")

    def test_a_model_that_ignores_the_route_says_so(self, solve):
        assert "does not depend on the route" in solve(type="hurried", rain=0).warnings[0]

    def test_it_can_overrule_a_figure_of_the_route(self, solve):
        best = solve(type="hurried", rain=1, time=30)
        assert best.satisfaction == pytest.approx(-0.3)
        assert "time is fixed by the context" in best.warnings[0]


def test_a_route_inside_the_data_has_no_warning(model):
    assert search(random_city(5), model(THRIFT)).warnings == ()


def test_some_weight_must_count():
    with pytest.raises(ValueError, match="at least one weight"):
        PreferenceSettings(model="m", weights={**ONLY_SATISFACTION, "satisfaction": 0})


def test_context_without_a_model_is_refused():
    with pytest.raises(InputError, match="give `preferences`"):
        gaopt.solve(random_city(4), preferences={"context": {"rain": "no"}})
