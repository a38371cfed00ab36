"""Access and isochrones, against the table of times and streets that can be measured by eye."""

import base64
import io
import re

import geopandas
import numpy as np
import pytest
import shapely
from PIL import Image

from matrixbuild import InputError, Network, WayfareWarning
from tests.matrixbuild.modes.transit.feeds import rows
from tests.matrixbuild.network.cities import MORNING, NINE, points, scattered, square, street
from tests.matrixbuild.streets.towns import Town, lat_lon

pytestmark = pytest.mark.filterwarnings("ignore:cut off")
# Each is a walk of 6 minutes further.
SCHOOLS = points(near=500, next=1000, far=1500).assign(places=[100, 20, 3])


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        ({"within_min": 12.01}, 120),
        ({"within_min": 5}, 0),
        ({"within_min": 6, "decay": "linear"}, 50),
        ({"within_min": 6, "decay": "exponential"}, 50 + 5 + 3 / 8),
        ({"within_min": 6, "decay": "gaussian"}, 50 + 20 / 16 + 3 / 512),
        ({"within_min": 20, "weight": None}, 3),
    ],
)
def test_a_cut_off_or_a_decay_sums_the_weights(tmp_path, asked, expected):
    frame = street(tmp_path).access(points(a=0), SCHOOLS, **{"weight": "places"} | asked)
    assert list(frame) == ["from_id", "access", "nearest_min"]
    assert frame.iloc[0].tolist() == pytest.approx(["a", expected, 6], abs=0.01)


def test_access_follows_the_table_of_times(monaco):
    cells, jobs = scattered(30), scattered(20, seed=1).assign(jobs=range(20))
    asked = {"depart": MORNING, "window_min": 20}
    times = square(monaco.travel_times(cells, jobs, percentiles=80, **asked), "travel_time_p80")
    frame = monaco.access(cells, jobs, weight="jobs", within_min=15, percentile=80, **asked)
    assert frame["access"].tolist() == ((times <= 15) @ np.arange(20)).tolist()
    np.testing.assert_allclose(frame["nearest_min"], np.fmin.reduce(times[:, 1:], axis=1))


@pytest.mark.parametrize(
    ("when", "access", "nearest_min"),
    [
        ({"depart": NINE}, 20, 12),
        ({"arrive": "2026-03-10 09:05"}, 103, 6),
        ({"depart": "2026-03-11 09:00"}, 23, 12),
        # The near one is open for those who leave in the first 10 of these minutes.
        ({"depart": "2026-03-10 08:50", "window_min": 15}, 103, 6),
        ({"depart": "2026-03-10 08:50", "window_min": 15, "percentile": 90}, 0, np.nan),
        ({"depart": "2026-03-10 23:55"}, 20, 12),
    ],
)
def test_only_what_is_open_on_arrival_counts(tmp_path, when, access, nearest_min):
    hours = ["Mo-Fr 08:00-09:06", "09:10-01:00", "Tu 08:00-09:18; We 09:00-12:00"]
    schools = SCHOOLS.assign(opening_hours=hours)
    asked = {"weight": "places", "within_min": 30, "open_on_arrival": True}
    frame = street(tmp_path).access(points(a=-1), schools, **asked, **when)
    assert frame.iloc[0, 1:].tolist() == pytest.approx([access, nearest_min], abs=0.1, nan_ok=True)


def test_unknown_hours_count_as_open_and_are_told(tmp_path):
    schools = SCHOOLS.assign(opening_hours=["Su 10:00-12:00", None, "ask the head"])
    with pytest.warns(WayfareWarning, match="hours of 2 destinations are unknown.*row 3"):
        frame = street(tmp_path).access(
            points(a=0), schools, weight="places", within_min=30, open_on_arrival=True, depart=NINE
        )
    assert frame["access"].item() == 23


@pytest.mark.parametrize(("max_fare", "minutes"), [(9, 10), (4, 20), (2, 40), (1, 108)])
def test_within_a_fare_one_takes_the_quickest_way_that_it_pays_for(tmp_path, max_fare, minutes):
    trips = {"express": "A 09:01, D 09:10", "x": "A 09:01, B 09:05", "y": "B 09:10, D 09:20"}
    fares = {
        "fare_attributes": rows(
            "fare_id,price,currency_type,payment_method,transfers / dear,9,EUR,0,0 / bus,2,EUR,0,0"
        ),
        "fare_rules": rows("fare_id,route_id / dear,express / bus,x / bus,y / bus,slow"),
    }
    network = street(tmp_path, trips | {"slow": "A 09:01, D 09:40"}, **fares)
    frame = network.access(
        points(a=0), points(d=9000), within_min=30, max_fare=max_fare, depart=NINE
    )
    assert frame.iloc[0, 1:].tolist() == pytest.approx([int(minutes <= 30), minutes], abs=0.01)
    assert frame.attrs["currency"] == "EUR"


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"within_min": None}, "`within_min`"),
        ({"within_min": 130}, "above `max_min`"),
        ({"weight": "plaices"}, "no column is named 'plaices'; did you mean 'places'"),
        ({"weight": "id"}, "row 1, column 'id': 'near' is not a number"),
        ({"weight": "gap"}, "row 2, column 'gap': the cell is empty"),
        ({"weight": "debt"}, r"row 3 \(id far\): it is below 0"),
        ({"open_on_arrival": True}, "no column is named opening_hours"),
        ({"max_fare": 3}, "fares are unknown; `transit_fare`"),
    ],
)
def test_a_wrong_question_is_refused(tmp_path, asked, words):
    schools = SCHOOLS.assign(gap=[1, np.nan, 1], debt=[1, 1, -1])
    network = street(tmp_path, {"bus": "A 09:05, B 09:10"})
    with pytest.raises(InputError, match=words):
        network.access(points(a=0), schools, **{"within_min": 30, "depart": NINE} | asked)


