"""Each service's own signs of failure."""

import json
import re

import numpy as np
import pytest

from matrixbuild import InputError, ServiceError, build
from matrixbuild.roads.providers.valhalla import decode_polyline
from tests.matrixbuild.roads import canned
from tests.matrixbuild.roads.places import AT_SEA, monaco_points, write_list

POINTS = monaco_points(6)


@pytest.fixture
def run(tmp_path):
    def build_with(provider, points=POINTS, url=canned.URL, **settings):
        return build(write_list(tmp_path, points), provider=provider, url=url, **settings)

    return build_with


@pytest.mark.parametrize("provider", canned.SERVICES)
def test_a_lower_limit_is_found(run, stand_in, provider):
    stand_in(provider).max_cells = 10
    np.testing.assert_allclose(run(provider).drive_km, canned.truth(POINTS)[0])


@pytest.mark.parametrize("provider", canned.SERVICES)
def test_an_island_is_named_and_spoils_nothing_else(run, stand_in, provider):
    service = stand_in(provider)
    service.no_route = lambda *ends: ends.count(POINTS[2]) == 1
    dataset = run(provider)
    expected = canned.truth(POINTS)[0]
    expected[2] = expected[:, 2] = np.inf
    expected[2, 2] = 0
    np.testing.assert_allclose(dataset.drive_km, expected)
    assert dataset.meta["warnings"] == ["no route leads to or from Sight 3 (id 3)"]
    assert run(provider, offline=True).cost[0, 2] == np.inf


@pytest.mark.parametrize("provider", ["bing", "azure"])
def test_a_failed_cell_is_named_and_asked_for_again_by_the_next_build(run, stand_in, provider):
    service = stand_in(provider)
    service.failing = lambda *ends: ends == (POINTS[0], POINTS[1])
    dataset = run(provider)
    assert np.argwhere(np.isinf(dataset.cost)).tolist() == [[0, 1]]
    assert re.search(r"failed .* Sight 1 \(row 2\) to Sight 2", dataset.meta["warnings"][0])
    assert len(service.requests) == 2

    service.failing = lambda *ends: False
    np.testing.assert_allclose(run(provider).drive_km, canned.truth(POINTS)[0])
    last = service.requests[2]
    assert service.question(last, json.loads(last.body))[:2] == ([POINTS[0]], [POINTS[1]])


def test_a_build_in_which_every_cell_fails_is_an_error(run, stand_in):
    stand_in("azure").failing = lambda *ends: True
    with pytest.raises(ServiceError, match="30 pairs by car, which is all"):
        run("azure")


@pytest.mark.parametrize(
    ("provider", "reply"),
    [
        (
            "bing",
            (200, {"X-MS-BM-WS-INFO": "1"}, {"resourceSets": [{"resources": [{"results": []}]}]}),
        ),
        ("bing", (200, {}, {"resourceSets": []})),
        ("azure", (429, {}, {"error": {"code": "TooManyRequests"}})),
        ("ors", (429, {"x-ratelimit-remaining": "0"}, {"error": "Rate limit exceeded"})),
        ("ors", (500, {}, {"error": {"code": 6099, "message": "Unable to compute"}})),
        ("ors", (200, {}, {"durations": [[1]], "distances": [[1]]})),
    ],
)
def test_throttling_and_nonsense_are_retried(run, stand_in, provider, reply):
    stand_in(provider).replies = [reply] * 3
    np.testing.assert_allclose(run(provider).drive_km, canned.truth(POINTS)[0])


def test_a_spent_daily_quota_stops_at_once(run, stand_in):
    service = stand_in("ors")
    service.replies = [(403, {}, {"error": "Quota exceeded"})] * 9
    with pytest.raises(ServiceError, match="Quota exceeded"):
        run("ors", max_cells=4)
    assert len(service.requests) == 1


def test_ors_point_not_found_that_no_point_explains_is_a_service_error(run, stand_in):
    stand_in("ors").replies = [(404, {}, {"error": {"code": 6010, "message": "Not found"}})]
    with pytest.raises(ServiceError, match="Not found"):
        run("ors")


@pytest.mark.parametrize("provider", ["bing", "azure"])
def test_a_missing_key_names_its_variable(run, stand_in, provider, monkeypatch):
    service = stand_in(provider)
    monkeypatch.delenv(canned.KEY_VARIABLES[provider])
    with pytest.raises(InputError, match=canned.KEY_VARIABLES[provider]) as refusal:
        run(provider)
    assert ("Free Bing Maps keys ended" in str(refusal.value)) == (provider == "bing")
    assert not service.requests


