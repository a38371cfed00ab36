from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat

from matrixbuild import InputError
from matrixbuild.common.settings import validate_settings
from matrixbuild.modes.taxi.tariff_presets import PRESETS
from matrixbuild.modes.taxi.tariffs import ModeFigures, Tariff, price_legs
from matrixbuild.modes.taxi.week import DAYS


def tariff(**table):
    return validate_settings(Tariff, None, table, {})


def one_way(km, minutes):
    return ModeFigures(np.array([[0, km], [9, 0]], float), np.array([[0, minutes], [9, 0]], float))


@pytest.mark.parametrize(
    ("preset", "km", "fare"),
    [
        ("paper", 1.001, 40),
        ("paper", 3.2, 40),
        ("paper", 4, 46.69),
        ("paper", 35, 310.50),
        ("paper", np.inf, np.inf),
        ("istanbul-2026-02", 2, 210),
        ("istanbul-2026-02", 10, 501),
        ("berlin-2022-12", 2, 9.90),
        ("berlin-2022-12", 5, 17.90),
        ("berlin-2022-12", 10, 29.40),
        ("new-york-2022-12", 0.32, 3),
        ("new-york-2022-12", 3 * 1.609344, 13.50),
        ("new-york-2022-12", 4.82, 12.80),
        ("monaco-2019-06", 3, 15),
        ("monaco-2019-06", np.inf, np.inf),
    ],
)
def test_fares_worked_by_hand(preset, km, fare):
    assert tariff(preset=preset).fare(km, 10) == fare


@pytest.mark.parametrize("preset", [name for name in PRESETS if "minimum" in PRESETS[name]])
def test_rounding_agrees_with_decimal_arithmetic(preset):
    opening, per_km, minimum = (
        Decimal(str(PRESETS[preset][key])) for key in ("opening", "per_km", "minimum")
    )
    metres = range(0, 60_000, 25)
    exact = [max(minimum, opening + per_km * metre / 1000) for metre in metres]
    expected = [float(fare.quantize(Decimal("0.01"), ROUND_HALF_UP)) for fare in exact]
    assert tariff(preset=preset).fare(np.array(metres) / 1000, 0).tolist() == expected


def test_the_minor_unit_follows_the_currency():
    assert tariff(decimals=0).fare(35, 0) == 311
    assert tariff(currency="JPY", per_km=401).fare(2.5, 0) == 1003
    assert tariff(currency="KWD", per_km=0.125).fare(2.5, 0) == 0.313


def test_time_and_steps():
    assert tariff(currency="EUR", opening=2, per_km=1, per_minute=0.5).fare(3, 9) == 9.5
    assert tariff(currency="EUR", steps={"km": 0.1, "price": 1}).fare(0.3, 0) == 3


def test_the_authors_cost_matrix(reference_data):
    folder = reference_data / "paper" / "Turism_Istanbul"
    km, cost = (
        loadmat(folder / f"{name}.mat")[name].astype(float)
        for name in ("Travel_Dis", "Travel_Costs")
    )
    ours = price_legs(tariff(decimals=0), ModeFigures(km, km)).cost
    differing = ours != cost
    assert differing.sum() == 4
    assert (
        (km[differing] == 1).all() and (cost[differing] == 40).all() and not ours[differing].any()
    )


@pytest.mark.parametrize(
    ("table", "drive", "foot", "leg"),
    [
        ({}, (1, 3), None, (1, 12, 0, True)),
        ({}, (1.001, 3), None, (1.001, 3, 40, False)),
        ({"walk_time": "driving"}, (1, 3), None, (1, 3, 0, True)),
        ({"walk_speed_kmh": 4, "walk_limit_km": 2}, (2, 3), None, (2, 30, 0, True)),
        ({}, (2, 3), (0.5, 7), (0.5, 7, 0, True)),
        ({}, (0.9, 3), (1.2, 15), (0.9, 3, 40, False)),
        ({"walk_time": "driving"}, (np.inf, np.inf), (0.5, 7), (0.5, 7, 0, True)),
        ({}, (np.inf, np.inf), (2.5, 30), (2.5, 30, 0, True)),
        ({}, (np.inf, np.inf), (np.inf, np.inf), (np.inf, np.inf, np.inf, False)),
        ({}, (np.inf, np.inf), None, (np.inf, np.inf, np.inf, False)),
    ],
)
def test_walk_or_taxi(table, drive, foot, leg):
    legs = price_legs(tariff(**table), one_way(*drive), foot and one_way(*foot))
    assert tuple(matrix[0, 1] for matrix in legs) == leg
    assert not any(matrix.diagonal().any() for matrix in legs)


