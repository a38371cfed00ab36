"""What counts as a sight, how it ranks and how long it takes, on synthetic and real maps."""

import pytest

from benchmarks.sights import BEST_KNOWN, found_among, is_in_extract
from matrixbuild.osm.categories import choose_categories
from matrixbuild.sights.choosing import find_sights
from tests.matrixbuild.osm.stand_ins import node, relation, way, write_extract

ARTICLE = {"wikipedia": "en:An article"}
CHURCH = {"amenity": "place_of_worship", "building": "church"}


class Town:
    """Each thing stands 2 km north of the last, unless it is put `at` the place of another."""

    def __init__(self, folder):
        self.path, self.nodes, self.others, self.lat = folder / "town.osm.pbf", [], [], 50

    def _node(self, lat, lon, tags=None):
        self.nodes.append(node(len(self.nodes) + 1, lat, lon, tags))
        return len(self.nodes)

    def point(self, name, at=None, **tags):
        self.lat += 0.02 * (at is None)
        self._node(at or self.lat, 10, {"name": name, **tags})
        return at or self.lat

    def ring(self, lat, metres):
        north, east = metres / 222_400, metres / 143_000
        corners = [(-north, -east), (-north, east), (north, east), (north, -east)]
        ids = [self._node(lat + y, 10 + x) for y, x in corners]
        return [*ids, ids[0]]

    def area(self, name, metres, at=None, **tags):
        self.lat += 0.02 * (at is None)
        ring = self.ring(at or self.lat, metres)
        self.others.append(way(len(self.others) + 1, ring, {"name": name, **tags}))
        return at or self.lat

    def line(self, name, **tags):
        self.lat += 0.02
        ends = [self._node(self.lat + north, 10) for north in (0, 0.001, 0.002)]
        self.others.append(way(len(self.others) + 1, ends, {"name": name, **tags}))
        return self.lat

    def sights(self, *categories, best=100):
        self.path.unlink(missing_ok=True)
        write_extract(self.path, *self.nodes, *self.others)
        found = find_sights(self.path, choose_categories(categories), best=best)
        return {it.name: {"lat": it.lat, **it.columns} for it in found}


@pytest.fixture
def town(tmp_path):
    return Town(tmp_path)


def translated(count, name="Name"):
    return {f"name:{chr(97 + at // 26)}{chr(97 + at % 26)}": f"{name} {at}" for at in range(count)}


def test_any_notable_object_is_a_sight_and_an_everyday_one_is_not(town):
    town.line("Old Bridge", highway="primary", bridge="yes", **ARTICLE)
    town.area("King's Wood", 900, landuse="forest", **ARTICLE)
    town.point("Old Town", place="quarter", **ARTICLE)
    town.area("Market Hall", 60, building="yes", **ARTICLE)
    town.point("Opera", amenity="theatre", wikidata="Q9")
    town.line("Parade", highway="pedestrian", **ARTICLE)
    town.point("Tower", man_made="tower", heritage="1")
    town.line("Lift", railway="funicular", **ARTICLE)
    town.point("Fountain", amenity="fountain", natural="water", tourism="attraction")
    town.line("Ring Road", highway="primary", bridge="yes", **ARTICLE)
    town.area("Infirmary", 90, building="yes", amenity="hospital", **ARTICLE)
    town.point("Shoes", shop="shoes", **ARTICLE)
    town.point("Embassy", office="diplomatic", **ARTICLE, **translated(30))
    town.point("Central", railway="station", **ARTICLE)
    town.point("School Stage", amenity="theatre")
    assert {name: cells["category"] for name, cells in town.sights().items()} == {
        "Old Bridge": "bridge",
        "King's Wood": "nature",
        "Old Town": "quarter",
        "Market Hall": "landmark",
        "Opera": "theatre",
        "Parade": "street",
        "Tower": "landmark",
        "Lift": "landmark",
        "Fountain": "artwork",
    }
    assert list(town.sights("theatre")) == ["Opera", "School Stage"]


def test_a_famous_place_that_is_shut_is_seen_from_outside(town):
    town.area("Castle", 80, historic="castle", access="no", building="yes", **ARTICLE)
    town.point("Gone", historic="building", **{"demolished:building": "yes"}, **ARTICLE)
    town.point("Empty", tourism="museum", disused="yes")
    town.point("Shut", tourism="museum", opening_hours="closed")
    town.point("In Works", tourism="museum", description="Closed for renovation")
    town.area("Manor", 80, historic="manor", access="private")
    (name, cells), *others = town.sights().items()
    assert (name, others, cells["outdoor"], cells["fee"]) == ("Castle", [], "yes", "0")
    assert int(cells["visit_min"]) <= 30 and "from outside" in cells["description"]


def test_a_world_heritage_cathedral_outranks_the_town_museum_and_gets_its_time(town):
    town.area("Town Museum", 40, tourism="museum", building="yes", **ARTICLE)
    town.area("Cathedral", 70, **CHURCH, heritage="1", **ARTICLE, **translated(12))
    town.area("Chapel", 12, **CHURCH, wikidata="Q99000000")
    sights = town.sights()
    assert list(sights) == ["Cathedral", "Town Museum", "Chapel"]
    assert int(sights["Cathedral"]["visit_min"]) >= 60 and int(sights["Chapel"]["visit_min"]) <= 20
    assert (sights["Cathedral"]["score"], int(sights["Chapel"]["score"]) <= 5) == ("10", True)


