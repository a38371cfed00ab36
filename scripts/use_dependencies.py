"""Real work for every dependency, in an empty folder. scripts/check-lowest runs it."""

import json
import subprocess
import threading
import zipfile
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import requests

import gaopt
import matrixbuild
from gaopt.preferences import learn
from matrixbuild.finding.towns import find_town

ROOT = Path(__file__).parent.parent
KML = """<kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<Placemark><name>West</name><Point><coordinates>11.56,48.14</coordinates></Point></Placemark>
<Placemark><name>East</name><Point><coordinates>11.59,48.14</coordinates></Point></Placemark>
</Document></kml>"""
ODS = """<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"><office:body><office:spreadsheet>
<table:table table:name="Places">{}</table:table></office:spreadsheet></office:body>
</office:document-content>"""


def run(line):
    return subprocess.check_output(line.split(), text=True)


def commands():
    for line in ("matrixbuild build", "matrixbuild calibrate", "gaopt plan", "wayfare run"):
        assert "--out" in run(f"{line} --help")
    run("wayfare new monaco --example monaco")
    run("wayfare new sights --osm raw/monaco/monaco.osm.pbf --provider mock --best 5")
    Path("page.txt").write_text("{{see|name=Tower|lat=51.5|long=-3|content=[[Tall]].}}")
    run("wayfare new guided --guide page.txt")
    assert '"GBP"' in Path("raw/guided/city.toml").read_text()
    assert find_town("Lisboa", None)[0].country == "PT"
    # OSRM has no wheels for Python 3.11.
    file = Path("raw/monaco/city.toml")
    file.write_text(file.read_text().replace('"embedded"', '"mock"'))
    run("matrixbuild build raw/monaco --formats npz,mat,xlsx,csv")
    for suffix in ("npz", "mat", "xlsx"):
        assert len(matrixbuild.load(f"processed/monaco/monaco.{suffix}")) == 16
    run("matrixbuild export processed/monaco --mode transit --depart 2027-05-17T08:00 --out hour")
    assert "Palais" in run("gaopt solve hour/monaco.npz --objective time")
    run("gaopt pareto hour/monaco.npz --only 2,3,4,5,6 --out front")
    assert "MB" in run("matrixbuild cache")


def plans():
    run("gaopt plan processed/monaco --trip raw/monaco/trips/two-days.toml --remedies 0 --out plan")
    city = matrixbuild.load("processed/monaco")
    plan = gaopt.Plan.load("plan/itinerary.json", city)
    assert "transit" in set(plan.to_frame()["mode"]) and city._repr_html_()
    suffixes = {file.suffix for file in Path("plan").iterdir()}
    assert suffixes >= {".html", ".png", ".ics", ".gpx", ".geojson", ".csv"}, suffixes
    assert "20270516T" in next(Path("plan").glob("*.ics")).read_text()


