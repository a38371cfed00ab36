"""Showing the user what each place was taken to be."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from matrixbuild.common.files import write_atomically
from matrixbuild.common.text import csv_text
from matrixbuild.places.geocoding.searching import Lookup

_HEADER = ("id", "name", "lat", "lon", "row", "address", "match", "km_from_centre", "check")
_MOST_DOUBTS_SHOWN = 5


def write_review(path: Path, findings: Sequence[Lookup]) -> None:
    table = io.StringIO()
    csv.writer(table).writerows([_HEADER, *map(_row, findings)])
    # The byte-order mark makes Excel read UTF-8.
    write_atomically(path, table.getvalue().encode("utf-8-sig", errors="replace"))


def doubts(findings: Sequence[Lookup]) -> list[str]:
    """Warnings about the matches that were accepted but may be wrong."""
    lines = [
        f"check row {found.place.row} ({found.place.name}), "
        f"taken to be {found.match.label!r}: {found.match.doubt}"
        for found in findings
        if found.match and found.match.doubt
    ]
    rest = len(lines) - _MOST_DOUBTS_SHOWN
    return lines[:_MOST_DOUBTS_SHOWN] + [f"check {rest:,} more doubtful matches"] * (rest > 0)


def _row(finding: Lookup) -> tuple[str | int, ...]:
    place, match = finding.place, finding.match
    return (
        csv_text(place.id),
        csv_text(place.name),
        f"{match.lat:.6f}" if match else "",
        f"{match.lon:.6f}" if match else "",
        place.row,
        csv_text(place.columns.get("address", "")),
        csv_text(match.label) if match else "",
        f"{finding.km_from_centre:.1f}" if match else "",
        csv_text(finding.fault or (match.doubt if match else "")),
    )
