import json
import math
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageColor

from gaopt.report import palette
from gaopt.results.days import Day
from matrixbuild import Dataset, InputError
from tests.gaopt.report import samples
from tests.gaopt.report.samples import written
from tests.support import FIXTURES, ROOT

ALWAYS = {"json", "html", "png", "csv"}
CITY = samples.city()
PLAN = samples.two_days(CITY)
RESULTS = {"route": samples.route(CITY, [3, 4, 8], skipped=PLAN.skipped), "plan": PLAN}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def keys_in(content):
    if isinstance(content, dict):
        return set(content) | keys_in(list(content.values()))
    return set().union(*map(keys_in, content)) if isinstance(content, list | tuple) else set()


def test_files_that_a_result_does_not_have_are_removed(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert set(written(RESULTS["plan"], CITY, tmp_path)) == ALWAYS | {"geojson", "gpx", "ics"}
    bare = Dataset.from_distances(CITY.distance_km)
    assert set(written(samples.route(bare), bare, tmp_path)) == ALWAYS
    assert set(contents(tmp_path)) == {"notes.txt", *(f"itinerary.{kind}" for kind in ALWAYS)}


def test_a_spreadsheet_that_cannot_be_replaced_leaves_the_earlier_files_whole(tmp_path):
    spreadsheet = written(RESULTS["plan"], CITY, tmp_path)["csv"]
    spreadsheet.unlink()
    spreadsheet.mkdir()
    before = contents(tmp_path)
    with pytest.raises(InputError, match=r"itinerary\.csv: cannot be written"):
        written(RESULTS["route"], CITY, tmp_path)
    assert contents(tmp_path) == before


def test_a_stale_file_that_cannot_be_removed_is_named(tmp_path):
    (tmp_path / "itinerary.ics").mkdir()
    with pytest.raises(InputError, match=r"itinerary\.ics: is left from an earlier run"):
        written(RESULTS["route"], CITY, tmp_path)


def test_the_same_route_gives_the_same_files(tmp_path):
    for folder in "ab":
        written(RESULTS["route"], CITY, tmp_path / folder)
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


@pytest.mark.parametrize("kind", RESULTS)
def test_json_keeps_the_keys_of_version_1_and_the_manual_lists_them(kind, tmp_path):
    stored = json.loads((FIXTURES / "v1" / f"itinerary-{kind}.json").read_bytes())
    content = json.loads(written(RESULTS[kind], CITY, tmp_path)["json"].read_bytes())
    assert content["format_version"] == stored["format_version"]
    assert keys_in(stored) <= keys_in(content)
    manual = (ROOT / "docs" / "outputs.md").read_text("utf-8")
    assert keys_in([content, samples.guided().to_dict()]) <= set(re.findall(r"`(\w+)`", manual))


def test_an_endless_figure_is_null_in_json_and_absent_from_the_page(tmp_path):
    endless = replace(RESULTS["route"], budget=math.inf, budget_left=math.inf)
    files = written(endless, CITY, tmp_path)
    assert json.loads(files["json"].read_bytes())["budget"] is None
    assert "left of" not in files["html"].read_text("utf-8")


def test_the_map_in_the_picture_has_a_colour_for_each_day(tmp_path):
    with Image.open(written(RESULTS["plan"], CITY, tmp_path)["png"]) as image:
        pixels = np.asarray(image)[:, :900]
    shown = [
        (pixels == ImageColor.getrgb(palette.day_colour(day))).all(axis=2).sum() > 500
        for day in (1, 2, 3)
    ]
    assert shown == [True, True, False]


def test_a_plan_with_nothing_in_it_says_so(tmp_path):
    empty = samples.plan(CITY, [Day(None, (), 540, 540, (), ())] * 2)
    files = written(empty, CITY, tmp_path)
    assert set(files) == ALWAYS
    assert "nothing is planned" in files["html"].read_text("utf-8")


def test_plane_coordinates_are_not_taken_for_the_globe(tmp_path):
    plane = Dataset.from_distances(CITY.distance_km, lat=CITY.lat, lon=CITY.lon)
    files = written(samples.route(plane), plane, tmp_path)
    assert set(files) == ALWAYS
    assert not re.search(r"google\.com|\d km|Taxi", files["html"].read_text("utf-8"))


def test_a_thousand_places_are_all_listed_in_a_page_small_enough_to_mail(tmp_path):
    large = samples.city(samples.scattered(1000))
    page = written(samples.route(large), large, tmp_path)["html"].read_text("utf-8")
    assert page.count('class="stop"') == 1000
    assert len(page) < 2_000_000


def corners(limit):
    return st.sampled_from([-limit, 0, 1e-9, limit]) | st.floats(-limit, limit)


@settings(max_examples=25)
@given(st.lists(st.tuples(st.text(), corners(90), corners(180)), min_size=1, max_size=6))
def test_any_places_on_the_globe_are_drawn(tmp_path_factory, places):
    city = samples.city(places)
    files = written(samples.route(city), city, tmp_path_factory.mktemp("globe"))
    page = files["html"].read_text("utf-8")
    assert not re.search(r"[(\" ]-?(nan|inf)\b", page)
    for number in range(1, len(places) + 1):
        assert f'href="#stop-{number}"' in page
