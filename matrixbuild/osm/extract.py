"""Streaming through an extract of any size."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import groupby, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import osmium

from matrixbuild.common.files import MEGABYTE, require_file
from matrixbuild.errors import InputError
from matrixbuild.osm.box import Points

MAX_EXTRACT_BYTES = 200_000 * MEGABYTE
_MAX_BYTES_INDEXED_IN_MEMORY = 20 * MEGABYTE
_WKB_HEADER_BYTES = 9
_wkb = osmium.geom.WKBFactory()


class Extract:
    """Each method is one pass over the file. An object is valid only until the next is read."""

    def __init__(self, path: Path, scratch: Path) -> None:
        # Absolute, or osmium would take "-" for standard input and "http:..." for a URL.
        self._file = str(path.absolute())
        self._large = is_large(path)
        self.scratch = scratch

    @property
    def header(self) -> osmium.io.Header:
        return osmium.FileProcessor(self._file).header

    @cached_property
    def locations(self) -> osmium.index.LocationTable:
        """Where each node is. For a large extract this is a file, of 16 bytes a node."""
        if not self._large:
            return osmium.index.create_map("flex_mem")
        file = self.scratch / "nodes"
        table = osmium.index.create_map(f"sparse_file_array,{file}")
        # Nameless while open, so that a killed process does not leave gigabytes behind.
        with suppress(OSError):
            file.unlink()
        return table

    @cached_property
    def _locator(self) -> osmium.NodeLocationsForWays:
        # A pass of its own, as some files put their ways before their nodes.
        locator = osmium.NodeLocationsForWays(self.locations)
        locator.ignore_errors()
        with osmium.io.Reader(self._file, osmium.osm.NODE) as reader:
            osmium.apply(reader, locator)
        return locator

    def nodes(self, *filters: Any) -> Iterator[Any]:
        return self._read(osmium.osm.NODE, *filters)

    def ways(self, *filters: Any) -> Iterator[Any]:
        """Ways whose nodes have their locations."""
        return self._read(osmium.osm.WAY, *filters, self._locator)

    def relations(self, *filters: Any) -> Iterator[Any]:
        return self._read(osmium.osm.RELATION, *filters)

    def _read(self, kind: osmium.osm.osm_entity_bits, *filters: Any) -> Iterator[Any]:
        with osmium.io.Reader(self._file, kind) as reader:
            yield from osmium.OsmFileIterator(reader, *filters)


@contextmanager
def open_extract(path: Path) -> Iterator[Extract]:
    """Damage that shows at any point of the block becomes an `InputError`."""
    require_file(path, MAX_EXTRACT_BYTES)
    parent = _scratch_on_disk() if is_large(path) else None
    with TemporaryDirectory(prefix="wayfare-", dir=parent, ignore_cleanup_errors=True) as scratch:
        try:
            yield Extract(path, Path(scratch))
        except InputError:
            raise
        except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
            raise InputError(
                f"{path}: cannot be read as an OpenStreetMap extract (.osm.pbf or .osm): {error}"
            ) from error


def is_large(path: Path) -> bool:
    return path.stat().st_size > _MAX_BYTES_INDEXED_IN_MEMORY


def _scratch_on_disk() -> str | None:
    """Many systems keep /tmp in memory, and /var/tmp for large files."""
    return "/var/tmp" if "TMPDIR" not in os.environ and os.access("/var/tmp", os.W_OK) else None


def with_ids(ids: Iterable[int]) -> Any:
    """The filter takes memory by its largest id, so one from a damaged file must not reach it."""
    return osmium.filter.IdFilter(ref for ref in ids if 0 < ref < 2**36)


def tags_of(item: Any) -> dict[str, str]:
    """Three times as fast as `dict(item.tags)`, which ends with an exception in C++."""
    return dict(islice(item.tags, len(item.tags)))


def stretches_of(way: Any) -> list[Points]:
    """The way's points, in several lines if the extract has cut some off."""
    try:
        # Many times faster than visiting each node from Python.
        line = bytes.fromhex(_wkb.create_linestring(way.nodes))
        return [np.frombuffer(line, offset=_WKB_HEADER_BYTES).reshape(-1, 2)[:, ::-1]]
    except (RuntimeError, osmium.InvalidLocationError):
        points = [(node.lat, node.lon) if node.location.valid() else None for node in way.nodes]
        runs = groupby((point for point, _ in groupby(points)), bool)
        return [np.array(list(run), np.float64) for is_known, run in runs if is_known]


def points_of(way: Any) -> Points:
    """The way's points, less any that the extract has cut off."""
    lines = stretches_of(way)
    return lines[0] if len(lines) == 1 else np.concatenate([np.empty((0, 2)), *lines])