def test_a_currency_of_its_own_inherits_nothing_from_the_paper():
    assert tariff(currency="EUR", per_km=2).fare(2, 0) == 4
    assert tariff(per_km=2).fare(2, 0) == 40


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"preset": "berlin"}, "did you mean 'berlin-2022-12'"),
        ({"per_kilometre": 2}, "unknown key 'per_kilometre'"),
        ({"per_km": -1}, "per_km"),
        ({"per_km": True}, "per_km"),
        ({"currency": "EUR"}, "needs prices"),
        ({"tiers": [{"from_km": 5, "per_km": 1}, {"from_km": 3, "per_km": 1}]}, "above the one"),
        ({"steps": {"km": 0, "price": 1}}, "steps.km"),
        ({"surcharges": [{"days": ["Mon-Fri"], "amount": 1}]}, "one by one"),
    ],
)
def test_bad_tariffs(table, message):
    with pytest.raises(InputError, match=message):
        tariff(**table)


def at(day, hour):
    return (DAYS.index(day) * 24 + hour) * 60


@pytest.mark.parametrize(
    ("day", "hour", "minutes", "fare"),
    [
        ("Mon", 12, 5, 14.50),
        ("Mon", 12, 3 * 1.609344 * 2 + 10, 21.50),
        ("Fri", 16, 5, 17),
        ("Sat", 16, 5, 14.50),
        ("Sun", 23.9, 5, 15.50),
        ("Mon", 5.9, 5, 15.50),
        ("Mon", 6, 5, 14.50),
    ],
)
def test_three_miles_in_new_york_by_the_hour_and_the_traffic(day, hour, minutes, fare):
    meter = tariff(preset="new-york-2022-12").meter(3 * 1.609344)
    assert meter.fare(minutes, at(day, hour)) == fare


def test_a_percentage_is_added_to_the_minimum_and_its_hours_pass_midnight():
    night = {"from_hour": 22, "to_hour": 5, "days": ["sunday"], "percent": 20}
    meter = tariff(currency="EUR", per_km=2, minimum=10, surcharges=[night]).meter(1)
    starts = [at("Sun", 4), at("Sun", 22), at("Mon", 4), at("Mon", 22)]
    assert meter.fare(3, starts).tolist() == [10, 12, 12, 10]


def test_the_slow_charge_follows_new_yorks_real_meters(reference_data):
    rides = pd.read_csv(reference_data / "manhattan" / "rides.csv").query("1 <= minutes <= 180")
    rule = {"currency": "USD", "opening": 2.5, "steps": {"km": 1.609344 / 5, "price": 0.5}}
    without, with_slow = (
        (tariff(**rule, per_slow_minute=rate).meter(rides.km).fare(rides.minutes) - rides.fare)
        for rate in (0, 0.5)
    )
    assert with_slow.abs().mean() < 0.7 and without.abs().mean() > 2


@pytest.mark.parametrize(
    ("table", "lat", "lon", "is_foreign"),
    [
        ({}, 60.17, 24.94, True),
        ({}, 41.2, 28.7, False),
        ({"preset": "berlin-2022-12", "minimum": 9}, 60.17, 24.94, True),
        ({"currency": "EUR", "per_km": 1}, 60.17, 24.94, False),
        ({}, np.nan, np.nan, False),
    ],
)
def test_another_citys_tariff_is_marked(table, lat, lon, is_foreign):
    assert bool(tariff(**table).assumed_at(np.array([lat]), np.array([lon]))) == is_foreign
