"""The cells of a table of rides, however long it is."""

import gzip
import os
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from matrixbuild.calibration.columns import find_columns, header_score
from matrixbuild.common.decoding import marked_encoding
from matrixbuild.common.files import MEGABYTE, on_disk
from matrixbuild.common.tables import TableSource, open_rows, read_table
from matrixbuild.errors import InputError

# Larger text is left to pandas, which is quicker and holds only the wanted columns.
_WHOLE_UP_TO = 10 * MEGABYTE


class Cells(NamedTuple):
    """`text` has a column for each role, and the file's row numbers as its index."""

    label: str
    titles: dict[str, str]
    text: pd.DataFrame
    rows: int


def read_cells(
    source: TableSource, named: Mapping[str, str], encoding: str | None, most: int
) -> Cells:
    """Of more than `most` rows, a seeded random sample is kept."""
    if isinstance(source, str | os.PathLike) and Path(source).is_file():
        path = Path(source)
        with path.open("rb") as file:
            start = file.read(4096)
        if start.startswith(b"PAR1"):
            raise InputError(f"{path}: Parquet is not read; save the rides as CSV")
        packed, workbook = start.startswith(b"\x1f\x8b"), start.startswith((b"PK", b"\xd0\xcf"))
        wide = marked_encoding(start) not in (None, "utf-8-sig")
        if packed or (path.stat().st_size > _WHOLE_UP_TO and not workbook and not wide):
            try:
                return _read_long(path, packed, named, encoding, most)
            except (pd.errors.ParserError, OSError, EOFError, zlib.error) as error:
                raise InputError(f"{path}: damaged: {error}") from None
    table = read_table(source, encoding=encoding, header_score=header_score)
    titles = find_columns(table, named)
    columns = {role: table.column(table.header.index(title)) for role, title in titles.items()}
    text = pd.DataFrame(columns, index=[row.number for row in table.rows])
    return Cells(str(table.path), titles, _sample(text, most), len(text))


def _read_long(
    path: Path, packed: bool, named: Mapping[str, str], encoding: str | None, most: int
) -> Cells:
    """The usual reader finds the header and the separator in a copy of the first lines."""
    with (gzip.open if packed else open)(path, "rb") as file:
        first_lines = file.read(MEGABYTE // 4) + file.readline(MEGABYTE)
        with on_disk(first_lines, ".csv", str(path)) as head:
            table = read_table(head, encoding=encoding, header_score=header_score)
            titles = find_columns(table, named)
            with open_rows(head, 2 * MEGABYTE, encoding, header_score) as (sheets, _):
                header = next(row for row in sheets[""] if tuple(row.filled) == table.header)
        places = {role: header.cells.index(title) for role, title in titles.items()}
        file.seek(0)
        chunks = pd.read_csv(
            file,
            sep=table.separator,
            header=None,
            names=range(len(header.cells)),
            usecols=sorted(set(places.values())),
            index_col=False,
            skiprows=header.number,
            skip_blank_lines=False,
            skipinitialspace=True,
            dtype=str,
            na_filter=False,
            encoding=encoding or "utf-8",
            encoding_errors="replace",
            chunksize=200_000,
        )
        kept, rows = None, 0
        for chunk in chunks:
            text = pd.DataFrame(
                {role: chunk[at].fillna("").str.strip() for role, at in places.items()}
            )
            text = text[(text != "").any(axis=1)]
            text.index += header.number + 1
            kept, rows = _sample(pd.concat([kept, text]), most), rows + len(text)
    assert kept is not None
    return Cells(str(path), titles, kept, rows)


def _sample(text: pd.DataFrame, most: int) -> pd.DataFrame:
    """Rows are ranked by a hash of their number, so a file gives one sample in any chunks."""
    if len(text) <= most:
        return text
    rank = pd.util.hash_array(text.index.to_numpy())
    return text.iloc[np.sort(np.argpartition(rank, most)[:most])]
