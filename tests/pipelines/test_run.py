import json
import os
import shutil
from collections import Counter
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from zipfile import ZipFile

import pytest
import responses

from pipelines.run.city import CityJob, build_matrices
from tests.matrixbuild.roads import canned
from tests.matrixbuild.roads.places import monaco_points, write_list
from tests.pipelines.cities import statuses, write_city
from tests.support import ROOT, invoke, run


def test_fifty_cities_with_one_broken(tmp_path):
    cities = [write_city(tmp_path / "raw" / f"c{seed:02}", 8, seed) for seed in range(50)]
    places = cities[17] / "places.csv"
    whole = places.read_text()
    places.write_text(whole + "Nowhere,41.05,east\n")

    first = run("wayfare", "run", *cities, "--outputs", "json", cwd=tmp_path)
    assert first.returncode == 2
    assert "49 done, 0 current, 1 failed" in first.stdout
    assert "c17" in first.stderr and "row 10" in first.stderr
    pages = {page: page.stat().st_mtime_ns for page in tmp_path.glob("processed/*/itinerary.json")}
    assert len(pages) == 49

    places.write_text(whole)
    second = run("wayfare", "run", *cities, "--outputs", "json", "--json", cwd=tmp_path)
    assert second.returncode == 0
    assert Counter(statuses(second).values()) == {"current": 49, "done": 1}
    assert statuses(second)["c17"] == "done"
    assert pages == {page: page.stat().st_mtime_ns for page in pages}


def test_only_what_is_stale_is_redone(tmp_path):
    city = write_city(tmp_path / "town", trip="start = 2")
    out = tmp_path / "processed" / "town"

    def redone():
        files = [out / "town.npz", out / "itinerary.json"]
        before = [file.exists() and file.stat().st_mtime_ns for file in files]
        assert invoke("wayfare", "run", city, cwd=tmp_path).returncode == 0
        return [file.stat().st_mtime_ns != then for file, then in zip(files, before, strict=True)]

    assert redone() == [True, True]
    assert redone() == [False, False]
    (city / "trip.toml").write_text("start = 3")
    assert redone() == [False, True]
    invoke("gaopt", "solve", out / "town.npz", "--start", 5)
    assert redone() == [False, True]
    assert json.loads((out / "itinerary.json").read_text())["route"][0] == "3"
    (city / "city.toml").write_text("[tariff]\nper_km = 20")
    assert redone() == [True, True]


def is_rebuilt(city, **routing):
    return not build_matrices(CityJob(city, city.parent / "out", routing)).current


def test_a_deleted_export_and_refresh_each_rebuild(tmp_path):
    city = write_city(tmp_path / "town")
    assert [is_rebuilt(city), is_rebuilt(city)] == [True, False]
    (tmp_path / "out" / "town" / "town.xlsx").unlink()
    assert [is_rebuilt(city), is_rebuilt(city)] == [True, False]
    flags = "--matrices-only", "--out", tmp_path / "out", "--json", "--refresh"
    assert statuses(invoke("wayfare", "run", city, *flags)) == {"town": "done"}


def test_a_build_with_a_failed_cell_is_never_current(tmp_path, monkeypatch):
    monkeypatch.setenv("BING_MAPS_KEY", canned.KEY)
    points = monaco_points(4)
    roads = {"provider": "bing", "url": canned.URL, "cache_dir": tmp_path / "cache"}
    job = CityJob(write_list(tmp_path, points), tmp_path / "out", roads)
    with responses.RequestsMock() as mocked:
        bing = canned.Bing(mocked)
        bing.failing = lambda *ends: ends == (points[0], points[1])
        assert not build_matrices(job).current
        bing.failing = lambda *ends: False
        assert [build_matrices(job).current for _ in range(2)] == [False, True]


def test_a_changed_feed_or_date_of_travel_rebuilds(tmp_path):
    city = shutil.copytree(ROOT / "raw" / "monaco", tmp_path / "monaco")
    (city / "city.toml").write_text('[transit]\nfeeds = ["timetable"]')
    rebuilt = partial(is_rebuilt, city)
    assert [rebuilt(), rebuilt()] == [True, False]
    with (city / "timetable" / "stops.txt").open("a") as stops:
        stops.write("\n")
    assert [rebuilt(), rebuilt()] == [True, False]
    (city / "trips" / "later.toml").write_text("days = 1\ndate = 2027-06-01")
    assert [rebuilt(), rebuilt()] == [True, False]


