import subprocess
import sys
from dataclasses import replace

import pytest

from matrixbuild import save
from matrixbuild.common.files import atomic_path
from tests.matrixbuild.tables.files import refusal, workbook, write
from tests.support import invoke, random_city


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_a_large_city_leaves_out_the_spreadsheets_and_says_so(tmp_path):
    small = save(random_city(3), tmp_path)
    assert {path.suffix for path in small.paths} == {".npz", ".mat", ".xlsx", ".csv"}
    assert small.warnings == ()
    (warning,) = save(random_city(101), tmp_path).warnings
    assert "left out above 100 places" in warning
    assert set(contents(tmp_path)) == {"synthetic.npz", "synthetic.mat"}


def test_files_of_an_earlier_build_are_pointed_out(tmp_path):
    save(random_city(3), tmp_path, "npz,mat")
    assert "still holds synthetic.mat" in save(random_city(4), tmp_path, " .NPZ").warnings[0]


def test_one_failing_format_leaves_every_earlier_file_as_it_was(tmp_path):
    save(random_city(3), tmp_path, "npz,mat")
    before = contents(tmp_path)
    assert "up to 1,000 places" in refusal(save, random_city(1001), tmp_path, "npz,xlsx")
    (tmp_path / "synthetic.atsp").mkdir()
    assert "cannot be written" in refusal(save, random_city(4), tmp_path, "npz,tsplib,mat")
    assert contents(tmp_path) == before


def test_a_users_workbook_of_the_same_name_is_never_lost(tmp_path):
    own = workbook(tmp_path / "synthetic.xlsx", Mine=[["name"]]).read_bytes()
    assert "your own workbook" in refusal(save, random_city(3), tmp_path)
    save(random_city(101), tmp_path)
    assert contents(tmp_path)["synthetic.xlsx"] == own


def test_bad_formats_and_names_are_refused(tmp_path):
    city = random_city(2)
    assert "did you mean 'xlsx'" in refusal(save, city, tmp_path, "npz,xls")
    assert "cannot be a file name" in refusal(save, replace(city, meta={"name": "a/b"}), tmp_path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "no such"), ("name,lat,lon\n", "no places"), ("name,lat,lon\na,x,2\n", "row 2 (a)")],
)
def test_a_bad_list_exits_2_and_spares_earlier_outputs(tmp_path, content, cause):
    out, source = tmp_path / "out", tmp_path / "synthetic.csv"
    save(random_city(3), out, "npz,mat")
    before = contents(out)
    if content:
        write(source, content)
    done = invoke("matrixbuild", "build", source, "--out", out)
    assert (done.returncode, done.stdout, contents(out)) == (2, "", before)
    assert cause in " ".join(done.stderr.split())


def test_what_a_killed_writer_left_is_swept_but_never_a_live_writers_file(tmp_path):
    def write_elsewhere(then):
        code = f"""import os, pathlib; from matrixbuild.common.files import atomic_path
with atomic_path(pathlib.Path("other.txt")) as scratch: scratch.write_text("half"); {then}"""
        subprocess.run([sys.executable, "-c", code], cwd=tmp_path)

    write_elsewhere("os._exit(9)")
    assert len(contents(tmp_path)) == 1
    with atomic_path(tmp_path / "ours.txt") as scratch:
        scratch.write_text("whole")
        write_elsewhere("pass")
    assert contents(tmp_path) == {"ours.txt": b"whole", "other.txt": b"half"}
