"""The study in brief, for standard output."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table

from matrixbuild.common.text import printable
from pipelines.study.findings import Findings
from pipelines.study.tables import TABLES
from pipelines.study.verdicts import verdicts_on
from pipelines.study.wording import COLUMNS, cell_text, fitness_text


def print_study(study: Sequence[Findings]) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    for findings in study:
        console.print(
            f"{printable(findings.case.title)}: {findings.target_name} "
            f"{fitness_text(findings.target)}, default solver "
            f"{fitness_text(findings.default_fitness)}",
            style="bold",
        )
        console.print(_scenario_table(findings))
        for row in verdicts_on(findings):
            console.print(f"  {row['verdict']:<8} {row['claim']}")
        console.print()


def _scenario_table(findings: Findings) -> Table:
    printed = ["article"] if findings.case.published else []
    keys = ["scenario", *printed, "mean", "sd", "best", "hits", "runs"]
    table = Table(box=box.SIMPLE_HEAD)
    for key in keys:
        column = COLUMNS[key]
        table.add_column(column.heading, justify="right" if column.number_format else "left")
    for row in TABLES["scenarios"](findings):
        table.add_row(*(cell_text(row[key], key, findings.target) for key in keys))
    return table
