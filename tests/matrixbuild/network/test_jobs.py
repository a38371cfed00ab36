"""Large jobs: blocks, files, going on after a kill, a cluster, and the two commands."""

import json
import subprocess
import sys
import tracemalloc

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import pytest

from matrixbuild import InputError
from matrixbuild.common import memory
from matrixbuild.common.checksums import checksum
from matrixbuild.network import job
from tests.matrixbuild.network.cities import MONACO, MORNING, points, scattered, street
from tests.support import invoke, run

pytestmark = pytest.mark.filterwarnings("ignore:cut off")
ASKED = {"depart": MORNING, "window_min": 5, "percentiles": [10], "details": True}
FILES = ["--osm", MONACO / "monaco.osm.pbf", "--gtfs", MONACO / "timetable"]


@pytest.fixture
def small_blocks(monkeypatch):
    """Three batches of 20 origins, each in two blocks."""
    monkeypatch.setattr(job, "BATCH_ORIGINS", 20)
    monkeypatch.setattr(job, "BLOCK_NUMBERS", 10 * 60 * 9)


@pytest.fixture(scope="module")
def whole(monaco):
    return monaco.travel_times(scattered(60), **ASKED)


def read(file):
    if file.suffix == ".parquet":
        return (table := pd.read_parquet(file)), table.attrs
    if file.suffix == ".gpkg":
        record = pyogrio.read_info(file)["layer_metadata"]["wayfare"]
        return geopandas.read_file(file), json.loads(record)
    return pd.read_csv(file), json.loads(file.with_name(f"{file.name}.json").read_text())


@pytest.mark.parametrize("suffix", ["parquet", "gpkg", "csv"])
def test_a_file_holds_the_same_table_and_its_record(monaco, whole, small_blocks, tmp_path, suffix):
    table, about = read(monaco.travel_times(scattered(60), out=tmp_path / f"t.{suffix}", **ASKED))
    pd.testing.assert_frame_equal(table, whole, atol=1e-6)
    assert about == whole.attrs and not list(tmp_path.glob("*.parts"))
    inputs = {one["role"]: one["sha256"] for one in about["made_from"]["inputs"]}
    assert inputs["feed"] == checksum(MONACO / "timetable") and inputs.keys() > {
        "origins",
        "extract",
    }
    assert about["made_from"]["settings"]["window_min"] == 5
    assert "OpenStreetMap" in about["attribution"][0]


def test_a_geopackage_keeps_its_other_layers(tmp_path):
    network, file = street(tmp_path), tmp_path / "study.gpkg"
    network.isochrones(points(a=3000), minutes=1).to_file(file, layer="mine")
    records = []
    for jobs in (1, 2):
        network.access(points(a=0).assign(jobs=jobs), weight="jobs", within_min=5, out=file)
        records.append(pyogrio.read_info(file, layer="study")["layer_metadata"])
    assert geopandas.read_file(file, layer="study")["access"].tolist() == [2]
    assert len(geopandas.read_file(file, layer="mine")) == 1 and records[0] != records[1]


def test_an_id_is_no_formula_in_a_spreadsheet(tmp_path):
    file = street(tmp_path).travel_times(points(**{"=1+1": 0}), out=tmp_path / "times.csv")
    assert file.read_text("utf-8-sig").splitlines()[1] == "'=1+1,'=1+1,0.0"


KILLED = """
import os, sys
from matrixbuild import Network
from matrixbuild.network import job
from tests.matrixbuild.network.cities import MONACO, TARIFF, scattered
job.BATCH_ORIGINS, job.BLOCK_NUMBERS = 20, 10 * 60 * 9
def progress(message, done=None, total=None):
    if total == 3600 and done >= 2400 + 600:
        os.kill(os.getpid(), 9)
files = dict(osm=MONACO / "monaco.osm.pbf", gtfs=MONACO / "timetable")
network = Network(**files, tariff=TARIFF, progress=progress)
network.travel_times(scattered(60), out=sys.argv[1], **{})
"""


