"""The study in brief, for standard output."""

from collections.abc import Sequence

from gaopt.report.tables import TextTable
from gaopt.report.terminal import plain_console, ruled
from matrixbuild.common.text import printable
from pipelines.study.findings import Findings
from pipelines.study.tables import TABLES
from pipelines.study.verdicts import verdicts_on
from pipelines.study.wording import COLUMNS, cell_text, fitness_text


def print_study(study: Sequence[Findings]) -> None:
    console = plain_console()
    for findings in study:
        console.print(
            f"{printable(findings.case.title)}: {findings.target_name} "
            f"{fitness_text(findings.target)}, default solver "
            f"{fitness_text(findings.default_fitness)}",
            style="bold",
        )
        console.print(ruled(_scenario_table(findings)))
        for row in verdicts_on(findings):
            console.print(f"  {row['verdict']:<8} {row['claim']}")
        console.print()


def _scenario_table(findings: Findings) -> TextTable:
    printed = ["article"] if findings.case.published else []
    keys = ["scenario", *printed, "mean", "sd", "best", "hits", "runs"]
    rows = TABLES["scenarios"](findings)
    cells = [[cell_text(row[key], key, findings.target) for key in keys] for row in rows]
    return [[COLUMNS[key].heading for key in keys], *cells]
