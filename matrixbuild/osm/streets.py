"""The streets of an extract, as lines for a map. A large extract is read for them only once."""

import hashlib
import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np
from filelock import FileLock
from osmium.filter import KeyFilter

from matrixbuild.common.cache_dir import MAPS_FOLDER, cache_folder
from matrixbuild.common.files import write_atomically
from matrixbuild.osm.box import Box
from matrixbuild.osm.extract import is_large, open_extract, points_of

_FORMAT_VERSION = 1
_HIGHWAYS = {
    "major": "motorway trunk primary secondary",
    "minor": "tertiary unclassified residential living_street service road busway",
    "path": "pedestrian footway path steps cycleway track bridleway",
}
_KIND_OF_HIGHWAY = {value: kind for kind, values in _HIGHWAYS.items() for value in values.split()}

Streets = dict[str, list[list[tuple[float, float]]]]


def streets_of(extract: Path, box: Box, cache_dir: Path | str | None = None) -> Streets:
    if not is_large(extract):
        return streets_in(extract, box)
    kept = _kept_streets(extract, box.rounded_out(), cache_folder(cache_dir) / MAPS_FOLDER)
    return {
        kind: [[(lat, lon) for lat, lon in line] for line in lines if box.meets(np.array(line))]
        for kind, lines in kept.items()
    }


def _kept_streets(extract: Path, box: Box, maps: Path) -> Streets:
    status = extract.stat()
    identity = (_FORMAT_VERSION, extract.resolve(), status.st_size, status.st_mtime_ns, box)
    file = maps / hashlib.sha256(repr(identity).encode()).hexdigest()[:24] / "streets.json"
    with FileLock(file.parent.with_suffix(".lock")):
        with suppress(OSError, ValueError):
            return dict(json.loads(file.read_bytes()))
        streets = streets_in(extract, box)
        write_atomically(file, json.dumps(streets))
    return streets


def streets_in(extract: Path, box: Box) -> Streets:
    """Whole lines of (lat, lon) that reach the box, by kind: major, minor, path, ferry, coast."""
    streets: Streets = {}
    with open_extract(extract) as source:
        for way in source.ways(KeyFilter("highway", "route", "natural")):
            points = points_of(way)
            if len(points) > 1 and box.meets(points) and (kind := _kind(way.tags)):
                streets.setdefault(kind, []).append(list(map(tuple, points.tolist())))
    return streets


def _kind(tags: Mapping[str, str]) -> str | None:
    if tags.get("natural") == "coastline":
        return "coast"
    if tags.get("route") == "ferry":
        return "ferry"
    return _KIND_OF_HIGHWAY.get(tags.get("highway", "").removesuffix("_link"))
