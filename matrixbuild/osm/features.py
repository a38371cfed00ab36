"""Tagged things of an extract, each brought down to one point."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from osmium.filter import KeyFilter

from matrixbuild.osm.box import Box, Points
from matrixbuild.osm.extract import Extract, open_extract, points_of, with_ids

Tags = Mapping[str, str]

# Other relations, such as bus routes, are not places.
_PLACE_RELATIONS = ("multipolygon", "site", "building", "boundary")

_NAME_KEY = re.compile(
    r"((alt|official|short|int|loc|old)_)?name(:[a-z]{2,3}(-[A-Za-z-]+)?)?", re.ASCII
)


@dataclass(frozen=True)
class OsmFeature:
    """`osm_id` reads like "way/23715051". An area stands at the centre of its `extent`."""

    osm_id: str
    tags: Tags
    lat: float
    lon: float
    extent: Box


def find_features(
    extract: Path, keys: Sequence[str], is_wanted: Callable[[Tags], bool], box: Box | None = None
) -> list[OsmFeature]:
    """The wanted nodes, ways and relations that have any of the keys and stand in the box."""
    with open_extract(extract) as source:
        return [
            feature
            for scan in (_nodes, _ways, _relations)
            for feature in scan(source, KeyFilter(*keys), is_wanted)
            if box is None or box.holds(feature.lat, feature.lon)
        ]


def names_of(tags: Tags) -> list[str]:
    """In every language, old and informal ones too."""
    return [
        name.strip()
        for key, value in dict(tags).items()
        if _NAME_KEY.fullmatch(key)
        for name in value.split(";")
        if name.strip()
    ]


def _nodes(source: Extract, keys: Any, is_wanted: Callable[[Tags], bool]) -> Iterator[OsmFeature]:
    for node in source.nodes(keys):
        if is_wanted(node.tags) and node.location.valid():
            yield _feature(f"node/{node.id}", dict(node.tags), np.array([[node.lat, node.lon]]))


def _ways(source: Extract, keys: Any, is_wanted: Callable[[Tags], bool]) -> Iterator[OsmFeature]:
    for way in source.ways(keys):
        if is_wanted(way.tags) and len(points := points_of(way)):
            yield _feature(f"way/{way.id}", dict(way.tags), points, is_line=not way.is_closed())


def _relations(
    source: Extract, keys: Any, is_wanted: Callable[[Tags], bool]
) -> Iterator[OsmFeature]:
    relations = [
        (relation.id, dict(relation.tags), [(part.type, part.ref) for part in relation.members])
        for relation in source.relations(keys)
        if relation.tags.get("type") in _PLACE_RELATIONS and is_wanted(relation.tags)
    ]
    parts = _points_of_parts(source, {part for *_, members in relations for part in members})
    for relation_id, tags, members in relations:
        points = np.concatenate([np.empty((0, 2)), *(parts[m] for m in members if m in parts)])
        if len(points):
            yield _feature(f"relation/{relation_id}", tags, points)


def _points_of_parts(source: Extract, parts: set[tuple[str, int]]) -> dict[tuple[str, int], Points]:
    if not parts:
        return {}
    way_ids = with_ids(ref for kind, ref in parts if kind == "w")
    points = {("w", way.id): points_of(way) for way in source.ways(way_ids)}
    for kind, ref in parts:
        if kind == "n" and ref > 0:
            try:
                location = source.locations.get(ref)
            except KeyError:
                continue
            points[kind, ref] = np.array([[location.lat, location.lon]])
    return points


def _feature(osm_id: str, tags: Tags, points: Points, is_line: bool = False) -> OsmFeature:
    extent = Box.around(*points.T)
    lat, lon = points[len(points) // 2].tolist() if is_line else extent.centre
    return OsmFeature(osm_id, tags, round(lat, 6), round(lon, 6), extent)
