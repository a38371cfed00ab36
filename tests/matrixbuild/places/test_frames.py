import datetime

import numpy as np
import pandas as pd
import pytest

from matrixbuild import InputError
from matrixbuild.common.tables import read_table
from matrixbuild.places.reading import read_places

ROWS = [
    {"name": "Fort", "lat": 43.73, "lon": np.float32(7.42), "fee": np.int64(5), "must_see": True},
    {"name": "Zoo", "lat": 43.74, "lon": np.float32(7.43), "visit": datetime.timedelta(hours=1.5)},
]


@pytest.mark.parametrize(
    "source",
    [ROWS, iter(ROWS), pd.DataFrame(ROWS), pd.DataFrame(ROWS).set_index("name")],
    ids=["dicts", "iterator", "frame", "named index"],
)
def test_typed_and_missing_values_become_cells(source):
    fort, zoo = read_places(source).places
    assert (fort.id, fort.name, fort.lat, fort.lon) == ("1", "Fort", 43.73, 7.42)
    assert fort.columns == {"fee": "5", "must_see": "TRUE", "visit_min": ""}
    assert zoo.columns == {"fee": "", "must_see": "", "visit_min": "1:30"}


def test_nullable_columns():
    frame = pd.DataFrame({"name": ["A", "B"], "lat": [1.5, None], "lon": [2.5, None], "id": [7, 9]})
    places = read_places(frame.convert_dtypes()).places
    assert [(place.id, place.lat) for place in places] == [("7", 1.5), ("9", None)]


def test_an_index_without_a_name():
    def labels(columns, index):
        frame = pd.DataFrame({"lat": [1.5], "lon": [2.5], **columns}, index=[index])
        (place,) = read_places(frame).places
        return place.id, place.name

    assert labels({}, "Fort") == ("1", "Fort")
    assert labels({"name": ["Fort"]}, "f") == ("f", "Fort")
    assert labels({"name": ["Fort"]}, 17) == ("1", "Fort")


def test_any_table_may_be_a_frame():
    table = read_table(pd.DataFrame({"rating": [4.5, 3], "at": [datetime.time(9, 30), pd.NaT]}))
    assert table.read(table.index("rating"), float) == [4.5, 3]
    assert [row.cells[1] for row in table.rows] == ["09:30", ""]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([], "the rows: the list has no places"),
        (None, "a list of dicts, not NoneType"),
        (np.eye(2), "not ndarray"),
        ([("Fort", 1, 2)], "row 1 is tuple"),
        (ROWS[0], "columns of one length"),
        (pd.DataFrame([{**ROWS[0], "lon": np.nan}]), r"the frame, row 1 \(Fort\): column 'lon'"),
    ],
)
def test_what_is_no_list_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        read_places(source)
