"""What every geocoder is asked, and what it answers."""

import re
from dataclasses import dataclass
from typing import Protocol

from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.text import fold

MOST_MATCHES = 10


@dataclass(frozen=True)
class Match:
    """`is_region` marks a town or country, as against a spot. `doubt` is a reason to check it."""

    label: str
    lat: float
    lon: float
    is_region: bool = False
    doubt: str = ""

    def __post_init__(self) -> None:
        if not (isinstance(self.label, str) and abs(self.lat) <= 90 and abs(self.lon) <= 180):
            raise ValueError("a match needs a label and a point on the globe")

    def km_from(self, other: "Match | SearchArea") -> float:
        return float(great_circle_km(self.lat, self.lon, other.lat, other.lon))


@dataclass(frozen=True)
class SearchArea:
    """Where the places are expected. `origin` says how its centre was chosen."""

    lat: float
    lon: float
    radius_km: float
    origin: str = ""

    def holds(self, match: Match) -> bool:
        return match.km_from(self) <= self.radius_km


class Geocoder(Protocol):
    """`source` tells one server or extract from another in the cache, and holds no key."""

    title: str
    source: str
    reads_name_with_address: bool

    def search(self, query: str, area: SearchArea | None) -> list[Match]:
        """Matches, the best first. An unknown place has none; an outage raises."""

    def close(self) -> None: ...


def words(text: str) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", fold(text)))
