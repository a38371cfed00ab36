"""What the map formats share: features, and their conversion to a table like any other."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from matrixbuild.common.tables import MAX_COLUMNS, Row, Table
from matrixbuild.common.tables.table import trimmed
from matrixbuild.common.text import listing
from matrixbuild.dataset import MAX_PLACES
from matrixbuild.errors import InputError
from matrixbuild.places.columns.titles import role_name
from matrixbuild.places.coordinates import middle

# Longitude and latitude as the file spells them.
LatLonText = tuple[str, str]
_JOINTS = {"layer": "; ", "description": "<br>"}
_LONGEST_JOINED = 10_000


class FileFeature(NamedTuple):
    """A point has one position, an area has its outline, and a line is no place."""

    properties: dict[str, str]
    positions: Sequence[LatLonText] = ()
    is_line: bool = False


def features_table(path: Path, features: Iterable[FileFeature]) -> Table:
    """A place that is there twice, as on two layers, counts once, with both layers and notes."""
    records: dict[int, dict[str, str]] = {}
    seen: dict[tuple[str | None, ...], dict[str, str]] = {}
    lines, areas, repeats = [], [], []
    for number, feature in enumerate(features, 1):
        label = feature.properties.get("name") or f"feature {number}"
        if feature.is_line:
            lines.append(label)
            continue
        if len(records) == MAX_PLACES:
            raise InputError(f"{path}: more than {MAX_PLACES:,} places, which is the limit")
        if len(feature.positions) > 1:
            areas.append(label)
        try:
            record = _record(feature)
        except ValueError as error:
            raise InputError(f"{path}, feature {number}: {error}") from None
        key = tuple(map(record.get, ("name", "latitude", "longitude", "id")))
        if all(key[:3]) and (first := seen.setdefault(key, record)) is not record:
            for title, joint in _JOINTS.items():
                if 0 < len(first.get(title, "")) < _LONGEST_JOINED and (text := record.get(title)):
                    is_new = f"{joint}{text}{joint}" not in f"{joint}{first[title]}{joint}"
                    first[title] += f"{joint}{text}" * is_new
            first |= {title: text for title, text in record.items() if not first.get(title)}
            repeats.append(label)
        else:
            records[number] = record
    header = tuple(dict.fromkeys(key for record in records.values() for key in record))
    if len(header) > MAX_COLUMNS:
        raise InputError(f"{path}: more than {MAX_COLUMNS:,} different properties")
    if lines and not records:
        raise InputError(f"{path}: there are only lines or tracks in the file, and no places")
    rows = (Row(at, tuple(record.get(key, "") for key in header)) for at, record in records.items())
    notes = (
        ("lines are not places, and are left out", lines),
        ("areas count as their middle", areas),
        ("places that are there twice count once", repeats),
    )
    warnings = (f"{path}: {note}: {listing(labels)}" for note, labels in notes if labels)
    return Table(path, header, tuple(rows), warnings=tuple(warnings))


def _record(feature: FileFeature) -> dict[str, str]:
    record = {trimmed(key): trimmed(text) for key, text in feature.properties.items()}
    record.pop("", None)
    if not feature.positions or all(map(_is_zero, feature.positions[0])):
        axes = {"lat": "latitude", "lon": "longitude"}
        titles = {key: axes.get(role_name(key), key) for key in record}
        unique = len(set(titles.values())) == len(titles)
        return {titles[key]: text for key, text in record.items()} if unique else record
    lon, lat = feature.positions[0] if len(feature.positions) == 1 else middle(feature.positions)
    # The geometry beats any coordinates among the properties.
    kept = {
        key: text for key, text in record.items() if role_name(key) not in ("lat", "lon", "point")
    }
    return {**kept, "latitude": lat, "longitude": lon}


def _is_zero(text: str) -> bool:
    """Takeout writes 0, 0 for a place whose position it does not know."""
    return bool(text) and not text.strip("-0.")
