"""Saving changes a user's files, and keeps all else that they wrote."""

import re
import tomllib

import pytest

from pipelines.app.toml_edits import edit_toml

TRIP = """# Spring
days = 2  # or three
budget = 90  # from Gran
must_see = [
    "Castle",  # for Ada
    "Zoo",  # if dry
]

[booked]  # tickets are in the blue folder
Castle = "day 1 10:00"
"""


@pytest.mark.parametrize(
    "changes",
    [
        {"days": 3, "party": 2},
        {"budget": None, "must_see": None},
        {"must_see": ["Park", "Castle"], "on_day": {"Zoo": 2}},
        {"booked": {'The "Tower"': "day 2 11:00"}},
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_trip_keeps_its_comments_and_line_ends(tmp_path, changes, line_end):
    (tmp_path / "trip.toml").write_text(TRIP, newline=line_end)
    edited = edit_toml(tmp_path / "trip.toml", changes).decode()
    expected = {key: value for key, value in (tomllib.loads(TRIP) | changes).items() if value}
    assert tomllib.loads(edited) == expected
    assert all(comment in edited for comment in re.findall("#.*", TRIP))
    assert set(re.findall("\r?\n", edited)) == {line_end}


@pytest.mark.parametrize(
    "written",
    [
        'places = [\n    { name = "Zoo", fee = 3 },  # as on its site\n    {name="B"},\n]\n',
        '[[places]]\nname = "Zoo"  # as on its site\nfee = 3\n\n[[places]]\nname = "B"\n',
        "# as on its site\n",
    ],
)
def test_tables_keep_their_remarks_however_they_are_written(tmp_path, written):
    (tmp_path / "trip.toml").write_text(written)
    changes = {"places": [{"name": "Zoo", "fee": 4}, {"name": 'The "Lake"', "lat": 1.5}], "days": 2}
    edited = edit_toml(tmp_path / "trip.toml", changes).decode()
    assert tomllib.loads(edited) == changes and "# as on its site" in edited
