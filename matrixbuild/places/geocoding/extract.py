"""Geocoding with no network, by the names and addresses in an OpenStreetMap extract."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from matrixbuild.common.files import require_file
from matrixbuild.common.progress import Progress
from matrixbuild.osm import OSM_CREDIT
from matrixbuild.osm.categories import categories_of
from matrixbuild.osm.extract import MAX_EXTRACT_BYTES
from matrixbuild.osm.features import OsmFeature, find_features, names_of
from matrixbuild.osm.street_tags import Tags
from matrixbuild.places.geocoding.match import MOST_MATCHES, Match, SearchArea, words

_SPOTS = ("square", "house", "farm", "locality")

Words = frozenset[str]


class _Hit(NamedTuple):
    feature: OsmFeature
    name: str
    is_whole_name: bool


class ExtractGeocoder:
    """Reads the extract once, on the first search, for all of `queries` together."""

    reads_name_with_address = False

    def __init__(self, extract: Path, queries: Sequence[str], progress: Progress) -> None:
        require_file(extract, MAX_EXTRACT_BYTES)
        stat = extract.stat()
        self.title = f"name in {extract.name}, {OSM_CREDIT}"
        self.source = f"extract {extract.name} {stat.st_size} {stat.st_mtime_ns}"
        self._extract = extract
        self._progress = progress
        self._has_numbers = any(letter.isdigit() for query in queries for letter in query)
        self._wanted_by_word: dict[str, set[Words]] = {}
        for query in queries:
            for wanted, _ in _readings(query):
                self._wanted_by_word.setdefault(max(wanted, key=len), set()).add(wanted)

    def search(self, query: str, area: SearchArea | None) -> list[Match]:
        ranked = []
        for looseness, (wanted, doubt) in enumerate(_readings(query)):
            for hit in self._hits.get(wanted, ()):
                match = _match(hit, doubt)
                outside = bool(area and not area.holds(match))
                grade = (outside, looseness, not hit.is_whole_name, _kind(hit.feature.tags, area))
                famous = "wikipedia" in hit.feature.tags or "wikidata" in hit.feature.tags
                ranked.append((grade, not famous, match.km_from(area) if area else 0, match))
        ranked.sort(key=lambda entry: entry[:3])
        return [match for grade, *_, match in ranked[:MOST_MATCHES] if grade == ranked[0][0]]

    def close(self) -> None:
        """The extract is never left open."""

    @cached_property
    def _hits(self) -> dict[Words, list[_Hit]]:
        self._progress(f"Looking for the places in {self._extract.name}")
        hits: dict[Words, list[_Hit]] = {}
        keys = ["name", "name:en"]
        # Addresses far outnumber names, and are of no use without a number to look for.
        if self._has_numbers:
            keys.append("addr:housenumber")
        for feature in find_features(self._extract, keys, lambda tags: any(self._fits(tags))):
            best = {
                wanted: (name, whole) for whole, wanted, name in sorted(self._fits(feature.tags))
            }
            for wanted, (name, whole) in best.items():
                hits.setdefault(wanted, []).append(_Hit(feature, name, whole))
        return hits

    def _fits(self, tags: Tags) -> Iterator[tuple[bool, Words, str]]:
        """For each query whose words are all in a name: are they the whole of it, and which."""
        for name in names_of(tags):
            present = words(name)
            yield from ((wanted == present, wanted, name) for wanted in self._within(present))
        if "addr:housenumber" in tags and "addr:street" in tags:
            address = f"{tags['addr:housenumber']} {tags['addr:street']}"
            if (present := words(address)) in self._within(present):
                yield True, present, address

    def _within(self, present: Words) -> list[Words]:
        by_word = self._wanted_by_word
        return [wanted for word in present for wanted in by_word.get(word, ()) if wanted <= present]


def _readings(query: str) -> list[tuple[Words, str]]:
    """Ways to read a query, the strictest first, each with the doubt that it leaves.

    What follows a comma is usually the town, which names in an extract do not include.
    """
    parts = query.split(",")
    head = ",".join(parts[:2]) if parts[0].strip().isdigit() else parts[0]
    readings = {words(text): "" for text in (query, ",".join(parts[:2]), head)}
    street = frozenset(word for word in words(head) if not word[0].isdigit())
    if len(street) > 1:
        readings.setdefault(street, "the number was not found")
    return [(wanted, doubt) for wanted, doubt in readings.items() if wanted]


def _is_region(tags: Tags) -> bool:
    return tags.get("place", _SPOTS[0]) not in _SPOTS or tags.get("boundary") == "administrative"


def _kind(tags: Tags, area: SearchArea | None) -> int:
    """Lower is likelier: a sight gives its name to streets and bus stops nearby."""
    if _is_region(tags):
        # With no area yet, it is the city itself that is wanted; its node marks the centre.
        return (0 if area else -2) + ("place" not in tags)
    if categories_of(tags):
        return 0
    return 2 if "highway" in tags or "public_transport" in tags else 1


def _match(hit: _Hit, doubt: str) -> Match:
    feature = hit.feature
    if not hit.is_whole_name:
        doubt = doubt or "only a part of the name was given"
    label = f"{hit.name} ({feature.osm_id})"
    return Match(label, feature.lat, feature.lon, _is_region(feature.tags), doubt)
