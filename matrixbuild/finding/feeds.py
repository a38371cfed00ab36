"""The feeds of the Mobility Database that may serve a city.

Its boxes mislead: one stray stop stretches a box over half the world, and some feeds have another's
or none. So a feed is judged by its place names too, and only its stops can settle the matter.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from textwrap import shorten

from matrixbuild.common.files import on_disk
from matrixbuild.common.tables import read_table
from matrixbuild.common.text import printable
from matrixbuild.finding.catalogue import PublicCatalogue
from matrixbuild.finding.towns import Town, plain, towns_within
from matrixbuild.osm.box import Box, Circle

FEED_CATALOGUE = "https://files.mobilitydatabase.org/feeds_v2.csv"

_EDGES = ("minimum_latitude", "minimum_longitude", "maximum_latitude", "maximum_longitude")
_BOX_COLUMNS = [f"location.bounding_box.{edge}" for edge in _EDGES]
_NEEDED = ("id", "provider", "location.country_code", "urls.direct_download", *_BOX_COLUMNS)
_RETIRED = ("deprecated", "inactive", "development")
# From corner to corner: a city's network, a region's, and the most that a country's may span.
_CITY_KM, _REGION_KM, _COUNTRY_KM = 60, 300, 4000
_BORDER_KM = 30
_FEEDS_OF_A_STATE = 5
_MOST_TRIED, _MOST_SPARE = 15, 3

_FeedRow = Mapping[str, str]


class Closeness(IntEnum):
    OWN = 0  # listed under the city's name
    AROUND = 1  # its region's, or a neighbour's
    COUNTRYWIDE = 2


@dataclass(frozen=True)
class ListedFeed:
    """`urls` are the publisher's and the mirror's. With a `fault`, neither will be asked."""

    id: str
    provider: str
    name: str
    urls: tuple[str, ...]
    licence: str
    closeness: Closeness
    fault: str

    @property
    def label(self) -> str:
        is_telling = plain(self.name) not in plain(self.provider)
        title = f"{self.provider}: {self.name}" if is_telling else self.provider
        return f"{shorten(title, 60, placeholder='…')} ({self.id})"

    @property
    def is_spare(self) -> bool:
        """A country's feed is large, and repeats the local ones."""
        return self.closeness is Closeness.COUNTRYWIDE


def find_feeds(
    catalogue: PublicCatalogue, town: Town, namesakes: Sequence[Town], radius_km: float
) -> list[ListedFeed]:
    """The likeliest first."""
    rows = _rows(catalogue)
    city = _CityNames(town, namesakes, radius_km, rows)
    current = {row["id"]: row for row in rows if row.get("status", "").lower() not in _RETIRED}
    found: dict[str, tuple[Closeness, _FeedRow]] = {}
    for row in rows:
        # A retired row may say where its successor runs.
        heirs = [row["id"], *re.split(r"[|,;] ?", row.get("redirect.id", ""))]
        heir = next((current[key] for key in heirs if key in current), None)
        if heir and (heir is row or not _box(heir)):
            closeness = city.closeness(row)
            if closeness is not None:
                known = found.get(heir["id"], (closeness, heir))[0]
                found[heir["id"]] = min(closeness, known), heir

    feeds: list[ListedFeed] = []
    for closeness, row in sorted(found.values(), key=lambda entry: _order(*entry)):
        feed = _listed(row, closeness, catalogue)
        if not any(set(feed.urls) & set(other.urls) for other in feeds):
            feeds.append(feed)
    local = [feed for feed in feeds if not feed.is_spare]
    return local[:_MOST_TRIED] + feeds[len(local) :][:_MOST_SPARE]


def _order(closeness: Closeness, row: _FeedRow) -> tuple[int, bool, bool, bool, float]:
    """A city's main network is official, and wider than a shuttle's but not a coach firm's."""
    box = _box(row)
    span_km = box.diagonal_km if box else _CITY_KM
    is_on_demand = "flex" in plain(row.get("name", "")).split()
    is_official = row.get("is_official", "").lower() == "true"
    is_wide = span_km > _REGION_KM
    size = span_km if is_wide else -min(span_km, _CITY_KM)
    return closeness, is_on_demand, is_wide, not is_official, size


def _rows(catalogue: PublicCatalogue) -> list[_FeedRow]:
    with (
        catalogue.read_as("the Mobility Database's list of feeds"),
        on_disk(catalogue.content, ".csv", "the file") as file,
    ):
        table = read_table(file, header_score=lambda cells: len({*cells} & {*_NEEDED}))
        header = [title.lower() for title in table.header]
        if missing := [column for column in _NEEDED if column not in header]:
            raise KeyError(missing[0])
        rows = [dict(zip(header, row.cells, strict=True)) for row in table.rows]
        kinds = [row.get("data_type", "gtfs").lower() for row in rows]
        if rows and {"gtfs", "gtfs_rt", "gtfs-rt", "gbfs"}.isdisjoint(kinds):
            raise ValueError(f"its data_type is {kinds[0][:40]!r}, not 'gtfs'")
    return [row for row, kind in zip(rows, kinds, strict=True) if kind == "gtfs"]


