import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from matrixbuild import InputError, build
from matrixbuild.roads.cache import clear
from matrixbuild.roads.providers import embedded_map
from tests.matrixbuild.roads.places import (
    assert_same,
    monaco_points,
    osrm_table,
    osrm_walks,
    write_list,
)
from tests.support import MONACO_EXTRACT

# Two streets, the second on an island.
ISLAND = """<osm version="0.6">
<node id="1" lat="10.000" lon="20.000"/><node id="2" lat="10.000" lon="20.020"/>
<node id="3" lat="10.050" lon="20.000"/><node id="4" lat="10.050" lon="20.020"/>
<node id="5" lat="10.000" lon="20.040"/><node id="6" lat="10.050" lon="20.040"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way>
<way id="2"><nd ref="3"/><nd ref="4"/><tag k="highway" v="residential"/></way>
<way id="3"><nd ref="2"/><nd ref="5"/><tag k="highway" v="primary"/></way>
<way id="4"><nd ref="4"/><nd ref="6"/><tag k="highway" v="primary"/></way>
</osm>"""
ON_ISLAND_MAP = [(10.0, 20.002), (10.0, 20.03), (10.05, 20.01)]


@pytest.fixture
def osrm():
    pytest.importorskip("osrm")


@pytest.fixture
def island(tmp_path, osrm):
    (tmp_path / "island.osm").write_text(ISLAND)
    places, notices = write_list(tmp_path, ON_ISLAND_MAP), []

    def run(**settings):
        defaults = {"provider": "embedded", "osm": tmp_path / "island.osm", "foot": False}
        return build(places, progress=lambda text, *_: notices.append(text), **defaults | settings)

    run.preparations = lambda: sum(text.endswith("this is done once") for text in notices)
    return run


def test_it_agrees_with_osrm_routed_cell_by_cell(tmp_path, prepared_cache, osrm_url):
    places = write_list(tmp_path, monaco_points(120))
    roads = {"provider": "embedded", "osm": MONACO_EXTRACT, "cache_dir": prepared_cache}
    here, served = build(places, foot=False, **roads), build(places, provider="osrm", url=osrm_url)
    np.testing.assert_array_equal(here.drive_min, served.drive_min)
    # OSRM adds metres up in single precision, in an order that depends on the partition.
    np.testing.assert_allclose(here.drive_km, served.drive_km, rtol=0, atol=0.0002)
    assert here.meta["snap_m"] == served.meta["snap_m"]

    with_streets = build(places, **roads)
    between_kerbs = osrm_table(osrm_url, with_streets.meta["kerbs"]["points"][:100])[1]
    # A kerb at a junction lies on several roads, and a taxi may face another way on each.
    assert np.mean(abs(with_streets.drive_min[:100, :100] - between_kerbs) < 0.1) > 0.8
    assert with_streets.meta["foot_router"] and with_streets.walk.any()


def test_walks_are_close_to_those_of_osrms_foot_profile(tmp_path, prepared_cache, foot_osrm_url):
    points = monaco_points(60)
    roads = {"provider": "embedded", "osm": MONACO_EXTRACT, "cache_dir": prepared_cache}
    ours = build(write_list(tmp_path, points), walk_km=9, **roads).walk_km
    theirs, apart = osrm_walks(foot_osrm_url, points)[0], ~np.eye(60, dtype=bool)
    assert np.median(abs(ours[apart] / theirs[apart] - 1)) < 0.05


def test_a_place_on_an_island_is_named_and_the_build_finishes(island):
    dataset = island(offline=True)
    assert dataset.drive_km[0, 1] == pytest.approx(3.07, abs=0.02)
    assert np.isinf(dataset.cost[2, :2]).all() and np.isinf(dataset.cost[:2, 2]).all()
    assert dataset.meta["warnings"] == ["no route leads to or from Sight 3 (id 3)"]


def test_a_map_is_prepared_once_for_its_content(island, tmp_path, empty_cache):
    with ThreadPoolExecutor() as pool:
        first, second = pool.map(lambda _: island(), range(2))
    assert_same(first, second)
    island(osm=shutil.copy(tmp_path / "island.osm", tmp_path / "-copy é.osm"), refresh=True)
    assert island.preparations() == 1

    bridge = '<way id="5"><nd ref="5"/><nd ref="6"/><tag k="highway" v="primary"/></way></osm>'
    (tmp_path / "island.osm").write_text(ISLAND.replace("</osm>", bridge))
    assert np.isfinite(island().drive_km).all()
    assert island.preparations() == 2

    clear(empty_cache, "embedded")
    assert not list(empty_cache.rglob("*.osrm*"))


def test_a_large_extract_is_clipped_to_a_box_that_outlasts_small_edits(
    island, tmp_path, empty_cache, monkeypatch
):
    monkeypatch.setattr(embedded_map, "CLIP_ABOVE_BYTES", 0)
    assert island().drive_km[0, 1] == pytest.approx(3.07, abs=0.02)
    write_list(tmp_path, [*ON_ISLAND_MAP, (10.05, 20.035)])
    assert len(island()) == 4
    assert island.preparations() == len(list(empty_cache.rglob("clip.osm.pbf"))) == 1


@pytest.mark.parametrize("content", [b"", b"<html>404</html>", b'<osm version="0.6"></osm>'])
def test_a_file_without_roads_is_bad_input(island, tmp_path, empty_cache, content):
    (tmp_path / "island.osm").write_bytes(content)
    with pytest.raises(InputError, match=r"island\.osm: OSRM cannot prepare it"):
        island()
    assert not list(empty_cache.rglob("*.osrm*"))


def test_no_extract(island, tmp_path):
    with pytest.raises(InputError, match="--osm FILE"):
        island(osm=None)
    with pytest.raises(InputError, match=r"absent\.pbf: no such file"):
        island(osm=tmp_path / "absent.pbf")


def test_without_the_bindings_it_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "osrm", None)
    with pytest.raises(InputError, match=r"Python 3\.12.*pip install osrm-bindings"):
        build(write_list(tmp_path, ON_ISLAND_MAP), provider="embedded", osm=MONACO_EXTRACT)


def test_a_larger_map_gets_fewer_levels():
    """OSRM needed 69 bits for nine levels on a walking network of two million nodes."""
    levels = [len(embedded_map.cell_sizes(nodes)) for nodes in (35_000, 1_000_000, 100_000_000)]
    assert levels == [9, 7, 4]