def test_valhalla_names_a_point_at_sea_with_its_distance(run, valhalla_url):
    with pytest.raises(InputError, match=r"Sight 7 \(row 8\) is \d\.\d km from .* at sea"):
        run("valhalla", [*POINTS, AT_SEA], valhalla_url)


def test_valhalla_with_a_lower_limit(run, valhalla_url, proxy_to):
    proxy = proxy_to(valhalla_url)
    dataset = run("valhalla", monaco_points(51), proxy.url, max_cells=5_000)
    assert len(proxy.requests) > 2 and np.isfinite(dataset.drive_km).all()


@pytest.mark.parametrize(
    ("code", "is_an_answer"), [(170, True), (442, True), (154, False)], ids=str
)
def test_valhalla_refusing_a_whole_request_costs_only_the_pairs_at_fault(
    run, valhalla_url, proxy_to, code, is_an_answer
):
    proxy, points = proxy_to(valhalla_url), POINTS[:4]
    whole = run("valhalla", points[:3], proxy.url)

    def refuse_the_newcomer(number):
        asked = json.loads(proxy.requests[number].body)
        ends = {(at["lat"], at["lon"]) for at in asked["sources"] + asked["targets"]}
        refusal = (400, {}, json.dumps({"error_code": code}).encode())
        return refusal if points[3] in ends and len(ends) > 1 else None

    proxy.fault = refuse_the_newcomer
    dataset = run("valhalla", points, proxy.url)
    np.testing.assert_array_equal(dataset.drive_km[:3, :3], whole.drive_km)
    assert np.isinf(dataset.drive_km).sum() == 6
    assert dataset.meta["warnings"][-1] == "no route leads to or from Sight 4 (id 4)"
    proxy.fault = lambda number: None
    assert np.isinf(run("valhalla", points, proxy.url).drive_km).any() == is_an_answer


def test_valhalla_concise_replies_are_read_too(run, mocked):
    table = {"durations": [[0, 90], [None, 0]], "distances": [[0, 1.5], [None, 0]]}
    mocked.post(f"{canned.URL}/sources_to_targets", json={"sources_to_targets": table})
    dataset = run("valhalla", [(43.73, 7.42), (43.735, 7.425)])
    assert dataset.drive_km.tolist() == dataset.drive_min.tolist() == [[0, 1.5], [np.inf, 0]]


def test_polylines_decode_as_the_published_example():
    tenfold = np.array(decode_polyline("_p~iF~ps|U_ulLnnqC_mqNvxq`@")) * 10
    np.testing.assert_allclose(tenfold, [(38.5, -120.2), (40.7, -120.95), (43.252, -126.453)])


@pytest.mark.parametrize("provider", ["bing", "azure"])
def test_times_get_a_traffic_model_unless_traffic_was_asked_for(run, stand_in, provider):
    def slowed(**settings):
        city = run(provider, **settings)
        leg = city.leg("1", "2", "taxi", "2027-05-14 08:30")
        return (leg.duration_min - leg.wait_min) / city.drive_min[0, 1]

    stand_in(provider)
    for offline in (False, True):
        assert slowed(offline=offline) > 1.3
        assert slowed(offline=offline, depart="2027-05-14 08:30") == pytest.approx(1)


@pytest.mark.parametrize(("provider", "field"), [("bing", "startTime"), ("azure", "departAt")])
def test_a_departure_is_sent_in_the_citys_zone_and_cached_apart(run, stand_in, provider, field):
    service = stand_in(provider)
    for depart in (None, "2027-05-14 08:30", "2027-01-14 08:30", "2027-05-14 08:30", None):
        run(provider, depart=depart)
    sent = [json.loads(request.body).get(field) for request in service.requests]
    assert sent == [None, "2027-05-14T08:30:00+02:00", "2027-01-14T08:30:00+01:00"]
    with pytest.raises(InputError, match="export --depart"):
        run("osrm", depart="2027-05-14 08:30")


def test_a_place_that_azure_cannot_put_on_a_road_is_named(run, stand_in):
    azure = stand_in("azure")
    azure.failure, azure.failing = "MAP_MATCHING_FAILURE", lambda *ends: POINTS[3] in ends
    with pytest.raises(InputError, match=r"Sight 4 \(row 5\) has no road"):
        run("azure")


@pytest.mark.parametrize(("provider", "version"), [("ors", "9.0.0"), ("bing", "unknown")])
def test_a_servers_version_is_recorded_if_its_reply_tells(run, stand_in, provider, version):
    stand_in(provider)
    assert run(provider).meta["made_from"]["router_version"] == version
