"""Every commented key of a new city's settings is valid once its "# " is removed."""

import re
from pathlib import Path

import pytest

import gaopt
import matrixbuild
from gaopt.settings.plan import PlanSettings
from gaopt.settings.solve import SolveSettings
from gaopt.settings.trip_file import read_trip
from matrixbuild.settings import read_city
from pipelines.new.city import new_city
from pipelines.new.folder import TEMPLATES
from pipelines.new.order import CityOrder

CITY = Path("raw/town")


def keys_of(template):
    return sorted(set(re.findall(r"^# (\w+) = ", (TEMPLATES / template).read_text(), re.MULTILINE)))


def uncomment(file, *keys):
    path = CITY / file
    path.write_text(re.sub(rf"(?m)^# (?=({'|'.join(keys)}) = )", "", path.read_text()))
    return path


@pytest.fixture(autouse=True)
def town(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    new_city(CityOrder(CITY.name))


@pytest.mark.parametrize("key", sorted({*keys_of("city.toml")} - {"name", "provider"}))
def test_each_key_of_the_city(key):
    # A currency needs a price, and a region its country.
    uncomment("city.toml", key, {"currency": "per_km", "region": "country"}.get(key, key))
    city = read_city(CITY)
    tables = (city.routing, city.tariff, city.traffic, city.transit, city.geocoding)
    assert any(key in table.model_fields_set for table in tables) or getattr(city, key)


def test_all_keys_of_the_city_together():
    uncomment("city.toml", *keys_of("city.toml"))
    city = read_city(CITY)
    assert (city.tariff.currency, city.matrices.time) == ("EUR", CITY / "minutes.csv")


@pytest.mark.parametrize("key", keys_of("trip.toml"))
def test_each_key_of_the_trip(key):
    trip = uncomment("trip.toml", key)
    settings = [read_trip(model, trip, {}) for model in (SolveSettings, PlanSettings)]
    assert any(key in read.model_fields_set for read in settings)


def test_all_keys_of_the_trip_together_suit_the_example_places():
    trip = uncomment("trip.toml", *keys_of("trip.toml"))
    dataset = matrixbuild.build(CITY)
    assert gaopt.solve(dataset, trip=trip).route == ("1", "3")
    assert len(gaopt.plan(dataset, trip=trip).days) == 2
