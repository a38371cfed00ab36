"""Telling a table's header and footer from its data. No I/O."""

import re
from collections.abc import Sequence
from itertools import dropwhile, pairwise, takewhile
from statistics import median_high
from typing import NamedTuple

from matrixbuild.common.numbers import is_number
from matrixbuild.common.tables.table import Row
from matrixbuild.common.tables.text import HeaderScore
from matrixbuild.common.text import fold

_TOTAL = re.compile(
    r"((grand|sub|genel) ?)?(totals?|totale|sum|summe|gesamt|toplam|average|mean|ortalama|count)"
    r"( ?[:=(].*| [0-9]+\b.*)?"
)
_REMARK = re.compile(
    r"(sources?|kaynak|quelle|fuente|fonte|notes?|not) ?:"
    r"|(exported|generated|created|printed|updated|last updated|prepared|copyright|end of)\b"
    r"|\(?[0-9]+ (rows?|records?|places|items|entries|satir|kayit)\b|page [0-9]|©|\*|[-=_]{3}"
)
_FIGURE = re.compile(r"^[+-]?[0-9]+$|[0-9][.,°][ 0-9]")
_RULE = re.compile(r"```\w*|:?[-=+]{3,}:?")
_PROSE = re.compile(r".*(: |[.!]$|[0-9]{4}-[0-9]{2})|(\S+ ){7}")


class Header(NamedTuple):
    position: int
    merit: tuple[int, bool]


def find_header(top: Sequence[Row], header_score: HeaderScore | None) -> Header:
    """The header among a sheet's first rows, and how well it compares with another sheet's."""
    scores = [header_score(row.cells) if header_score else 0 for row in top]
    position = scores.index(max(scores)) if max(scores) else _header_by_shape(top)
    has_table = position + 1 < len(top) and len(top[position].filled) > 1
    return Header(position, (max(scores), has_table))


def _header_by_shape(top: Sequence[Row]) -> int:
    """The fullest of the wide rows of words that come before the first numbers."""
    usual_width = median_high(len(row.filled) for row in top)
    wide = [at for at, row in enumerate(top) if 2 * len(row.filled) > usual_width]
    wide = [at for at in wide if not is_comment(top[at])] or wide

    def has_numbers(at: int) -> bool:
        return any(map(is_number, top[at].filled))

    short_titles = dropwhile(lambda at: has_numbers(at) and len(top[at].filled) < usual_width, wide)
    worded = list(takewhile(lambda at: not has_numbers(at), short_titles))
    return max(worded, key=lambda at: len(top[at].filled), default=wide[0])


def is_comment(row: Row) -> bool:
    """A remark or a ruled line. With figures beside it, "# 1 Café" is data."""
    if all(map(_RULE.fullmatch, row.filled)):
        return True
    return row.cells[0].startswith("# ") and not any(map(_FIGURE.search, row.cells[1:]))


def splits_a_number(row: Row) -> bool:
    """Whether the row may hold a decimal comma that was taken for a separator."""
    return any(
        re.fullmatch("[+-]?[0-9]+", whole) and fraction[:1].isdigit() and "." not in fraction
        for whole, fraction in pairwise(row.cells)
    )


def split_footer(rows: Sequence[Row]) -> tuple[tuple[Row, ...], tuple[Row, ...]]:
    """Part the data from the totals and notes at its end."""
    end = len(rows)
    while end > 1 and _is_footer(rows[end - 1], rows[end - 2]):
        end -= 1
    return tuple(rows[:end]), tuple(rows[end:])


def _is_footer(row: Row, above: Row) -> bool:
    first, alone = fold(row.filled[0]), len(row.filled) == 1
    if _TOTAL.fullmatch(first) or (len(row.filled) <= 2 and _REMARK.match(first)):
        return True
    set_apart = row.number > above.number + 1 and len(above.filled) > 1
    return alone and set_apart and _PROSE.match(first) is not None
