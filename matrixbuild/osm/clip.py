"""Cutting a city, or the roads round some places, out of a large extract."""

from array import array
from collections.abc import Mapping
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from numpy.typing import ArrayLike, NDArray
from osmium.filter import EmptyTagFilter, KeyFilter

from matrixbuild.common.files import atomic_path
from matrixbuild.errors import InputError
from matrixbuild.osm.box import Box
from matrixbuild.osm.extract import Extract, open_extract, points_of, tags_of, with_ids
from matrixbuild.osm.features import PLACE_RELATIONS
from matrixbuild.osm.street_tags import WAY_KEYS, is_multipolygon, matters


def clip_to_places(
    extract: Path, lat: ArrayLike, lon: ArrayLike, target: Path, *, margin_km: float
) -> Path:
    """Write the whole ways, and their relations, within the margin of the places' box.

    Returns `target`, or the extract itself when clipping would gain nothing. Memory grows with
    what is kept, not with the extract.
    """
    clip = _clip(extract, Box.around(lat, lon, margin_km), target, with_named=False)
    if clip is None:
        raise InputError(
            f"{extract}: no roads within {margin_km:g} km of the places; "
            "is it the right region, and are latitude and longitude the right way round?"
        )
    return clip


def clip_to_city(extract: Path, box: Box, target: Path) -> Path | None:
    """The same for a box, with all that has a name there. None if it holds no way at all."""
    return _clip(extract, box, target, with_named=True)


def _clip(extract: Path, box: Box, target: Path, with_named: bool) -> Path | None:
    with open_extract(extract) as source:
        if _lies_within(source.header, box):
            return extract
        ways_file = source.scratch / "ways.osm.pbf"
        way_ids, node_ids = _copy_ways(source, box, ways_file, with_named)
        if not way_ids:
            return None
        if with_named:
            node_ids = np.union1d(node_ids, _named_nodes(source, box))
        with atomic_path(target) as scratch, _writer(scratch) as writer:
            _copy_nodes(source, node_ids, writer)
            osmium.apply(str(ways_file), writer)
            _copy_relations(source, way_ids, writer, with_named)
    return target


def is_needed(tags: Mapping[str, str]) -> bool:
    """Whether a way bears on driving or on walking."""
    return tags.get("route") in ("ferry", "shuttle_train") or matters(tags)


def is_restriction(tags: Mapping[str, str]) -> bool:
    return tags.get("type", "").startswith("restriction")


def _lies_within(header: osmium.io.Header, box: Box) -> bool:
    bounds = header.box()
    return bounds.valid() and all(
        box.holds(corner.lat, corner.lon) for corner in (bounds.bottom_left, bounds.top_right)
    )


def _writer(path: Path) -> osmium.SimpleWriter:
    return osmium.SimpleWriter(osmium.io.File(str(path.absolute()), "pbf,add_metadata=false"))


def _is_area(tags: Mapping[str, str], with_named: bool) -> bool:
    is_named = "name" in tags and tags.get("type") in PLACE_RELATIONS and "admin_level" not in tags
    return is_multipolygon(tags) or (with_named and is_named)


def _named_nodes(source: Extract, box: Box) -> NDArray[np.int64]:
    nodes = (node for node in source.nodes(KeyFilter("name")) if node.location.valid())
    return np.array([node.id for node in nodes if box.holds(node.lat, node.lon)], np.int64)


def _copy_ways(
    source: Extract, box: Box, target: Path, with_named: bool
) -> tuple[set[int], NDArray[np.int64]]:
    """Returns the ids of the ways copied and, sorted, of their nodes."""
    # osmium's own id sets take a bit for every id there could be: well over a gigabyte.
    way_ids, node_ids = set(), array("q")
    keys = KeyFilter(*WAY_KEYS, "name") if with_named else KeyFilter(*WAY_KEYS)
    parts = {
        member.ref
        for relation in source.relations(keys)
        if _is_area(relation.tags, with_named)
        for member in relation.members
        if member.type == "w"
    }
    with _writer(target) as writer:
        for way in chain(source.ways(keys), source.ways(with_ids(parts))):
            is_new = way.id not in way_ids and box.meets(points_of(way))
            if is_new and (
                way.id in parts or is_needed(way.tags) or (with_named and "name" in way.tags)
            ):
                writer.add_way(way)
                way_ids.add(way.id)
                node_ids.extend(node.ref for node in way.nodes if node.location.valid())
    return way_ids, np.unique(node_ids)


def _copy_nodes(source: Extract, node_ids: NDArray[np.int64], writer: Any) -> None:
    def is_kept(node_id: int) -> bool:
        return bool(node_ids[node_ids.searchsorted(node_id) % len(node_ids)] == node_id)

    # Gates, bollards and traffic lights are tags on nodes.
    tags = {node.id: tags_of(node) for node in source.nodes(EmptyTagFilter()) if is_kept(node.id)}
    for node_id in map(int, node_ids):
        location = source.locations.get(node_id)
        writer.add_node(
            osmium.osm.mutable.Node(id=node_id, location=location, tags=tags.get(node_id))
        )


def _copy_relations(source: Extract, way_ids: set[int], writer: Any, with_named: bool) -> None:
    for relation in source.relations(KeyFilter("type")):
        if (needs_all := is_restriction(relation.tags)) or _is_area(relation.tags, with_named):
            kept = [member.ref in way_ids for member in relation.members if member.type == "w"]
            if any(kept) and (all(kept) or not needs_all):
                writer.add_relation(relation)
