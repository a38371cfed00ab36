import osmium
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from matrixbuild import InputError
from matrixbuild.osm import clip
from matrixbuild.osm.box import Box
from matrixbuild.osm.categories import CATEGORIES
from matrixbuild.osm.streets import streets_in
from matrixbuild.sights.choosing import find_sights
from matrixbuild.streets.reading import read_streets
from tests.matrixbuild.osm.stand_ins import node, relation, way, write_extract
from tests.support import MONACO_EXTRACT

READERS = [
    lambda path: find_sights(path, CATEGORIES, best=5),
    lambda path: streets_in(path, Box(-90, -180, 90, 180)),
    lambda path: clip.clip_to_places(path, [50], [10], path.with_name("clip.pbf"), margin_km=1),
    read_streets,
]
ITEMS = [
    node(1, 50, 10, {"tourism": "museum", "name": "Müze", "opening_hours": "Mo 09:00-17:00"}),
    node(2, 50.001, 10),
    way(1, [1, 2], {"highway": "primary"}),
    relation(1, [("w", 1, "outer")], {"type": "multipolygon", "leisure": "park", "name": "Park"}),
]


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("empty.osm.pbf", b""),
        ("page.osm.pbf", b"<html>Not found</html>"),
        ("half.osm.pbf", MONACO_EXTRACT.read_bytes()[:100_000]),
        ("huge.osm.pbf", b"\x7f\xff\xff\xff" + bytes(100)),
        ("bomb.osm", b'<!DOCTYPE osm [<!ENTITY a "aaaa">]><osm version="0.6">&a;</osm>'),
        ("roads.zip", b"PK"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_extract_is_named(tmp_path, read, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}: cannot be read as an OpenStreetMap extract"):
        read(tmp_path / name)


# Without compression, an altered byte reaches the parser instead of failing zlib's check.
@pytest.mark.parametrize(("suffix", "kind"), [("osm", "xml"), ("pbf", "pbf,pbf_compression=none")])
def test_any_altered_extract_gives_a_result_or_a_clear_error(tmp_path, suffix, kind):
    path = tmp_path / f"town.{suffix}"
    write_extract(osmium.io.File(str(path), kind), *ITEMS)
    whole = path.read_bytes()
    sights, streets, clipped, _ = (read(path) for read in READERS)
    assert (len(sights), len(streets["major"]), clipped.name) == (2, 1, "clip.pbf")
    positions, outcomes = st.integers(0, len(whole) - 1), set()

    @given(st.dictionaries(positions, st.integers(0, 255), max_size=2), st.none() | positions)
    @example({whole.index(b"Park"): ord("B")}, None)
    def check(changes, end):
        altered = bytes(changes.get(at, byte) for at, byte in enumerate(whole))[:end]
        path.write_bytes(altered)
        for read in READERS:
            try:
                read(path)
                outcomes.add((read, "read", altered == whole))
            except InputError as error:
                assert path.name in str(error) and altered != whole
                outcomes.add((read, "refused", False))

    check()
    assert outcomes >= {(read, end, False) for read in READERS for end in ("read", "refused")}