def proofs():
    points = np.random.default_rng(0).random((80, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    assert gaopt.solve(distances, round_trip=True, prove=True).optimal


def place_lists():
    Path("places.kml").write_text(KML)
    assert matrixbuild.build("places.kml").names == ("West", "East")

    Path("places.csv").write_text("name,lat,lon\n港の灯台,34.39,133.2", "cp932")
    refusal = subprocess.run(["matrixbuild", "build", "places.csv"], capture_output=True).stderr
    assert b"cp932" in refusal, refusal

    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = [("name", "lat", "lon"), ("West", 48.14, 11.56), ("East", 48.14, 11.59)]
    cells = ("".join(map(cell.format, row)) for row in rows)
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in cells)
    with zipfile.ZipFile("places.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr("content.xml", ODS.format(table))
    assert matrixbuild.build("places.ods").names == ("West", "East")


def holidays():
    """Epiphany is a holiday in Munich, but not in Berlin."""
    for lat, lon, visits in [(48.14, 11.57, 1), (52.52, 13.40, 2)]:
        hours = ["Mo-Su 09:00-18:00", "Mo-Su 09:00-18:00; PH off"]
        places = {"name": ["Park", "Museum"], "lat": lat, "lon": [lon, lon + 0.002]}
        pd.DataFrame(places).assign(opening_hours=hours).to_excel("places.xlsx", index=False)
        plan = gaopt.plan(matrixbuild.build("places.xlsx"), date="2027-01-06")
        assert len(plan.days[0].visits) == visits


class Services(BaseHTTPRequestHandler):
    """Stands in for Nominatim and OSRM, and fails the first request so that it is tried again."""

    failed = False

    def do_GET(self):
        point = {"location": [7.42, 43.73], "distance": 1}
        if "/search" in self.path:
            answer = [{"lat": "43.731", "lon": "7.421", "display_name": "Palace"}]
        else:
            metres, seconds = [[0, 2000], [2000, 0]], [[0, 240], [240, 0]]
            answer = {"code": "Ok", "distances": metres, "durations": seconds}
            answer |= {"sources": [point] * 2, "destinations": [point] * 2}
        self.send_response(200 if Services.failed else 503)
        Services.failed = True
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())


def services():
    with ThreadingHTTPServer(("127.0.0.1", 0), Services) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        places = [{"name": "Casino", "lat": 43.739, "lon": 7.428}, {"name": "Palace"}]
        geocoding = {"geocoder": "nominatim", "url": url, "near": (43.73, 7.42)}
        city = matrixbuild.build(places, provider="osrm", url=url, foot=False, geocoding=geocoding)
        server.shutdown()
    assert city.lat[1] == 43.731 and city.drive_km[0, 1] == 2


def fitting():
    random = np.random.default_rng(0)
    ends = random.uniform(-0.02, 0.02, (200, 4)) + np.tile([38.73, -9.15], 2)
    rides = pd.DataFrame(ends, columns=["from_lat", "from_lon", "to_lat", "to_lon"])
    rides["start"] = pd.date_range("2027-03-01", periods=200, freq="3h", tz="UTC")
    rides["minutes"] = 4 + 300 * np.hypot(*(ends[:, :2] - ends[:, 2:]).T)
    rides["fare"] = 3 + rides["minutes"].round()
    fit = matrixbuild.calibrate(rides, provider="mock", currency="EUR", out="traffic.json")
    assert fit.errors.calibrated_min < fit.errors.free_flow_min
    learn(ROOT / "examples/ratings/synthetic.csv", "rating").plot(Path("effects.png"))


def networks():
    places = pd.read_csv("raw/monaco/places.csv")
    shapes = geopandas.points_from_xy(places["lon"], places["lat"], crs=4326).to_crs(2154)
    geopandas.GeoDataFrame(places[["id"]], geometry=shapes.buffer(20)).to_file("cells.gpkg")
    network = matrixbuild.Network(osm="raw/monaco/monaco.osm.pbf", gtfs="raw/monaco/timetable")
    morning = {"depart": "2027-05-17 08:00", "window_min": 10}
    times = pd.read_parquet(network.travel_times("cells.gpkg", out="times.parquet", **morning))
    assert times["travel_time"].count() > 200 and times.attrs["made_from"]
    assert (
        "<img" in network.access("cells.gpkg", within_min=9, out="a.gpkg", **morning)._repr_html_()
    )
    assert "<img" in network.isochrones(places[:1], minutes=[5, 10], **morning)._repr_html_()


@contextmanager
def serving():
    command = ["wayfare", "serve", "raw/monaco", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()


def app():
    with serving() as url:
        for path in ("", "leaflet/leaflet.js", "page/start", "page/cities/monaco/basemap"):
            requests.get(url + path).raise_for_status()
        draft = {"keys": {"day_end": "13:00", "remedies": 0, "places": [{"name": "2", "fee": 1}]}}
        made = requests.post(url + "page/cities/monaco/plan?search=kept", json=draft).json()
        saving = draft | {"name": "morning", "plan": made["plan"], "version": made["version"]}
        requests.post(url + "page/cities/monaco/save", json=saving).raise_for_status()
        assert requests.post(url + "api/cities/monaco/plan", json=[1]).status_code == 422
    assert "13:00" in Path("raw/monaco/trips/morning.toml").read_text()


if __name__ == "__main__":
    for work in (commands, place_lists, holidays, services, fitting, proofs, plans, networks, app):
        print(work.__name__, flush=True)
        work()
