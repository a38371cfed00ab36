"""The app's routes, as a script calls them."""

import json
import re
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
import requests

import gaopt
from pipelines.app.guard import MAX_BODY
from tests.support import command_line, run

DATASET = "processed/monaco/monaco.npz"


@pytest.fixture
def app(monaco):
    return monaco


def post(app, path, body, **options):
    return requests.post(app.url + path, json=body, timeout=120, **options)


def timeless(plan):
    return json.loads(json.dumps(plan | {"seconds": 0}))


def test_twenty_requests_at_once_each_get_what_the_command_prints(app):
    assert [city["name"] for city in requests.get(app.url + "api/cities").json()] == ["monaco"]
    trips = [{"day_end": f"{13 + n // 4}:{n % 4 * 15:02}", "party": n + 1} for n in range(20)]
    trips = [trip | {"skip": [str(place) for place in range(6, 17)]} for trip in trips]
    with ThreadPoolExecutor(20) as pool:
        answers = list(pool.map(lambda trip: post(app, "api/cities/monaco/plan", trip), trips))
    for trip, answer in zip(trips, answers, strict=True):
        assert timeless(answer.json()) == timeless(gaopt.plan(DATASET, trip=trip).to_dict())

    flags = ["--day-end", "13:00", "--party", "1", *(f"--skip={n}" for n in trips[0]["skip"])]
    printed = json.loads(run("gaopt", "plan", DATASET, *flags, "--json").stdout)
    assert timeless(answers[0].json()) == timeless(printed)


def test_bad_settings_name_their_key_and_no_request_names_a_file(app):
    for keys, key in [
        ({"days": 0}, "days"),
        ({"dayz": 2}, "dayz"),
        ({"hotel": "Nowhere Inn"}, "hotel"),
        ({"day_end": "noonish"}, "day_end"),
        ({"date": "2040-02-30"}, "date"),
        ({"earlier": "raw/monaco/places.csv"}, "earlier"),
        ({"preferences": "raw/monaco/places.csv"}, "preferences"),
        ({"preferences": {"model": "raw/monaco/places.csv"}}, "preferences"),
    ]:
        answer = post(app, "api/cities/monaco/plan", keys)
        assert (answer.status_code, answer.json()["key"]) == (422, key), answer.text
    assert post(app, "api/cities/monaco/plan", [1]).status_code == 422
    assert post(app, "api/cities/monako/plan", {}).status_code == 404
    impossible = {"must_see": ["2"], "budget": 1}
    assert post(app, "api/cities/monaco/plan", impossible).status_code == 409


def test_oversized_trips_are_refused_in_a_few_words(app):
    for keys, cause in [
        ({f"key{at}": 1 for at in range(20_000)}, "unknown key 'key0'"),
        ({"k" * 100_000: 1}, "unknown key 'kkk"),
        ({"passes": [{}] * 20_000}, "name: Field required"),
        ({"passes": "{" + "a." * 20_000 + "a=1}"}, "too many parts"),
        ({"modes": "x," * 20_000}, "limit of 10,000"),
        ({"hotel": "x" * 2_000_000}, "limit of 1 MB"),
    ]:
        answer = post(app, "api/cities/monaco/plan", keys)
        assert answer.status_code == 422 and cause in answer.json()["detail"]
        assert len(answer.text) < 2000
    answer = post(
        app, "page/cities/monaco/plan?search=better", {"keys": {"hotel": "x" * 2_000_000}}
    )
    assert answer.json()["refusal"]["message"] == "The trip is 2 MB, above the limit of 1 MB."


