"""Writing the workbook: places, a sheet for each matrix, provenance, and `meta` out of sight."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from matrixbuild.common.tables.workbooks import escape
from matrixbuild.dataset import Dataset
from matrixbuild.errors import InputError
from matrixbuild.formats.sheets import (
    NO_TIMETABLE,
    PLACES,
    PROVENANCE,
    SheetRow,
    matrix_rows,
    place_rows,
    provenance_rows,
)
from matrixbuild.formats.variables import meta_to_json
from matrixbuild.formats.xlsx.reading import MAX_WORKBOOK_PLACES, META, NO_ROUTE

_META_CHUNK = 4_000
_WALK_FORMAT = '"walk";;"-"'


def write_xlsx(dataset: Dataset, path: Path) -> None:
    from openpyxl import Workbook

    if len(dataset) > MAX_WORKBOOK_PLACES:
        raise InputError(
            f"a workbook holds up to {MAX_WORKBOOK_PLACES:,} places, not {len(dataset):,}; "
            "choose csv in place of xlsx"
        )
    meta = _meta_rows(dataset)
    book = Workbook(write_only=True)
    book.properties.creator = "Wayfare"
    names = min(max(len(name) for name in dataset.names) + 2, 50)
    widths = [8, max(names, 8), 12, 12] + [20] * len(dataset.about.columns)
    _add_sheet(book, PLACES, place_rows(dataset), widths)
    for key in dataset.matrix_keys:
        widths = [max(names, 26)] + [15] * len(dataset)
        digits = _WALK_FORMAT if key == "walk" else "0.0" if key.endswith("_min") else "0.00"
        _add_sheet(book, key, matrix_rows(dataset, key), widths, digits)
    _add_sheet(book, PROVENANCE, provenance_rows(dataset), [28, 100])
    _add_sheet(book, META, iter(meta), []).sheet_state = "hidden"
    book.save(path)


def _meta_rows(dataset: Dataset) -> list[SheetRow]:
    """A cell holds 32,767 characters, so the JSON is cut up. The places' sheet has `columns`."""
    whole = dataset.noting(assumed=[NO_TIMETABLE]).meta if dataset.transit else dataset.meta
    meta = {**whole, "columns": {}} if "columns" in whole else whole
    text = meta_to_json(meta)
    chunks = [[text[at : at + _META_CHUNK]] for at in range(0, len(text), _META_CHUNK)]
    return [["JSON"], *chunks]


def _add_sheet(
    book: Any,
    title: str,
    rows: Iterator[SheetRow],
    widths: list[int],
    number_format: str = "General",
) -> Any:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    sheet = book.create_sheet(title)
    sheet.freeze_panes = "B2"
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    header = [_fill(WriteOnlyCell(sheet), text) for text in next(rows)]
    for cell in header:
        cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
    sheet.append(header)
    # Each cell is written as soon as it is yielded, so one styled cell serves the whole sheet.
    cell = WriteOnlyCell(sheet)
    cell.number_format = number_format
    if title in (PLACES, PROVENANCE, META):
        cell.alignment = Alignment(horizontal="left")
    for row in rows:
        sheet.append(_fill(cell, value) for value in row)
    return sheet


def _fill(cell: Any, value: str | float) -> Any:
    """Set the type by hand: openpyxl takes "=1+1" for a formula, and drops a float's last digit."""
    if isinstance(value, str):
        cell.value, cell.data_type = escape(value), "s"
    elif math.isfinite(value):
        cell.value, cell.data_type = str(value), "n"
    else:
        cell.value = NO_ROUTE
    return cell
