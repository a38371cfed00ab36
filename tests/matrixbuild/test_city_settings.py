import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from matrixbuild import InputError
from matrixbuild.settings import city_name, input_files, read_city
from tests.support import FIXTURES

FROZEN = FIXTURES / "v1" / "city.toml"


@pytest.fixture
def city(tmp_path):
    shutil.copy(FROZEN, tmp_path)
    return tmp_path


def test_a_version_1_file_opens(city):
    read = read_city(city)
    assert (read.title, read.places) == ("İzmir", city / "sights.csv")
    assert (read.routing.provider, read.routing.osm) == ("osrm", city / "maps" / "izmir.osm.pbf")
    assert read.tariff.fare(4, 10) == 30 + 3 * 20 + 1 * 15 + 10 * 0.5
    assert read.geocoding.geocoder == "photon"


def test_a_flag_beats_the_file(city):
    read = read_city(city, url="http://localhost:1", encoding="utf-16", tariff="paper")
    assert (read.routing.url, read.routing.max_cells) == ("http://localhost:1", 400)
    assert read.encoding == "utf-16"
    assert (read.tariff.per_km, read.tariff.tiers, read.tariff.walk_limit_km) == (8.51, (), 0.8)


def test_one_providers_server_does_not_leak_to_another(city):
    assert read_city(city, provider="OSRM").routing.url == "http://localhost:5000"
    for provider in ("bing", "mock", "embedded"):
        routing = read_city(city, provider=provider).routing
        assert (routing.url, routing.foot_url, routing.max_cells) == (None, None, None)
        assert routing.snap_limit_m == 500
    assert read_city(city, geocoder="nominatim").geocoding.url is None


def test_estimates_never_silently_stand_in_for_a_server_or_a_map(tmp_path):
    places = tmp_path / "places.csv"
    places.touch()
    with pytest.raises(InputError, match="provider='osrm'"):
        read_city(places, url="http://localhost:5000")
    assert "provider='embedded'" in read_city(places, osm="city.osm.pbf").warnings[0]
    (tmp_path / "city.toml").write_text('[routing]\nurl = "http://localhost:5000"')
    with pytest.raises(InputError, match="provider='osrm'"):
        read_city(tmp_path)
    assert read_city(tmp_path, provider="osrm").routing.url == "http://localhost:5000"


def test_names(city, monkeypatch):
    monkeypatch.chdir(city)
    assert city_name(".") == city_name("city.toml") == city.name
    assert city_name("lists/my.sights.csv") == "my.sights"


def test_input_files(city):
    (city / "maps").mkdir()
    files = [city / "city.toml", city / "sights.csv", city / "maps" / "izmir.osm.pbf"]
    for file in files:
        file.touch()
    assert input_files(city) == files
    assert input_files(files[1]) == [files[1]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format_version = 2\nnew = 1", "format version 2"),
        ('[routing]\nprovder = "osrm"', "did you mean 'provider'"),
        ('[routing]\nprovider = "google"', "routing.provider: .*'ors'"),
        ('[routing]\nkey = "abc"', "unknown key 'routing.key'.*environment variable"),
        ("[tariff]\nminimun = 3", "did you mean 'minimum'"),
        ('[matrices]\ntime = "minutes.csv"', "matrices.distance"),
        ('places = "a\\u0000b"', "not a file name"),
        (r'routing.osm = "maps\turkey.pbf"', "write paths with /"),
        (r'places = "C:\Users\me\sights.csv"', "line 1.*write paths with /"),
        ("\nname = \u201cParis\u201d\n", "line 2.*straight quotes"),
        ('name\u00a0= "Paris"', "no-break space"),
        ("[tariff]\r\nper_km = 8,51\r\n", "decimal point"),
        ("[tariff]\rper_km = 8\r", "line ends"),
        ("tariff = 3", "tariff"),
        ("format_version = true", "format_version: give a number"),
        ("[routing]\nfoot = true\nmax_cells = true", "routing.max_cells: give a number"),
        ("[routing]\ncache_days = false", "routing.cache_days: give a number"),
        ("[tariff]\ndecimals = true", "tariff.decimals: give a number"),
        ("[geocoding]\nnear = [true, 7.4]", "geocoding.near: give a n"),
    ],
)
def test_mistakes_are_named(tmp_path, text, message):
    (tmp_path / "city.toml").write_text(text)
    with pytest.raises(InputError, match=rf"city\.toml: .*{message}"):
        read_city(tmp_path)


@given(st.data())
def test_altered_files_give_settings_or_a_clear_error(tmp_path, data):
    content = FROZEN.read_bytes()
    start = data.draw(st.integers(0, len(content)))
    end = data.draw(st.integers(start, start + 9) | st.just(len(content)))
    values = st.sampled_from([b"nan", b"[]", b"{}", b"-", b"1e999", b"\n[", b"true", b"9" * 400])
    patch = data.draw(st.binary(max_size=3) | values)
    (tmp_path / "city.toml").write_bytes(content[:start] + patch + content[end:])
    try:
        assert read_city(tmp_path).tariff.fare(5, 5) >= 0
    except InputError as error:
        assert "city.toml" in str(error) or "provider=" in str(error)


def test_a_currency_is_an_iso_code_in_any_case(tmp_path):
    (tmp_path / "city.toml").write_text('currency = "gbp"')
    assert read_city(tmp_path).currency == "GBP"
    assert read_city(tmp_path, currency="Eur").currency == "EUR"
    with pytest.raises(InputError, match="`currency`: 'GPB' is not a currency's ISO 4217 code"):
        read_city(tmp_path, currency="GPB")
