import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matrixbuild.roads.points import distinct_points
from matrixbuild.roads.router import RequestLimits
from matrixbuild.roads.tiling import plan_tiles


@given(st.integers(1, 30), st.integers(1, 80), st.integers(1, 20), st.integers(0, 999))
def test_each_needed_cell_is_asked_once_and_no_known_cell_at_all(count, cells, side, seed):
    rng = np.random.default_rng(seed)
    known = rng.random((count, count)) < rng.random() ** 3
    needed = ~known & (rng.random((count, count)) < rng.random())
    asked = np.zeros((count, count), int)
    for tile in plan_tiles(needed, known, RequestLimits(cells, side)):
        assert 1 <= tile.cells <= cells and max(map(len, tile)) <= side
        asked[np.ix_(*tile)] += 1
    assert (asked[needed] == 1).all() and not asked[known].any()


@pytest.mark.parametrize(
    ("count", "cached", "requests"), [(1000, 0, 100), (100, 0, 1), (200, 195, 2)]
)
def test_few_requests(count, cached, requests):
    old = np.random.default_rng(0).permutation(count) < cached
    known = old[:, None] & old
    assert len(plan_tiles(~known, known, RequestLimits(10_000, 250))) == requests


def test_keys_tell_apart_the_corners_of_the_world_and_the_smallest_steps():
    lat = np.array([90, -90, 90, -90, 0, 1e-6, 0, -1e-6, 4e-8])
    lon = np.array([180, -180, -180, 180, 0, 0, 1e-6, 0, 0])
    points = distinct_points(lat, lon)
    assert len(points.keys) == 8
    expected = np.column_stack([lat, lon]).round(6)
    np.testing.assert_array_equal(points.lat_lon[points.row_of_place], expected)
