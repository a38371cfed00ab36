"""The page in headless Chromium, with the network off."""

import io
import shutil
import subprocess
from contextlib import contextmanager
from itertools import combinations, pairwise
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from PIL import Image, ImageColor

from gaopt.report.palette import day_colour
from gaopt.report.view import Backdrop
from tests.gaopt.report import samples
from tests.gaopt.report.samples import AWKWARD, ISTANBUL, written

WIDTHS = {"small phone": 320, "phone": 390, "desktop": 1280}
# The badges and names that show on each map, with their boxes on the screen.
LABELS = """maps => maps.map(map => {
  const box = node => node.getBoundingClientRect().toJSON();
  const shown = selector => [...map.querySelectorAll(selector)].filter(node => box(node).width);
  const size = text => text.getScreenCTM().a * parseFloat(getComputedStyle(text).fontSize);
  return {
    box: box(map),
    badges: shown('.badge').map(node => (
      {...box(node.querySelector('circle')), text: node.querySelector('text').textContent})),
    names: shown('.name').map(node => (
      {...box(node), text: [...node.children].map(line => line.textContent).join(' ')})),
    smallest: Math.min(...shown('text').map(size)),
  };
})"""


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    istanbul = samples.city(estimated=True)
    names = samples.renamed(*AWKWARD, "W" * 200)
    awkward = samples.city(names, name=AWKWARD[0], attribution=["© <Surveyors>"])
    crowd = samples.city(samples.scattered(45))
    pair = samples.city([("Hotel", 41.0, 29.0), ("Park", 41.0, 29.00713)])
    streets = Backdrop(streets={"major": [[(41.0, 28.9), (41.05, 29.0)]]}, credits=("© Mappers",))
    guided = samples.guided("W" * 200, f"https://{'w' * 200}.org")
    cases = {
        "route": (samples.route(istanbul), istanbul, None),
        "plan": (samples.two_days(awkward), awkward, streets),
        "guided": (guided, guided.dataset, None),
        "crowd": (samples.route(crowd), crowd, None),
        "there and back": (samples.route(pair, [0, 1, 0]), pair, None),
    }
    return {
        name: written(result, dataset, tmp_path_factory.mktemp("page"), backdrop)
        for name, (result, dataset, backdrop) in cases.items()
    }


@pytest.fixture(scope="module")
def opened(browser, reports):
    """Opens a report on a device. Any message on the console, or any request, fails the test."""
    tabs, noise = {}, []
    for device, width in WIDTHS.items():
        touch = device != "desktop"
        tabs[device] = tab = browser.new_page(
            viewport={"width": width, "height": 800}, is_mobile=touch, has_touch=touch, offline=True
        )
        for event in ("console", "pageerror"):
            tab.on(event, lambda message: noise.append(str(message)))
        tab.on("request", lambda request: noise.append(request.url))

    @contextmanager
    def open_report(name, device="desktop"):
        noise.clear()
        address = reports[name]["html"].as_uri()
        tabs[device].goto(address)
        yield tabs[device]
        assert noise == [address]

    return open_report


def overlap(one, other):
    across = min(one["right"], other["right"]) - max(one["left"], other["left"])
    down = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
    return across > 0.5 and down > 0.5


def middle(box):
    return complex(box["left"] + box["right"], box["top"] + box["bottom"]) / 2


@pytest.mark.parametrize("device", WIDTHS)
@pytest.mark.parametrize("name", ["route", "plan", "crowd"])
def test_nothing_scrolls_sideways_and_no_labels_overlap(opened, name, device):
    with opened(name, device) as page:
        assert page.evaluate("document.documentElement.scrollWidth") <= WIDTHS[device]
        maps = page.locator("svg.map").evaluate_all(LABELS)
        marks = set(page.locator(".stop .mark").all_inner_texts())
    assert {badge["text"] for one in maps for badge in one["badges"]} == marks
    for one in maps:
        assert one["smallest"] >= 9
        for first, second in combinations(one["badges"], 2):
            assert abs(middle(first) - middle(second)) >= first["width"] - 2
        for position, text in enumerate(one["names"]):
            others = one["badges"] + one["names"][:position]
            assert not [other["text"] for other in others if overlap(text, other)], text["text"]
        for box in one["badges"] + one["names"]:
            assert one["box"]["left"] <= box["left"] and box["right"] <= one["box"]["right"]
            assert one["box"]["top"] <= box["top"] and box["bottom"] <= one["box"]["bottom"]


@pytest.mark.parametrize("device", ["phone", "desktop"])
def test_the_five_around_hagia_sophia_are_named_in_a_close_up(opened, device):
    with opened("route", device) as page:
        closest = page.locator("svg.map").evaluate_all(LABELS)[-1]
    assert {name["text"] for name in closest["names"]} == {name for name, _, _ in ISTANBUL[3:8]}