def test_a_feed_that_changed_behind_its_url_rebuilds(tmp_path):
    feed = shutil.copytree(ROOT / "raw" / "monaco" / "timetable", tmp_path / "feed")
    archive = Path(shutil.make_archive(tmp_path / "feed", "zip", feed))
    city = shutil.copytree(ROOT / "raw" / "monaco", tmp_path / "monaco")
    with serving(tmp_path) as url:
        (city / "city.toml").write_text(f'[transit]\nfeeds = ["{url}/feed.zip"]')
        assert [is_rebuilt(city), is_rebuilt(city)] == [True, False]
        with ZipFile(archive, "a") as opened:
            opened.writestr("README", "A new edition")
        os.utime(archive, (0, archive.stat().st_mtime + 60))
        assert is_rebuilt(city)
    assert not is_rebuilt(city, offline=True)


@contextmanager
def serving(folder):
    handler = partial(SimpleHTTPRequestHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_an_impossible_trip_fails_alone(tmp_path):
    city = write_city(tmp_path / "town", trip="budget = 1")
    (city / "trips").mkdir()
    (city / "trips" / "rich.toml").write_text("budget = 9000")
    done = invoke("wayfare", "run", city, cwd=tmp_path)
    assert done.returncode == 3
    assert (tmp_path / "processed" / "town" / "rich" / "itinerary.html").exists()


def test_each_warning_is_given_once_whatever_is_reused(tmp_path):
    trip = "days = 1\ndate = 2027-05-14\nchildren = [4]\nparty = 1\n"
    city = write_city(tmp_path / "town", trip=trip)
    (city / "places.csv").write_text("name,lat,lon,fee\nA,41,29,5\nB,41.001,29,ask Bob\n")
    (city / "trips").mkdir()
    second = city / "trips" / "second.toml"
    second.write_text(trip)
    for change in ("", 'earlier = "../../processed/town/itinerary.json"', ""):
        second.write_text(second.read_text() + change)
        shown = invoke("wayfare", "run", city, "--outputs", "json", cwd=tmp_path).stderr
        assert [shown.count(text) for text in ("cannot be read are", "row 3", "no adult")] == [
            1
        ] * 3
    plan = json.loads((tmp_path / "processed/town/second/itinerary.json").read_text())
    assert plan["trip_id"] == "trips/second" and "row 3" in "".join(plan["warnings"])


def test_cities_of_one_name_are_refused(tmp_path):
    twins = [write_city(tmp_path / parent / "town") for parent in "ab"]
    done = invoke("wayfare", "run", *twins, cwd=tmp_path)
    assert (done.returncode, "same name" in done.stderr) == (2, True)


def test_monaco_pages_follow_the_roads(tmp_path):
    pytest.importorskip("osrm")
    shutil.copytree(ROOT / "raw" / "monaco", tmp_path / "monaco")
    assert invoke("wayfare", "run", "monaco", cwd=tmp_path).returncode == 0
    out = tmp_path / "processed" / "monaco"
    assert len(json.loads((out / "two-days" / "itinerary.json").read_text())["days"]) == 2
    for folder in (out, out / "two-days"):
        features = json.loads((folder / "itinerary.geojson").read_text())["features"]
        lines = [f["geometry"] for f in features if f["geometry"]["type"] == "LineString"]
        assert sum(len(line["coordinates"]) for line in lines) > 10 * len(lines) > 0


def test_the_summary_says_what_a_plans_cost_leaves_out(tmp_path):
    city = write_city(tmp_path / "town", count=2, trip="days = 1\nhotel = 1")
    (city / "city.toml").write_text('currency = "GBP"')
    shown = invoke("wayfare", "run", city, "--outputs", "json", cwd=tmp_path).stdout
    assert " km, 2 fares and 1 fee unknown, 1-day plan" in shown
