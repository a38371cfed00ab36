"""The study from top to bottom: solve each dataset, run the trials, and sum them up."""

import math
from collections.abc import Sequence
from typing import Any

import gaopt
from matrixbuild import InputError
from matrixbuild.common.progress import Progress, silent
from pipelines.study.article import SCENARIOS
from pipelines.study.cases import Case
from pipelines.study.findings import Findings
from pipelines.study.runs import MOST_RUNS, run_trials
from pipelines.study.tables import summary

SUMMARY_VERSION = 1


def run_study(
    cases: Sequence[Case], runs: int, scheduler: str | None = None, progress: Progress = silent
) -> list[Findings]:
    if not 1 <= runs <= MOST_RUNS:
        raise InputError(f"--runs must be from 1 to {MOST_RUNS}, not {runs}")
    # First, so that a hopeless dataset is refused before any run.
    defaults = [_solve(case, progress) for case in cases]
    results = run_trials(cases, runs, scheduler, progress)
    return [
        Findings(case, results[case.key], default)
        for case, default in zip(cases, defaults, strict=True)
    ]


def summarise(study: Sequence[Findings]) -> dict[str, Any]:
    """What `--json` prints. It holds no timings, so it is the same on every run."""
    return {
        "format_version": SUMMARY_VERSION,
        "runs": study[0].run_count,
        "measure": "fitness",
        "comparable": all(findings.case.published for findings in study),
        "istanbul": {},
        "burma": {},
        **{findings.case.key: _scenarios(findings) for findings in study},
        "details": {findings.case.key: _details(findings) for findings in study},
    }


def _solve(case: Case, progress: Progress) -> gaopt.Itinerary:
    itinerary = gaopt.solve(case.problem.dataset, progress=progress, **case.wishes)
    fitness = float(case.fitness(case.route_through(itinerary.route)))
    if not 0 < fitness < math.inf:
        raise InputError(
            f"{case.title}: the best route has fitness {fitness:g}, so runs cannot be compared; "
            "it has no length, or spends the whole budget"
        )
    return itinerary


def _scenarios(findings: Findings) -> dict[str, Any]:
    return {
        name: {
            **summary(findings, name),
            "hits": findings.hits(name),
            **_distances(findings, name),
        }
        for name in SCENARIOS
    }


def _distances(findings: Findings, name: str) -> dict[str, float | None]:
    """None where a run ended with a missing leg."""
    figures = summary(findings, name, "distance").items()
    return {f"{key}_distance": value if math.isfinite(value) else None for key, value in figures}


def _details(findings: Findings) -> dict[str, Any]:
    return {
        "title": findings.case.title,
        "comparable": findings.case.published is not None,
        "caveats": list(findings.case.caveats),
        "optimum": findings.target,
        "proved": findings.default.optimal,
        "default_solver": findings.default_fitness,
        "gain_percent": findings.gain.mean if findings.gain else None,
    }
