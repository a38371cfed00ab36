import shutil
import threading
from urllib.parse import urlsplit

import pytest

from pipelines.app.listening import Listener
from pipelines.app.options import Options
from tests.pipelines.app.tabs import Tab
from tests.support import ROOT

# A synthetic town, on which a plan takes a moment. Its legs are estimated from straight lines.
PLACES = """name,lat,lon,category,visit_min,score,fee,opening_hours,outdoor,description
Station Hotel,48.200,16.370,hotel,,,,,,
Old Castle,48.206,16.366,castle,90,10,12,09:00-18:00,no,The seat of the dukes.
Art Museum,48.204,16.361,museum,90,9,10,10:00-18:00,no,
Toy Museum,48.197,16.364,museum,60,7,6,10:00-17:00,no,
Rose Garden,48.208,16.374,park,45,7,0,07:00-20:00,yes,
Clock Tower,48.202,16.377,tower,30,6,4,09:00-18:00,no,
Far Abbey,48.230,16.330,worship,120,3,5,09:00-17:00,no,
Blue Bistro,48.203,16.368,restaurant,,,15,11:00-23:00,,
Dear Diner,48.213,16.385,restaurant,,,30,11:00-23:00,,
"""
CITY = 'name = "Smalltown"\n[tariff]\ncurrency = "EUR"\nopening = 4\nper_km = 2\n'
TRIP = """# With Gran
days = 2  # or three
date = 2027-05-18
day_end = "16:00"
meal = "12:00-14:30"
remedies = 1
on_time = 0.5
"""


class App:
    """The app in a folder of its own, with one city. It starts again on the same port."""

    def __init__(self, root, city, trip):
        self.root, self.folder = root, root / "raw" / city
        self.trip = self.folder / "trips" / f"{trip}.toml"
        self.dataset = root / "processed" / city / f"{city}.npz"
        self.url = None

    def start(self, **options):
        self._listener = Listener(Options(**options), urlsplit(self.url or "").port or 0)
        self.url = self._listener.url
        self._thread = threading.Thread(target=self._listener.serve)
        self._thread.start()

    def stop(self):
        with self._listener:
            self._listener.stop()
            self._thread.join()

    def files(self, folder="raw"):
        found = (self.root / folder).rglob("*")
        return {file: file.is_file() and file.read_bytes() for file in found}


def running(app, monkeypatch):
    monkeypatch.chdir(app.root)
    app.start()
    yield app
    app.stop()


@pytest.fixture
def monaco(tmp_path, monkeypatch):
    pytest.importorskip("osrm")
    app = App(tmp_path, "monaco", "two-days")
    shutil.copytree(ROOT / "raw" / "monaco", app.folder)
    # Under a budget, finding the remedies takes most of a plan's time.
    app.trip.write_text(app.trip.read_text().replace("budget = 170", "remedies = 1"))
    yield from running(app, monkeypatch)


@pytest.fixture
def town(tmp_path, monkeypatch):
    app = App(tmp_path, "town", "spring")
    app.trip.parent.mkdir(parents=True)
    (app.folder / "places.csv").write_text(PLACES)
    (app.folder / "city.toml").write_text(CITY)
    app.trip.write_text(TRIP)
    yield from running(app, monkeypatch)


@pytest.fixture(params=[390, 1200])
def width(request):
    return request.param


@pytest.fixture(scope="module")
def window(browser):
    """Its pages serve one test after another, since starting one costs more than most tests."""
    context = browser.new_context()
    context.on("dialog", lambda leaving: leaving.accept())
    yield context
    context.close()


@pytest.fixture
def open_tab(window):
    """Each test also fails on an error in the console, or a request to another server."""
    tabs = []

    def opened(app, width, address=""):
        page = window.pages[len(tabs)] if len(tabs) < len(window.pages) else window.new_page()
        tabs.append(Tab(page, app.url, width))
        tabs[-1].open(address)
        return tabs[-1]

    yield opened
    for tab in tabs:
        tab.leave()
    assert [fault for tab in tabs for fault in tab.faults] == []


@pytest.fixture
def tab(town, open_tab, width):
    return open_tab(town, width)
