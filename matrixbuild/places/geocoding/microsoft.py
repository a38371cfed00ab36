"""Bing Maps Locations, and its successor, Azure Maps Geocoding.

geopy is passed over here: it misses Bing's sign of throttling and speaks Azure's older API.
"""

from pathlib import Path
from typing import Any, ClassVar

from matrixbuild.common.progress import Progress
from matrixbuild.net.address import parse_address
from matrixbuild.net.replies import Reply
from matrixbuild.net.secrecy import read_key
from matrixbuild.net.transport import HttpRequest, Transport
from matrixbuild.places.geocoding.match import MOST_MATCHES, Match, SearchArea
from matrixbuild.places.geocoding.settings import GeocodingSettings

_HOSTED_PER_SECOND = 5
_REGIONS = ("PopulatedPlace", "Neighborhood", "AdminDivision", "CountryRegion", "Postcode")


class _KeyedGeocoder:
    default_url: ClassVar[str]
    key_variable: ClassVar[str]
    title: str
    reads_name_with_address = True

    def __init__(self, settings: GeocodingSettings, cache_dir: Path, progress: Progress) -> None:
        address = parse_address(settings.url or self.default_url, "geocoding.url")
        usual_rate = None if address.is_loopback else _HOSTED_PER_SECOND
        self.source = f"{settings.geocoder} {address.origin}{address.path}"
        per_second = settings.requests_per_second or usual_rate
        self._transport = Transport(address, per_second, settings, cache_dir, progress)

    def close(self) -> None:
        self._transport.close()

    def _key(self) -> str:
        return read_key(self.key_variable, f"geocoding with {self.title}")


class BingGeocoder(_KeyedGeocoder):
    default_url = "https://dev.virtualearth.net/REST/v1"
    key_variable = "BING_MAPS_KEY"
    title = "Bing Maps"

    def search(self, query: str, area: SearchArea | None) -> list[Match]:
        asked = {"query": query, "maxResults": str(MOST_MATCHES), "key": self._key()}
        if area:
            asked["userLocation"] = f"{area.lat},{area.lon}"
        return self._transport.send(HttpRequest("/Locations", query=asked), self._read)

    def _read(self, reply: Reply) -> list[Match]:
        return [
            _match(found["name"], found["point"]["coordinates"], found.get("entityType"), found)
            for found in reply.content()["resourceSets"][0]["resources"]
            if _is_what_was_asked(found)
        ]


class AzureGeocoder(_KeyedGeocoder):
    default_url = "https://atlas.microsoft.com"
    key_variable = "AZURE_MAPS_KEY"
    title = "Azure Maps"

    def search(self, query: str, area: SearchArea | None) -> list[Match]:
        asked = {"api-version": "2025-01-01", "query": query, "top": str(MOST_MATCHES)}
        if area:
            asked["coordinates"] = f"{area.lon},{area.lat}"
        headers = {"subscription-key": self._key()}
        return self._transport.send(
            HttpRequest("/geocode", query=asked, headers=headers), self._read
        )

    def _read(self, reply: Reply) -> list[Match]:
        matches = []
        for feature in reply.content()["features"]:
            found, (lon, lat, *_) = feature["properties"], feature["geometry"]["coordinates"]
            if _is_what_was_asked(found):
                label = found["address"]["formattedAddress"]
                matches.append(_match(label, [lat, lon], found.get("type"), found))
        return matches


def _is_what_was_asked(found: dict[str, Any]) -> bool:
    """For a place that they do not know, both services offer the town or country round it."""
    return "UpHierarchy" not in found.get("matchCodes", ())


def _match(label: str, point: list[float], kind: str | None, found: dict[str, Any]) -> Match:
    lat, lon = point
    doubt = "" if found.get("confidence", "High") == "High" else "the service is not confident"
    return Match(label, lat, lon, (kind or "").startswith(_REGIONS), doubt)
