"""Figures that set trials side by side."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pipelines.study.article import CROSSOVER_TRIALS, SCENARIOS, TRIALS
from pipelines.study.figures.style import ARTICLE, COLOURS, INK, add_legend, new_figure
from pipelines.study.findings import Findings


def scenarios(findings: Findings) -> Figure:
    figure = new_figure(3.8)
    axes = figure.subplots()
    labels = {
        f"{name}\n{settings.crossover.upper()}\n{settings.selection.split('-')[0]}": name
        for name, settings in SCENARIOS.items()
    }
    _every_run(axes, findings, labels)
    if published := findings.case.published:
        printed = [published.fitness.get(name, np.nan) for name in SCENARIOS]
        axes.plot(printed, "D", color=ARTICLE, markerfacecolor="none", label="The article's run")
    add_legend(figure, 4)
    return figure


def crossovers(findings: Findings) -> Figure:
    figure = new_figure(3.4)
    _every_run(figure.subplots(), findings, CROSSOVER_TRIALS)
    add_legend(figure, 3)
    return figure


def run_times(findings: Findings) -> Figure:
    figure = new_figure(2.4)
    axes = figure.subplots()
    bars = axes.bar(
        list(SCENARIOS),
        [1000 * findings.mean_seconds(name) for name in SCENARIOS],
        color=[COLOURS[settings.selection] for settings in SCENARIOS.values()],
    )
    axes.bar_label(bars, fmt="%.0f")
    axes.set_ylabel("Milliseconds a run")
    return figure


def tukey(findings: Findings) -> Figure | None:
    margin = findings.scenario_contrasts[0].margin
    if margin is None:
        return None
    figure = new_figure(3.2)
    axes = figure.subplots()
    for name in sorted(SCENARIOS, key=lambda name: findings.finals(name).mean()):
        colour = COLOURS[SCENARIOS[name].selection]
        mean = findings.finals(name).mean()
        axes.errorbar([mean], [name], xerr=margin / 2, fmt="o", color=colour, capsize=3)
    axes.set_xlabel("Mean fitness")
    axes.grid(axis="x", alpha=0.3)
    return figure


def _every_run(axes: Axes, findings: Findings, trials: Mapping[str, str]) -> None:
    spread = np.linspace(-0.25, 0.25, findings.run_count + 2)[1:-1]
    for column, trial in enumerate(trials.values()):
        colour, label = COLOURS[TRIALS[trial].selection], None if column else "One run"
        finals = findings.finals(trial)
        axes.plot(column + spread, finals, ".", color=colour, alpha=0.55, label=label)
    means = [findings.finals(trial).mean() for trial in trials.values()]
    columns = np.arange(len(trials))
    axes.hlines(means, columns - 0.32, columns + 0.32, color=INK, label="Mean", zorder=3)
    target = findings.target_name.capitalize()
    axes.axhline(findings.target, color=INK, linestyle=":", linewidth=1, label=target)
    axes.set_xticks(columns, list(trials))
    axes.set_ylabel("Final fitness")
