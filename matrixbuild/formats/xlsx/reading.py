"""Reading our own workbook back as a dataset."""

import unicodedata
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.common.files import MEGABYTE
from matrixbuild.common.numbers import parse_number
from matrixbuild.common.tables.table import Row
from matrixbuild.common.tables.workbooks import open_sheets
from matrixbuild.common.text import fold
from matrixbuild.dataset import MATRICES, OPTIONAL_MATRICES, Dataset
from matrixbuild.errors import InputError, naming
from matrixbuild.formats.sheets import PLACE_HEADER, PLACES, PROVENANCE, matrix_labels
from matrixbuild.formats.variables import check_version, from_variables

MAX_WORKBOOK_PLACES = 1_000
MAX_BYTES = 400 * MEGABYTE
META, NO_ROUTE = "meta", "no route"


def is_dataset_workbook(path: Path) -> bool:
    """Tell a workbook of ours from one of the user's that happens to have its name."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open("xl/workbook.xml") as index:
            return f'name="{PROVENANCE}"'.encode() in index.read(MEGABYTE)
    except Exception:  # Whatever cannot be opened is not ours to replace.
        return False


def read_xlsx(path: Path) -> Dataset:
    with open_sheets(path, MAX_BYTES, with_hidden=True) as sheets, naming(path):
        if PROVENANCE not in sheets:
            raise InputError(
                f"not a Wayfare dataset: it has no sheet {PROVENANCE!r}; "
                "`matrixbuild build` makes one from a list of places"
            )
        version = _read_version(sheets[PROVENANCE])
        if missing := [title for title in (PLACES, *MATRICES, META) if title not in sheets]:
            raise InputError(f"the workbook lacks these sheets: {', '.join(missing)}")
        variables, columns = _read_places(sheets[PLACES])
        labels = matrix_labels(variables["ids"], variables["names"])
        for key in (*MATRICES, *filter(sheets.__contains__, OPTIONAL_MATRICES)):
            variables[key] = _read_matrix(key, sheets[key], labels)
        meta = "".join(row.cells[0] for row in islice(sheets[META], 1, None))
        variables |= {"format_version": version, "meta": np.array(meta, dtype=object)}
        dataset = from_variables(variables)
    return replace(dataset, meta={**dataset.meta, "columns": columns}) if columns else dataset


def _read_version(rows: Iterator[Row]) -> Any:
    found = next((row for row in rows if row.cells[0] == "format_version"), None)
    version = None if found is None else np.array(_number(PROVENANCE, found, 1))
    check_version(version)
    return version


def _read_places(sheet: Iterator[Row]) -> tuple[dict[str, Any], Mapping[str, list[str]]]:
    header = next(sheet, Row(0, ())).cells
    titles = list(map(fold, header))
    if not set(PLACE_HEADER) <= set(titles):
        raise InputError(f"sheet {PLACES!r} must open with the titles {', '.join(PLACE_HEADER)}")
    id_at, name_at, lat_at, lon_at = taken = list(map(titles.index, PLACE_HEADER))
    rows = list(islice(sheet, MAX_WORKBOOK_PLACES + 1))
    if len(rows) > MAX_WORKBOOK_PLACES:
        raise InputError(f"a workbook holds up to {MAX_WORKBOOK_PLACES:,} places")
    variables: dict[str, Any] = {
        key: np.array([row.cell(at) for row in rows], dtype=object)
        for at, key in ((id_at, "ids"), (name_at, "names"))
    }
    for at, key in ((lat_at, "lat"), (lon_at, "lon")):
        variables[key] = np.array(
            [_number(PLACES, row, at) if row.cell(at) else np.nan for row in rows]
        )
    others = [(at, title) for at, title in enumerate(header) if at not in taken and title]
    return variables, {title: [row.cell(at) for row in rows] for at, title in others}


def _read_matrix(key: str, sheet: Iterator[Row], labels: list[str]) -> Floats:
    size = len(labels)
    header, rows = next(sheet, Row(0, ())), list(islice(sheet, size + 1))
    if len(rows) != size or len(header.cells) != size + 1:
        raise InputError(f"sheet {key!r} must be square, {size} x {size}, under a row of names")
    for label, above, row in zip(labels, header.cells[1:], rows, strict=True):
        for found in (above, row.cells[0]):
            if found != label and unicodedata.normalize("NFC", label) != found:
                raise InputError(
                    f"sheet {key!r} has {found[:80]!r} where sheet {PLACES!r} has {label[:80]!r}; "
                    "every sheet must name the same places in the same order"
                )
    return np.array([[_number(key, row, at + 1) for at in range(size)] for row in rows])


def _number(title: str, row: Row, column: int) -> float:
    text = row.cell(column)
    try:
        return np.inf if text == NO_ROUTE else parse_number(text)
    except ValueError as error:
        where = f"sheet {title!r}, row {row.number}, column {column + 1}"
        raise InputError(f"{where}: {error}") from None
