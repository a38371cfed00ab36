"""The study's tables: the same rows make the page and the CSV files."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from gaopt.route.orders import Order
from pipelines.study.article import CROSSOVER_TRIALS, GAIN_PAIRS, SCENARIOS
from pipelines.study.findings import Findings
from pipelines.study.statistics import Contrast, sample_sd
from pipelines.study.verdicts import verdicts_on

StudyRow = dict[str, Any]

_TOTALS = ("distance", "time", "cost")


def summary(findings: Findings, trial: str, measure: str = "fitness") -> dict[str, float]:
    values = findings.finals(trial, measure)
    return {
        "mean": float(values.mean()),
        "sd": sample_sd(values),
        "best": float(findings.best_run(trial).curves[measure][-1]),
    }


def _scenarios(findings: Findings) -> Iterator[StudyRow]:
    published = findings.case.published
    for name, settings in SCENARIOS.items():
        yield {
            "scenario": name,
            "article": published.fitness.get(name) if published else None,
            **_results(findings, name),
            "crossover": settings.crossover.upper(),
            "selection": settings.selection,
            "size": settings.population,
        }


def _crossovers(findings: Findings) -> Iterator[StudyRow]:
    for name, trial in CROSSOVER_TRIALS.items():
        yield {"crossover": name, **_results(findings, trial)}


def _results(findings: Findings, trial: str) -> StudyRow:
    return {
        **summary(findings, trial),
        "mean_gap_percent": 100 * max(0.0, 1 - findings.finals(trial).mean() / findings.target),
        "hits": findings.hits(trial),
        "runs": findings.run_count,
    }


def _gains(findings: Findings) -> Iterator[StudyRow]:
    published, gain = findings.case.published, findings.gain
    if gain:
        yield {
            "comparison": " and ".join(f"{new} over {old}" for new, old in GAIN_PAIRS),
            "article_percent": published.gain_percent if published else None,
            "gain_percent": gain.mean,
            "low_percent": gain.interval[0] if findings.run_count > 1 else None,
            "high_percent": gain.interval[1] if findings.run_count > 1 else None,
        }


def _routes(findings: Findings) -> Iterator[StudyRow]:
    yield {"found_by": "Default solver", **_route(findings, findings.default_route)}
    for name in SCENARIOS:
        yield {"found_by": name, **_route(findings, findings.best_run(name).route)}


def _route(findings: Findings, route: Order) -> StudyRow:
    case = findings.case
    totals = {name: case.problem.shape.total(legs, route) for name, legs in case.matrices.items()}
    return {
        "fitness": float(case.fitness(route)),
        **{name: totals.get(name) for name in _TOTALS},
        "route": " ".join(np.array(case.ids)[route]),
    }


def _times(findings: Findings) -> Iterator[StudyRow]:
    published = findings.case.published
    for name in SCENARIOS:
        generations = [run.generation_of_best for run in findings.runs[name]]
        yield {
            "scenario": name,
            "seconds": findings.mean_seconds(name),
            "article_seconds": published.seconds.get(name) if published else None,
            "generation_of_best": float(np.median(generations)),
            "article_generation": published.generation_of_best.get(name) if published else None,
        }


def _entropy(findings: Findings) -> Iterator[StudyRow]:
    rows = zip(findings.case.printed_routes, *findings.printed_sample, strict=True)
    for printed, entropy, fitness in rows:
        yield {
            "name": printed.name,
            "entropy": entropy,
            "article_entropy": printed.entropy,
            "fitness": fitness,
            "article": printed.fitness,
            "route": printed.places,
        }


def _anova(findings: Findings) -> Iterator[StudyRow]:
    published = findings.case.published
    for observations, result, article_f in (
        ("Independent runs of the 12 scenarios", findings.anova_of_runs, None),
        (
            "Generations of one run of each scenario, as in the article",
            findings.anova_of_generations,
            published.anova_f if published else None,
        ),
        ("Generations of runs of S6 alone, as a control", findings.anova_of_one_scenario, None),
    ):
        yield {"observations": observations, **vars(result), "article_f": article_f}


def _contrasts(contrasts: list[Contrast]) -> Iterator[StudyRow]:
    return ({**vars(contrast), "winner": contrast.winner} for contrast in contrasts)


def _convergence(findings: Findings) -> Iterator[StudyRow]:
    for name, settings in SCENARIOS.items():
        measures = findings.runs[name][0].curves
        means = {measure: findings.curves(name, measure).mean(axis=0) for measure in measures}
        for generation in range(settings.generations + 1):
            row = dict.fromkeys(("fitness", *_TOTALS, "diversity"))
            row |= {measure: curve[generation] for measure, curve in means.items()}
            yield {"scenario": name, "generation": generation, **row}


def _runs(findings: Findings) -> Iterator[StudyRow]:
    for trial, runs in findings.runs.items():
        for run in runs:
            yield {
                "trial": trial,
                "seed": run.seed,
                "generation_of_best": run.generation_of_best,
                "seconds": run.seconds,
                **_route(findings, run.route),
            }


TABLES: dict[str, Callable[[Findings], Iterator[StudyRow]]] = {
    "verdicts": verdicts_on,
    "scenarios": _scenarios,
    "gains": _gains,
    "routes": _routes,
    "times": _times,
    "crossovers": _crossovers,
    "entropy": _entropy,
    "anova": _anova,
    "tukey": lambda findings: _contrasts(findings.scenario_contrasts),
    "tukey-crossovers": lambda findings: _contrasts(findings.crossover_contrasts),
    "convergence": _convergence,
    "runs": _runs,
}
