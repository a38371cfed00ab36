"""Figures of routes: where they go, and how their entropy relates to their fitness."""

import numpy as np
from matplotlib.figure import Figure

from matrixbuild.common.arrays import Floats
from matrixbuild.common.text import printable
from pipelines.study.article import SCENARIOS
from pipelines.study.figures.style import ARTICLE, COLOURS, GREY, INK, add_legend, new_figure
from pipelines.study.findings import Findings
from pipelines.study.wording import operators_text

_MOST_LABELS = 20
# Of the map's width: a place any nearer to a labelled one goes without a label.
_LABEL_ROOM = 0.06


def best_routes(findings: Findings) -> Figure | None:
    problem = findings.case.problem
    lat, lon = problem.dataset.lat[problem.rows], problem.dataset.lon[problem.rows]
    if np.isnan(lat + lon).any():
        return None
    east = (lon - lon[0] + 180) % 360 - 180
    points = np.column_stack([east * np.cos(np.radians(lat.mean())), lat])
    width, height = np.ptp(points, axis=0)
    if not width or not height:
        return None
    rows = 2 if height > width else 4
    panel_height = 10 / (len(SCENARIOS) / rows) * min(height / width, 2)
    figure = new_figure(rows * (panel_height + 0.6))
    labelled = _places_with_room(points) if len(points) <= _MOST_LABELS else []
    panels = figure.subplots(rows, len(SCENARIOS) // rows).flat
    for axes, (name, settings) in zip(panels, SCENARIOS.items(), strict=True):
        run = findings.best_run(name)
        route = np.append(run.route, run.route[0]) if problem.shape.closed else run.route
        axes.plot(*points[route].T, ".-", color=COLOURS[settings.selection], linewidth=1)
        axes.plot(*points[route[0]], "s", color=INK, markersize=5)
        for place in labelled:
            label = printable(findings.case.ids[place])[:8]
            axes.annotate(label, points[place], (4, -7), textcoords="offset points", fontsize=7)
        axes.set_title(f"{name}: {run.fitness:#.4g}\n{operators_text(settings)}", fontsize=8)
        axes.set_aspect("equal")
        axes.margins(0.08)
        axes.set_axis_off()
    return figure


def entropy(findings: Findings) -> Figure:
    figure = new_figure(3.6)
    axes = figure.subplots()
    axes.plot(*findings.random_sample, ".", color=GREY, alpha=0.4, label="Random routes")
    found = np.unique([run.route for name in SCENARIOS for run in findings.runs[name]], axis=0)
    colour = COLOURS["modified-tournament"]
    axes.plot(*findings.entropy_and_fitness(found), ".", color=colour, label="Results of the GA")
    if findings.case.printed_routes:
        label = "The article's Table 3"
        axes.plot(*findings.printed_sample, "D", color=ARTICLE, markerfacecolor="none", label=label)
    axes.set(xlabel="Entropy, bits", ylabel="Fitness")
    add_legend(figure, 3)
    return figure


def _places_with_room(points: Floats) -> list[int]:
    room = _LABEL_ROOM * np.ptp(points, axis=0).max()
    chosen: list[int] = []
    for place, point in enumerate(points):
        if (np.linalg.norm(points[chosen] - point, axis=1) > room).all():
            chosen.append(place)
    return chosen
