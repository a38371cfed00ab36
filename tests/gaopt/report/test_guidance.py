"""What a place is, unknown fees, rests, passes, changes and alternatives reach the outputs."""

import csv
import io
import json
import re
from dataclasses import replace
from html import unescape

import gpxpy
import pytest
import vobject

from gaopt.report import notes, summary
from gaopt.report.files import render
from gaopt.report.presenter import view_of
from gaopt.report.terminal import print_view
from gaopt.report.wording import site_of, web_address
from pipelines.app.screen import plan_on_screen
from tests.gaopt.report import samples

DESCRIPTION, URL = '=1+1 <b>Tiles</b>; "jewels"', "https://www.example.org/a?b=1&c=2"
PLAN = samples.guided(DESCRIPTION, URL)
KINDS = ("html", "csv", "geojson", "gpx", "ics")


@pytest.fixture(scope="module")
def files():
    made = render(view_of(PLAN), KINDS)
    return {kind: content.decode("utf-8-sig") for kind, content in made.items()}


@pytest.fixture(params=["html", "terminal", "app"])
def text(request, files, capsys):
    if request.param == "app":
        return json.dumps(plan_on_screen(view_of(PLAN)), ensure_ascii=False)
    if request.param == "html":
        return unescape(re.sub("<[^>]*>", "", files["html"].partition("<body>")[2]))
    print_view(view_of(PLAN))
    return capsys.readouterr().out


def with_visits(plan, **fields):
    days = [
        replace(day, visits=tuple(replace(visit, **fields) for visit in day.visits))
        for day in plan.days
    ]
    return replace(plan, days=tuple(days))


def test_a_visitor_is_told_the_same_everywhere(text):
    told = [
        *("open 09:00-12:30, 14:00-18:00", "open all day", "free", "covered by Museum Pass"),
        *("in the morning, as wished", "best at sunset, which this plan could not meet"),
        *("30.00 TRY + 1 fee unknown", "before unknown costs", "Rest", "Walking"),
        f"{PLAN.days[0].walk_km:.1f} km on foot",
        "Buy it for days 1 to 2: 120.00 TRY for 2 people. It saves 35.00 TRY.",
        "Already paid, for day 2. It covers public transport.",
        *("Miniatürk moves from day 1 to day 2.", "No taxis, 38 TRY less."),
    ]
    assert [part for part in told if part not in text] == []
    assert "excluded" not in text and "wait of 20" not in text


def test_changes_come_before_the_days_and_alternatives_after(files):
    order = ("What has changed", 'id="day-1"', "Alternatives", "Day 1: Panorama 1453")
    assert re.search(".*".join(order), files["html"], re.DOTALL)


def test_an_alternative_says_how_it_differs():
    page = render(view_of(PLAN.alternatives[0]), ["html"])["html"].decode()
    assert "No taxis, 38 TRY less." in page


def test_a_description_stays_text_and_a_link_is_a_link(files):
    assert "&lt;b&gt;Tiles" in files["html"]
    assert 'a?b=1&amp;c=2" rel="noopener noreferrer">example.org</a>' in files["html"]
    event = vobject.readOne(files["ics"]).vevent_list[0]
    assert event.description.value.startswith(f"{DESCRIPTION}\n{URL}\n") and event.url.value == URL
    waypoint = gpxpy.parse(files["gpx"]).waypoints[1]
    assert waypoint.description.endswith(DESCRIPTION) and waypoint.link == URL
    row = list(csv.DictReader(io.StringIO(files["csv"])))[1]
    assert (row["description"], row["url"]) == (f"'{DESCRIPTION}", URL)


@pytest.mark.parametrize(
    ("url", "site"),
    [
        (" HTTP://example.org/a b ", "example.org"),
        ("https://museum.example@other.example/", "other.example"),
        ("javascript:alert(1)//https://example.org", ""),
        ("https://example.org/\r\nEND:VEVENT", ""),
        ("//example.org", ""),
        ("https://", ""),
    ],
)
def test_only_a_web_address_is_linked_and_it_is_named_by_its_host(url, site):
    safe = web_address(url)
    assert (site_of(safe), bool(safe), " " in safe) == (site, bool(site), False)


def test_an_unknown_fee_is_empty_in_the_exports(files):
    rows = list(csv.DictReader(io.StringIO(files["csv"])))
    assert [row["fee"] for row in rows[1:5]] == ["5.00", "0.00", "", "0.00"]
    points = json.loads(files["geojson"])["features"][1:5]
    assert [point["properties"]["fee"] for point in points] == [5, 0, None, 0]


@pytest.mark.parametrize("is_marked", [True, False], ids=["marked", "of an earlier release"])
def test_where_no_fee_is_known_only_the_totals_say_so(is_marked):
    city = PLAN.dataset if is_marked else samples.city()
    view = view_of(with_visits(samples.two_days(city), fee=0.0, fee_unknown=is_marked))
    assert summary.totals(view)["Entry fees"] == "unknown"
    assert summary.day_totals(view, view.days[0])[-1].endswith("TRY + 5 fees unknown")
    assert not re.search("free|fee", str([summary.remarks(view, stop) for stop in view.stops]))


def test_a_meals_unknown_price_is_not_0():
    trip = samples.whole_trip()
    lunch = replace(trip.days[0].meals[0], cost=0.0, fee_unknown=True, check_fee=True)
    trip = replace(trip, days=(replace(trip.days[0], meals=(lunch,)),))
    view = view_of(trip)
    assert summary.totals(view)["Meals"] == "unknown"
    assert "40 TRY + 1 meal price unknown" in summary.day_totals(view, view.days[0])
    assert "price unknown" in summary.remarks(view, view.stops[2])
    assert trip.to_frame().meal_cost.isna().all()


def test_a_rest_delays_leaving_and_is_told_in_its_visits_event(files):
    view = view_of(PLAN)
    (rest,) = PLAN.days[0].rests
    assert view.days[0].stops[-2].leave == rest.end
    events = {event.summary.value: event for event in vobject.readOne(files["ics"]).vevent_list}
    assert f"rest until {view.units.clock(rest.end)}" in events["Hagia Sophia"].description.value


def test_many_exclusions_that_differ_in_a_figure_are_one_line():
    (why,) = notes.left_out(view_of(PLAN))
    assert why.detail == "There is time, but it is not worth 20 to 120 more minutes of travel."
    assert len(notes.left_out(view_of(replace(PLAN, skipped=PLAN.skipped[:3])))) == 3
