"""The sheets of a workbook as rows of text, much as the spreadsheet shows them."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from matrixbuild.common.decoding import refusing_damage, require_honest_archive
from matrixbuild.common.tables.records import cell_text
from matrixbuild.common.tables.table import Row
from matrixbuild.errors import InputError

LAST_ROW = 1_048_576
_ESCAPED = re.compile("_x(00[01][0-9A-F]|005F|FFF[EF])_")
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"
_TO_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def escape(text: str) -> str:
    """Spell the characters that XML cannot hold as Excel does."""
    return _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


@contextmanager
def open_sheets(
    path: Path, max_bytes: int, *, with_hidden: bool = False
) -> Iterator[dict[str, Iterator[Row]]]:
    """Yield each sheet's rows that are not blank, by its title. Rows are read on demand."""
    from openpyxl import load_workbook

    require_honest_archive(path, max_bytes)
    with ExitStack() as stack:
        # openpyxl remarks on every feature that it skips, none of which holds data.
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", module="openpyxl")

        @cache
        def book(data_only: bool) -> Any:
            file = _transitional(stack.enter_context(path.open("rb")))
            return load_workbook(file, read_only=True, data_only=data_only, keep_links=False)

        with refusing_damage(f"{path}: damaged, or not an .xlsx workbook"):
            sheets = book(False).worksheets
        yield {
            sheet.title: _rows(path, book, sheet.title, max_cells=max_bytes // 10)
            for sheet in sheets
            if with_hidden or sheet.sheet_state == "visible"
        }


def _transitional(file: BinaryIO) -> BinaryIO:
    """A "Strict Open XML" workbook has other namespaces, in which openpyxl finds no sheet."""
    with zipfile.ZipFile(file) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return file
        with archive.open("xl/workbook.xml") as workbook:
            if not _STRICT.search(workbook.read(4000)):
                return file
        usual = io.BytesIO()
        with zipfile.ZipFile(usual, "w") as copy:
            for name in archive.namelist():
                copy.writestr(name, _STRICT.sub(_USUAL, archive.read(name)))
    return usual


def _rows(path: Path, book: Callable[[bool], Any], title: str, max_cells: int) -> Iterator[Row]:
    results = None
    with refusing_damage(f"{path}: sheet {title!r} is damaged"):
        for number, cells in _cells(book(False)[title]):
            max_cells -= len(cells)
            if max_cells < 0:
                raise InputError(f"{path}: sheet {title!r} spans too many cells")
            if any(cell.data_type == "f" for cell in cells):
                results = results or _cells(book(True)[title])
                computed = next(found for at, found in results if at == number)
                cells = tuple(map(_result_or_formula, computed, cells))
            texts = ["" if cell.value is None else _shown(cell) for cell in cells]
            while texts and not texts[-1]:
                texts.pop()
            if texts:
                yield Row(number, tuple(texts))


def _cells(sheet: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
    sheet.reset_dimensions()  # The declared size is often wrong, either way.
    return ((at, cells) for at, cells in enumerate(islice(sheet.rows, LAST_ROW), 1) if cells)


def _result_or_formula(computed: Any, written: Any) -> Any:
    """A formula that no spreadsheet has computed yet stays the text that it is."""
    return written if computed.value is None and computed.data_type == "n" else computed


def _shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, str):
        return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), value)
    text = cell_text(value)
    padded = text.isdigit() and not cell.number_format.strip("0")
    return text.zfill(len(cell.number_format)) if padded else text


def other_sheets(path: Path, max_bytes: int) -> dict[str, Iterator[Row]]:
    """The rows of an .xls, .xlsb or .ods workbook's visible sheets, by title."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    if zipfile.is_zipfile(path):
        require_honest_archive(path, max_bytes)
    try:
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            sheets = {
                sheet.name: book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                for sheet in book.sheets_metadata
                if sheet.visible == SheetVisibleEnum.Visible
            }
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the library is no Exception.
        raise InputError(
            f"{path}: damaged or locked; save it as .xlsx or CSV, without a password"
        ) from error
    return {
        title: (Row(number, tuple(map(cell_text, cells))) for number, cells in enumerate(rows, 1))
        for title, rows in sheets.items()
    }
