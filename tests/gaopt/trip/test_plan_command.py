import json

import pytest

import gaopt
import matrixbuild
from tests.gaopt.trip.trips import town
from tests.support import FIXTURES, ROOT, invoke

PLACES = """name,lat,lon,category,visit length,score,entry fee,opening hours,must see
Inn,41.000,28.970,hotel,,,,,
Palace,41.011,28.983,museum,2 h,9,20,Tu-Su 09:00-17:00,yes
Tower,41.025,28.974,viewpoint,45,6,free,,
Bazaar,41.010,28.968,market,1:00,5,0,Mo-Sa 9am-7pm,
"""


@pytest.fixture(scope="module")
def dataset(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    (folder / "town.csv").write_text(PLACES)
    matrixbuild.build(folder / "town.csv", out=folder)
    return folder / "town.npz"


def test_flags_reach_the_plan_and_files_are_written(dataset, tmp_path):
    flags = "--days 3 --date 2027-05-03 --today 2 --now 10:00 --at bazaar --seen bazaar --party 2"
    flags += " --meal 12:00-14:00 --category-weights museum=2 --rain --budget 900 --spent 100"
    done = invoke("gaopt", "plan", dataset, *flags.split(), "--json", "--out", tmp_path)
    plan = json.loads(done.stdout)
    assert (plan["score"], plan["fees"], plan["budget"]) == (18, 40, 800)
    assert [(day["date"], day["route"][0]) for day in plan["days"]] == [
        ("2027-05-04", "4"),
        ("2027-05-05", "1"),
    ]
    assert [place["reason"] for place in plan["skipped"]] == ["excluded", "seen"]
    assert {"itinerary.html", "itinerary.ics"} <= {path.name for path in tmp_path.iterdir()}


@pytest.mark.parametrize(
    ("date", "code", "message"), [("2027-05-03", 3, "Palace"), ("03/05/2027", 2, "two ways")]
)
def test_exit_codes(dataset, date, code, message):
    done = invoke("gaopt", "plan", dataset, "--days", 1, "--date", date)
    assert (done.returncode, done.stdout) == (code, "")
    assert message in done.stderr


def test_the_partys_flags_reach_the_plan(dataset):
    passes = (
        '{name = "Key", price = 15, covers = ["museum"]}',
        '{"name": "B", "price": 99, "covers": 3}',
    )
    flags = "--party 3 --children 4,9 --pace steady --max-walk-day-km 9 --json --outputs none"
    done = invoke("gaopt", "plan", dataset, *flags.split(), *(f"--passes={it}" for it in passes))
    assert [(it["name"], it["saves"]) for it in json.loads(done.stdout)["passes"]] == [("Key", 15)]


PASS = {"name": "Key", "price": 5, "covers": "museum"}
BAD_VALUES = {
    "aim": ["fun", 3],
    "pace": ["fast", True],
    "max_walk_day_km": [-1, "far", float("nan")],
    "children": [[-1], [18], "four", [4.5], [True], [1, 2, 3]],
    "alternatives": [-1, 11, 1.5, True],
    "eaten": [0, [2], "lunch"],
    "keep": ["perhaps"],
    "passes": [
        "Museum Pass",
        [7],
        [PASS, PASS],
        [{"name": "Key"}],
        *([PASS | wrong] for wrong in ({"price": -1}, {"days": 0}, {"covers": []}, {"cost": 1})),
        [PASS | {"covers": "zoo"}],
    ],
}


@pytest.mark.parametrize("key", BAD_VALUES)
def test_a_bad_value_is_refused_by_its_keys_name(dataset, key):
    for value in BAD_VALUES[key]:
        with pytest.raises(matrixbuild.InputError, match=key) as refusal:
            gaopt.plan(dataset, party=2, meal="12:00-14:00", **{key: value})
        assert refusal.value.exit_code == 2


def test_a_version_1_trip_file_opens():
    city = town({}, {"fee": 4}, {"category": "park"}, fare=5)
    plan = gaopt.plan(city, trip=FIXTURES / "v1" / "plan.toml")
    assert [(str(day.date), day.start) for day in plan.days] == [
        ("2027-05-04", 660),
        ("2027-05-05", 570),
    ]
    assert "C" in plan.days[1].route
    assert (plan.score, plan.fees, plan.fares, plan.budget_left, plan.seed) == (3, 12, 40, 88, 7)


def test_the_monaco_example(tmp_path):
    pytest.importorskip("osrm")
    monaco = matrixbuild.build(ROOT / "raw" / "monaco", out=tmp_path)
    plan = gaopt.plan(monaco, trip=ROOT / "raw" / "monaco" / "trips" / "two-days.toml")
    assert [bool(day.meal) and len(day.visits) >= 5 for day in plan.days] == [True, True]
    assert plan.skipped

    days = gaopt.plan(monaco, days=4).days
    lengths = [day.end - day.start for day in days]
    assert all(day.visits for day in days) and max(lengths) <= 2 * min(lengths)
