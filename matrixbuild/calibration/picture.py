"""The picture of a calibration: the week's profile, and the fit on rides held out."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from matrixbuild.common.files import atomic_path
from matrixbuild.modes.taxi.week import DAYS, HOURS

_MODEL, _OBSERVED, _PROVIDER = "#1f5fa8", "#333333", "#c8571b"
_MOST_DOTS = 3000


def draw(week: pd.DataFrame, held_out: pd.DataFrame, provider: str, path: Path) -> None:
    figure = Figure(figsize=(10, 8), layout="constrained")
    panels = figure.subplot_mosaic("ww;pc", height_ratios=(1, 1.3))
    _draw_week(panels["w"], week, provider)
    top = 1.1 * max(held_out["minutes"].quantile(0.99), held_out["typical"].quantile(0.99))
    _draw_fit(panels["p"], held_out, "road_min", provider, _PROVIDER, top)
    _draw_fit(panels["c"], held_out, "typical", "Calibrated", _MODEL, top)
    for axes in panels.values():
        axes.spines[["top", "right"]].set_visible(False)
    with atomic_path(path) as scratch:
        figure.savefig(scratch, dpi=110, format="png")


def _draw_week(axes: Axes, week: pd.DataFrame, provider: str) -> None:
    axes.stairs(
        week["model"],
        np.arange(HOURS + 1),
        baseline=None,
        color=_MODEL,
        lw=2,
        label="Calibrated, for the usual mix of rides",
    )
    seen = week.dropna()
    sizes = 4 + 16 * seen["rides"] / seen["rides"].max()
    axes.scatter(
        seen.index + 0.5,
        seen["observed"],
        sizes,
        _OBSERVED,
        alpha=0.6,
        lw=0,
        label="Observed",
        zorder=3,
    )
    axes.axhline(1, color=_PROVIDER, lw=1.5, label=provider)
    top = 1.3 * max(week["model"].max(), week["observed"].quantile(0.95), 1)
    axes.set(xlim=(0, HOURS), ylim=(0, top), ylabel="Real minutes ÷ the provider's")
    axes.set_title("The week, hour by hour", loc="left")
    axes.set_xticks(range(0, HOURS + 1, 24), [""] * 8)
    axes.set_xticks(range(12, HOURS, 24), [f"{day} noon" for day in DAYS], minor=True)
    axes.grid(color="#dddddd")
    axes.set_axisbelow(True)
    axes.legend(ncols=3, loc="upper center", frameon=False)


def _draw_fit(
    axes: Axes, rides: pd.DataFrame, column: str, name: str, colour: str, top: float
) -> None:
    shown = rides.iloc[:: len(rides) // _MOST_DOTS + 1]
    alpha = 0.25 if len(shown) > 500 else 0.7
    axes.scatter(shown[column], shown["minutes"], 9, colour, alpha=alpha, lw=0)
    axes.axline((0, 0), slope=1, color=_OBSERVED, lw=1)
    error = (rides[column] - rides["minutes"]).abs().mean()
    axes.set_title(f"{name}: off by {error:.2f} min on average", loc="left")
    axes.set(xlim=(0, top), ylim=(0, top), xlabel="Predicted minutes")
    axes.set_ylabel("Observed minutes, on rides held out")
