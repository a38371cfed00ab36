"""Reading rated trips, and telling numbers and categories from ids and free text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gaopt.preferences.cells import currency_around, numbers_in
from gaopt.preferences.factors import words_of
from gaopt.preferences.mars.knots import MIN_ROWS_OF_TERM
from gaopt.preferences.measures import measure_named
from gaopt.preferences.terms import Columns, is_category
from gaopt.preferences.visits import attribute_named
from matrixbuild import InputError
from matrixbuild.common.arrays import Floats
from matrixbuild.common.numbers import is_number
from matrixbuild.common.tables import Table
from matrixbuild.common.text import fold, listing

MIN_ROWS = 12
MIN_ROWS_PER_FACTOR = 2
MAX_LEVELS = 20
# A map has more kinds of sight than a survey has answers.
MAX_CATEGORIES = 60
MAX_LEVEL_LENGTH = 80
MAX_INPUTS = 100

_ID_TITLE = re.compile(r"(.* )?id|(\w+ )?(no|nr|number)|trip|row|index|unnamed 0|")
_REMARK_TITLE = re.compile(r"(.* )?(comments?|notes?|remarks?|review|description|feedback)")
_NO_VALUE = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "-", "?"})
# A number with a currency sign or unit, which must not be taken for a category.
_AMOUNT = re.compile(r"[^\w\s]?\s*[0-9][0-9.,]*\s*([^\w\s]|[^\W\d]{1,7})?")


@dataclass(frozen=True, eq=False)
class Ratings:
    target_name: str
    target: Floats
    columns: Columns
    warnings: tuple[str, ...]


def read_ratings(table: Table, target: str, ignore: Sequence[str]) -> Ratings:
    path = table.path
    target_at = table.index(target, words_of)
    passed_over = {target_at, *(table.index(name, words_of) for name in ignore)}
    _require_rows(table, MIN_ROWS, "learning")
    ratings = numbers_in(table, target_at)
    if not np.ptp(ratings):
        raise InputError(f"{path}: every {target} is {ratings[0]:g}, so there is nothing to learn")

    columns, warnings = {}, list(table.warnings)
    for at, title in enumerate(table.header):
        if at in passed_over:
            continue
        values = _factor_or_reason(table, table.index(title))
        if isinstance(values, str):
            warnings.append(f"{path}: column {title!r} is left out: {values}")
        else:
            columns[title] = values
            warnings += _rare_levels(table, title, values)
    _check_size(table, columns)
    return Ratings(table.header[target_at], ratings, columns, tuple(warnings))


def _factor_or_reason(table: Table, at: int) -> NDArray[Any] | str:
    """A column's values, or why it is no factor."""
    title, cells = table.header[at], table.column(at)
    name = " ".join(words_of(title))
    filled = [cell for cell in cells if cell.casefold() not in _NO_VALUE]
    numbers = list(filter(is_number, filled))
    levels = {*numbers, *map(fold, set(filled).difference(numbers))}
    most_levels = MAX_CATEGORIES if attribute_named(title) == "category" else MAX_LEVELS
    repeats = len(levels) <= min(most_levels, len(cells) / 2)
    of_route = measure_named(title) is not None

    if _REMARK_TITLE.fullmatch(name):
        return "it holds remarks"
    if not filled or (2 * len(filled) < len(cells) and not of_route):
        return "most of its cells are empty"
    if _ID_TITLE.fullmatch(name) and not of_route:
        return _levels_in(table, at) if repeats else "it only identifies rows"
    if 2 * len(numbers) > len(filled) and not (repeats and _is_mixed_scale(filled)):
        return numbers_in(table, at)
    if (of_route or not repeats) and 2 * sum(map(_is_amount, filled)) > len(filled):
        return numbers_in(table, at)
    if not repeats or max(map(len, filled)) > MAX_LEVEL_LENGTH:
        return f"it is text with {len(levels):,} different values"
    return _levels_in(table, at)


def _is_amount(cell: str) -> bool:
    return bool(_AMOUNT.fullmatch(cell) or currency_around(cell))


def _is_mixed_scale(cells: list[str]) -> bool:
    """Whether these are levels such as 1, 2 and "3+"."""
    others = {cell for cell in cells if not is_number(cell)}
    return bool(others) and all(re.fullmatch(r"[0-9]+\+", cell) for cell in others)


def _levels_in(table: Table, at: int) -> NDArray[np.str_]:
    """Spellings that differ only in case or accents are one level, spelt as it first appears."""
    spellings: dict[str, str] = {}

    def level(cell: str) -> str:
        if not cell:
            raise ValueError("the cell is empty")
        return spellings.setdefault(fold(cell), cell)

    return np.array(table.read(at, level))


def _rare_levels(table: Table, title: str, values: NDArray[Any]) -> list[str]:
    """A level that hardly occurs is often a slip of the keyboard."""
    if not is_category(values):
        return []
    levels, firsts, counts = np.unique(values, return_index=True, return_counts=True)
    rare = [
        f"{str(level)!r} (row {table.rows[first].number})"
        for level, first, count in zip(levels, firsts, counts, strict=True)
        if count < MIN_ROWS_OF_TERM
    ]
    cause = f"{listing(rare)} in fewer than {MIN_ROWS_OF_TERM} rows, too few to rely on"
    return [f"{table.path}: column {title!r} has {cause}; check the spelling"] if rare else []


def _check_size(table: Table, columns: Columns) -> None:
    counts = [len(np.unique(values)) if is_category(values) else 1 for values in columns.values()]
    if not any(len(np.unique(values)) > 1 for values in columns.values()):
        raise InputError(
            f"{table.path}: no other column has numbers or categories that vary, "
            "so there is nothing to learn from"
        )
    if sum(counts) > MAX_INPUTS:
        raise InputError(
            f"{table.path}: {sum(counts)} numeric columns and levels of categories, "
            f"above the limit of {MAX_INPUTS}; leave some out with `ignore`"
        )
    _require_rows(table, MIN_ROWS_PER_FACTOR * len(columns), f"learning {len(columns)} factors")


def _require_rows(table: Table, least: int, task: str) -> None:
    if len(table.rows) < least:
        raise InputError(
            f"{table.path}: too few rows: {len(table.rows)}, and {task} needs at least {least}"
        )
