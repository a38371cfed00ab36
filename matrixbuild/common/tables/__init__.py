"""Tables as people save them: CSV, TSV, text or a workbook, with titles, gaps and footers."""

from matrixbuild.common.tables.reading import (
    MAX_BYTES,
    MAX_COLUMNS,
    TableSource,
    open_rows,
    read_table,
)
from matrixbuild.common.tables.table import Row, Table
from matrixbuild.common.tables.text import write_csv

__all__ = [
    "MAX_BYTES",
    "MAX_COLUMNS",
    "Row",
    "Table",
    "TableSource",
    "open_rows",
    "read_table",
    "write_csv",
]
