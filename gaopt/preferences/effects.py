"""A picture of each factor's effect: the mean prediction if every trip had that value."""

import math
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gaopt.preferences.factors import Category, Factor
from gaopt.preferences.model import Model
from gaopt.preferences.terms import Columns, Hinge, product_of, sum_of
from matrixbuild.common.arrays import Floats
from matrixbuild.common.files import atomic_path
from matrixbuild.common.text import printable

MAX_PANELS = 16
MAX_LINES = 5
MAX_LABEL = 32
SAMPLE_ROWS = 1000


def plot_effects(model: Model, columns: Columns, path: Path) -> None:
    rows = np.random.default_rng(0).permutation(model.accuracy.rows)[:SAMPLE_ROWS]
    sample = {name: values[rows] for name, values in columns.items()}
    with rc_context({"text.parse_math": False, "font.size": 9}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        with atomic_path(path) as scratch:
            _figure(model, sample).savefig(scratch, format="png", dpi=110)


def mean_effect(model: Model, sample: Columns, name: str, values: list[Any]) -> Floats:
    count = len(sample[name])
    changed = ({**sample, name: np.full(count, value)} for value in values)
    return np.array([sum_of(model.terms, trips, count).mean() for trips in changed])


def _figure(model: Model, sample: Columns) -> Figure:
    factors = (model.used_factors or model.factors)[:MAX_PANELS]
    down = math.ceil(len(factors) / (3 if len(factors) <= 9 else 4))
    across = math.ceil(len(factors) / down)
    figure = Figure(figsize=(1.5 + 3.4 * across, 0.4 + 2.9 * down), layout="constrained")
    figure.suptitle(f"Predicted {_label(model.target.name)}, averaged over the other factors")
    panels = figure.subplots(down, across, sharey=True, squeeze=False).ravel()
    for axes, factor in zip(panels, factors, strict=False):
        _draw(axes, model, sample, factor)
    for axes in panels[len(factors) :]:
        axes.remove()
    return figure


def _draw(axes: Axes, model: Model, sample: Columns, factor: Factor) -> None:
    axes.set_xlabel(_label(factor.name))
    axes.grid(alpha=0.3)
    values: list[Any]
    if isinstance(factor, Category):
        values = list(factor.levels)
        across, style = list(map(float, range(len(values)))), "o"
        labels = list(map(_label, values))
        axes.set_xticks(across, labels, rotation=90 if len("".join(labels)) > 36 else 0)
        axes.set_xlim(-0.5, len(values) - 0.5)
    else:
        hinges = (part for part in model.parts() if isinstance(part, Hinge))
        knots = (hinge.knot for hinge in hinges if hinge.factor == factor.name)
        values = across = sorted({factor.low, factor.high, *knots})
        style = "-"
        rug = sample[factor.name][:300]
        on_floor = axes.get_xaxis_transform()
        axes.plot(rug, np.full(len(rug), 0.02), "k|", alpha=0.2, transform=on_floor)

    effect = mean_effect(model, sample, factor.name, values)
    lines = axes.plot(across, effect, style, color="black", linewidth=2, zorder=3)
    if partner := _strongest_partner(model, sample, factor):
        settings = _telling_values(partner, sample)
        for setting in settings:
            trips = {**sample, partner.name: np.full(len(sample[factor.name]), setting)}
            lines += axes.plot(across, mean_effect(model, trips, factor.name, values), style)
        names = [_label(each if isinstance(each, str) else f"{each:.4g}") for each in settings]
        axes.legend(lines, ["all", *names], title=_label(partner.name), fontsize=8)


def _strongest_partner(model: Model, sample: Columns, factor: Factor) -> Factor | None:
    """The factor whose products with this one move the prediction most."""
    strength: dict[str, float] = {}
    for term in model.terms:
        names = [part.factor for part in term.parts]
        if factor.name in names:
            spread = product_of(term.parts, sample, len(sample[factor.name])).std()
            for name in names:
                strength[name] = strength.get(name, 0.0) + abs(term.coefficient) * spread
    partners = (other for other in model.factors if other.name in strength and other != factor)
    return max(partners, key=lambda other: strength[other.name], default=None)


def _telling_values(factor: Factor, sample: Columns) -> list[Any]:
    """The commonest levels, or a low and a high number."""
    values = sample[factor.name]
    if isinstance(factor, Category):
        levels, counts = np.unique(values, return_counts=True)
        return sorted(levels[np.argsort(-counts, kind="stable")[:MAX_LINES]].tolist())
    ends = np.quantile(values, [0.1, 0.9], method="nearest").tolist()
    return [factor.low, factor.high] if ends[0] == ends[1] else list(ends)


def _label(text: str) -> str:
    line = printable(" ".join(text.split()))
    return line if len(line) <= MAX_LABEL else line[: MAX_LABEL - 1] + "…"
