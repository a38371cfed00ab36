"""Finding a place to add, by any of its names in the city's extract."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from matrixbuild.attributes.hours import parse_hours
from matrixbuild.common.text import fold
from matrixbuild.osm.box import Box
from matrixbuild.osm.categories import categories_of
from matrixbuild.osm.duplicates import merge_duplicates
from matrixbuild.osm.features import OsmFeature, find_features, names_of

_MOST_FOUND = 8
_KEYS = ("tourism", "historic", "amenity", "leisure", "natural", "shop", "railway", "aeroway")
_KEYS_OF_LAST_RESORT = ("man_made", "place", "building")


class _NamedFeature(NamedTuple):
    names: list[str]
    feature: OsmFeature
    is_sight: bool


def find_by_name(extract: Path, area: Box, query: str) -> list[dict[str, Any]]:
    """Those with every word of the query in one name: sights first, then the shortest names."""
    words = fold(query).split()
    found = [
        ((not entry.is_sight, min(map(len, names)), entry.feature.osm_id), entry.feature)
        for entry in _entries(extract, extract.stat().st_mtime_ns, area)
        if (names := [name for name in entry.names if all(word in name for word in words)])
    ]
    best = [feature for _, feature in sorted(found)[: 5 * _MOST_FOUND]] if words else []
    order = {feature.osm_id: at for at, feature in enumerate(best)}
    distinct = sorted(merge_duplicates(best), key=lambda feature: order[feature.osm_id])
    return [_offer(feature) for feature in distinct[:_MOST_FOUND]]


@lru_cache(maxsize=3)
def _entries(extract: Path, changed_at: int, area: Box) -> list[_NamedFeature]:
    def is_place(tags: Mapping[str, str]) -> bool:
        return _kind(tags) != "" and tags.get("name", "").strip() != ""

    return [
        _NamedFeature(list(map(fold, names_of(found.tags))), found, bool(categories_of(found.tags)))
        for found in find_features(extract, ["name"], is_place, area)
    ]


def _kind(tags: Mapping[str, str]) -> str:
    key = next((key for key in (*_KEYS, *_KEYS_OF_LAST_RESORT) if key in tags), "")
    return key and (key if key == "shop" or tags[key] == "yes" else tags[key])


def _offer(feature: OsmFeature) -> dict[str, Any]:
    tags = feature.tags
    category = next(iter(categories_of(tags)), None)
    try:
        hours = tags["opening_hours"]
        parse_hours(hours, feature.lat, feature.lon)
    except (KeyError, ValueError):
        hours = ""
    return {
        "names": list(names_of(tags)),
        "name": " ".join(tags["name"].split()),
        "lat": feature.lat,
        "lon": feature.lon,
        "category": category.name if category else _kind(tags),
        "visit_min": category.visit_min if category else None,
        "opening_hours": hours,
        "street": tags.get("addr:street", ""),
    }
