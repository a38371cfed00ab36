import io
import struct

import numpy as np
import pytest
from openpyxl import load_workbook
from scipy.io import savemat

from matrixbuild import load, save
from matrixbuild.formats.variables import to_variables
from tests.matrixbuild.formats.cities import awkward_city
from tests.matrixbuild.tables.files import (
    declaring,
    frugal_refusal,
    refusal,
    survive_damage,
    unzipped,
    workbook,
    write,
    zipped,
)
from tests.support import invoke


def saved(folder, kind):
    return save(awkward_city(), folder, kind).paths[0]


def written_by_others(path, **changes):
    variables = {**to_variables(awkward_city()), **changes}
    variables = {key: value for key, value in variables.items() if value is not None}
    if path.suffix == ".npz":
        np.savez_compressed(path, **variables)
    else:
        cells = {key: variables[key].astype(object) for key in ("ids", "names")}
        savemat(path, variables | cells, do_compression=True)
    return path


@pytest.mark.parametrize("kind", ["npz", "mat"])
@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format_version": 2, "cost": np.ones((2, 2, 2))}, "format version 2 is unknown"),
        ({"format_version": None}, "not a Wayfare dataset"),
        ({"cost": None}, "lacks cost"),
        ({"cost": np.zeros((4, 3))}, "cost must be square, 4 x 4, but is 4 x 3"),
        ({"cost": np.full((4, 4), np.nan)}, "cost, row 1, column 1: nan"),
        ({"cost": np.eye(4) - 1}, "cost, row 1, column 2: -1"),
        ({"cost": np.eye(4)}, "the diagonal must be 0"),
        ({"ids": np.array(list("abca"))}, "these repeat: a"),
        ({"lat": np.array([0, 91, 0, 0])}, "lat, row 2: not between -90 and 90"),
        ({"meta": "{"}, "meta is not valid JSON"),
        ({"meta": '{"columns": {"fee": ["1"]}}'}, "meta: columns must be"),
    ],
)
def test_a_wrong_dataset_is_refused_by_name(tmp_path, kind, changes, cause):
    path = written_by_others(tmp_path / f"a.{kind}", **changes)
    message = refusal(load, path)
    assert cause in message and message.count(str(path)) == 1


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "cause"),
    [
        ("provenance", "B2", 2, "format version 2 is unknown"),
        ("cost", "C2", "free", "sheet 'cost', row 2, column 3: 'free' is not a number"),
        ("cost", "F1", "Moda", "sheet 'cost' must be square"),
        ("cost", "A2", "Moda", "has 'Moda' where sheet 'places' has 'İğneada Çarşısı'"),
    ],
)
def test_a_wrongly_edited_workbook_is_refused(tmp_path, sheet, cell, value, cause):
    book = load_workbook(path := saved(tmp_path, "xlsx"))
    book[sheet][cell] = value
    book.save(path)
    assert cause in refusal(load, path)


def test_a_workbook_may_be_edited(tmp_path):
    book = load_workbook(path := saved(tmp_path, "xlsx"))
    book["cost"]["D2"], book["places"]["B1"] = "12,5", "NAME"
    book.save(path)
    assert load(path).cost[0, 2] == 12.5


def test_what_is_no_dataset_says_what_to_do(tmp_path):
    assert "no such file" in refusal(load, tmp_path / "a.npz")
    assert "name the dataset's file" in refusal(load, tmp_path)
    for path in (write(tmp_path / "a.csv", "name\n"), workbook(tmp_path / "a.xlsx", A=[["name"]])):
        assert "`matrixbuild build` makes one" in refusal(load, path)


def test_pickles_are_never_loaded(tmp_path):
    path = written_by_others(tmp_path / "a.npz", names=np.array([1, "a", None, 2], dtype=object))
    assert "pickled" in refusal(load, path)


def test_a_corrupt_dataset_exits_2(tmp_path):
    path = saved(tmp_path, "npz")
    done = invoke("gaopt", "solve", write(path, path.read_bytes()[:-99]), "--out", tmp_path / "out")
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (2, "", [path])
    assert "damaged" in done.stderr


@pytest.mark.parametrize(("side", "cause"), [(10**6, "the limit is"), (9_000, "that it declares")])
def test_a_huge_declared_matrix_takes_no_memory(tmp_path, side, cause):
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        header, {"descr": "<f8", "fortran_order": False, "shape": (side, side)}
    )
    npz = saved(tmp_path, "npz")
    write(npz, zipped({**unzipped(npz.read_bytes()), "cost.npy": header.getvalue()}))
    assert cause in frugal_refusal(load, npz)

    mat = saved(tmp_path / "paper", "paper-mat")
    content = mat.read_bytes().replace(struct.pack("<ii", 4, 3), struct.pack("<ii", side, side))
    write(mat, content.replace(struct.pack("<II", 9, 96), struct.pack("<II", 9, 8 * 9_000**2)))
    assert cause in frugal_refusal(load, mat.parent)


@pytest.mark.parametrize("kind", ["npz", "xlsx"])
def test_an_archive_that_hides_its_size_takes_no_memory(tmp_path, kind):
    members = unzipped((path := saved(tmp_path, kind)).read_bytes())
    write(path, declaring(zipped({**members, list(members)[-1]: bytes(20_000_000)}), 100))
    assert "more than it declares" in frugal_refusal(load, path)


@pytest.mark.parametrize("kind", ["npz", "mat"])
def test_a_matrix_that_unpacks_far_beyond_the_places_takes_no_memory(tmp_path, kind):
    path = written_by_others(tmp_path / f"a.{kind}", cost=np.zeros((1500, 1500)))
    assert "cost" in frugal_refusal(load, path)


@pytest.mark.parametrize(("kind", "trials"), [("npz", 120), ("mat", 300), ("xlsx", 40)])
def test_damaged_datasets(tmp_path, kind, trials):
    survive_damage(load, saved(tmp_path, kind), trials)


def test_damaged_compressed_and_paper_files(tmp_path):
    survive_damage(load, written_by_others(tmp_path / "a.mat"), 100)
    for at in range(2):
        path = save(awkward_city(), tmp_path, "paper-mat").paths[at]
        survive_damage(lambda path: load(path.parent), path, 100)