def holds(area, *spot):
    return area.contains(shapely.Point(*lat_lon(spot)[::-1]))


def test_an_isochrone_follows_the_streets(tmp_path):
    town = Town(tmp_path)
    town.street((0, 0), (1000, 0), (1000, 300), (0, 300))
    frame = Network(osm=town.write()).isochrones(points(a=0), minutes=[24, 6])
    assert frame["minutes"].tolist() == [6, 24] and frame.crs == "EPSG:4326"
    short, long = frame.geometry
    assert holds(short, 470, 0) and holds(short, 200, 40) and not holds(short, 530, 0)
    assert not holds(short, 0, 300) and not holds(long, 500, 150)
    assert holds(long, 330, 300) and not holds(long, 270, 300)
    assert long.buffer(1e-9).contains(short)


def test_an_isochrone_keeps_to_its_bank_of_a_river(tmp_path):
    town = Town(tmp_path)
    town.street((0, 0), (3000, 0), (3000, 70), (0, 70))
    town.way((-500, 35), (2900, 35), waterway="river")
    area = Network(osm=town.write()).isochrones(points(a=0), minutes=10).geometry[0]
    assert holds(area, 300, -70) and not holds(area, 300, 70)


def test_an_isochrone_at_the_edge_of_the_extract_gets_a_warning(tmp_path, recwarn):
    street(tmp_path)
    file, corners = tmp_path / "town.osm", (*lat_lon((0, -500)), *lat_lon((4000, 500)))
    bounds = '<bounds minlat="{}" minlon="{}" maxlat="{}" maxlon="{}"/>'.format(*corners)
    file.write_text(file.read_text().replace("\n", bounds, 1))
    network = Network(osm=file)
    network.isochrones(points(a=3000), minutes=5, out=tmp_path / "areas.gpkg")
    assert not recwarn and geopandas.read_file(tmp_path / "areas.gpkg")["minutes"].tolist() == [5]
    with pytest.warns(WayfareWarning, match="reaches the edge of the map"):
        network.isochrones(points(a=3000), minutes=15)
    assert network.isochrones(points(a=3000), minutes=2, mode="bicycle").is_empty.all()


def test_an_isochrone_has_an_island_round_a_stop(tmp_path):
    network = street(tmp_path, {"bus": "A 09:02, C 09:10"})
    area = network.isochrones(points(a=0), minutes=16, depart=NINE).geometry[0]
    reached = [holds(area, east, 0) for east in (1300, 1400, 5450, 5550, 6450, 6550)]
    assert reached == [True, False, False, True, True, False] and len(area.geoms) == 2


def test_isochrones_agree_with_the_table_in_the_origins_crs(monaco, sights):
    shapes = geopandas.points_from_xy(sights["lon"], sights["lat"], crs=4326)
    origins = geopandas.GeoDataFrame(sights[["id"]], geometry=shapes).to_crs(2154)[:2]
    asked, probes = {"depart": MORNING, "window_min": 10}, scattered(300)
    frame = monaco.isochrones(origins, minutes=12, **asked)
    assert frame.crs == origins.crs and frame.is_valid.all()
    for area, times in zip(
        frame.to_crs(4326).geometry,
        square(monaco.travel_times(origins, probes, **asked)),
        strict=True,
    ):
        is_inside = shapely.contains_xy(area, probes["lon"], probes["lat"])
        assert is_inside[times < 11].mean() > 0.95 and is_inside[times > 14].mean() < 0.05


def test_they_draw_themselves_and_text_stays_text(tmp_path):
    network, cells = street(tmp_path), points(**{"<script>": 0, "b": 2000})
    schools = SCHOOLS.rename(columns={"places": r"$\bad{"})
    access = network.access(cells, schools, weight=r"$\bad{", within_min=10)
    for frame in (access, network.isochrones(cells, minutes=[5, 10])):
        page = frame._repr_html_()
        picture = Image.open(io.BytesIO(base64.b64decode(re.search('base64,([^"]+)', page)[1])))
        red, green, blue = np.asarray(picture.convert("RGB")).T
        assert ((red > 200) & (green > 200) & (blue < 120)).any(), "the yellow of the best"
        assert "&lt;script&gt;" in page and "<script>" not in page
        assert "<img" not in frame[:1]._repr_html_()