def _listed(row: _FeedRow, closeness: Closeness, catalogue: PublicCatalogue) -> ListedFeed:
    own, mirror = row["urls.direct_download"], row.get("urls.latest", "")
    faults = {url: catalogue.fault_of(url) for url in (own, mirror) if url}
    if row.get("urls.authentication_type", "") not in ("", "0", "0.0"):
        faults[own] = "it needs a key"
    urls = tuple(url for url, fault in faults.items() if not fault)
    fault = "" if urls else next(iter(faults.values()), "it has no address")
    feed_id, provider, name, licence = (
        printable(" ".join(row.get(column, "").split()))
        for column in ("id", "provider", "name", "urls.license")
    )
    return ListedFeed(feed_id, provider, name, urls, licence, closeness, fault)


def _box(row: _FeedRow) -> Box | None:
    """None unless it can be believed. A stop without a position drags an edge to 0."""
    try:
        box = Box(*(float(row[column].replace(",", ".")) for column in _BOX_COLUMNS))
    except ValueError:
        return None
    is_valid = -90 <= box.south <= box.north <= 90 and -180 <= box.west <= box.east <= 180
    is_narrow = is_valid and box.east - box.west < 90 and box.diagonal_km <= _COUNTRY_KM
    return box if is_narrow and 0 not in box else None


def _names(row: _FeedRow, level: str) -> set[str]:
    return {plain(part) for part in row.get(f"location.{level}", "").split(",")} - {""}


class _CityNames:
    """Tells a city's feeds by the names of the city, its neighbours and its country."""

    def __init__(
        self, town: Town, namesakes: Sequence[Town], radius_km: float, rows: Sequence[_FeedRow]
    ) -> None:
        self._town = town
        self._centre = Circle(town.lat, town.lon, radius_km / 3).box
        neighbours = towns_within(Circle(town.lat, town.lon, radius_km))
        self._neighbours = {plain(neighbour.name) for neighbour in neighbours}
        around = towns_within(Circle(town.lat, town.lon, _BORDER_KM))
        self._countries = {neighbour.country for neighbour in around}
        self._namesakes = [other for other in namesakes if other.country == town.country]
        self._own_regions = {plain(town.region), plain(town.county)}
        regions = {plain(other.region) for other in self._namesakes if other.region}
        self._other_regions = regions - {plain(town.region)}

        # If the feeds of a subdivision with the city's name run all over, it is a whole state.
        boxes = (_box(row) for row in rows if _names(row, "subdivision_name") & town.names)
        far = {box for box in boxes if box and town.km_to(*box.centre) > _CITY_KM}
        self._names_a_state = len(far) >= _FEEDS_OF_A_STATE

    def closeness(self, row: _FeedRow) -> Closeness | None:
        town, box = self._town, _box(row)
        is_here = bool(box and box.overlaps(self._centre))
        is_regional = bool(box and is_here and box.diagonal_km <= _REGION_KM)
        if row["location.country_code"].upper() != town.country:
            is_next_door = row["location.country_code"].upper() in self._countries
            return Closeness.AROUND if is_regional and is_next_door else None
        by_name = self._by_name(row, is_here)
        if box and not is_here:
            # Under the city's own name, a box that holds no namesake is a mistake.
            is_a_namesakes = any(box.grown(5).holds(it.lat, it.lon) for it in self._namesakes)
            return by_name if by_name is Closeness.OWN and not is_a_namesakes else None
        if by_name is not None:
            return min(by_name, Closeness.AROUND) if is_regional else by_name
        if is_here:
            return Closeness.AROUND if is_regional else Closeness.COUNTRYWIDE
        return None

    def _by_name(self, row: _FeedRow, is_here: bool) -> Closeness | None:
        town = self._town
        regions, places = _names(row, "subdivision_name"), _names(row, "municipality")
        if regions & self._other_regions:
            return None
        if self._names_a_state and regions & town.names and not (is_here or places):
            return None
        if places & town.names or (not places and regions & town.names):
            return Closeness.OWN
        if places & self._neighbours:
            return Closeness.AROUND
        title = f" {plain(row['provider'])} {plain(row.get('name', ''))} "
        if not places and f" {plain(town.name)} " in title:
            return Closeness.OWN
        if not places and regions & self._own_regions and not _box(row):
            return Closeness.COUNTRYWIDE
        is_national = f" {plain(town.country_name)} " in title
        return Closeness.COUNTRYWIDE if is_national and not (places or regions) else None
