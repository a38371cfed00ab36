import pytest

from matrixbuild import InputError
from matrixbuild.common.geo import great_circle_km
from matrixbuild.osm.box import Box, Circle
from matrixbuild.osm.categories import choose_categories
from matrixbuild.sights.choosing import find_sights
from tests.matrixbuild.osm.stand_ins import node, relation, way, write_extract
from tests.support import MONACO_EXTRACT

CORNERS = [node(1, 50, 10), node(2, 50, 10.02), node(3, 50.02, 10.02), node(4, 50.02, 10)]
RING = [1, 2, 3, 4, 1]


def sights(extract, *categories, within=None, best=100):
    return find_sights(extract, choose_categories(categories), within=within, best=best)


def names(places):
    return [place.name for place in places]


def museum(name, **tags):
    return {"tourism": "museum", "name": name, **tags}


def test_the_best_of_monaco_are_the_famous_ones():
    best = sights(MONACO_EXTRACT, within=Box(43.72, 7.41, 43.75, 7.44), best=3)
    assert names(best) == [
        "Palais Princier de Monaco",
        "Musée Océanographique",
        "Casino de Monte Carlo",
    ]
    assert best[1].columns["opening_hours"].startswith("Jan-Mar: Mo-Su 10:00-18:00")


def test_nodes_ways_and_relations_all_count():
    kinds = {place.columns["osm"].split("/")[0] for place in sights(MONACO_EXTRACT, "worship")}
    assert kinds == {"node", "way", "relation"}


def test_a_radius_is_a_circle():
    expected = [
        place.columns["osm"]
        for place in sights(MONACO_EXTRACT)
        if great_circle_km(43.735, 7.42, place.lat, place.lon) <= 0.6
    ]
    inside = sights(MONACO_EXTRACT, within=Circle(43.735, 7.42, 0.6))
    assert [place.columns["osm"] for place in inside] == expected
    assert 3 < len(inside) < len(sights(MONACO_EXTRACT, within=Box.around(43.735, 7.42, 0.6)))


def test_a_hotel_comes_first_if_asked_for():
    chosen = sights(MONACO_EXTRACT, "Museum, hotel", best=2)
    assert [place.columns["category"] for place in chosen] == ["hotel", "museum", "museum"]
    assert chosen[0].columns["score"] == chosen[0].columns["visit_min"] == "0"
    assert len(sights(MONACO_EXTRACT, "hotel", best=4)) == 4


def test_a_sight_mapped_three_times_is_one_with_all_that_is_known(tmp_path):
    extract = write_extract(
        tmp_path / "town.osm.pbf",
        *CORNERS,
        node(5, 50, 10.001, museum("TOPKAPI SARAYI", opening_hours="We-Mo 09:00-18:00")),
        node(6, 50.021, 10, museum("Harem", wikidata="Q1")),
        way(1, RING),
        relation(
            1, [("w", 1, "outer")], museum("Topkapı Sarayı", type="multipolygon", wikidata="Q1")
        ),
    )
    (only,) = sights(extract)
    assert (only.name, only.lat, only.lon) == ("Topkapı Sarayı", 50.01, 10.01)
    assert only.columns["opening_hours"] == "We-Mo 09:00-18:00"


def test_distant_namesakes_stay_and_can_be_told_apart(tmp_path):
    pair = node(1, 50, 10, museum("Town Museum")), node(2, 50.05, 10, museum("Town Museum"))
    extract = write_extract(tmp_path / "town.osm.pbf", *pair)
    assert names(sights(extract)) == ["Town Museum", "Town Museum (2)"]


def test_what_cannot_be_visited_is_left_out_and_odd_hours_are_kept(tmp_path):
    extract = write_extract(
        tmp_path / "town.osm.pbf",
        node(1, 50, 10, {"tourism": "museum"}),
        node(2, 51, 10, museum("Private", access="private")),
        node(3, 52, 10, museum("Vague", opening_hours="ask at the bakery")),
        way(1, [98, 99], museum("Cut off")),
        relation(1, [("w", 97, "outer"), ("n", 96, "")], museum("Hollow", type="site")),
    )
    assert [(place.name, place.columns["opening_hours"]) for place in sights(extract)] == [
        ("Vague", "ask at the bakery")
    ]


def test_xml_with_ways_before_nodes(tmp_path):
    extract = write_extract(tmp_path / "town.osm", way(1, RING, museum("Hall")), *CORNERS[::-1])
    assert [(place.lat, place.lon) for place in sights(extract)] == [(50.01, 10.01)]


def test_an_unknown_category_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean 'museum'"):
        choose_categories(["museums"])


def test_a_sight_has_its_description_and_its_site_or_article(tmp_path):
    tagged = [
        museum("A", website="www.a.org; www.b.org", wikipedia="en:A", description="Old maps."),
        museum("B", website="javascript:alert(1)", wikipedia="fr:Musée B"),
        museum("C"),
    ]
    nodes = [node(at, 50 + at, 10, tags) for at, tags in enumerate(tagged, 1)]
    found = sights(write_extract(tmp_path / "a.osm.pbf", *nodes))
    assert [(place.columns["description"], place.columns["url"]) for place in found] == [
        ("Old maps.", "https://www.a.org"),
        ("", "https://fr.wikipedia.org/wiki/Mus%C3%A9e_B"),
        ("", ""),
    ]
