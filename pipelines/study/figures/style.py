"""One look for all figures: colour is the selection, and dashes mean CX."""

from typing import Any

from matplotlib.figure import Figure

from gaopt.settings.solve import PaperSettings

INK, GREY, ARTICLE = "#1c2530", "#9aa5b1", "#b0126b"
COLOURS = {"random": "#0072b2", "tournament": "#d98a00", "modified-tournament": "#009e73"}
STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "wayfare",
}


def new_figure(height: float) -> Figure:
    return Figure(figsize=(10, height), layout="constrained")


def line_of(settings: PaperSettings) -> dict[str, Any]:
    dashes = "--" if settings.crossover == "cx" else "-"
    return {"color": COLOURS[settings.selection], "linestyle": dashes}


def add_legend(figure: Figure, columns: int) -> None:
    """Name, above the figure, what its first axes hold."""
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=columns)
