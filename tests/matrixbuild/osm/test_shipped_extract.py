import subprocess
import sys

import osmium

from matrixbuild.osm.categories import CATEGORIES, HOTEL
from matrixbuild.places.reading import read_places
from matrixbuild.sights.candidates import read_candidates
from tests.matrixbuild.osm.stand_ins import node, relation, way, write_extract
from tests.support import MONACO_EXTRACT


def test_monacos_places_are_as_the_map_has_them():
    mapped = {
        (place.name, place.feature.lat, place.feature.lon, place.category.name)
        for categories in ([kind for kind in CATEGORIES if kind is not HOTEL], [HOTEL])
        for place in read_candidates(MONACO_EXTRACT, categories, None)
    }
    listed = read_places(MONACO_EXTRACT.with_name("places.csv")).places
    assert {(p.name, p.lat, p.lon, p.columns["category"]) for p in listed} - mapped == set()


def test_trimming_keeps_roads_restrictions_and_sights(tmp_path):
    full = write_extract(
        tmp_path / "full.osm.pbf",
        *(node(number, 50, number) for number in (1, 2, 3, 4)),
        way(1, [1, 2], {"highway": "path"}),
        way(2, [2, 3], {"building": "yes"}),
        way(3, [2, 4]),
        relation(1, [("w", 1, "from")], {"type": "restriction"}),
        relation(2, [("w", 3, "outer")], {"leisure": "park", "name": "Park"}),
    )
    trimmed = tmp_path / "trimmed.osm.pbf"
    subprocess.run([sys.executable, MONACO_EXTRACT.with_name("trim.py"), full, trimmed], check=True)
    kept = [f"{item.type_str()}{item.id}" for item in osmium.FileProcessor(trimmed)]
    assert kept == ["n1", "n2", "n4", "w1", "w3", "r1", "r2"]
