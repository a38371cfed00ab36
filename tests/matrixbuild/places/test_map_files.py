import json

import pytest

from matrixbuild.places.reading import read_places
from tests.matrixbuild.places.samples import PLACES, found, geojson, gpx, kml
from tests.matrixbuild.tables.files import refusal, write, zipped

RING = [[29, 41], [29.5, 41], [29.5, 41.25], [29, 41]]
KML_RING = "<coordinates>29,41 29.5,41 29.5,41.25 29,41</coordinates>"


def feature(name, kind):
    coordinates = [RING] if kind == "Polygon" else RING
    return {"properties": {"name": name}, "geometry": {"type": kind, "coordinates": coordinates}}


def placemark(name, kind):
    return f"<Placemark><name>{name}</name><{kind}>{KML_RING}</{kind}></Placemark>"


@pytest.fixture
def read(tmp_path):
    return lambda content, suffix="txt": read_places(write(tmp_path / f"map.{suffix}", content))


@pytest.mark.parametrize(
    "content",
    [
        geojson(properties=lambda name: {"tags": {"name": name}, "lat": 0, "lon": 0}),
        geojson().encode("utf-16"),
        json.dumps([{"title": name, "lng": lon, "lat": lat} for name, lat, lon in PLACES]),
        kml().replace('"1.0"?', '"1.0" encoding="ISO-8859-9"?').encode("iso-8859-9"),
        "\ufeff\n" + kml(),
        gpx("rtept", "<rte>{}</rte>"),
    ],
    ids=["nested", "utf-16", "records", "declared encoding", "blank start", "route"],
)
def test_dialects_are_told_from_their_content(read, content):
    assert found(read(content)) == PLACES


@pytest.mark.parametrize(
    "content",
    [
        geojson(feature("Walk", "LineString"), feature("Park", "Polygon")),
        kml(placemark("Walk", "LineString") + placemark("Park", "Polygon")),
    ],
    ids=["geojson", "kml"],
)
def test_areas_count_as_their_middle_and_lines_are_left_out(read, content):
    listed = read(content)
    assert found(listed) == [*PLACES, ("Park", 41.125, 29.375)]
    assert [warning.split(": ")[-1] for warning in listed.warnings] == ["Walk", "Park"]


def test_json_ids_keep_their_spelling(read):
    assert read('[{"id": 1.10, "name": 1e3, "lat": 41, "lon": 29}]').places[0].id == "1.10"


def test_extended_data_becomes_columns(read):
    data = '<ExtendedData><Data name="Fee"><value>5</value></Data></ExtendedData><Point>'
    assert read(kml().replace("<Point>", data)).places[0].columns == {"fee": "5"}


@pytest.mark.parametrize(
    ("suffix", "content", "cause"),
    [
        ("geojson", geojson()[:-9], "not valid JSON"),
        ("geojson", "[" * 100_000, "not valid JSON"),
        ("geojson", '{"features": []}', "no places"),
        ("geojson", '{"crs": "EPSG:3857", "features": []}', "must be WGS 84"),
        ("geojson", geojson().replace("41.0084", "141"), "feature 2 (Yerebatan Sarnıcı): latitude"),
        ("kml", kml()[:-9], "not valid XML"),
        ("kml", '<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "entities are not accepted"),
        ("kml", "<kml><NetworkLink/></kml>", "only a link"),
        ("kmz", zipped({"readme.txt": ""}), "no .kml file inside"),
        ("gpx", gpx("trkpt", "<trk>{}</trk>"), "only lines or tracks"),
    ],
    ids=range(10),
)
def test_refusals_name_the_cause(read, suffix, content, cause):
    assert cause in refusal(read, content, suffix)
