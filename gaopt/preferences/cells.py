"""A table's cells as the values of factors, with errors that name the row and column."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import TypeVar

import numpy as np

from gaopt.preferences.factors import bounded, words_of
from gaopt.preferences.measures import CURRENCIES
from matrixbuild import InputError
from matrixbuild.common.arrays import Floats
from matrixbuild.common.tables import Row, Table, TableSource, read_table
from matrixbuild.common.text import fold, listing, suggestion

MAX_ROWS = 100_000

_AMOUNT = re.compile(r"(?P<before>[^\d\s]{0,7})\s?[0-9][0-9.,'\s]{0,30}(?P<after>[^\d\s]{0,7})")

Given = TypeVar("Given")
Read = TypeVar("Read")


def read_trips(source: TableSource, wanted: Iterable[str], encoding: str | None) -> Table:
    """The `wanted` titles tell the header from any lines above it."""
    titles = set(map(words_of, wanted))

    def header_score(cells: Sequence[str]) -> int:
        named = len(titles.intersection(map(words_of, cells)))
        # Otherwise a line such as "Rating" above the table could pass for its header.
        return named and named + (sum(map(bool, cells)) > 1)

    return read_table(source, encoding=encoding, header_score=header_score, max_rows=MAX_ROWS)


def position_of(table: Table, name: str) -> int:
    """The column with this name, however it is styled."""
    for style in (str, fold, words_of):
        found = [at for at, title in enumerate(table.header) if style(title) == style(name)]
        if len(found) > 1:
            raise InputError(f"{table.path}: {len(found)} columns are named {name!r}")
        if found:
            return found[0]
    hint = suggestion(name, table.header) or f"; it has {listing(table.header, most=12)}"
    raise InputError(f"{table.path}: no column is named {name!r}{hint}")


def texts_in(table: Table, at: int) -> list[str]:
    return [row.cells[at] for row in table.rows]


def numbers_in(table: Table, at: int) -> Floats:
    numbers = _without_currency(table, at).numbers(at)
    return np.array(_read_each(table, at, numbers, bounded), np.float64)


def currency_around(cell: str) -> tuple[str, str] | None:
    """What stands before and after the number in a sum of money, such as "$12" or "12 TL"."""
    if not (amount := _AMOUNT.fullmatch(cell)):
        return None
    mark = amount["before"] + amount["after"]
    is_sign = len(mark) == 1 and unicodedata.category(mark) == "Sc"
    return (amount["before"], amount["after"]) if is_sign or fold(mark) in CURRENCIES else None


def _without_currency(table: Table, at: int) -> Table:
    """Only the first row's currency is dropped, so that a second one is reported."""
    if not table.rows or not (marks := currency_around(table.rows[0].cells[at])):
        return table
    rows = []
    for number, cells in table.rows:
        bare = cells[at].removeprefix(marks[0]).removesuffix(marks[1]).strip()
        rows.append(Row(number, (*cells[:at], bare or cells[at], *cells[at + 1 :])))
    return replace(table, rows=tuple(rows))


def read_texts(table: Table, at: int, read: Callable[[str], Read]) -> list[Read]:
    return _read_each(table, at, texts_in(table, at), cache(read))


def _read_each(
    table: Table, at: int, cells: Sequence[Given], read: Callable[[Given], Read]
) -> list[Read]:
    values = []
    for row, cell in zip(table.rows, cells, strict=True):
        try:
            values.append(read(cell))
        except ValueError as cause:
            where = f"{table.path}, row {row.number}, column {table.header[at]!r}"
            raise InputError(f"{where}: {cause}") from None
    return values
