import pytest

from matrixbuild.common.cache_dir import cache_policy
from matrixbuild.net.retries import Retries
from matrixbuild.places.geocoding.locating import locate
from matrixbuild.places.geocoding.settings import GeocodingSettings
from tests.matrixbuild.geocoding import gazetteer
from tests.matrixbuild.osm.stand_ins import scripted_server


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("BING_MAPS_KEY", gazetteer.KEY)
    monkeypatch.setenv("AZURE_MAPS_KEY", gazetteer.KEY)
    monkeypatch.setattr(Retries, "_sleep", lambda *_: None)
    with scripted_server(gazetteer.answer) as running:
        yield running


@pytest.fixture
def geocoder():
    return "photon"


@pytest.fixture
def find(server, geocoder, tmp_path):
    """Locates rows; options are arguments of `locate` or keys of `[geocoding]`."""

    def call(*rows, city="Monaco", offline=False, refresh=False, **keys):
        return locate(
            gazetteer.listed(*rows),
            GeocodingSettings(**{"geocoder": geocoder, "url": server.url, **keys}),
            cache_policy(tmp_path / "cache", offline, refresh),
            city=city,
            review_path=tmp_path / "review.csv",
        )

    return call
