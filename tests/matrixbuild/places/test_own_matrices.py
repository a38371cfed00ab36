import datetime
import os

import numpy as np
import pytest

from matrixbuild import build, save
from matrixbuild.places.own_matrices.reading import read_matrix
from matrixbuild.places.place import ListedPlace
from tests.matrixbuild.tables.files import frugal_refusal, refusal, survive_damage, workbook, write
from tests.support import random_city

PLACES = [
    ListedPlace(str(n), name, None, None, n) for n, name in enumerate(["Kız", "Moda", "Pera"], 1)
]
KM = [[0, 0.5, 10], [2, 0, np.inf], [3, 12.25, 0]]
LABELLED = ",Kız,Moda,Pera\nKız,0,0.5,10\nModa,2,0,inf\nPera,3,12.25,0\n"
ROWS = [[None, "Kız", "Moda", "Pera"], ["Kız", 0, 0.5, 10], ["Moda", 2, 0, "-"], ["Pera", 3, 12.25]]


@pytest.fixture
def read(tmp_path):
    return lambda text, **options: read_matrix(write(tmp_path / "km.csv", text), PLACES, **options)


@pytest.mark.parametrize(
    "text",
    [
        LABELLED,
        "Distances\n\n" + LABELLED + "Total,5,12.75,10\n",
        LABELLED.replace(",", ";").replace(".", ",").encode("cp1254"),
        "0,0.5,10\n2,0,inf\n3,12.25,0\n",
        "  0  0.5  10\n  2  0  Inf\n  3  12.25  0\n",
        ",0.5,10\n2,,x\n3,12.25,\n",
        "Kız,Moda,Pera\n0,0.5,10\n2,0,inf\n3,12.25,0\n",
        "Kız,Moda,Pera,Total\n0,0.5,10,10.5\n2,0,inf,2\n3,12.25,0,15.25\n",
        "Kız,Moda,Pera,\n2,0,inf,Moda\n0,0.5,10,Kız\n3,12.25,0,Pera\n",
        "Kız,0,0.5,10\nModa,2,0,inf\nPera,3,12.25,0\n",
        "from/to,3,1,2\n2,inf,2,0\n3,0,3,12.25\n1,10,0,0.5\n",
        ",PERA,kiz,Moda,Bebek\nModa,-,2,-,1\nBebek,1,1,1,0\nPera,-,3,12.25,1\nKIZ,10,-,0.5,1\n",
    ],
)
def test_layouts(read, text):
    assert read(text).tolist() == KM


@pytest.mark.parametrize(("unit", "value"), [("min", 90), ("h", 1.5), ("s", 5400)])
def test_clock_times_come_in_the_unit_of_the_numbers(read, unit, value):
    assert read(LABELLED.replace("12.25", "1:30"), unit=unit)[2, 1] == value


def test_a_clock_time_is_no_distance(read):
    assert "'1:30' is not a number" in refusal(read, LABELLED.replace("12.25", "1:30"), unit="km")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "the file is empty"),
        (LABELLED.replace("12.25", ""), "row 4, column 3 (Pera to Moda): the cell is empty"),
        (LABELLED.replace("12.25", "-1"), "-1 is negative"),
        (LABELLED.replace("Moda", "Mode", 1), "no column for Moda"),
        (LABELLED.replace("\nModa", "\nMode"), "no row is labelled Moda"),
        (LABELLED.replace("\nModa", "\nPera"), "rows 3 and 4 are both Pera"),
        ("0,1,2\n1,0,2\n", "must have 3 rows, but has 2"),
        ("0,5,6,7\n5,0,6,7\n5,6,0,7\n5,6,7,0\n", "4 columns for 3 places"),
        ("0;850;1.250\n900;0;12.400\n700;600;0\n", "'1.250' could have decimals or thousands"),
        ("0;850;1,250\n900;0;12,400\n700;600;0\n", "'1,250' could have decimals or thousands"),
    ],
)
def test_refusals_name_the_cause(read, text, cause):
    assert cause in refusal(read, text)