@pytest.mark.parametrize(
    ("device", "most_waypoints", "count"), [("phone", 3, 3), ("desktop", 9, 2)]
)
def test_links_cover_the_day_within_googles_limits(opened, device, most_waypoints, count):
    with opened("route", device) as page:
        links = page.locator(".links a:visible").evaluate_all("all => all.map(a => a.href)")
    parts = []
    for link in links:
        assert link.startswith("https://www.google.com/maps/dir/?api=1&") and len(link) <= 2048
        query = {key: value for key, (value,) in parse_qs(urlsplit(link).query).items()}
        points = [query["origin"], *query["waypoints"].split("|"), query["destination"]]
        parts.append([tuple(map(float, point.split(","))) for point in points])
    assert len(parts) == count and max(map(len, parts)) <= most_waypoints + 2
    legs = [leg for part in parts for leg in pairwise(part)]
    assert legs == list(pairwise(place[1:] for place in ISTANBUL))


def test_each_leg_links_to_directions_for_its_own_mode(opened):
    with opened("route") as page:
        legs = page.locator(".leg a").evaluate_all("all => all.map(a => [a.text, a.href])")
    modes = {(text, link.rpartition("travelmode=")[2]) for text, link in legs}
    assert modes == {("Taxi", "driving"), ("Walk", "walking")}


def test_a_long_description_and_link_fit_a_small_phone(opened):
    with opened("guided", "small phone") as page:
        assert page.evaluate("document.documentElement.scrollWidth") <= WIDTHS["small phone"]


def test_names_show_as_text(opened):
    with opened("plan") as page:
        assert set(AWKWARD) <= set(page.locator(".stop bdi").all_inner_texts())
        assert set(AWKWARD) <= set(page.locator(".badge title").all_text_contents())
        assert page.inner_text("h1") == AWKWARD[0]
        assert page.title().startswith(AWKWARD[0])
        assert page.locator("script, b:not(.mark)").count() == 0


def test_a_plan_tells_its_budget_reasons_assumptions_and_credits(opened):
    plan = samples.two_days(samples.city())
    with opened("plan") as page:
        text = page.inner_text("body")
        spent, whole = (
            page.locator(bar).bounding_box()["width"] for bar in (".bar .fares", ".bar")
        )
        colours = page.locator(".overview .taxi[stroke]").evaluate_all(
            "all => all.map(path => path.getAttribute('stroke'))"
        )
        assert page.locator(".overview .major").count() == 1
    assert spent / whole == pytest.approx(plan.fares / 500, abs=0.005)
    assert len(set(colours)) == 2
    assert f"{plan.budget_left:.2f} TRY left of 500.00 TRY" in text
    for part in (*plan.assumed, plan.skipped[0].detail, "Meal break", "© <Surveyors>", "© Mappers"):
        assert part in text
    assert "≈" not in text


def test_estimates_are_marked(opened):
    with opened("route") as page:
        figures = page.locator(".totals dd, .budget strong, .leg td:not(:empty)").all_inner_texts()
    assert len(figures) > 15 and all("≈" in figure for figure in figures)


@pytest.mark.parametrize("device", ["phone", "desktop"])
def test_a_walk_there_and_back_is_still_dotted(opened, device):
    with opened("there and back", device) as page:
        shot = page.locator("svg.map").screenshot()
    pixels = np.asarray(Image.open(io.BytesIO(shot)).convert("RGB"), int)
    height, width, _ = pixels.shape
    way = pixels[height // 2, width // 5 : width * 4 // 5]
    inked = np.abs(way - ImageColor.getrgb(day_colour(1))).sum(axis=1) < 250
    assert 0.3 < inked.mean() < 0.75


@pytest.mark.parametrize(("text", "kind"), [("Add to calendar", "ics"), ("Save GPX", "gpx")])
def test_the_page_hands_over_its_files(opened, reports, text, kind):
    with opened("plan") as page, page.expect_download() as saving:
        page.get_by_text(text).click()
    assert saving.value.suggested_filename == f"itinerary.{kind}"
    assert saving.value.path().read_bytes() == reports["plan"][kind].read_bytes()


def test_a_dozen_places_print_on_one_sheet(opened):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not on PATH")
    with opened("route") as page:
        pdf = page.pdf(format="A4")
    read = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True)
    text = read.stdout.decode()
    assert text.count("\f") == 1
    assert "Dolmabahçe Palace" in text and "Close-up" in text
    assert "Google Maps" not in text and "Save GPX" not in text
