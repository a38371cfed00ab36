"""Writing the study: one page that needs no other file, and its tables and figures beside it."""

import base64
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from gaopt.report.exports.spreadsheet import csv_bytes
from matrixbuild.common.files import write_atomically
from matrixbuild.common.text import csv_text
from pipelines.study.figures import FIGURES, draw_figures
from pipelines.study.findings import Findings
from pipelines.study.sources import CASE_KEYS
from pipelines.study.tables import TABLES, StudyRow
from pipelines.study.wording import COLUMNS, cell_text, fitness_text, unbroken


def write_report(study: Sequence[Findings], folder: Path) -> Path:
    """Return the page. Tables and figures of an earlier study that this one lacks are removed."""
    tables = {
        findings.case.key: {name: list(rows(findings)) for name, rows in TABLES.items()}
        for findings in study
    }
    figures = {findings.case.key: draw_figures(findings) for findings in study}
    sheets = {
        name: _as_csv([{"dataset": key, **row} for key in tables for row in tables[key][name]])
        for name in TABLES
    }
    page = _template().render(study=study, tables=tables, figures=figures, sheets=sheets)

    files = {Path("tables", f"{name}.csv"): sheet for name, sheet in sheets.items()}
    for key in CASE_KEYS:
        for name in FIGURES:
            files[Path("figures", f"{key}-{name}.svg")] = figures.get(key, {}).get(name, "")
    for path, content in files.items():
        if content:
            write_atomically(folder / path, content)
        else:
            (folder / path).unlink(missing_ok=True)
    write_atomically(folder / "report.html", page)
    return folder / "report.html"


def _as_csv(rows: Sequence[StudyRow]) -> str:
    cells = (list(map(_csv_cell, row.values())) for row in rows)
    return csv_bytes([list(rows[0]), *cells]).decode() if rows else ""


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:.10g}"
    return csv_text(value) if isinstance(value, str) else value


def _data_url(content: str, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content.encode()).decode()}"


def _filled_columns(rows: Sequence[StudyRow]) -> list[str]:
    return [key for key in rows[0] if any(row[key] is not None for row in rows)]


def _template() -> Any:
    environment = Environment(
        loader=PackageLoader("pipelines.study"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "cell": cell_text,
        "data_url": _data_url,
        "filled_columns": _filled_columns,
        "fitness": fitness_text,
        "unbroken": unbroken,
    }
    environment.globals["columns"] = COLUMNS
    return environment.get_template("report.html")
