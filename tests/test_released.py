"""Programs written against the first release, on files that it stored. They are never updated.

monaco.npz and the buses files hold figures from OpenStreetMap: © OpenStreetMap contributors, ODbL.
Their buses, their restaurant and the rides that their taxis were fitted to are synthetic, as are
the rides of traffic.json.
"""

import json
from importlib import import_module
from io import StringIO

import numpy as np
import pandas as pd
import pytest
import typer

import gaopt
import matrixbuild
from gaopt.preferences import learn, load_model
from tests.support import FIXTURES, ROOT

STORED = FIXTURES / "v1"
MONACO = STORED / "monaco.npz"


def keys_in(content, above=""):
    if isinstance(content, dict):
        return {
            path
            for key, value in content.items()
            for path in {above + key} | keys_in(value, f"{above}{key}.")
        }
    items = content if isinstance(content, list | tuple) else ()
    return {path for item in items for path in keys_in(item, above)}


def assert_has_the_stored_fields(result, kind):
    stored = json.loads((STORED / f"itinerary-{kind}.json").read_text())
    assert keys_in(stored) <= keys_in(json.loads(json.dumps(result.to_dict())))
    assert all(hasattr(result, key) for key in stored.keys() - {"format_version"})


def test_building_saving_and_loading(tmp_path):
    messages = []
    city = matrixbuild.build(
        ROOT / "raw" / "istanbul",
        out=tmp_path,
        formats="npz",
        provider="mock",
        tariff={"preset": "paper"},
        detour=1.66,
        offline=True,
        refresh=False,
        cache_dir=tmp_path / "cache",
        progress=lambda message, done=None, total=None: messages.append(message),
    )
    assert isinstance(city, matrixbuild.Dataset) and messages
    assert isinstance(city.meta["warnings"], list)
    assert json.loads(json.dumps(city.meta))["currency"] == "TRY"
    saved = matrixbuild.save(city, tmp_path / "again", formats=["mat", "xlsx"])
    assert [path.name for path in saved.paths] == ["istanbul.mat", "istanbul.xlsx"]
    assert not saved.warnings
    for path in saved.paths:
        loaded = matrixbuild.load(path)
        assert (loaded.ids, loaded.names) == (city.ids, city.names)
        for key in ("lat", "lon", "distance_km", "duration_min", "cost", "walk", "drive_min"):
            assert np.array_equal(getattr(loaded, key), getattr(city, key))


def test_routes():
    best = gaopt.solve(MONACO, start=1, budget=2000, objective="distance", skip=["5"], seed=3)
    assert isinstance(best, gaopt.Itinerary) and best.optimal and not best.warnings
    assert best.distance_km == pytest.approx(14.539, abs=1e-4)
    assert_has_the_stored_fields(best, "route")
    city = matrixbuild.load(str(MONACO))
    assert gaopt.evaluate(city, best.route).cost == best.cost
    front = gaopt.pareto(city, only=["1", "2", "3", "4", "9", "12"])
    assert isinstance(front, gaopt.Front) and front.exact
    assert all(len(route.names) == 6 for route in front.routes) and front.routes

    distances = np.random.default_rng(0).random((10, 10))
    tour = gaopt.solve(distances, round_trip=True)
    rows = [int(place) - 1 for place in tour.route]
    assert np.isclose(distances[rows[:-1], rows[1:]].sum(), tour.value)


def test_plans(tmp_path):
    trip = tmp_path / "trip.toml"
    trip.write_text('format_version = 1\ndays = 2\ndate = 2027-05-14\nmeal = "12:00-14:30"\n')
    plan = gaopt.plan(MONACO, trip=trip, budget=80, party=2, category_weights={"museum": 2})
    assert isinstance(plan, gaopt.Plan) and plan.cost <= 80 and plan.skipped
    assert [str(day.date) for day in plan.days] == ["2027-05-14", "2027-05-15"]
    assert plan.score == sum(visit.score for day in plan.days for visit in day.visits) > 0
    for day in plan.days:
        assert 12 * 60 <= day.meal.start < day.meal.end <= 14.5 * 60
        assert [(leg.origin, leg.destination) for leg in day.legs] == list(
            zip(day.route, day.route[1:], strict=False)
        )
    assert_has_the_stored_fields(plan, "plan")

    seen = [visit.id for visit in plan.days[0].visits]
    rest = gaopt.plan(MONACO, trip=trip, today=2, now="14:30", at=seen[0], seen=seen, rain=True)
    assert {place.id for place in rest.skipped if place.reason == "seen"} == set(seen)


