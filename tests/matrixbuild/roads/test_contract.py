"""What holds for every provider: OSRM and Valhalla as real servers, the other services canned."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, get_args

import numpy as np
import pytest
from geopy.distance import great_circle

from matrixbuild import InputError, ServiceError, build
from matrixbuild.roads.settings import ProviderName
from tests.matrixbuild.roads import canned
from tests.matrixbuild.roads.places import (
    OFF_THE_MAP,
    assert_same,
    from_door_to_door,
    monaco_points,
    osrm_table,
    valhalla_foot_snaps_km,
    valhalla_table,
    write_list,
)
from tests.support import MONACO_EXTRACT

EVERY = get_args(ProviderName)
ON_ROADS = [name for name in EVERY if name != "mock"]
REMOTE = [name for name in ON_ROADS if name != "embedded"]


class Provider(NamedTuple):
    build: Callable
    truth: Callable
    requests: list
    foot_snaps_km: Callable


def mock_truth(points):
    km = 1.66 * np.array([[great_circle(a, b).km for b in points] for a in points])
    return km, 60 * km / (15 + 50 * km / (km + 15))


def same_for_all(km, points):
    return np.full(len(points), km)


@pytest.fixture
def provider(request, tmp_path):
    name, fixture = request.param, request.getfixturevalue
    settings, truth, requests = {}, mock_truth, []
    snaps_km = partial(same_for_all, 0.0045 if name == "ors" else 0)
    if name == "embedded":
        settings = {"osm": MONACO_EXTRACT, "foot": False, "cache_dir": fixture("prepared_cache")}
        truth = partial(osrm_table, fixture("osrm_url"))
    elif name in ("osrm", "valhalla"):
        url = fixture(f"{name}_url")
        proxy = fixture("proxy_to")(url)
        settings, requests = {"url": proxy.url}, proxy.requests
        truth = partial(osrm_table if name == "osrm" else valhalla_table, url)
        snaps_km = partial(valhalla_foot_snaps_km, url)
    elif name != "mock":
        settings, truth = {"url": canned.URL}, canned.truth
        requests = fixture("stand_in")(name).requests

    def build_points(points, **more):
        return build(write_list(tmp_path, points), provider=name, **settings, **more)

    return Provider(build_points, truth, requests, snaps_km)


def each(names):
    return pytest.mark.parametrize("provider", names, indirect=True)


@each(EVERY)
def test_figures_have_the_right_units_and_direction(provider):
    points = monaco_points(9)
    dataset = provider.build(points)
    km, minutes = provider.truth(points)
    np.testing.assert_allclose(dataset.drive_km, km, rtol=1e-6)
    np.testing.assert_allclose(dataset.drive_min, minutes, rtol=1e-6)
    assert dataset.estimated == (dataset.meta["provider"] == "mock")
    assert dataset.estimated or dataset.meta["attribution"]


@each(EVERY)
@pytest.mark.parametrize("count", [1, 2])
def test_the_smallest_lists(provider, count):
    dataset = provider.build(monaco_points(count, seed=3))
    assert ((dataset.drive_km > 0) == ~np.eye(count, dtype=bool)).all()


@each(EVERY)
def test_places_on_one_spot_are_no_distance_apart(provider):
    first, second = monaco_points(2)
    dataset = provider.build([first, second, first])
    assert dataset.distance_km[0, 2] == dataset.duration_min[2, 0] == dataset.cost[0, 2] == 0
    assert dataset.drive_km[0, 1] == dataset.drive_km[2, 1] > 0


@each(ON_ROADS)
def test_a_point_off_the_map_is_an_error_that_names_it(provider):
    with pytest.raises(InputError, match=r"Sight 3 \(row 4\).* the map does not cover it"):
        provider.build([*monaco_points(2), OFF_THE_MAP, *monaco_points(2, seed=1)])


@each(REMOTE)
def test_tiles_join_up(provider):
    points = monaco_points(7)
    dataset = provider.build(points, max_cells=9)
    assert len(provider.requests) == 7
    # Valhalla's search depends a little on what else is in the request.
    slack = 0.2 if dataset.meta["provider"] == "valhalla" else 1e-9
    np.testing.assert_allclose(dataset.drive_min, provider.truth(points)[1], rtol=slack)


@each(REMOTE)
def test_a_second_build_asks_nothing_and_works_offline(provider):
    points = monaco_points(6)
    with pytest.raises(ServiceError, match=r"30 pairs .* missing .* Sight 1 \(row 2\) to Sight 2"):
        provider.build(points, offline=True)
    assert not provider.requests
    first = provider.build(points)
    assert_same(first, provider.build(points))
    assert_same(first, provider.build(points, offline=True))
    assert len(provider.requests) == 1
    assert provider.requests[0].headers["User-Agent"].startswith("Wayfare/")


@each(["valhalla", "bing", "azure", "ors"])
def test_walking_comes_from_the_same_service_when_asked_for(provider):
    points = monaco_points(16)
    dataset = provider.build(points, foot=True)
    on_foot = "pedestrian" if dataset.meta["provider"] == "valhalla" else True
    km, minutes = provider.truth(points, on_foot)
    snaps_km = provider.foot_snaps_km(points)
    km, minutes = from_door_to_door(points, km, minutes, snaps_km)
    assert (dataset.walk == (km <= 1) & ~np.eye(16, dtype=bool)).all()
    assert 0 < dataset.walk.sum() < 16 * 15
    np.testing.assert_allclose(dataset.duration_min[dataset.walk], minutes[dataset.walk], atol=1e-4)
