"""What a dataset records of its making, and `verify`."""

import hashlib
import json
import shutil
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import matrixbuild
from matrixbuild import InputError
from matrixbuild.cli import app
from matrixbuild.provenance.addresses import shown_url
from tests.matrixbuild.modes.transit.feeds import STREET, TUESDAY, feed, files_of, write
from tests.servers import proxy_to  # noqa: F401
from tests.support import FIXTURES, MONACO_EXTRACT

BUSES = feed({"out": "A 09:10, C 09:20"})
PLACES = [{"name": stop, "lat": STREET[stop][0], "lon": STREET[stop][1]} for stop in "AC"]
CITY_TOML = """
[sources]
"bus.zip" = "https://me:s3cr3t@example.org/feeds/bus.zip?key=s3cr3t"
[transit]
feeds = ["bus.zip", "tram"]
change_min = 3
"""
DATASET = Path("processed/town/town.npz")


def sha256(file):
    return hashlib.sha256(file.read_bytes()).hexdigest()


def differences(dataset, **options):
    findings = matrixbuild.verify(dataset, **options).findings
    return {name: (status, detail) for status, name, detail in findings if status != "same"}


def command(*arguments):
    return CliRunner().invoke(app, ["verify", *map(str, arguments)])


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    project = tmp_path_factory.mktemp("original")
    town = project / "raw" / "town"
    (town / "tram").mkdir(parents=True)
    pd.DataFrame(PLACES).to_csv(town / "places.csv", index=False)
    write(town / "bus.zip", BUSES)
    for name, text in files_of(BUSES).items():
        (town / "tram" / name).write_text(text)
    (town / "city.toml").write_text(CITY_TOML)
    (town / "trip.toml").write_text(f"days = 2\ndate = {TUESDAY}")
    flags = {"change_min": 4, "tariff": "berlin-2022-12"}
    matrixbuild.build(town, out=project / DATASET.parent, formats="npz,mat,xlsx", **flags)
    return project


@pytest.fixture
def project(original, tmp_path):
    """A copy, so every test on it is also one of a project that has moved."""
    return shutil.copytree(original, tmp_path / "copy")


def test_the_record_has_inputs_settings_and_versions(original):
    meta = matrixbuild.load(original / DATASET).meta
    record, town = meta["made_from"], original / "raw" / "town"
    inputs = {it["path"].removeprefix("raw/town/"): it for it in record["inputs"]}
    assert list(inputs) == ["city.toml", "places.csv", "bus.zip", "tram"]
    for name in ("city.toml", "places.csv", "bus.zip"):
        assert inputs[name]["sha256"] == sha256(town / name)
    assert inputs["bus.zip"]["url"] == "https://example.org/feeds/bus.zip"
    keys = "transit.change_min", "tariff.opening", "transit.stop_walk_min"
    assert [record["settings"][key] for key in keys] == [4, 4.3, 15]
    assert record["trip_dates"] == [TUESDAY, "2026-03-11"]
    assert record["wayfare_version"] == version("wayfare")
    assert "s3cr3t" not in json.dumps(meta) and original.name not in json.dumps(record)


@pytest.mark.parametrize("suffix", [".npz", ".mat", ".xlsx"])
def test_an_untouched_project_is_the_same_whatever_the_flags_were(project, suffix):
    done = command(project / DATASET.with_suffix(suffix))
    assert done.exit_code == 0 and "Today's inputs are those" in done.stdout


def test_each_difference_is_named(project, original, monkeypatch):
    monkeypatch.chdir(original)
    town = project / "raw" / "town"
    (town / "bus.zip").unlink()
    (town / "tram" / "stops.txt").write_text("")
    (town / "city.toml").write_text(CITY_TOML.replace("= 3", "= 5\nfare = 2"))
    (town / "trip.toml").write_text(f"date = {TUESDAY}")
    assert differences(project / DATASET) == {
        "raw/town/city.toml": ("changed", "settings"),
        "raw/town/bus.zip": ("missing", "feed, from https://example.org/feeds/bus.zip"),
        "raw/town/tram": ("changed", "feed"),
        "transit.change_min": ("changed", "was 3.0, is now 5.0"),
        "transit.fare": ("changed", "was not set, is now 2.0"),
        "trip dates": ("changed", f"were {TUESDAY} to 2026-03-11, are now {TUESDAY}"),
    }
    done = command(project / DATASET)
    assert done.exit_code == 1 and "transit.fare: was not set, is now 2.0" in done.stdout