def test_other_sites_and_large_bodies_are_refused(app):
    def status(path="api/cities", **headers):
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        return requests.get(app.url + path, headers=named).status_code

    assert status(Origin=app.url.rstrip("/")) == 200
    assert status(Host="wayfare.example") == 400
    assert status(Origin="https://wayfare.example") == status(Origin="null") == 403
    assert status(Sec_Fetch_Site="cross-site") == 403
    assert status("leaflet/%2e%2e/__init__.py") == 404
    chunks = (b" " * 2**20 for _ in range(MAX_BODY // 2**20 + 1))
    assert (
        requests.post(
            f"{app.url}page/uploads/{'0' * 32}?filename=a&offset=0", data=chunks
        ).status_code
        == 413
    )


def test_a_newer_change_cancels_the_running_search(app, monkeypatch):
    began, plan = threading.Event(), gaopt.plan

    def endless_for_three(dataset, trip, cancel, **settings):
        if trip.get("party") == 3:
            began.set()
            assert cancel.wait(60)
        return plan(dataset, trip=trip, cancel=cancel, **settings)

    def change(turn, party):
        draft = {"keys": {"party": party, "day_end": "13:00"}}
        return post(
            app, "page/cities/monaco/plan?search=better", draft, params={"tab": "a", "turn": turn}
        ).json()

    monkeypatch.setattr(gaopt, "plan", endless_for_three)
    with ThreadPoolExecutor() as pool:
        older = pool.submit(change, 1, 3)
        assert began.wait(60)
        assert change(2, 4)["plan"]["party"] == 4
        assert "newer change" in older.result()["refusal"]["message"]


def test_no_request_searches_beyond_the_apps_limit(app, monkeypatch):
    plan = gaopt.plan

    def telling(dataset, at_most_s, **settings):
        return replace(plan(dataset, at_most_s=0.01, **settings), seconds=at_most_s)

    monkeypatch.setattr(gaopt, "plan", telling)
    assert post(app, "api/cities/monaco/plan", {"time_limit": 1e6}).json()["seconds"] == 10


@pytest.mark.parametrize("changed", ["trips/spring.toml", "places.csv"])
def test_a_file_that_changed_meanwhile_is_never_overwritten_or_ignored(town, changed):
    [trip] = requests.get(town.url + "page/cities/town").json()["trips"]
    draft = {"keys": trip["keys"], "opened": trip["name"]}
    answer = post(town, "page/cities/town/plan?search=saved", draft).json()
    draft |= {"plan": answer["plan"], "version": answer["version"], "trip_version": trip["version"]}
    with (town.folder / changed).open("a") as file:
        file.write("\n")
    before = town.files()
    for name, cause in [(trip["name"], "changed"), ("../../escape", "letters")]:
        answer = post(town, "page/cities/town/save", draft | {"name": name}).json()
        assert cause in answer["refusal"]["message"]
    assert town.files() == before


def test_a_new_city_names_no_path_and_no_url_and_its_files_come_in_pieces(town):
    token, listed = "a" * 32, (town.folder / "places.csv").read_bytes()
    for offset in (0, 100):
        query = {"filename": "../../escape.csv", "offset": offset}
        piece = listed[offset:] if offset else listed[:100]
        requests.post(f"{town.url}page/uploads/{token}", piece, params=query)
    assert post(town, "page/preview", {"places": token}).json()["count"] == 9
    form = {"name": "Other", "streets": "none", "places": token}
    for wrong in (
        {"places": str(town.folder / "places.csv")},
        {"feeds": [f"{town.url}feed.zip"]},
        {"streets": "file", "extract": f"{town.url}map.osm.pbf"},
        {"guide": f"{town.url}guide"},
        {"extract_index": f"{town.url}index.json"},
    ):
        assert "refusal" in post(town, "page/cities", form | wrong).json(), wrong
    assert not list(town.root.rglob("escape*"))
    assert post(town, "page/cities", form).json()["name"] == "other"


def test_a_download_is_a_later_revision_of_the_opened_trip(app):
    keys = {"date": "2027-05-17", "only": ["2"], "modes": "taxi", "remedies": 0}

    def download(opened, **changes):
        draft = {"keys": keys | changes, "opened": opened}
        answer = post(app, "page/cities/monaco/plan?search=kept", draft).json()
        draft |= {"plan": answer["plan"], "version": answer["version"]}
        return post(app, "page/cities/monaco/download/ics", draft).text

    texts = [download("two-days"), download("two-days", day_start="11:00"), download(None)]
    uids = [set(re.findall("UID:.*", text)) for text in texts]
    assert uids[0] == uids[1] and uids[0].isdisjoint(uids[2])
    first, second = (int(re.search(r"SEQUENCE:(\d+)", text)[1]) for text in texts[:2])
    assert first < second


def test_the_command_serves_the_examples_until_ctrl_c(tmp_path):
    command = command_line("wayfare", "serve", "--port", "0")
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = server.stdout.readline().split()[-1]
            assert url.startswith("http://127.0.0.1:")
            assert "istanbul" in [city["name"] for city in requests.get(url + "api/cities").json()]
        finally:
            server.send_signal(signal.SIGINT)
    assert server.returncode == 0 and not list(tmp_path.iterdir())


def test_without_the_extra_the_command_says_what_to_install():
    code = "import sys; sys.modules['fastapi'] = None; from pipelines.cli import app; app()"
    done = subprocess.run([sys.executable, "-c", code, "serve"], capture_output=True, text=True)
    assert done.returncode == 2 and "wayfare[app]" in done.stderr


def test_a_far_better_plan_replaces_the_one_on_screen_until_the_trip_has_begun(app):
    def planned(keys, plan=None, before=None):
        keys = {"only": "2,3,4,15", "day_end": "14:00", **keys}
        draft = {"keys": keys, "plan": plan, "before": before}
        return post(app, "page/cities/monaco/plan?search=better", draft).json()["plan"]

    def sights(plan):
        return {visit["id"] for visit in plan["days"][0]["visits"]}

    best = planned({})
    poor = planned({"skip": "3,4"})
    assert sights(poor) - sights(best)
    assert sights(planned({}, poor)) == sights(best)
    kept = post(app, "page/cities/monaco/plan?search=kept", {"keys": best["trip"], "plan": poor})
    poor = kept.json()["plan"]
    assert sights(planned({"party": 3}, poor, poor)) == sights(poor) != sights(best)
    assert sights(planned({"now": "09:00"}, poor)) >= sights(poor)