def test_a_killed_job_goes_on_from_its_sound_blocks(
    monaco, whole, small_blocks, tmp_path, monkeypatch
):
    out = tmp_path / "times.parquet"
    killed = subprocess.run(
        [sys.executable, "-c", KILLED.format(ASKED), out], cwd=MONACO.parents[1]
    )
    parts = sorted(tmp_path.glob("times.parquet.parts/*.npz"))
    assert killed.returncode == -9 and len(parts) == 4 and not out.exists()
    damaged = bytearray(parts[1].read_bytes())
    damaged[2000] ^= 1
    parts[1].write_bytes(damaged)

    done, answer = [], job.OriginBlock.answer
    monkeypatch.setattr(
        job.OriginBlock,
        "answer",
        lambda it, *more: done.append(it.origins.start) or answer(it, *more),
    )
    kept = {part: part.read_bytes() for part in parts}
    monaco.travel_times(scattered(60), out=out, **ASKED)
    assert done == [10, 40, 50] and not parts[0].parent.exists()
    pd.testing.assert_frame_equal(pd.read_parquet(out), whole)

    parts[0].parent.mkdir()
    for part, content in kept.items():
        part.write_bytes(content)
    monaco.travel_times(scattered(60), out=out, **ASKED | {"walk_kmh": 4})
    assert len(done) == 3 + 6, "another question takes nothing from these blocks"


def test_a_cluster_gives_the_same_tables(monaco, small_blocks):
    from distributed import LocalCluster

    cells, reach = scattered(60), {"depart": MORNING, "within_min": 12, "decay": "linear"}
    local = {"host": "127.0.0.1", "dashboard_address": None, "processes": False}
    with LocalCluster(n_workers=2, threads_per_worker=1, protocol="tcp", **local) as cluster:
        far = {"scheduler": cluster.scheduler_address}
        times, access = (
            monaco.travel_times(cells, **ASKED, **far),
            monaco.access(cells, **reach, **far),
        )
        assert sum(worker.state.executed_count for worker in cluster.workers.values()) >= 9
    assert times.equals(monaco.travel_times(cells, **ASKED))
    assert access.equals(monaco.access(cells, **reach))


def test_a_table_too_large_for_memory_is_refused_with_the_way_out(monaco, monkeypatch):
    monkeypatch.setattr(memory, "memory_limit", lambda: 2e9)
    with pytest.raises(InputError, match=r"100,000,000 pairs of 10,000 .* 3.2 GB .* under `out`"):
        monaco.travel_times(scattered(10_000), depart=MORNING)
    with pytest.raises(InputError, match=r"200,000 destinations.* GB .* fewer destinations"):
        monaco.travel_times(scattered(1), scattered(200_000), depart=MORNING)


def test_memory_does_not_grow_with_the_window(monaco):
    cells, peaks = scattered(200), []
    for window_min in (60, 60, 900):
        tracemalloc.start()
        monaco.travel_times(cells, depart="2027-05-17 06:00", window_min=window_min, details=True)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 2 * peaks[1]


def test_the_commands(monaco, tmp_path):
    cells = pd.concat([scattered(9), pd.DataFrame([{"id": 99, "lat": 44.0, "lon": 7.0}])])
    shapes = geopandas.points_from_xy(cells["lon"], cells["lat"], crs=4326).to_crs(2154)
    geopandas.GeoDataFrame(cells[["id"]], geometry=shapes.buffer(20)).to_file(tmp_path / "c.gpkg")
    schools = scattered(4, seed=2).assign(places=[100, 20, 3, 0])
    schools.to_csv(tmp_path / "s.csv", index=False)
    common = ["c.gpkg", "--to", "s.csv", *FILES, "--mode", "walk,transit", "--depart", MORNING]

    window = ["--window-min", "10", "--percentiles", "25,75", "--stop-walk-min", "15"]
    done = run("matrixbuild", "times", *common, *window, "--out", "t.parquet", cwd=tmp_path)
    assert done.stdout == "Wrote t.parquet\n" and "warning: too far" in done.stderr
    assert "--snap-limit" in done.stderr and "Warning" not in done.stderr
    expected = monaco.travel_times(
        cells[:9], schools, depart=MORNING, window_min=10, percentiles=[25, 75]
    )
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "t.parquet")[:36], expected, atol=0.02)

    weights = ["--weight", "places", "--within-min", "15"]
    done = invoke("matrixbuild", "access", *common, *weights, "--out", "a.gpkg", cwd=tmp_path)
    stored, about = read(tmp_path / "a.gpkg")
    expected = monaco.access(cells[:9], schools, weight="places", within_min=15, depart=MORNING)
    np.testing.assert_array_equal(stored["access"], [*expected["access"], np.nan])
    assert stored.crs == "EPSG:2154" and set(stored.geom_type) == {"Polygon"}
    assert "Access of 9 origins" in done.stdout and about["made_from"]["inputs"][0]["path"]

    done = invoke("matrixbuild", "access", *common, *weights, "--out", "c.gpkg", cwd=tmp_path)
    assert done.returncode == 2 and "--out: c.gpkg is one of the inputs" in done.stderr
