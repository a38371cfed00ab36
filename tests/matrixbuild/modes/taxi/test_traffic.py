"""Presets, the traffic file, and the clock of the week."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import matrixbuild
from matrixbuild import InputError
from matrixbuild.modes.taxi.rides import PICKUP_MIN, Rides, TaxiModel
from matrixbuild.modes.taxi.settings import TrafficSettings, choose_traffic
from matrixbuild.modes.taxi.traffic_presets import PRESETS
from matrixbuild.modes.taxi.week import DAYTIME, HOURS, stretch
from tests.support import FIXTURES

# Fitted to synthetic rides in Lisbon, on the provider `mock`.
FILE = FIXTURES / "v1" / "traffic.json"
PLACES = [
    {"name": "West", "lat": 38.72, "lon": -9.16},
    {"name": "East", "lat": 38.74, "lon": -9.14},
]
MONDAY_RUSH, MONDAY_NIGHT = 17 * 60, 3 * 60
LAT, LON = np.array([38.72, 38.74]), np.array([-9.16, -9.14])


def chosen(provider="osrm", holds_traffic=False, **traffic):
    settings = TrafficSettings(**traffic)
    return choose_traffic(settings, LAT, LON, provider=provider, holds_traffic=holds_traffic)


def ride_min(choice, km, minutes, hailed=None):
    model = TaxiModel(traffic=choice.traffic, pickup_min=PICKUP_MIN)
    rides = Rides(model, km * (1.0 - np.eye(2)), minutes * (1.0 - np.eye(2)), LAT, LON)
    return rides.figures(0, 1, hailed).duration_min - PICKUP_MIN


@given(st.integers(0, 1000), st.floats(0, 300), st.integers(0, 11_000))
def test_stretching_agrees_with_a_clock_that_ticks(seed, minutes, start):
    factors = np.random.default_rng(seed).uniform(0.5, 4, HOURS)
    ticks = start + np.arange(13_000) / 10
    done = np.cumsum(0.1 / factors[(ticks // 60 % HOURS).astype(int)])
    assert stretch(factors, minutes, start) == pytest.approx((done < minutes).sum() / 10, abs=0.11)


def test_the_default_slows_streets_spares_motorways_and_is_marked():
    default = chosen()
    assert 2 < ride_min(default, 5, 10, MONDAY_RUSH) / 10 < 2.4
    assert 1.1 < ride_min(default, 5, 10, MONDAY_NIGHT) / 10 < 1.4
    assert 1 < ride_min(default, 60, 40, MONDAY_RUSH) / 40 < 1.15
    assert "assume" in default.assumed[0]


@pytest.mark.parametrize("model", [None, *PRESETS])
@pytest.mark.parametrize("provider", ["azure", "bing", "own", "mock"])
def test_times_that_hold_traffic_are_not_slowed_again(provider, model):
    made = chosen(provider, holds_traffic=True, model=model)
    assert ride_min(made, 5, 10, 60 * DAYTIME).mean() == pytest.approx(10, rel=0.02)
    assert bool(made.warnings) == (provider != "mock" and model in ("city", "istanbul"))


def test_istanbul_has_the_shape_of_the_published_speeds(reference_data):
    (table,) = (reference_data / "istanbul").glob("*.csv")
    _, weekday, weekend = np.loadtxt(table, delimiter=",", skiprows=1).T
    speeds = np.concatenate([*[weekday] * 5, *[weekend] * 2])
    lengths = ride_min(chosen(model="istanbul"), 0.5, 1, 60 * np.arange(HOURS)) * speeds
    np.testing.assert_allclose(lengths, lengths.mean(), rtol=0.015)


def test_a_file_fitted_to_another_provider_slows_nothing_twice():
    on_azure = chosen("azure", holds_traffic=True, model=FILE)
    assert ride_min(on_azure, 5, 10) == pytest.approx(10)
    on_osrm = chosen(model=FILE)
    assert on_osrm.traffic == PRESETS["city"].traffic
    assert "calibrate with the provider" in on_azure.warnings[0] and on_osrm.warnings


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda file: file.pop("format"), "not a traffic file"),
        (lambda file: file.update(format_version=2), "format version 2"),
        (lambda file: file["traffic"]["factors"].pop(), "traffic.factors"),
        (lambda file: file["traffic"]["effects"]["fixed"]["along"].pop(), "wrong length"),
    ],
)
def test_a_damaged_file_is_refused(change, cause, tmp_path):
    stored = json.loads(FILE.read_text())
    change(stored)
    (tmp_path / "traffic.json").write_text(json.dumps(stored))
    with pytest.raises(InputError, match=rf"traffic\.json: .*{cause}"):
        matrixbuild.build(PLACES, traffic=tmp_path / "traffic.json")


@pytest.mark.parametrize(
    ("traffic", "cause"),
    [
        ("citty", "did you mean 'city'"),
        ("gone.json", "no such file"),
        ({"weekday": [1] * 24}, "both weekday and weekend"),
        ({"weekday": [1] * 23, "weekend": [1] * 24}, "24 factors"),
        ({"model": "city", "weekday": [1] * 24, "weekend": [1] * 24}, "not both"),
    ],
)
def test_bad_traffic_settings(traffic, cause):
    with pytest.raises(InputError, match=cause):
        matrixbuild.build(PLACES, traffic=traffic)
