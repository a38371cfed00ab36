import json
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from matrixbuild import InputError, ServiceError
from matrixbuild.common.cache_dir import cache_policy
from matrixbuild.places.geocoding.locating import locate
from matrixbuild.places.geocoding.settings import GeocodingSettings
from tests.matrixbuild.geocoding.gazetteer import PALACE, answer, listed, points
from tests.matrixbuild.osm.stand_ins import Answer, scripted_server
from tests.support import FIXTURES

NEAR = (43.7, 7.4)


def test_version_1_still_opens(tmp_path):
    shutil.copytree(FIXTURES / "v1" / "geocoding", tmp_path / "geocoding")
    settings = GeocodingSettings(geocoder="photon", url="http://localhost:2322", near=NEAR)
    located = locate(listed("Palace"), settings, cache_policy(tmp_path, offline=True), city="")
    assert points(*located.places) == points(PALACE)


def test_a_newer_version_is_refused_by_name(find, tmp_path):
    find("Palace", near=NEAR)
    (entry,) = tmp_path.glob("cache/geocoding/*")
    entry.write_text(json.dumps({"format_version": 2}))
    with pytest.raises(InputError, match="format version 2"):
        find("Palace", near=NEAR)


def test_a_damaged_entry_gives_a_result_or_a_clear_error(find, tmp_path):
    find("Palace", near=NEAR)
    (entry,) = tmp_path.glob("cache/geocoding/*")
    whole = entry.read_bytes()

    @given(st.integers(0, len(whole)), st.binary(max_size=2), st.booleans())
    def check(at, noise, truncated):
        entry.write_bytes(whole[:at] + noise + (b"" if truncated else whole[at + 1 :]))
        try:
            assert find("Palace", near=NEAR).places[0].lat is not None
        except InputError as error:
            assert "format version" in str(error) or "km from" in str(error)

    check()


def test_offline_names_the_rows_that_are_not_cached(find, server):
    with pytest.raises(ServiceError, match="the centre of 'Monaco': not in the geocoding cache"):
        find("Palace", offline=True)
    assert server.asked == []
    find("Palace")
    server.asked.clear()
    assert points(*find("Palace", offline=True, cache_days=0).places) == points(PALACE)
    with pytest.raises(ServiceError, match=r"row 3 \(Casino\), row 4 \(Bakery\): not in"):
        find("Palace", "Casino", "Bakery", offline=True)
    assert server.asked == []


@pytest.mark.parametrize("option", [{"refresh": True}, {"cache_days": 0}])
def test_refresh_and_expiry_ask_again_once(find, server, option):
    find("Palace", near=NEAR)
    find("Palace", "Palace", near=NEAR, **option)
    assert len(server.asked) == 2


def test_a_run_that_failed_midway_is_not_paid_for_again(find, server):
    server.answer = lambda asked: Answer(status=403) if len(server.asked) == 2 else answer(asked)
    with pytest.raises(ServiceError):
        find("Palace", "Casino", near=NEAR)
    find("Palace", "Casino", near=NEAR)
    assert [asked.query["q"] for asked in server.asked] == ["Palace", "Casino", "Casino"]


def test_servers_and_cities_do_not_share_answers(find, server):
    assert find("Casino", near=NEAR, geocoder="nominatim").places[0].lat > 0
    assert find("Casino", near=(-28.9, 153), geocoder="nominatim").places[0].lat < 0
    with scripted_server(answer) as other:
        find("Casino", near=NEAR, geocoder="nominatim", url=other.url)
    assert len(other.asked) == 1
