"""Choosing a matrix's sheet, and reading its cells as numbers."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats
from matrixbuild.common.files import MEGABYTE
from matrixbuild.common.numbers import decimal_mark, is_doubtful, parse_number
from matrixbuild.common.tables import Row, open_rows
from matrixbuild.common.tables.table import TOP_ROWS
from matrixbuild.common.text import fold, listing, suggestion
from matrixbuild.errors import InputError
from matrixbuild.places.own_matrices.grid import NO_ROUTE, find_grid, first_figures
from matrixbuild.places.place import ListedPlace

MAX_BYTES = 300 * MEGABYTE
_PLAIN = re.compile(r"[0-9]{1,20}(?:\.[0-9]*)?")
_CLOCK = re.compile(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9]))?")
_SECONDS = {"s": 1, "min": 60, "h": 3600}
_SAMPLE_CELLS = 20_000


def read_matrix(
    path: Path,
    places: Sequence[ListedPlace],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    unit: str = "min",
    assumed: list[str] | None = None,
) -> Floats:
    """The matrix in the order of `places`: row is origin, column is destination.

    It is labelled by name or id, in any order, or is bare and in the order of `places`.
    Numbers stay as they are. Times written as h:mm are converted to `unit`, that of the numbers.
    A triangle is mirrored, and `assumed` is told so.
    """

    def fault(origin: int, target: int, cause: str) -> InputError:
        leg = f"{places[origin].name} to {places[target].name}"
        cell = f"row {rows[origin]}, column {columns[target] + 1}"
        return InputError(f"{where}, {cell} ({leg}): {cause}")

    with open_rows(path, MAX_BYTES, encoding) as (sheets, separator):
        title, top = _choose_sheet(path, sheets, sheet, len(places))
        where = f"{path}, sheet {title!r}" if title else str(path)
        decimal = _decimal_mark(where, top, separator)
        columns, origins = find_grid(where, top, chain(top, sheets[title]), places)
        matrix, rows = np.zeros((len(places), len(places))), {}
        for origin, row in origins:
            rows[origin] = row.number
            for target, at in enumerate(columns):
                try:
                    if origin != target:
                        matrix[origin, target] = _value(row.cell(at), decimal, unit)
                except ValueError as error:
                    raise fault(origin, target, str(error)) from None
    if (missing := _missing_half(matrix, columns)) is not None:
        matrix = np.where(missing, matrix.T, matrix)
        if assumed is not None:
            assumed.append(f"{path.name} is a triangle, so each way back equals the way there.")
    for origin, target in np.argwhere(np.isnan(matrix))[:1].tolist():
        raise fault(origin, target, "the cell is empty; write inf where there is no route")
    return matrix


def _missing_half(matrix: Floats, columns: Sequence[int]) -> NDArray[np.bool_] | None:
    """The cells on one side of the file's diagonal, if all are blank, or zero and more than one."""
    upper = np.less.outer(columns, columns)
    for half in (upper, upper.T):
        zeros = len(matrix) > 2 and not matrix[half].any() and matrix[half.T].any()
        if zeros or (np.isnan(matrix[half]).all() and half.any()):
            return half
    return None


def _choose_sheet(
    path: Path, sheets: Mapping[str, Iterator[Row]], wanted: str | None, size: int
) -> tuple[str, list[Row]]:
    """The title and first rows of the sheet that is named, or of the only one with a matrix."""
    choices = f"; it has {listing([repr(title) for title in sheets], 12)}"
    titles = [title for title in sheets if wanted is None or fold(title) == fold(wanted)]
    if wanted and not titles:
        hint = " in a text file" if "" in sheets else suggestion(wanted, sheets) or choices
        raise InputError(f"{path}: no sheet is named {wanted!r}{hint}")
    tops = [(title, top) for title in titles if (top := list(islice(sheets[title], TOP_ROWS)))]
    if not tops:
        raise InputError(f"{path}: the {'sheet' if wanted else 'file'} is empty")
    if len(tops) > 1:
        tops = [(title, top) for title, top in tops if first_figures(top, size)]
    if len(tops) != 1:
        raise InputError(f"{path}: name the sheet to read{choices}")
    return tops[0]


def _decimal_mark(where: str, top: list[Row], separator: str) -> str | None:
    sample = list(islice(((row, cell) for row in top for cell in row.cells), _SAMPLE_CELLS))
    decimal = decimal_mark(cell for _, cell in sample)
    # Where semicolons or tabs separate cells, 1.250 is as likely to be 1250.
    if decimal is None and separator in (";", "\t"):
        for row, cell in sample:
            if is_doubtful(cell):
                raise InputError(
                    f"{where}, row {row.number}: {cell!r} could have decimals or thousands; "
                    f"leave out thousands separators, or write one such number as {cell}0"
                )
    return decimal


def _value(cell: str, decimal: str | None, unit: str) -> float:
    if decimal == "." and _PLAIN.fullmatch(cell):
        return float(cell)  # Nearly every cell of a large matrix.
    if cell.lower() in NO_ROUTE:
        return np.inf
    if not cell:
        return np.nan
    if ":" in cell and unit in _SECONDS and (clock := _CLOCK.fullmatch(cell)):
        return (3600 * int(clock[1]) + 60 * int(clock[2]) + int(clock[3] or 0)) / _SECONDS[unit]
    if (value := parse_number(cell, decimal)) < 0:
        raise ValueError(f"{cell} is negative; write inf where there is no route")
    return value
