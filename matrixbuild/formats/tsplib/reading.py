"""Reading TSPLIB's symmetric and asymmetric travelling salesman problems."""

import re
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TextIO

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.common.decoding import marked_encoding
from matrixbuild.common.files import MEGABYTE, require_file
from matrixbuild.dataset import MAX_PLACES, Dataset
from matrixbuild.errors import InputError, naming
from matrixbuild.formats.tsplib.weights import METRICS, geo_degrees, listed_matrix, measured_matrix

MAX_BYTES = 1_000 * MEGABYTE
# Words of our own COMMENT line, which carry what the format has no field for.
NO_ROUTE, ESTIMATED = "no route is", "estimated from straight lines"

_MAX_LINE = 20 * MEGABYTE
_MAX_COORDINATE = 1e15
_KEYWORD = re.compile(r"([A-Za-z_]+_SECTION|EOF)\b\s*:?(.*)|([A-Za-z_]+)\s*:(.*)", re.IGNORECASE)
_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION")


@dataclass
class _Contents:
    fields: dict[str, str] = field(default_factory=dict)
    sections: dict[str, "array[float]"] = field(default_factory=dict)

    def word(self, key: str, default: str = "") -> str:
        return (self.fields.get(key, "").upper().split() or [default])[0]

    def numbers(self, section: str) -> Floats:
        if section not in self.sections:
            raise InputError(f"there is no {section}")
        return np.asarray(self.sections[section])


def is_tsplib(path: Path) -> bool:
    if not path.is_file():
        return False
    with _open(path) as file:
        return re.search(r"^\s*DIMENSION\s*:", file.read(4096), re.MULTILINE) is not None


def read_tsplib(path: Path) -> Dataset:
    require_file(path, MAX_BYTES)
    with naming(path), _open(path) as file:
        return _to_dataset(_parse(_lines(file)), path.stem)


def _open(path: Path) -> TextIO:
    with path.open("rb") as file:
        encoding = marked_encoding(file.read(4096))
    return path.open(encoding=encoding or "utf-8", errors="replace")


def _lines(file: TextIO) -> Iterator[str]:
    while line := file.readline(_MAX_LINE):
        if len(line) == _MAX_LINE:
            raise InputError(f"a line is longer than {_MAX_LINE // MEGABYTE} MB")
        yield line.strip().strip("\x1a")


def _parse(lines: Iterable[str]) -> _Contents:
    contents, section, most = _Contents(), None, 0
    for number, line in enumerate(lines, 1):
        if keyword := _KEYWORD.fullmatch(line):
            key, line = (keyword[1] or keyword[3]).upper(), keyword[2] or keyword[4] or ""
            if key == "EOF":
                break
            if not keyword[1]:
                contents.fields[key], section = line.strip(), None
                continue
            most = _dimension(contents) * max(_dimension(contents), 4)
            if key not in _SECTIONS or key in contents.sections:
                raise InputError(f"line {number}: {key} is not supported here")
            section = contents.sections[key] = array("d")
        if not line.strip():
            continue
        if section is None:
            raise InputError(f"line {number}: expected KEYWORD: value, not {line[:40]!r}")
        try:
            section.extend(map(float, line.split()))
        except ValueError:
            raise InputError(f"line {number}: expected numbers, not {line[:40]!r}") from None
        if len(section) > most:
            raise InputError(f"line {number}: more numbers than DIMENSION allows")
    return contents


def _dimension(contents: _Contents) -> int:
    """The number of nodes, once the header is known to describe a problem that we solve."""
    if (kind := contents.word("TYPE", "TSP")) not in ("TSP", "ATSP"):
        raise InputError(f"TYPE must be TSP or ATSP, not {kind[:40]!r}")
    size = contents.word("DIMENSION")
    if not size:
        raise InputError("not a TSPLIB file: no DIMENSION comes before the data")
    if not re.fullmatch("[0-9]{1,9}", size) or not 1 <= int(size) <= MAX_PLACES:
        raise InputError(f"DIMENSION must be from 1 to {MAX_PLACES:,}, not {size[:40]!r}")
    return int(size)


def _to_dataset(contents: _Contents, name: str) -> Dataset:
    size = _dimension(contents)
    weight_type = contents.word("EDGE_WEIGHT_TYPE")
    ids = lat = lon = None
    if weight_type == "EXPLICIT":
        layout = contents.word("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")
        matrix = listed_matrix(layout, contents.numbers("EDGE_WEIGHT_SECTION"), size)
    elif weight_type in METRICS:
        ids, points = _nodes(contents.numbers("NODE_COORD_SECTION"), size, METRICS[weight_type][0])
        matrix = measured_matrix(weight_type, points)
        if weight_type == "GEO" and (np.abs(geo_degrees(points)) <= (90, 180)).all():
            lat, lon = geo_degrees(points).T
    else:
        known = ", ".join(["EXPLICIT", *METRICS])
        raise InputError(f"EDGE_WEIGHT_TYPE must be one of {known}, not {weight_type[:40]!r}")
    comment = contents.fields.get("COMMENT", "")
    if no_route := re.search(rf"{NO_ROUTE} ([0-9]+)", comment):
        matrix[matrix == float(no_route[1])] = np.inf
    np.fill_diagonal(matrix, 0)
    meta = {
        "name": name,
        "provider": "tsplib",
        "estimated": ESTIMATED in comment,
        "round_trip": True,
    }
    return Dataset.from_distances(matrix, ids=ids, lat=lat, lon=lon, meta=meta)


def _nodes(numbers: Floats, size: int, axes: int) -> tuple[list[str], Floats]:
    if len(numbers) != size * (1 + axes):
        raise InputError(
            f"DIMENSION {size} takes {size} lines of a node and {axes} coordinates, "
            f"but NODE_COORD_SECTION has {len(numbers):,} numbers"
        )
    table = numbers.reshape(size, 1 + axes)
    sound = (np.abs(table) < _MAX_COORDINATE).all(axis=1) & (table[:, 0] == np.floor(table[:, 0]))
    if not sound.all():
        raise InputError(
            f"NODE_COORD_SECTION, entry {sound.argmin() + 1}: "
            "expected a whole node number and finite coordinates"
        )
    table = table[np.argsort(table[:, 0])]
    return [str(int(node)) for node in table[:, 0]], table[:, 1:]
