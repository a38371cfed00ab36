import json

import numpy as np
import pytest

import matrixbuild
from tests.support import invoke

EIGHT = "2027-05-14 08:00"


@pytest.fixture(scope="module")
def stored(street_with_bus, tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    matrixbuild.save(street_with_bus, folder, "npz,mat,xlsx")
    return folder


@pytest.mark.parametrize("suffix", ["npz", "mat"])
def test_walks_traffic_and_the_timetable_survive_a_file(street_with_bus, stored, suffix):
    loaded = matrixbuild.load(stored / f"places.{suffix}")
    for mode in ("walk", "taxi", "transit"):
        assert repr(loaded.leg("a", "c", mode, EIGHT)) == repr(
            street_with_bus.leg("a", "c", mode, EIGHT)
        )
    np.testing.assert_array_equal(loaded.walk_min, street_with_bus.walk_min)


def test_a_workbook_says_that_it_leaves_the_timetable_out(street_with_bus, stored):
    loaded = matrixbuild.load(stored / "places.xlsx")
    assert any("leave out public transport" in note for note in loaded.about.assumed)
    assert loaded.modes == ("walk", "taxi")
    assert loaded.leg("a", "c", "taxi", EIGHT) == street_with_bus.leg("a", "c", "taxi", EIGHT)


def export(stored, out, *flags):
    return invoke("matrixbuild", "export", stored / "places.npz", *flags, "--out", out)


def test_an_export_is_an_ordinary_dataset_of_that_hour(street_with_bus, stored, tmp_path):
    assert export(stored, tmp_path, "--mode", "taxi", "--depart", EIGHT).returncode == 0
    minutes = street_with_bus.matrix("duration_min", "taxi", EIGHT)
    part = matrixbuild.load(tmp_path / "places.mat")
    np.testing.assert_array_equal(part.duration_min, minutes)
    assert (part.duration_p90_min >= part.duration_min).all()
    flags = "--objective", "time", "--json", "--outputs", "none"
    route = json.loads(invoke("gaopt", "solve", tmp_path / "places.npz", *flags).stdout)
    assert route["duration_min"] == pytest.approx(minutes.loc["a", "b"] + minutes.loc["b", "c"])


def test_an_unknown_fare_is_no_silent_zero(stored, tmp_path):
    done = export(stored, tmp_path, "--mode", "transit", "--depart", EIGHT, "--formats", "npz")
    assert "fares of 2 legs are unknown" in done.stderr
    priced = invoke("gaopt", "solve", tmp_path / "places.npz", "--budget", 10, "--outputs", "none")
    assert (priced.returncode, "fare" in priced.stderr) == (2, True)


def test_an_export_does_not_replace_its_source(stored):
    done = export(stored, stored, "--mode", "walk")
    assert (done.returncode, "would replace" in done.stderr) == (2, True)


def test_the_function_writes_only_with_out_and_never_over_a_whole_dataset(
    street_with_bus, stored, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    part = matrixbuild.export(stored / "places.npz", "taxi", EIGHT)
    assert not list(tmp_path.iterdir())
    for mode in ("walk", "taxi"):
        matrixbuild.export(street_with_bus, mode, EIGHT, out="hour", formats="npz")
    np.testing.assert_array_equal(matrixbuild.load("hour").duration_min, part.duration_min)
    with pytest.raises(matrixbuild.InputError, match="would replace"):
        matrixbuild.export(street_with_bus, "taxi", out=stored)
