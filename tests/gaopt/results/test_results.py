"""Routes, plans and fronts as tables, as files and in a notebook."""

import json
import pickle
import subprocess
import sys
from dataclasses import asdict, replace

import pandas as pd
import pytest

from gaopt.results.itinerary import Front
from matrixbuild import InputError
from tests.gaopt.report import samples
from tests.support import ROOT

CITY = samples.city(samples.renamed("<b>bold"))
ROUTE, PLAN = samples.route(CITY), samples.two_days(CITY)
FRONT = Front((samples.route(CITY, [0, 1, 2]), samples.route(CITY, [0, 2, 1])), exact=True)


@pytest.mark.parametrize("result", [ROUTE, PLAN])
def test_the_dataset_goes_along_but_is_no_field(result):
    assert replace(result, warnings=("x",)).dataset is CITY
    assert replace(result, dataset=None) == result
    assert "dataset" not in {*asdict(result), *result.to_dict()}
    assert pickle.loads(pickle.dumps(result)).to_frame().equals(result.to_frame())


@pytest.mark.parametrize("result", [ROUTE, PLAN, FRONT])
def test_a_result_presents_itself_in_a_process_that_only_unpickled_it(result, tmp_path):
    program = (
        "import pickle, sys; result = pickle.load(sys.stdin.buffer);"
        "assert 'gaopt.report' not in sys.modules; result.save(sys.argv[1], 'csv')"
    )
    command = [sys.executable, "-c", program, tmp_path]
    subprocess.run(command, input=pickle.dumps(result), cwd=ROOT, check=True)
    assert [path.suffix for path in tmp_path.iterdir()] == [".csv"]


def test_a_routes_frame_has_its_stops_and_adds_up():
    frame = ROUTE.to_frame()
    assert (tuple(frame["id"]), tuple(frame["name"])) == (ROUTE.route, ROUTE.names)
    sums = frame[["distance_km", "duration_min", "fare"]].sum().tolist()
    assert sums == pytest.approx([ROUTE.distance_km, ROUTE.duration_min, ROUTE.cost], rel=1e-12)


def test_a_plans_frame_has_typed_times_and_adds_up():
    frame = PLAN.to_frame()
    sights = frame[frame["kind"] == "sight"]
    assert sights["start"].tolist() == [visit.start for day in PLAN.days for visit in day.visits]
    assert frame[["fare", "fee"]].sum().sum() == pytest.approx(PLAN.cost)
    assert frame["date"].dt.day_name().unique().tolist() == ["Saturday", "Sunday"]


def test_a_fronts_frame_equals_its_csv(tmp_path):
    assert [path.name for path in FRONT.save(str(tmp_path), "csv")] == ["pareto.csv"]
    frame = FRONT.to_frame()
    assert frame["route"].tolist() == [route.route for route in FRONT.routes]
    stored = pd.read_csv(tmp_path / "pareto.csv", index_col="number")
    pd.testing.assert_frame_equal(frame.iloc[:, :3], stored.iloc[:, :3])


@pytest.mark.parametrize("result", [ROUTE, PLAN, FRONT])
def test_a_notebook_gets_the_map_and_the_table_with_names_as_text(result):
    html = result._repr_html_()
    assert "<svg" in html and "<table" in html and "&lt;b&gt;bold" in html
    assert "<b>bold" not in html and "<script" not in html


def test_without_its_dataset_a_plan_says_what_it_lacks(tmp_path):
    alone = replace(PLAN, dataset=None)
    assert alone._repr_html_() is None
    with pytest.raises(InputError, match="load it with its dataset"):
        alone.save(tmp_path)


@pytest.mark.parametrize(
    ("outputs", "suffixes"),
    [("none", ""), ("html", "html"), (" GPX,.json", "json gpx"), (["ics", "csv"], "ics csv")],
)
def test_only_the_chosen_outputs_are_written_or_touched(tmp_path, outputs, suffixes):
    other = tmp_path / "itinerary.png"
    other.write_text("earlier")
    written = PLAN.save(tmp_path, outputs)
    assert [path.suffix[1:] for path in written] == suffixes.split()
    assert set(tmp_path.iterdir()) == {other, *written} and other.read_text() == "earlier"


@pytest.mark.parametrize(
    ("outputs", "cause"), [("htlm", "did you mean 'html'"), ("none,csv", "cannot go with")]
)
def test_a_wrong_output_is_named(tmp_path, outputs, cause):
    with pytest.raises(InputError, match=cause):
        PLAN.save(tmp_path, outputs)


def test_writing_text_files_loads_no_drawing_library(tmp_path):
    program = (
        "import json, sys; from tests.gaopt.report import samples;"
        "samples.whole_trip().save(sys.argv[1], 'json,csv,gpx,geojson');"
        "print(json.dumps(list(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", program, tmp_path], cwd=ROOT, capture_output=True)
    assert not {"jinja2", "PIL", "icalendar", "pandas", "matplotlib"} & {*json.loads(done.stdout)}
