"""The table, or the JSON, that ends a run."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from gaopt.report.tables import TextTable
from gaopt.report.terminal import plain_console, ruled
from gaopt.report.wording import with_unknown
from matrixbuild.common.text import counted, printable
from pipelines.run.batch import CityOutcome


def summary_json(outcomes: Sequence[CityOutcome]) -> list[dict[str, Any]]:
    return [
        {
            "city": outcome.name,
            "status": outcome.status,
            "errors": outcome.errors,
            "outputs": [{"path": str(step.output), **step.summary} for step in outcome.steps],
        }
        for outcome in outcomes
    ]


def print_summary(outcomes: Sequence[CityOutcome]) -> None:
    table: TextTable = [["City", "Status", "Result"]]
    for outcome in outcomes:
        shown = outcome.steps[1:] or (() if outcome.errors else outcome.steps)
        lines = [f"{_headline(step.summary)}\n{os.path.relpath(step.output)}" for step in shown]
        cells = outcome.name, outcome.status, "\n".join([*lines, *outcome.errors])
        table.append(list(map(printable, cells)))
    console = plain_console()
    console.print(ruled(table))
    if len(outcomes) > 1:
        counts = Counter(outcome.status for outcome in outcomes)
        console.print(", ".join(f"{counts[key]} {key}" for key in ("done", "current", "failed")))


def _headline(summary: Mapping[str, Any]) -> str:
    parts = [counted(summary["places"], "place")]
    if "provider" in summary:
        parts.append(f"from {summary['provider']}")
    else:
        parts.append(f"{summary['distance_km']:,.1f} km")
        total = f"{summary['cost']:,.2f} {summary['currency']}".strip()
        unknown = {noun: summary.get(f"unknown_{noun}s", 0) for noun in ("fare", "fee")}
        parts.append(with_unknown(total, summary["cost"], unknown))
    if "days" in summary:
        parts.append(f"{summary['days']}-day plan")
    parts += [word for word in ("optimal", "estimated") if summary.get(word)]
    return ", ".join(parts)