def test_a_city_file_that_is_broken_or_new(project):
    town = project / "raw" / "town"
    (town / "city.toml").write_text("[")
    assert differences(project / DATASET)["settings"][0] == "not checkable"
    (town / "city.toml").unlink()
    matrixbuild.build(town, out=project / DATASET.parent, formats="npz")
    assert not differences(project / DATASET)
    (town / "city.toml").write_text('currency = "EUR"')
    assert set(differences(project / DATASET)) == {"raw/town/city.toml", "currency"}


def test_another_version_is_said_but_does_not_fail(original, monkeypatch):
    monkeypatch.chdir(original)
    city = matrixbuild.load(DATASET)
    older = replace(city, meta={"made_from": {**city.meta["made_from"], "wayfare_version": "0.1"}})
    assert differences(older) == {
        "Wayfare": ("other version", f"was 0.1, is now {version('wayfare')}")
    }
    assert matrixbuild.verify(older).same


def test_a_dataset_without_a_record_is_bad_input():
    done = command(next((FIXTURES / "v1").glob("*.npz")))
    assert done.exit_code == 2 and "no record of its inputs" in done.stderr


def test_places_from_memory_are_known_by_their_content():
    city = matrixbuild.build(iter(PLACES))
    assert differences(city)["the table in memory"][0] == "not checkable"
    assert matrixbuild.verify(city, places=pd.DataFrame(PLACES)).same
    assert not matrixbuild.verify(city, places=PLACES[::-1]).same


def test_a_version_1_record_opens():
    record = json.loads((FIXTURES / "v1" / "made_from.json").read_text())
    city = replace(matrixbuild.build(PLACES), meta={"made_from": record})
    assert matrixbuild.verify(city, places=PLACES).same


def test_a_file_outside_the_project_does_not_name_its_owner(tmp_path, monkeypatch):
    home = tmp_path / "alice"
    (home / "work").mkdir(parents=True)
    monkeypatch.setenv("HOME", str(home))
    pd.DataFrame(PLACES).to_csv(home / "work" / "list.csv", index=False)
    (home / "km.csv").write_text(",A,C\nA,0,7\nC,7,0")
    for out in (home / "work" / "out", tmp_path / "elsewhere"):
        city = matrixbuild.build(home / "work" / "list.csv", distances=home / "km.csv", out=out)
        assert city.meta["made_from"]["inputs"][1]["path"] == "~/km.csv"
        assert "alice" not in json.dumps(city.meta["made_from"])
        assert matrixbuild.verify(out).same
    with pytest.raises(InputError, match="`places` is only for"):
        matrixbuild.verify(out, places=PLACES)


def test_a_feeds_url_is_compared_with_the_cache(tmp_path, proxy_to):  # noqa: F811
    server, zipped = proxy_to("http://127.0.0.1:1"), write(tmp_path / "bus.zip", BUSES)
    server.fault = lambda number: (200, {}, zipped.read_bytes())
    url, cache = f"{server.url}/bus.zip", tmp_path / "cache"
    city = matrixbuild.build(PLACES, gtfs=f"{url}?key=s3cr3t", dates=TUESDAY, cache_dir=cache)
    recorded = city.meta["made_from"]["inputs"][1]
    assert (recorded["url"], recorded["sha256"]) == (url, sha256(zipped))
    assert "s3cr3t" not in json.dumps(city.meta)
    assert not differences(city, places=PLACES, cache_dir=cache)
    next(cache.rglob("bus.zip")).write_text("newer")
    assert differences(city, places=PLACES, cache_dir=cache)[url][0] == "changed"
    assert differences(city, places=PLACES, cache_dir=tmp_path)[url][0] == "not checkable"
    assert len(server.requests) == 1


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("https://x.org/australia-oceania/new-zealand-latest.osm.pbf", None),
        ("https://x.org/0123456789abcdef0/gtfs.zip#key", "https://x.org/***/gtfs.zip"),
        ("https://x.org/feed/123e4567-e89b-12d3-a456-426614174000", "https://x.org/feed/***"),
        ("https://x.org/gtfs;key=abc", "https://x.org/***"),
        ("https://me:pass/word@x.org/gtfs.zip", "***"),
    ],
)
def test_a_url_is_shown_without_what_may_be_a_key(url, shown):
    assert shown_url(url) == (shown or url)


def test_an_extract_is_an_input_only_if_it_is_read():
    pytest.importorskip("osrm")
    places = [{"lat": 43.7311, "lon": 7.4200}, {"lat": 43.7392, "lon": 7.4282}]
    routed, estimated = (
        matrixbuild.build(places, provider=provider, osm=MONACO_EXTRACT).meta["made_from"]
        for provider in ("embedded", "mock")
    )
    assert routed["inputs"][1]["sha256"] == sha256(MONACO_EXTRACT)
    assert routed["router_version"] == version("osrm-bindings")
    assert len(estimated["inputs"]) == 1 and "router_version" not in estimated
