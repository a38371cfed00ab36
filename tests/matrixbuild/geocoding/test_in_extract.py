import pytest

import matrixbuild
from matrixbuild import InputError
from matrixbuild.common.cache_dir import cache_policy
from matrixbuild.places.geocoding.locating import locate
from matrixbuild.places.geocoding.settings import GeocodingSettings
from matrixbuild.places.reading import read_places
from tests.matrixbuild.geocoding.gazetteer import listed, points
from tests.matrixbuild.osm.stand_ins import node, way, write_extract
from tests.support import MONACO_EXTRACT


@pytest.fixture
def country(tmp_path):
    return write_extract(
        tmp_path / "country.osm.pbf",
        node(1, 41.0, 29.0, {"place": "city", "name": "İstanbul"}),
        node(2, 39.9, 32.8, {"place": "city", "name": "Ankara"}),
        node(3, 39.9, 32.9, {"amenity": "cafe", "name": "Istanbul"}),
        node(4, 39.91, 32.8, {"amenity": "place_of_worship", "name": "Yeni Cami"}),
        node(5, 41.0, 29.001, {"highway": "bus_stop", "name": "Yeni Cami"}),
        node(6, 41.02, 28.97, {"amenity": "place_of_worship", "name": "Yeni Cami"}),
        node(7, 41.03, 28.97, {"name": "Kız Kulesi", "name:en": "Maiden's Tower"}),
        node(8, 41.04, 28.97, {"addr:street": "Bahar Sokağı", "addr:housenumber": "12"}),
        *(node(number, 41.04, 28.9 + number / 100) for number in (9, 10, 11)),
        way(1, [9, 10, 11], {"highway": "residential", "name": "Bahar Sokağı"}),
    )


def find_in(extract, *rows, city="Istanbul"):
    settings = GeocodingSettings(geocoder="extract")
    cache = extract and extract.parent
    return locate(
        listed(*rows), settings, cache_policy(cache, offline=True), city=city, extract=extract
    )


@pytest.mark.parametrize(
    ("row", "point", "doubt"),
    [
        ("YENİ CAMİ", (41.02, 28.97), None),
        ("kiz kulesi, Üsküdar", (41.03, 28.97), None),
        ("Maiden’s Tower", (41.03, 28.97), None),
        ("Maiden", (41.03, 28.97), "only a part of the name"),
        ("12, Bahar Sokagi, Istanbul", (41.04, 28.97), None),
        (("Our flat", "Bahar Sokağı 12, Istanbul"), (41.04, 28.97), None),
        ("Bahar Sokağı 99", (41.04, 29.0), "the number was not found"),
    ],
)
def test_names_and_addresses_as_people_type_them(country, row, point, doubt):
    located = find_in(country, row)
    assert points(*located.places) == [point]
    assert doubt in located.warnings[1] if doubt else len(located.warnings) == 1


def test_the_city_chooses_between_namesakes(country):
    assert points(*find_in(country, "Yeni Cami", city="Ankara").places) == [(39.91, 32.8)]


@pytest.mark.parametrize("name", ["Atlantis", "?!", "Yeni Atlantis"])
def test_a_miss_names_the_row(country, name):
    with pytest.raises(InputError, match=r"row 2 .*: no match"):
        find_in(country, name)


def test_it_needs_an_extract():
    with pytest.raises(InputError, match="--osm FILE"):
        find_in(None, "Yeni Cami")


def test_a_build_finds_monacos_places_by_name_and_leaves_the_folder_alone(tmp_path):
    known = read_places(MONACO_EXTRACT.with_name("places.csv")).places
    folder = tmp_path / "raw" / "trip"
    folder.mkdir(parents=True)
    names = "\n".join(["name", *(place.name for place in known)])
    (folder / "places.csv").write_text(names, encoding="utf-8")
    dataset = matrixbuild.build(
        folder,
        geocoder="extract",
        osm=MONACO_EXTRACT,
        provider="mock",
        out=tmp_path,
        formats=["npz"],
    )
    assert list(zip(dataset.lat, dataset.lon, strict=True)) == points(*known)
    assert (tmp_path / "trip.geocoded.csv").exists()
    assert [file.name for file in folder.iterdir()] == ["places.csv"]
