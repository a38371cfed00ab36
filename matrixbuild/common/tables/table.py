"""A table's titles and rows, and its columns as numbers."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from matrixbuild.common.numbers import decimal_mark, parse_number
from matrixbuild.common.text import fold, listing, suggestion
from matrixbuild.errors import InputError

TOP_ROWS = 100


class Row(NamedTuple):
    """`number` is the line or row in the file, from 1."""

    number: int
    cells: tuple[str, ...]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


def trimmed(text: str) -> str:
    """Drop the spaces around a cell, and the invisible marks that come with pasted text."""
    return text.strip().strip("\ufeff\u200b\u200e\u200f\u202a\u202c\u2060").strip()


@dataclass(frozen=True)
class Table:
    """Every row has one trimmed cell for each title in `header`.

    `footer` holds the totals and notes found under the rows. `separator` is "" for a workbook.
    For a table in memory, `path` is what messages call it.
    """

    path: Path
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    footer: tuple[Row, ...] = ()
    warnings: tuple[str, ...] = ()
    separator: str = ""

    def index(self, column: str) -> int:
        """The position of a column, ignoring case and accents unless they tell two apart."""
        found = [at for at, title in enumerate(self.header) if title == column]
        found = found or [at for at, title in enumerate(self.header) if fold(title) == fold(column)]
        if len(found) > 1:
            raise InputError(f"{self.path}: {len(found)} columns are named {column!r}")
        if not found:
            hint = suggestion(column, self.header) or f"; it has {listing(self.header, 12)}"
            raise InputError(f"{self.path}: no column is named {column!r}{hint}")
        return found[0]

    def numbers(self, column: str | int) -> list[float]:
        """A column, by title or position, in which every cell must be a number."""
        at = column if isinstance(column, int) else self.index(column)
        decimal = decimal_mark((row.cells[at] for row in self.rows), self._decimal)
        values = []
        for row in self.rows:
            try:
                values.append(parse_number(row.cells[at], decimal))
            except ValueError as error:
                where = f"{self.path}, row {row.number}, column {self.header[at]!r}"
                raise InputError(f"{where}: {error}") from None
        return values

    @cached_property
    def _decimal(self) -> str | None:
        return decimal_mark(cell for row in self.rows[:TOP_ROWS] for cell in row.cells)