def test_a_sheet_of_notes_is_passed_over(tmp_path):
    path = workbook(tmp_path / "km.xlsx", Notes=[["Measured in", 2024]], Km=ROWS)
    assert read_matrix(path, PLACES).tolist() == KM


def test_a_workbook_is_imported_and_priced(tmp_path):
    times = [[datetime.time(0, 6 * (row + column)) for column in range(3)] for row in range(3)]
    path = workbook(tmp_path / "own.xlsx", Km=ROWS, Time=times)
    assert "name the sheet to read; it has 'Km', 'Time'" in refusal(read_matrix, path, PLACES)
    assert "did you mean 'Time'" in refusal(read_matrix, path, PLACES, sheet="times")
    dataset = build(
        write(tmp_path / "places.csv", "name\nKız\nModa\nPera\n"),
        matrices={"distance": path, "time": path, "distance_sheet": "km", "time_sheet": "time"},
    )
    assert dataset.drive_km.tolist() == KM
    assert dataset.drive_min[2].tolist() == [12, 18, 0]
    # 12.65 + 8.51 a kilometre, at least 40, and free up to a kilometre.
    assert dataset.cost.tolist() == [[0, 0, 97.75], [40, 0, np.inf], [40, 116.9, 0]]


def test_a_build_passes_on_units_and_encoding(tmp_path):
    files = {
        "places": "name\nKız\nDağ\n",
        "distance": ",Kız,Dağ\nKız,0,9\nDağ,8,0\n",
        "time": ",Kız,Dağ\nKız,0,1:30\nDağ,2,0\n",
    }
    paths = {key: tmp_path / f"{key}.csv" for key in files}
    for key, text in files.items():
        paths[key].write_bytes(text.encode("cp857"))
    city = build(paths.pop("places"), encoding="cp857", matrices=paths | {"time_unit": "h"})
    assert city.drive_min.tolist() == [[0, 90], [120, 0]]


def test_our_own_exports_can_be_imported(tmp_path):
    city = random_city(4, missing=0.2, names=["=1+1", "Park", "Park", "Kız"])
    save(city, tmp_path, "csv,xlsx")
    places = [
        ListedPlace(*texts, None, None, 0) for texts in zip(city.ids, city.names, strict=True)
    ]
    for name, sheet in (("synthetic.drive_km.csv", None), ("synthetic.xlsx", "drive_km")):
        assert np.array_equal(read_matrix(tmp_path / name, places, sheet=sheet), city.drive_km)


def test_a_huge_matrix_file_is_refused_unread(tmp_path):
    os.truncate(path := write(tmp_path / "km.csv", LABELLED), 301_000_000)
    assert "above the limit of 300 MB" in frugal_refusal(read_matrix, path, PLACES)


def test_damaged_matrices(tmp_path):
    def read_soundly(path):
        assert (read_matrix(path, PLACES) >= 0).all()

    survive_damage(read_soundly, write(tmp_path / "labelled.csv", LABELLED), 200)
    survive_damage(read_soundly, write(tmp_path / "bare.csv", "0;1,5;2\n3;0;4\n5;6;0\n"), 200)
    survive_damage(read_soundly, workbook(tmp_path / "km.xlsx", Km=ROWS), 40)


@pytest.mark.parametrize(
    "text",
    [
        ",Kız,Moda,Pera\nKız,0,2,3\nModa,,0,4\nPera,,,0\n",
        ",Pera,Kız,Moda\nPera,-\nKız,3,-\nModa,4,2,-\n",
        "0\n2,0\n3,4,0\n",
        "0,2,3\n0,0,4\n0,0,0\n",
    ],
)
def test_triangles_are_mirrored(read, text):
    assumed = []
    assert read(text, assumed=assumed).tolist() == [[0, 2, 3], [2, 0, 4], [3, 4, 0]]
    assert "triangle" in assumed[0]