def test_a_visit_grows_with_size_and_with_fame(town):
    town.area("Pocket", 60, leisure="park")
    town.area("Common", 900, leisure="park")
    town.area("Famous", 900, leisure="park", **ARTICLE, **translated(40))
    minutes = {name: int(cells["visit_min"]) for name, cells in town.sights().items()}
    assert minutes["Pocket"] < 40 < minutes["Common"] < 120 <= minutes["Famous"]


def test_scores_spread_in_a_capital_where_all_is_famous(town):
    for at in range(40):
        town.point(f"Museum {at}", tourism="museum", **ARTICLE, **translated(45 - at))
    scores = [int(cells["score"]) for cells in town.sights(best=20).values()]
    assert scores == sorted(scores, reverse=True) and scores[0] == 10 and scores[-1] <= 6


def test_a_part_is_no_second_sight_unless_it_has_its_own_ticket(town):
    cathedral = town.area("Cathedral", 90, **CHURCH, **ARTICLE, **translated(20))
    town.point("Crypt", cathedral + 0.0001, tourism="attraction")
    town.point("Altarpiece", cathedral + 0.0002, tourism="artwork", wikipedia="en:Altarpiece")
    town.point("Treasury", cathedral - 0.0001, tourism="museum", fee="yes")
    park = town.area("Great Park", 900, leisure="park", **ARTICLE, **translated(30))
    town.area("Rose Beds", 50, park + 0.001, leisure="garden")
    town.area("Art Museum", 90, park - 0.002, tourism="museum", building="yes", wikipedia="en:A")
    house = town.area("Bank House", 50, building="yes", wikipedia="en:Bank House")
    town.point("Coin Museum", house, tourism="museum", wikipedia="en:Coin Museum")
    locks = town.point("Five Locks", tourism="attraction", **ARTICLE)
    town.point("Five Locks Centre", locks + 0.001, tourism="attraction")
    expected = {"Cathedral", "Treasury", "Great Park", "Art Museum", "Coin Museum", "Five Locks"}
    assert set(town.sights()) == expected


def test_what_the_town_names_after_a_sight_raises_it(town):
    town.point("North Fort", historic="fort")
    south = town.point("South Fort", historic="fort")
    town.point("South Fort Car Park", south + 0.001, amenity="parking")
    assert list(town.sights()) == ["South Fort", "North Fort"]


def test_a_quarter_is_worth_more_where_the_sights_stand_thick(town):
    town.point("Dormitory", place="suburb", **ARTICLE, **translated(10))
    old = town.point("Old Town", place="suburb", wikipedia="en:Old Town")
    for at in range(4):
        tags = {"tourism": "museum", "wikipedia": f"en:{at}", **translated(9, f"Musée {at}")}
        town.point(f"Museum {at}", old + 0.0005 * (at + 1), **tags)
    assert list(town.sights())[-2:] == ["Old Town", "Dormitory"]


def test_the_maps_fees_and_access_are_kept(town):
    town.point("A", tourism="museum", fee="yes", charge="12 EUR/person; 6 EUR", wheelchair="yes")
    town.point("B", tourism="museum", fee="no", wheelchair="limited")
    town.point("C", tourism="museum", fee="yes", charge="ask inside")
    town.point("D", tourism="museum")
    town.point("E", place="square", **ARTICLE)
    cells = {name: (it["fee"], it["wheelchair"]) for name, it in town.sights().items()}
    assert cells == {
        "A": ("12 EUR", "yes"),
        "B": ("0", "limited"),
        "C": ("yes", ""),
        "D": ("", ""),
        "E": ("0", ""),
    }


def test_a_name_in_another_script_gets_its_english_one(town):
    town.point("浅草寺", amenity="place_of_worship", **{"name:en": "Sensō-ji"})
    town.point("Tuomiokirkko", amenity="place_of_worship", **{"name:en": "Cathedral"})
    assert set(town.sights()) == {"Sensō-ji (浅草寺)", "Tuomiokirkko"}


def test_a_bridge_stands_at_the_towns_end(town):
    town.point("A", tourism="museum")
    town.point("B", tourism="museum")
    south_end = town.line("Swing Bridge", highway="construction", bridge="movable", **ARTICLE)
    assert town.sights()["Swing Bridge"]["lat"] == pytest.approx(south_end)


def test_a_museum_on_two_sites_stands_in_one(town):
    town.others += [way(1, town.ring(50, 30)), way(2, town.ring(50.01, 60))]
    tags = {"type": "site", "tourism": "museum", "name": "Villas"}
    town.others.append(relation(1, [("w", 1, ""), ("w", 2, "")], tags))
    assert town.sights()["Villas"]["lat"] == pytest.approx(50.01)


@pytest.mark.parametrize("city", BEST_KNOWN)
def test_the_best_twenty_hold_the_best_known(city, reference_data):
    extract = reference_data / city / f"{city}.osm.pbf"
    best = find_sights(extract, choose_categories([]), best=20)
    mapped, found = is_in_extract(city, extract), found_among(city, [it.name for it in best])
    assert len(mapped) >= 7 and len(found) >= min(8, len(mapped))
    assert city != "newport" or "Transporter Bridge" in found
    scores = [int(it.columns["score"]) for it in best]
    assert max(scores) - min(scores) >= 5
