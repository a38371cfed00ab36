"""Figures that follow the scenarios from generation to generation."""

from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pipelines.study.article import SCENARIOS
from pipelines.study.figures.style import INK, add_legend, line_of, new_figure
from pipelines.study.findings import Findings
from pipelines.study.wording import operators_text

_HALVES = {"S1 to S6": list(SCENARIOS)[:6], "S7 to S12": list(SCENARIOS)[6:]}


def convergence(findings: Findings) -> Figure:
    labels = {"fitness": "Fitness", "distance": "Distance"}
    if not findings.case.problem.dataset.distance_only:
        labels |= {"distance": "Distance, km", "time": "Time, min", "cost": "Cost"}
    figure = _mean_curves(findings, labels)
    for axes in figure.axes[: len(_HALVES)]:
        axes.axhline(findings.target, color=INK, linestyle=":", linewidth=1)
    return figure


def diversity(findings: Findings) -> Figure:
    return _mean_curves(findings, {"diversity": "Share of distinct routes"})


def _mean_curves(findings: Findings, labels: Mapping[str, str]) -> Figure:
    figure = new_figure(1.2 + 1.6 * len(labels))
    grid = figure.subplots(len(labels), len(_HALVES), sharex="col", sharey="row", squeeze=False)
    for row, (measure, label) in zip(grid, labels.items(), strict=True):
        row[0].set_ylabel(label)
        for axes, names in zip(row, _HALVES.values(), strict=True):
            _draw(axes, findings, names, measure)
    for column, title in enumerate(_HALVES):
        grid[0, column].set_title(title)
        grid[-1, column].set_xlabel("Generation")
    add_legend(figure, 3)
    return figure


def _draw(axes: Axes, findings: Findings, names: list[str], measure: str) -> None:
    # The legend fills by columns, so this order gives each selection a column of its own.
    for name in sorted(names, key=lambda name: names.index(name) % 3):
        settings, curve = SCENARIOS[name], findings.curves(name, measure).mean(axis=0)
        axes.plot(curve, label=operators_text(settings), **line_of(settings))
