import pytest
import responses

from matrixbuild import InputError, ServiceError
from matrixbuild.common.cache_dir import cache_policy
from matrixbuild.net import transport
from matrixbuild.places.geocoding.locating import locate
from matrixbuild.places.geocoding.settings import GeocodingSettings
from tests.matrixbuild.geocoding.gazetteer import PALACE, answer, listed, points
from tests.matrixbuild.osm.stand_ins import Answer
from tests.servers import free_port


def test_bings_empty_reply_when_busy_is_not_a_miss(find, server):
    busy = Answer({"resourceSets": [{"resources": []}]}, headers={"X-MS-BM-WS-INFO": "1"})
    server.answer = lambda asked: busy
    with pytest.raises(ServiceError, match="too busy"):
        find("Palace", geocoder="bing")
    server.answer = answer
    assert points(*find("Palace", geocoder="bing").places) == points(PALACE)


@pytest.mark.parametrize(("name", "variable"), [("bing", "BING"), ("azure", "AZURE")])
def test_a_missing_key_is_named_and_a_wrong_one_is_not_shown(find, monkeypatch, name, variable):
    monkeypatch.delenv(f"{variable}_MAPS_KEY")
    with pytest.raises(InputError, match=f"{variable}_MAPS_KEY"):
        find("Palace", geocoder=name)
    monkeypatch.setenv(f"{variable}_MAPS_KEY", "wrong-key")
    with pytest.raises(ServiceError, match=r"HTTP 401 \(\*\*\* is not a key\)"):
        find("Palace", geocoder=name)


def test_photons_guess_at_another_name_is_flagged(find, server):
    server.answer = lambda asked: answer(asked._replace(query={"q": "Palace"}))
    assert "the name differs" in find("Place d'Armes", near=(43.7, 7.4)).warnings[-1]


def test_a_self_hosted_url_may_end_in_the_endpoint(find, server):
    assert points(*find("Palace", url=f"{server.url}/api/").places) == points(PALACE)


def test_a_server_that_is_not_running(find):
    with pytest.raises(ServiceError, match="no connection"):
        find("Palace", url=f"http://127.0.0.1:{free_port()}")


@responses.activate
def test_no_setting_hurries_the_public_nominatim_and_its_policy_is_shown(tmp_path, monkeypatch):
    reply = [{"display_name": "Palace", "lat": "43.73", "lon": "7.42"}]
    responses.get("https://nominatim.openstreetmap.org/search", json=reply)
    rates, shown = [], []
    monkeypatch.setattr(transport, "wait_turn", lambda folder, server, rate: rates.append(rate))
    located = locate(
        listed("Palace"),
        GeocodingSettings(geocoder="nominatim", requests_per_second=50),
        cache_policy(tmp_path),
        city="Monaco",
        progress=lambda message, *counts: shown.append(message),
    )
    assert rates == [1, 1]
    assert sum("policies/nominatim" in message for message in shown) == 1
    assert "OpenStreetMap contributors" in located.warnings[0]
