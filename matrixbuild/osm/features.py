"""Tagged things of an extract, each brought down to one point."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from osmium.filter import KeyFilter

from matrixbuild.osm.box import Box, Points
from matrixbuild.osm.extract import Extract, open_extract, points_of, tags_of, with_ids
from matrixbuild.osm.footprint import Footprint
from matrixbuild.osm.street_tags import Tags, entrance_rank

# An id, tags, and the lines or lone points that it is drawn with.
_Drawn = tuple[str, Tags, list[Points]]

# Other relations, such as bus routes, are not places.
PLACE_RELATIONS = ("multipolygon", "site", "building", "boundary")

_NAME_KEY = re.compile(
    r"((alt|official|short|int|loc|old)_)?name(:[a-z]{2,3}(-[A-Za-z-]+)?)?", re.ASCII
)


@dataclass(frozen=True)
class OsmFeature:
    """`osm_id` reads like "way/23715051". An area stands at its entrance, or else within itself."""

    osm_id: str
    tags: Tags
    lat: float
    lon: float
    footprint: Footprint

    @property
    def extent(self) -> Box:
        return self.footprint.extent


class NamedPoint(NamedTuple):
    name: str
    lat: float
    lon: float
    tourism: str


def find_features(
    extract: Path, keys: Sequence[str], is_wanted: Callable[[Tags], bool], box: Box | None = None
) -> list[OsmFeature]:
    """The wanted nodes, ways and relations that have any of the keys and stand in the box."""
    with open_extract(extract) as source:
        entrances: dict[tuple[float, ...], int] = {
            (node.lat, node.lon): rank
            for node in source.nodes(KeyFilter("entrance"))
            if node.location.valid() and (rank := entrance_rank(node.tags))
        }
        features = (
            _feature(osm_id, tags, lines, entrances)
            for scan in (_nodes, _ways, _relations)
            for osm_id, tags, lines in scan(source, KeyFilter(*keys), is_wanted)
            if not box or box.meets(np.concatenate(lines))
        )
        return [feature for feature in features if not box or box.holds(feature.lat, feature.lon)]


def named_points(extract: Path, box: Box | None) -> list[NamedPoint]:
    """Every named node: stops, shops, car parks and the like."""
    with open_extract(extract) as source:
        return [
            NamedPoint(node.tags["name"], node.lat, node.lon, node.tags.get("tourism", ""))
            for node in source.nodes(KeyFilter("name"))
            if node.location.valid() and (not box or box.holds(node.lat, node.lon))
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


def _nodes(source: Extract, keys: Any, is_wanted: Callable[[Tags], bool]) -> Iterator[_Drawn]:
    for node in source.nodes(keys):
        if is_wanted(node.tags) and node.location.valid():
            yield f"node/{node.id}", tags_of(node), [np.array([[node.lat, node.lon]])]


def _ways(source: Extract, keys: Any, is_wanted: Callable[[Tags], bool]) -> Iterator[_Drawn]:
    for way in source.ways(keys):
        if is_wanted(way.tags) and len(points := points_of(way)):
            yield f"way/{way.id}", tags_of(way), [points]


def _relations(source: Extract, keys: Any, is_wanted: Callable[[Tags], bool]) -> Iterator[_Drawn]:
    relations = [
        (relation.id, tags_of(relation), [(part.type, part.ref) for part in relation.members])
        for relation in source.relations(keys)
        if relation.tags.get("type") in PLACE_RELATIONS and is_wanted(relation.tags)
    ]
    parts = _points_of_parts(source, {part for *_, members in relations for part in members})
    for relation_id, tags, members in relations:
        if lines := [parts[member] for member in members if len(parts.get(member, ()))]:
            yield f"relation/{relation_id}", tags, lines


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


def _feature(
    osm_id: str, tags: Tags, lines: list[Points], entrances: Mapping[tuple[float, ...], int]
) -> OsmFeature:
    points = np.concatenate(lines)
    footprint = Footprint(lines)
    if doors := [point for point in map(tuple, points.tolist()) if point in entrances]:
        lat, lon = max(doors, key=entrances.__getitem__)
    elif len(points) == 1 or (osm_id.startswith("way") and (points[0] != points[-1]).any()):
        lat, lon = points[len(points) // 2].tolist()
    else:
        lat, lon = footprint.middle()
    return OsmFeature(osm_id, tags, round(lat, 6), round(lon, 6), footprint)
