import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from matrixbuild import load
from tests.pipelines.cities import write_city
from tests.support import MONACO_EXTRACT, ROOT


@pytest.fixture
def make(tmp_path):
    """Runs make in a copy of the project whose .venv is this one, marked as up to date."""
    if not shutil.which("make"):
        pytest.skip("make is not installed")
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    shutil.copytree(ROOT / "requirements", tmp_path / "requirements")
    (tmp_path / ".venv").mkdir()
    (tmp_path / ".venv" / "bin").symlink_to(Path(sys.executable).parent)
    (tmp_path / ".venv" / ".installed").touch()
    inherited = ("MAKEFLAGS", "MAKELEVEL", "CITY", "PROVIDER", "VENV")
    environment = {key: value for key, value in os.environ.items() if key not in inherited}

    def make(*arguments):
        line = ["make", *map(str, arguments)]
        return subprocess.run(line, cwd=tmp_path, env=environment, capture_output=True, text=True)

    return make


def test_unchanged_cities_are_skipped(make, tmp_path):
    cities = [write_city(tmp_path / "raw" / name, trip="start = 2") for name in ("one", "two")]
    (cities[0] / "places.csv").rename(cities[0] / "my places.csv")
    (cities[0] / "city.toml").write_text('places = "my places.csv"')
    outputs = [
        f"{name}/{file}" for name in ("one", "two") for file in (f"{name}.npz", "itinerary.json")
    ]

    def times():
        assert make("solve").returncode == 0
        return {name: (tmp_path / "processed" / name).stat().st_mtime_ns for name in outputs}

    first = times()
    assert times() == first
    with (cities[0] / "my places.csv").open("a") as places:
        places.write("Late addition,41.02,29.02\n")
    (cities[1] / "trip.toml").write_text("start = 3")
    changed = [name for name, time in times().items() if time != first[name]]
    assert changed == ["one/one.npz", "one/itinerary.json", "two/itinerary.json"]


def test_a_changed_provider_rebuilds(make, tmp_path):
    pytest.importorskip("osrm")
    shutil.copytree(MONACO_EXTRACT.parent, tmp_path / "raw" / "monaco")
    for flags, provider in [(["PROVIDER=mock"], "mock"), ([], "embedded")]:
        assert make("matrices", "CITY=monaco", *flags).returncode == 0
        assert load(tmp_path / "processed" / "monaco" / "monaco.npz").meta["provider"] == provider


def test_an_unknown_city_says_how_to_start_it(make):
    done = make("solve", "CITY=atlantis")
    assert done.returncode == 2
    assert "wayfare new atlantis" in done.stderr


def test_serve_takes_a_port(make, tmp_path):
    write_city(tmp_path / "raw" / "one")
    (tmp_path / ".venv" / ".app").touch()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"cannot listen on 127.0.0.1, port {port}" in make("serve", f"PORT={port}").stderr


def test_help_lists_the_targets(make):
    listed = make("help").stdout
    for target in ("solve", "matrices", "test", "install", "paper", "bench"):
        assert f"make {target} " in listed
