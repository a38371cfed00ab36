"""The stage and its command, as a user meets them."""

import subprocess
import sys

import numpy as np
import pytest
from typer.testing import CliRunner

from matrixbuild import build, load
from matrixbuild.cli import app
from tests.matrixbuild.roads.places import SPOT_CHECK, monaco_points, write_list
from tests.support import MONACO_EXTRACT, ROOT, run


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_list(tmp_path, monaco_points(4), name="sights")

    def invoke(line, exit_code=0):
        result = CliRunner().invoke(app, line.split(), catch_exceptions=False)
        assert result.exit_code == exit_code, result.output
        return result

    return invoke


def test_istanbul_is_a_marked_estimate_with_the_papers_tariff():
    dataset = build(ROOT / "raw" / "istanbul")
    assert (dataset.name, len(dataset), dataset.currency) == ("istanbul", 12, "TRY")
    assert dataset.estimated and dataset.meta["provider"] == "mock"
    km, taxi = dataset.drive_km, dataset.drive_km > 1
    assert np.abs(dataset.cost - np.maximum(40, 12.65 + 8.51 * km))[taxi].max() <= 0.005
    assert not dataset.cost[~taxi].any()
    speeds = (km[taxi] / dataset.drive_min[taxi])[np.argsort(km[taxi])]
    assert (np.diff(speeds) > -1e-12).all()


def test_monaco_from_the_installed_command(tmp_path, prepared_cache):
    pytest.importorskip("osrm")
    flags = ("--formats", "npz", "--cache-dir", prepared_cache)
    done = run("matrixbuild", "build", ROOT / "raw" / "monaco", *flags, cwd=tmp_path)
    assert done.returncode == 0 and "leak" not in done.stderr
    dataset = load(tmp_path / "processed" / "monaco" / "monaco.npz")
    assert dataset.meta["foot_router"] and not dataset.estimated
    assert "OpenStreetMap" in dataset.meta["attribution"][0]
    assert np.isfinite(dataset.cost).all() and len(dataset.column("opening_hours")) == len(dataset)


def test_a_bare_list_lands_in_processed(command, tmp_path):
    result = command("build sights.csv --formats npz,mat --tariff berlin-2022-12")
    assert "estimated" in result.stdout
    assert "4.3 EUR + 2.8/km (2.6 from 3 km, 2.1 from 7 km); on foot up to 1 km" in result.stdout
    written = sorted(path.name for path in (tmp_path / "processed" / "sights").iterdir())
    assert written == ["sights.mat", "sights.npz"]


def test_the_function_writes_and_prints_nothing(command, tmp_path, capsys):
    assert len(build("sights.csv")) == 4
    assert [path.name for path in tmp_path.iterdir()] == ["sights.csv"]
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("absent.csv", "absent.csv: no such file"),
        ("processed", "not a city folder"),
        ("sights.csv --provider google", "'valhalla'"),
        ("sights.csv --provider osrm --url localhost:5000", "not a server's address"),
        ("sights.csv --formats npz,pdf", "pdf"),
        ("sights.csv --tariff istanbul-2020", "did you mean"),
        ("sights.csv --geocoder google", "nominatim"),
        ("sights.csv --offline --refresh", "choose one"),
        ("sights.csv --out sights.csv/here", "not a folder"),
        ("sights.csv --times min.csv", "--distances"),
        ("sights.csv --distances a.csv --times b.csv --provider mock", "not both"),
        (
            "sights.csv --provider ors --url http://127.0.0.1:9 --offline --cache-dir sights.csv",
            "cache",
        ),
    ],
)
def test_bad_input_exits_2_and_leaves_earlier_outputs(command, tmp_path, arguments, message):
    command("build sights.csv --formats npz")
    output = tmp_path / "processed" / "sights" / "sights.npz"
    before = output.read_bytes()
    assert message in command(f"build {arguments}", exit_code=2).stderr
    assert output.read_bytes() == before


