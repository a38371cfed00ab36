"""A table's cells as the values of factors, with errors that name the row and column."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from gaopt.preferences.factors import bounded, words_of
from gaopt.preferences.measures import CURRENCIES
from matrixbuild.common.arrays import Floats
from matrixbuild.common.numbers import decimal_mark, parse_number
from matrixbuild.common.tables import Table, TableSource, read_table
from matrixbuild.common.text import fold

MAX_ROWS = 100_000

_AMOUNT = re.compile(r"(?P<before>[^\d\s]{0,7})\s?[0-9][0-9.,'\s]{0,30}(?P<after>[^\d\s]{0,7})")


def read_trips(source: TableSource, wanted: Iterable[str], encoding: str | None) -> Table:
    """The `wanted` titles tell the header from any lines above it."""
    titles = set(map(words_of, wanted))

    def header_score(cells: Sequence[str]) -> int:
        named = len(titles.intersection(map(words_of, cells)))
        # Otherwise a line such as "Rating" above the table could pass for its header.
        return named and named + (sum(map(bool, cells)) > 1)

    return read_table(source, encoding=encoding, header_score=header_score, max_rows=MAX_ROWS)


def numbers_in(table: Table, at: int) -> Floats:
    """Only the first row's currency is dropped, so that a second one is reported."""
    before, after = currency_around(table.rows[0].cells[at]) or ("", "")

    def bare(cell: str) -> str:
        return cell.removeprefix(before).removesuffix(after).strip() or cell

    decimal = decimal_mark(map(bare, table.column(at)), table.decimal)
    return np.array(table.read(at, lambda cell: bounded(parse_number(bare(cell), decimal))))


def currency_around(cell: str) -> tuple[str, str] | None:
    """What stands before and after the number in a sum of money, such as "$12" or "12 TL"."""
    if not (amount := _AMOUNT.fullmatch(cell)):
        return None
    mark = amount["before"] + amount["after"]
    is_sign = len(mark) == 1 and unicodedata.category(mark) == "Sc"
    return (amount["before"], amount["after"]) if is_sign or fold(mark) in CURRENCIES else None
