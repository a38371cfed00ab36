"""A dataset as the tables that people read: the same rows go to the workbook and to CSV."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from matrixbuild.common.tables import write_csv
from matrixbuild.dataset import FORMAT_VERSION, Dataset
from matrixbuild.formats.variables import Files

PLACES, PROVENANCE = "places", "provenance"
PLACE_HEADER = ("id", "name", "lat", "lon")

SheetRow = Sequence[str | float]

NO_TIMETABLE = "Spreadsheets leave out public transport; the .npz and .mat files have it."

_NOT_FOR_PEOPLE = ("columns", "rows", "snap_m", "taxi", "kerbs", "boats")


def csv_files(dataset: Dataset) -> Files:
    """A file for each matrix, the places and the provenance."""
    tables = {
        PLACES: place_rows(dataset),
        **{key: matrix_rows(dataset, key) for key in dataset.matrix_keys},
        PROVENANCE: provenance_rows(dataset),
    }
    return {
        f"{dataset.name}.{title}.csv": partial(write_csv, rows=rows)
        for title, rows in tables.items()
    }


def place_rows(dataset: Dataset) -> Iterator[SheetRow]:
    columns = dataset.about.columns
    yield [*PLACE_HEADER, *columns]
    lat, lon = (
        ["" if math.isnan(value) else value for value in axis.tolist()]
        for axis in (dataset.lat, dataset.lon)
    )
    yield from zip(dataset.ids, dataset.names, lat, lon, *columns.values(), strict=True)


def matrix_labels(ids: Sequence[str], names: Sequence[str]) -> list[str]:
    uses = Counter(names)
    return [
        name if uses[name] == 1 else f"{name} (id {place_id})"
        for place_id, name in zip(ids, names, strict=True)
    ]


def matrix_rows(dataset: Dataset, key: str) -> Iterator[SheetRow]:
    labels = matrix_labels(dataset.ids, dataset.names)
    unit = f" in {dataset.currency}" if key == "cost" and dataset.currency else ""
    if key == "cost" and dataset.about.fares_unknown:
        unit += ", where 0 may stand for an unknown fare"
    estimated = ", estimated" if dataset.estimated else ""
    yield [f"{key}{unit}{estimated} (from row to column)", *labels]
    for label, row in zip(labels, getattr(dataset, key), strict=True):
        yield [label, *(row.astype(int) if key == "walk" else row).tolist()]


def provenance_rows(dataset: Dataset) -> Iterator[SheetRow]:
    yield ["key", "value"]
    yield ["format_version", FORMAT_VERSION]
    if dataset.estimated:
        yield ["note", "These figures are estimated from straight lines, not measured on roads."]
    if dataset.transit:
        yield ["note", NO_TIMETABLE]
    if dataset.about.taxi:
        yield ["note", "These sheets leave out traffic by the hour; `matrixbuild export` gives it."]
    for key, value in dataset.meta.items():
        if key not in _NOT_FOR_PEOPLE:
            yield from _flattened(key, value)


def _flattened(key: str, value: Any) -> Iterator[SheetRow]:
    if isinstance(value, dict):
        for inner, item in value.items():
            yield from _flattened(f"{key}.{inner}", item)
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _flattened(key, item)
    elif isinstance(value, bool):
        yield [key, "yes" if value else "no"]
    elif value is not None:
        yield [key, value if isinstance(value, int | float) else str(value)]
