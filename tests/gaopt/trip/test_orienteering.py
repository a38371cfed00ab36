import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gaopt
from gaopt.trip.request.orienteering import load_for_planning
from matrixbuild import InputError
from tests.gaopt.trip.trips import reasons, visits

SYNTHETIC = """4 1 3 1
0 200
0 0.00 0.00 0 0 0 0 0 100
1 3.00 4.00 30 10 1 1 1 0 5
2 1.00 1.00 10 20 1 2 1 2 50 60
3 0.00 0.29 95 40 1 1 1 10 90
"""


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        path = tmp_path / "synthetic.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return saved


def test_travel_is_rounded_down_to_two_decimals(saved):
    assert load_for_planning(saved(SYNTHETIC)).duration_min[0].tolist() == [0, 5, 1.41, 0.29]


def test_windows_limit_the_start_and_place_0_ends_the_day(saved, either_method):
    plan = gaopt.plan(saved(SYNTHETIC), days=1)
    assert (plan.score, plan.days[0].route) == (30, ("0", "1", "2", "0"))
    assert (visits(plan)["1"].leave, list(reasons(plan)), plan.warnings) == (35, ["3"], ())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows(saved, encoding):
    content = SYNTHETIC.replace("\n", "\r\n\r\n").replace(" ", "\t").encode(encoding)
    assert gaopt.plan(saved(content)).score == 30


def test_a_file_that_was_cut_short_is_flagged(saved):
    plan = gaopt.plan(saved("".join(SYNTHETIC.splitlines(keepends=True)[:-1])))
    assert "announces 3 places, but 2 follow" in plan.warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("4 1 3 1", "4 1 99999999999 1", "row 1: .*at most 10,000"),
        ("0 200\n", "", "row 2: a place stands where a header"),
        ("3.00", "nan", "row 4, x"),
        ("30 10", "-30 10", "row 4, visit length"),
        ("50 60", "60 50", "row 5: the latest start"),
        ("\n3 0.00", "\n2 0.00", "rows 5 and 6"),
        ("1 1 1 10 90", "1", "row 6: expected at least"),
        ("10 90\n", "10 90\n" + "9 0 0 0 0 0 0\n" * 10_000, "1 to 10,000 places"),
    ],
    ids=lambda text: text[:20],
)
def test_faults_name_the_row(saved, old, new, message):
    with pytest.raises(InputError, match=f"synthetic.txt.*{message}"):
        load_for_planning(saved(SYNTHETIC.replace(old, new)))


@settings(max_examples=200)
@given(
    st.integers(0, len(SYNTHETIC)),
    st.sampled_from([0, 1, 2, 10, 1000]),
    st.binary(max_size=3) | st.text("0123456789.e- \n", max_size=6).map(str.encode),
)
def test_an_altered_file_gives_a_plan_or_a_clear_error(saved, at, cut, inserted):
    path = saved(SYNTHETIC.encode()[:at] + inserted + SYNTHETIC.encode()[at + cut :])
    try:
        assert len(gaopt.plan(path, days=2).days) == 2
    except InputError as error:
        assert "synthetic" in str(error)