@pytest.mark.parametrize("file", ["buses.npz", "buses.mat"])
@pytest.mark.filterwarnings("ignore:the timetable has no service")
def test_a_timetable_and_calibrated_taxis(file):
    city = matrixbuild.load(STORED / file)
    for question, answer in {
        ("6", "15", "walk", "2027-05-17 10:00"): (2.834, 34.052, 0, 34.052, 0),
        ("6", "15", "taxi", "2027-05-17 10:00"): (3.947, 13.759, 5, 15.582, 7.74),
        ("6", "15", "taxi", "2027-05-17 15:00"): (3.947, 21.087, 5, 24.423, 7.74),
        ("15", "16", "taxi", "2027-05-17 12:50"): (9.027, 30.972, 5, 36.344, 13.83),
        ("16", "1", "taxi", "2027-05-22 23:00"): (7.111, 24.404, 5, 28.424, 13.53),
        ("6", "15", "transit", "2027-05-17 10:00"): (3.087, 24.317, 2, 27.536, 2),
        ("15", "16", "transit", "2027-05-22 16:07"): (4.48, 47.067, 16.683, 50.286, 2),
        ("2", "15", "transit", "2027-05-17 03:00"): (2.906, 254.317, 236.117, 257.536, 2),
        ("2", "15", "transit", "2027-05-31 08:00"): (2.906, 24.317, 6.117, 27.536, 2),
    }.items():
        leg = city.leg(*question)
        figures = leg.distance_km, leg.duration_min, leg.wait_min, leg.duration_p90_min, leg.cost
        assert figures == pytest.approx(answer, abs=1e-3), question


def test_a_traffic_file():
    places = [
        {"name": "West", "lat": 38.72, "lon": -9.16},
        {"name": "East", "lat": 38.74, "lon": -9.14},
    ]
    city = matrixbuild.build(places, traffic=STORED / "traffic.json")
    leg = city.leg("1", "2", "taxi", "2027-05-12 15:00")
    figures = leg.duration_min, leg.duration_p90_min, leg.cost
    assert figures == pytest.approx((23.90, 28.14, 8.62), abs=0.01)


@pytest.mark.parametrize(
    ("mode", "sums", "quickest_min"),
    [
        ("best", (101.642, 1010.343, 1113.226, 61.92, 22), 104.646),
        ("transit", (98.95, 1143.558, 1279.251, 84, 0), 123.217),
    ],
)
def test_an_export(mode, sums, quickest_min):
    part = matrixbuild.load(STORED / f"buses-{mode}.npz")
    assert (part.meta["mode"], part.meta["depart"]) == (mode, "2027-05-17 14:00")
    keys = "distance_km", "duration_min", "duration_p90_min", "cost", "walk"
    assert [getattr(part, key).sum() for key in keys] == pytest.approx(sums, abs=1e-3)
    route = gaopt.solve(part, objective="time")
    assert route.duration_min == pytest.approx(quickest_min, abs=1e-3)


def test_a_saved_plan_with_a_bus_a_taxi_a_restaurant_and_a_break():
    city = matrixbuild.load(STORED / "buses.npz")
    frame = gaopt.Plan.load(STORED / "itinerary-buses.json", city).to_frame()
    stored = pd.read_csv(STORED / "itinerary-buses.csv")
    found = pd.read_csv(StringIO(frame.to_csv()))[stored.columns]
    pd.testing.assert_frame_equal(found, stored, rtol=0, atol=1e-4)


def test_preferences(tmp_path):
    learn(ROOT / "examples/ratings/synthetic.csv", "rating").model.save(tmp_path / "model.json")
    for model in (tmp_path / "model.json", STORED / "preferences.json"):
        assert load_model(model)
        wishes = {"model": model, "context": {"traveller": "hurried", "weather": "rain"}}
        route = gaopt.solve(MONACO, only=["1", "2", "3", "4", "9"], preferences=wishes)
        assert route.satisfaction > 0


def test_errors(tmp_path):
    with pytest.raises(matrixbuild.InfeasibleError) as infeasible:
        gaopt.solve(matrixbuild.build(ROOT / "raw" / "istanbul"), budget=100)
    with pytest.raises(matrixbuild.InputError) as wrong:
        matrixbuild.load(tmp_path / "none.npz")
    with pytest.raises(matrixbuild.ServiceError) as missed:
        server = {"provider": "osrm", "url": "http://localhost:9", "cache_dir": tmp_path}
        matrixbuild.build(ROOT / "raw" / "istanbul", offline=True, **server)
    errors = [wrong.value, infeasible.value, missed.value]
    assert [error.exit_code for error in errors] == [2, 3, 4] and infeasible.value.proved
    assert all(isinstance(error, matrixbuild.WayfareError) for error in errors)


@pytest.mark.parametrize("line", json.loads((STORED / "flags.json").read_text()).items())
def test_every_flag_is_still_taken(line):
    program, name = line[0].split()
    app = import_module(f"{'pipelines' if program == 'wayfare' else program}.cli").app
    command = typer.main.get_command(app).commands[name]
    options = command.get_params(typer.Context(command))
    taken = {flag for option in options for flag in option.opts + option.secondary_opts}
    assert set(line[1].split()) <= taken
