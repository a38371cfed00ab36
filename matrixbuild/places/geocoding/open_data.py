"""Nominatim and Photon, public or self-hosted, through geopy."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar
from urllib.parse import urlsplit

import geopy
from geopy.adapters import BaseSyncAdapter

from matrixbuild.common.progress import Progress
from matrixbuild.net.address import parse_address
from matrixbuild.net.connection import USER_AGENT
from matrixbuild.net.replies import TransientError
from matrixbuild.net.transport import HttpRequest, Transport
from matrixbuild.osm import OSM_CREDIT
from matrixbuild.osm.box import Box
from matrixbuild.places.geocoding.match import MOST_MATCHES, Match, SearchArea, words
from matrixbuild.places.geocoding.settings import GeocodingSettings

_REGIONS = (
    *("country", "state", "region", "province", "county", "municipality", "city", "town"),
    *("village", "district", "borough", "suburb", "postcode", "administrative"),
)


class _Adapter(BaseSyncAdapter):  # type: ignore[misc]
    """geopy words the requests and reads the replies; our transport carries them."""

    def __init__(self, transport: Transport) -> None:
        self._transport = transport

    def get_json(self, url: str, **options: Any) -> Any:
        parts = urlsplit(url)
        content = self._transport.exchange(HttpRequest(f"{parts.path}?{parts.query}")).content()
        if not content and content != []:
            raise TransientError("an empty reply, which is not the same as no match")
        return content

    get_text = get_json


class _OpenGeocoder:
    client_type: ClassVar[Any]
    public_host: ClassVar[str]
    terms: ClassVar[str]
    reads_name_with_address = True

    def __init__(self, settings: GeocodingSettings, cache_dir: Path, progress: Progress) -> None:
        address = parse_address(settings.url or f"https://{self.public_host}", "geocoding.url")
        # Users paste the address with or without its last part.
        address = replace(address, path=address.path.removesuffix(self.client_type.geocode_path))
        self.title = f"{self.client_type.__name__}, {OSM_CREDIT}"
        self.source = f"{settings.geocoder} {address.origin}{address.path}"
        self._progress = progress
        self._owes_notice = address.host == self.public_host
        per_second = settings.requests_per_second
        if address.host == self.public_host:
            per_second = min(per_second or 1, 1)
        self._transport = Transport(address, per_second, settings, cache_dir, progress)
        self._client = self.client_type(
            user_agent=USER_AGENT, adapter_factory=lambda **_: _Adapter(self._transport)
        )

    def close(self) -> None:
        self._transport.close()

    def _ask(self, query: str, read: Callable[[Any], Match], **bias: Any) -> list[Match]:
        def attempt() -> list[Match]:
            try:
                found = self._client.geocode(query, exactly_one=False, limit=MOST_MATCHES, **bias)
            except geopy.exc.GeopyError:
                raise TransientError("a reply that reports an error") from None
            return [read(location) for location in found or ()]

        if self._owes_notice:
            self._owes_notice = False
            self._progress(f"Asking {self.public_host}, once a second. Its terms: {self.terms}")
        return self._transport.persist(attempt)


class NominatimGeocoder(_OpenGeocoder):
    client_type = geopy.Nominatim
    public_host = "nominatim.openstreetmap.org"
    terms = "https://operations.osmfoundation.org/policies/nominatim/"

    def search(self, query: str, area: SearchArea | None) -> list[Match]:
        def read(location: Any) -> Match:
            raw = location.raw
            is_region = raw.get("type") in _REGIONS
            return Match(raw["display_name"], float(raw["lat"]), float(raw["lon"]), is_region)

        if area:
            box = Box.around(area.lat, area.lon, area.radius_km)
            if inside := self._ask(query, read, viewbox=(box[:2], box[2:]), bounded=True):
                return inside
        return self._ask(query, read)


class PhotonGeocoder(_OpenGeocoder):
    client_type = geopy.Photon
    public_host = "photon.komoot.io"
    terms = "https://photon.komoot.io"

    def search(self, query: str, area: SearchArea | None) -> list[Match]:
        def read(location: Any) -> Match:
            # Photon forgives typing errors so readily that it nearly always finds something.
            alike = words(query.split(",")[0]) <= words(location.address)
            return Match(
                location.address,
                location.latitude,
                location.longitude,
                is_region=location.raw["properties"].get("type") in _REGIONS,
                doubt="" if alike else "the name differs",
            )

        return self._ask(query, read, location_bias=area and (area.lat, area.lon))