def test_geocoded_places_are_credited_and_written_for_review(command, tmp_path):
    (tmp_path / "sights.csv").write_text("name\nJardin Japonais\nStade Louis II\n")
    dataset = build("sights.csv", geocoder="extract", osm=MONACO_EXTRACT, out="out", formats="npz")
    assert dataset.lat == pytest.approx([43.742, 43.728], abs=0.002)
    assert "OpenStreetMap" in dataset.meta["attribution"][0]
    assert "Jardin Japonais" in (tmp_path / "out" / "sights.geocoded.csv").read_text("utf-8")


def test_own_matrices_are_converted_and_priced(command, tmp_path):
    (tmp_path / "sights.csv").write_text("name\nHotel\nMuseum\nPark\n")
    (tmp_path / "m.csv").write_text("0,1000,35000\n1001,0,4000\n35000,4000,0\n")
    (tmp_path / "s.csv").write_text("0,60,1800\n90,0,600\ninf,600,0\n")
    command(
        "build sights.csv --distances m.csv --times s.csv --distance-unit m --time-unit s --out ."
    )
    dataset = load("sights.npz")
    assert dataset.cost.tolist() == [[0, 0, 310.5], [40, 0, 46.69], [np.inf, 46.69, 0]]
    assert dataset.duration_min[0].tolist() == [0, 12, 30]
    assert dataset.meta["provider"] == "own"


def test_a_dry_run_foretells_the_requests_and_makes_none(command, tmp_path, proxy):
    line = f"build sights.csv --provider osrm --url {proxy.url} --formats npz"
    command(line)
    write_list(tmp_path, monaco_points(104), name="sights")
    proxy.requests.clear()
    report = command(f"{line} --dry-run --out elsewhere").stdout
    assert not proxy.requests and not (tmp_path / "elsewhere").exists()
    command(line)
    assert proxy.cells == 104**2 - 16 + SPOT_CHECK
    assert f"10,800 cells in {len(proxy.requests) - 1} requests" in report
    assert "0 cells in 0 requests" in command(f"{line} --dry-run").stdout


@pytest.mark.parametrize("located", ["", "Hotel,43.73,7.42\n"])
def test_a_dry_run_needs_no_key_and_geocodes_nothing(command, tmp_path, located):
    (tmp_path / "sights.csv").write_text(f"name,lat,lon\n{located}Palace,,\nCasino,,\n")
    (tmp_path / "city.toml").write_text(
        'places = "sights.csv"\n[routing]\nprovider = "bing"\nurl = "http://127.0.0.1:9"\n'
        'foot = true\n[geocoding]\ngeocoder = "photon"\nurl = "http://127.0.0.1:9"'
    )
    report = command("build . --dry-run").stdout
    assert "2 must be geocoded" in report
    assert report.count(f"{9 if located else 4} cells in 1 request ") == 2


def test_the_cache_command(command, proxy):
    line = f"build sights.csv --provider osrm --url {proxy.url} --formats npz"
    assert "no routes" in command("cache").stdout
    command(line)
    assert command("cache").stdout.splitlines()[2].split()[:4] == ["osrm", "car", proxy.url, "16"]
    command("cache clear --provider osmr", exit_code=2)
    assert "cache clear" in command("cache --provider osrm", exit_code=2).stderr
    command("cache clear --provider bing")
    command(f"{line} --offline")
    command("cache clear")
    assert "Sight 1" in command(f"{line} --offline", exit_code=4).stderr


def test_help_and_estimates_load_nothing_that_they_do_not_need():
    script = (
        "import sys, matrixbuild.cli; assert not {'numpy', 'pydantic'} & set(sys.modules);"
        "matrixbuild.build(sys.argv[1]); assert not {'requests', 'scipy'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script, ROOT / "raw" / "istanbul"]).returncode == 0


def test_a_dry_run_reads_the_columns_that_the_build_would(command, tmp_path):
    (tmp_path / "odd.csv").write_text("name,a,b\nPalace,43.731,7.420\nCasino,43.739,7.428\n")
    report = command("build odd.csv --columns lat=a,lon=b --dry-run --refresh").stdout
    assert "2 places" in report and "geocoded" not in report
