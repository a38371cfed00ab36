"""The ways in which a real OSRM server misleads."""

import numpy as np
import pytest

from matrixbuild import InputError, ServiceError, build
from tests.matrixbuild.roads.places import (
    AT_SEA,
    SPOT_CHECK,
    SWAPPED,
    monaco_points,
    osrm_table,
    osrm_walks,
    write_list,
)
from tests.servers import osrm_server

POINTS = monaco_points(5)


@pytest.fixture
def run(tmp_path, proxy):
    def build_points(points=POINTS, **settings):
        return build(write_list(tmp_path, points), provider="osrm", url=proxy.url, **settings)

    return build_points


def test_a_list_that_is_all_swapped_gives_no_matrix_of_free_walks(run, tmp_path):
    with pytest.raises(InputError, match=r"row \d\) is 5,[34]\d\d km .* swapped.* Also too far"):
        run([SWAPPED, *(point[::-1] for point in POINTS)], out=tmp_path / "out")
    assert not list(tmp_path.glob("out/*"))


@pytest.mark.parametrize("offline", [False, True])
def test_a_point_at_sea_is_an_error_from_the_cache_too(run, offline):
    points = [*POINTS, AT_SEA]
    accepted = run(points, snap_limit_m=10_000)
    assert accepted.meta["snap_m"][5] > 3000 > 300 > accepted.meta["snap_m"][0]
    assert "Sight 6 (row 7), " in accepted.meta["warnings"][0]
    with pytest.raises(InputError, match=r"Sight 6 \(row 7\) is \d\.\d km .* 1.0 km.* at sea"):
        run(points, offline=offline)


def test_a_server_that_refuses_far_points_has_them_named_too(tmp_path, car_map):
    places = write_list(tmp_path, [*monaco_points(30), AT_SEA])
    named = r"Sight 31 \(row 32\) has no road"
    with (
        osrm_server(car_map, "--default-radius", 500) as url,
        pytest.raises(InputError, match=named),
    ):
        build(places, provider="osrm", url=url)


def test_figures_from_a_server_with_the_wrong_map_do_not_outlive_it(run, proxy, osrm_url):
    def from_far_away(reply):
        reply["distances"] = reply["durations"] = np.zeros((5, 5)).tolist()
        for waypoint in reply["sources"] + reply["destinations"]:
            waypoint["distance"] = 1.8e6

    proxy.fault = lambda number: from_far_away if number == 0 else None
    with pytest.raises(InputError, match="1,800 km"):
        run()
    np.testing.assert_array_equal(run().drive_km, osrm_table(osrm_url, POINTS)[0])
    assert max(run(offline=True).meta["snap_m"]) < 300


def test_a_tiny_negative_distance_becomes_zero(run, osrm_url):
    points = [(43.738878, 7.423815), (43.739247, 7.423644)]
    assert osrm_table(osrm_url, points)[0][0, 1] < 0
    assert run(points).drive_km[0, 1] == 0


def test_a_large_negative_distance_is_a_failed_cell(run, proxy):
    def spoil(reply):
        reply["distances"][0][-1] = -900

    proxy.fault = lambda number: spoil
    dataset = run()
    assert np.isinf(dataset.drive_km).sum() == np.isinf(dataset.drive_min).sum() == 1
    assert "failed on 1 pair" in dataset.meta["warnings"][0]
    proxy.fault = lambda number: None
    assert np.isfinite(run().drive_km).all()
    assert [request.cells for request in proxy.requests] == [25, 1, SPOT_CHECK, 1]


def test_a_null_in_one_direction_is_a_result(run, proxy):
    def one_way(reply):
        reply["distances"][0][1] = reply["durations"][0][1] = None

    proxy.fault = lambda number: one_way
    for dataset in (run(), run()):
        ((origin, destination),) = np.argwhere(np.isinf(dataset.distance_km))
        assert dataset.cost[origin, destination] == dataset.duration_min[origin, destination]
        assert not dataset.walk[origin, destination]
        named = f"no route from {dataset.label(origin)} to {dataset.label(destination)}"
        assert dataset.meta["warnings"] == [named]
    assert len(proxy.requests) == 1


def test_walking_has_its_own_server(run, osrm_url, foot_osrm_url):
    points = monaco_points(40)
    dataset = run(points, foot_url=foot_osrm_url)
    km, minutes = osrm_walks(foot_osrm_url, points)
    walk = dataset.walk
    assert (walk == (km <= 1) & ~np.eye(40, dtype=bool)).all()
    assert (walk != (dataset.drive_km <= 1)).sum() > 40
    np.testing.assert_allclose(dataset.distance_km[walk], km[walk], atol=1e-5)
    np.testing.assert_allclose(dataset.duration_min[walk], minutes[walk], atol=1e-4)
    np.testing.assert_array_equal(dataset.duration_min[~walk], dataset.drive_min[~walk])
    assert (dataset.cost[walk] == 0).all()


def test_only_pairs_within_reach_are_walked(run, proxy_to, foot_osrm_url):
    foot = proxy_to(foot_osrm_url)
    points, tariff = monaco_points(80), {"walk_limit_km": 0.2}
    dataset = run(points, foot_url=foot.url, walk_km=0, tariff=tariff, max_cells=100)
    within = osrm_walks(foot_osrm_url, points)[0] <= 0.2
    assert (dataset.walk == within & ~np.eye(80, dtype=bool)).all()
    assert foot.cells < 80 * 80 / 2


def test_a_profile_name_is_never_trusted(run, proxy, osrm_url):
    for settings in ({"foot": True}, {"foot_url": proxy.url}):
        with pytest.raises(InputError, match="needs a foot_url"):
            run(**settings)
    with pytest.raises(InputError, match="not a foot router"):
        run(foot_url=osrm_url)


def test_an_error_sent_with_http_200_is_an_error(run, proxy):
    proxy.fault = lambda number: (200, {}, b'{"code": "InvalidOptions", "message": "No 0,0"}')
    with pytest.raises(ServiceError, match="No 0,0"):
        run()
    assert len(proxy.requests) == 1


def test_a_foot_server_is_refused_as_the_car_server(tmp_path, foot_osrm_url):
    with pytest.raises(InputError, match="not a car router"):
        build(write_list(tmp_path, POINTS), provider="osrm", url=foot_osrm_url)


def test_a_new_map_behind_the_same_url_is_never_mixed_with_the_old(run, proxy, osrm_url):
    def old_map(reply):
        reply["distances"] = [[1.2 * metres for metres in row] for row in reply["distances"]]

    proxy.fault = lambda number: old_map
    stale = run()
    proxy.fault = lambda number: None
    assert run().meta["cached_figures"] == 20
    grown = run(monaco_points(6))
    assert "new map" in grown.meta["warnings"][-1]
    np.testing.assert_allclose(grown.drive_km, osrm_table(osrm_url, monaco_points(6))[0])
    np.testing.assert_allclose(run().drive_km, stale.drive_km / 1.2)
