"""A DataFrame or a list of dicts as a table of text, like one read from a file."""

import datetime
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from matrixbuild.common.tables.table import Row, Table, trimmed
from matrixbuild.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

Records: TypeAlias = "pd.DataFrame | Iterable[Mapping[str, Any]] | Mapping[str, Any]"

INDEX = "(index)"


def records_table(
    records: Records, *, max_rows: int, text_index: bool = False, label: Path | None = None
) -> Table:
    """Rows count from 1. A frame's named index is a column.

    With `text_index`, an index of words that has no name is one too, under the title `INDEX`.
    """
    # Nobody can hold a frame without having imported pandas.
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(records, pandas.DataFrame):
        label, columns = label or Path("the frame"), _frame_columns(records, text_index)
    else:
        label, columns = label or Path("the rows"), _dict_columns(records)
    header = tuple(trimmed(cell_text(title)) for title, _ in columns)
    lines = list(zip(*(values for _, values in columns), strict=True))
    if len(lines) > max_rows:
        raise InputError(f"{label}: more than {max_rows:,} rows, which is the limit")
    rows = (
        Row(number, tuple(trimmed(cell_text(value)) for value in line))
        for number, line in enumerate(lines, 1)
    )
    return Table(label, header, tuple(row for row in rows if any(row.cells)))


def _frame_columns(frame: Any, text_index: bool) -> list[tuple[Any, Iterable[Any]]]:
    columns = []
    for level, title in enumerate(frame.index.names):
        labels = frame.index.get_level_values(level)
        if title is None and text_index and all(isinstance(label, str) for label in labels):
            title = INDEX
        if title is not None and title not in frame.columns:
            columns.append((title, labels.array))
    return columns + [(title, values.array) for title, values in frame.items()]


def _dict_columns(records: Any) -> list[tuple[Any, Iterable[Any]]]:
    wanted = "a path, a DataFrame or a list of dicts"
    if isinstance(records, Mapping):
        columns = list(records.items())
        lists = [values for _, values in columns if isinstance(values, list | tuple | np.ndarray)]
        if len(lists) < len(columns) or len(set(map(len, lists))) > 1:
            raise InputError(f"expected {wanted}; a dict must hold columns of one length")
        return columns
    if isinstance(records, bytes | np.ndarray) or not isinstance(records, Iterable):
        raise InputError(f"expected {wanted}, not {type(records).__name__}")
    rows = [row._asdict() if hasattr(row, "_asdict") else row for row in records]
    for number, row in enumerate(rows, 1):
        if not isinstance(row, Mapping):
            raise InputError(f"expected {wanted}, but row {number} is {type(row).__name__}")
    titles = dict.fromkeys(title for row in rows for title in row)
    return [(title, [row.get(title) for row in rows]) for title in titles]


def cell_text(value: Any) -> str:
    """A value much as a spreadsheet shows it. Every kind of missing value is blank."""
    if isinstance(value, str):
        return value
    if isinstance(value, list | tuple | np.ndarray):
        worded = any(isinstance(part, str) for part in value)
        return ("\n" if worded else ", ").join(map(cell_text, value))
    if value is None or type(value).__name__ == "NAType" or value != value:
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, np.timedelta64):
        value = value.astype("m8[us]").item()
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")
    if isinstance(value, datetime.time):
        return value.isoformat("seconds").removesuffix(":00")
    return str(value).removesuffix(".0").removesuffix(" 00:00:00")
