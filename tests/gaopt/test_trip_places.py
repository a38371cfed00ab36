"""A trip's own places and cells, which no other trip of the city may notice."""

import shutil

import numpy as np
import pytest

import gaopt
import matrixbuild
from matrixbuild import InputError
from matrixbuild.dataset.subset import subset
from tests.support import ROOT

PICNIC = '{ name = "Picnic", lat = 43.7365, lon = 7.4215, score = 10, visit_min = 20, fee = 1.25 }'
INN = '{ name = "An Inn", lat = 43.7335, lon = 7.4175, category = "hotel" }'
QUICK = {"date": "2027-05-17", "day_end": "14:00", "remedies": 0}


@pytest.fixture(scope="module")
def monaco(tmp_path_factory):
    """Its dataset before and after two trips have each added a place."""
    pytest.importorskip("osrm")
    folder = shutil.copytree(ROOT / "raw" / "monaco", tmp_path_factory.mktemp("raw") / "monaco")
    before = matrixbuild.build(folder)
    for name, place in (("picnic", PICNIC), ("inn", INN)):
        (folder / "trips" / f"{name}.toml").write_text(f"days = 1\nplaces = [{place}]\n")
    out = tmp_path_factory.mktemp("out")
    matrixbuild.build(folder, out=out, formats="npz")
    return before, matrixbuild.load(out / "monaco.npz"), folder


def timeless(result):
    return result.to_dict() | {"seconds": 0}


def test_other_trips_and_routes_are_as_they_were(monaco):
    before, after, _ = monaco
    assert after.names == (*before.names, "An Inn", "Picnic")
    assert timeless(gaopt.plan(after, **QUICK)) == timeless(gaopt.plan(before, **QUICK))
    assert timeless(gaopt.solve(after)) == timeless(gaopt.solve(before))


def test_a_trip_has_its_own_place_and_no_other_trips(monaco):
    _, after, folder = monaco
    plan = gaopt.plan(after, trip=folder / "trips" / "picnic.toml", must_see="Picnic", **QUICK)
    [picnic] = [visit for visit in plan.days[0].visits if visit.name == "Picnic"]
    assert (picnic.fee, picnic.score, round(picnic.leave - picnic.start)) == (1.25, 10, 20)
    assert "An Inn" not in plan.dataset.names
    assert gaopt.check(after, plan).faults == ()


def test_a_subset_has_the_legs_of_the_whole_by_every_mode(monaco):
    whole = monaco[1]
    rows = sorted(np.random.default_rng(0).choice(len(whole), 9, replace=False).tolist())
    part = subset(whole, rows)
    assert [place.name for place in part.places] == [whole.names[row] for row in rows]
    for mode in ("walk", "taxi", "transit"):
        ours, theirs = (it.matrix("duration_min", mode, "2027-05-17 10:00") for it in (part, whole))
        assert ours.equals(theirs.iloc[rows, rows])


def test_a_trips_cells_beat_the_lists(monaco):
    cells = {
        "name": "Jardin Exotique",
        "fee": 2.125,
        "opening_hours": "Mo 13:00-13:45",
        "visit_min": 45,
    }
    plan = gaopt.plan(monaco[0], places=[cells], must_see="6", **QUICK | {"day_end": "15:00"})
    [visit] = [visit for visit in plan.days[0].visits if visit.id == "6"]
    assert (visit.start, visit.leave, visit.fee) == (780, 825, 2.125)
    assert monaco[0].places[5].fee == 8


@pytest.mark.parametrize(
    ("place", "cause"),
    [
        ('{ name = "Jardin Exotic", fee = 1 }', "did you mean 'Jardin Exotique'"),
        ('{ name = "6", opening_hours = "whenever" }', "Jardin Exotique, opening_hours"),
        ('{ name = "Pier", lat = 43.7 }', "both lat and lon"),
        ('{ name = "Jardin Exotique", lat = 43.745, lon = 7.43 }', "another name"),
        (PICNIC, "build the city again"),
    ],
)
def test_a_place_that_cannot_be_had_is_refused(monaco, place, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        gaopt.plan(monaco[0], places=place)
    assert refusal.value.key == "places"


def test_a_build_keeps_the_ways_that_a_trip_needs_unless_the_city_says_no(tmp_path):
    (tmp_path / "places.csv").write_text("name,lat,lon\nA,41.00,29.00\nB,41.01,29.01\n")
    assert "bicycle" not in matrixbuild.build(tmp_path).modes
    (tmp_path / "trip.toml").write_text('days = 1\nmodes = ["bicycle"]\nstep_free = true\n')
    dataset = matrixbuild.build(tmp_path)
    assert "bicycle" in dataset.modes and dataset.step_free_km is not None
    assert "bicycle" not in matrixbuild.build(tmp_path, bicycle=False).modes


def test_a_search_that_is_cut_short_says_so(monaco):
    hurried, whole = (gaopt.plan(monaco[0], at_most_s=s, **QUICK) for s in (1e-6, 600))
    assert any("cut short" in warning for warning in hurried.warnings)
    assert not any("cut short" in warning for warning in whole.warnings)


def test_a_trip_with_no_date_keeps_its_midweek_day_when_another_gets_dates(tmp_path):
    (tmp_path / "places.csv").write_text("name,lat,lon\nA,43.7388,7.4270\nB,43.7308,7.4253\n")
    (tmp_path / "trips").mkdir()
    (tmp_path / "trips" / "some-day.toml").write_text("days = 1\n")
    feed = ROOT / "raw" / "monaco" / "timetable"
    usual = matrixbuild.build(tmp_path, gtfs=feed).transit.typical_departure()
    (tmp_path / "trips" / "sunday.toml").write_text("days = 1\ndate = 2027-05-16\n")
    assert matrixbuild.build(tmp_path, gtfs=feed).transit.typical_departure() == usual


def test_a_plan_that_had_to_walk_further_than_its_pace_is_the_same_when_made_again():
    rows = [{"name": f"P{n}", "lat": 41 + n % 5 / 150, "lon": 29 + n // 5 / 120} for n in range(12)]
    city = matrixbuild.build(rows)
    trip = {"pace": "easy", "modes": "walk", "visit_min": 10, "must_see": list(city.ids)}
    first = gaopt.plan(city, trip=trip)
    assert first.days[0].walk_km > 6
    for seed in range(1, 4):
        again = gaopt.plan(city, trip=trip, earlier=first, seed=seed)
        assert (again.days, again.warnings, again.changes) == (first.days, first.warnings, ())
