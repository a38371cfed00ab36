"""The `Presenter` of a Pareto front: a table, a plot and files."""

import io
from base64 import b64encode
from pathlib import Path
from typing import TYPE_CHECKING

from gaopt.report.exports.spreadsheet import csv_bytes
from gaopt.report.files import Outputs, chosen_outputs, json_bytes, write_together
from gaopt.report.presenter import view_of
from gaopt.report.tables import TextTable
from gaopt.report.wording import one_line
from gaopt.results.itinerary import Front
from matrixbuild.common.text import counted, csv_text

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("number", "distance_km", "duration_min", "cost", "route")
_MOST_NUMBERED = 25


def print_front(front: Front) -> None:
    from gaopt.report.terminal import plain_console, ruled

    with plain_console() as console:
        console.print(ruled(_table(front)))
        console.print(_caption(front))


def save(front: Front, folder: Path, outputs: Outputs) -> list[Path]:
    makers = {
        "json": lambda: json_bytes(front.to_dict(), indent=2),
        "csv": lambda: _csv(front),
        "png": lambda: _plot(front),
    }
    made = {kind: makers[kind]() for kind in chosen_outputs(outputs) if kind in makers}
    return write_together(folder, "pareto", made)


def to_frame(front: Front) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(_rows(front), columns=list(COLUMNS)).set_index("number")


def for_notebook(front: Front) -> str:
    from gaopt.report.page import rendering

    return rendering.for_notebook(
        view_of(front.routes[0]),
        subtitle=_caption(front),
        facts=["The map shows the shortest, number 1."],
        plot=b64encode(_plot(front)).decode(),
        tables=[("", _table(front))],
    )


def _rows(front: Front) -> list[tuple[int, float, float, float, tuple[str, ...]]]:
    return [
        (number, route.distance_km, route.duration_min, route.cost, route.route)
        for number, route in enumerate(front.routes, 1)
    ]


def _caption(front: Front) -> str:
    scope = "every trade-off there is" if front.exact else "a sample of the trade-offs"
    caption = f"{counted(len(front.routes), 'route')}: {scope}."
    if front.routes[0].estimated:
        caption += " Figures are estimates."
    return caption


def _table(front: Front) -> TextTable:
    rows = [
        [str(number), f"{km:,.2f}", f"{minutes:,.1f}", f"{cost:,.2f}", one_line(",".join(route))]
        for number, km, minutes, cost, route in _rows(front)
    ]
    return [["#", "km", "min", one_line(front.routes[0].currency) or "cost", "Route"], *rows]


def _csv(front: Front) -> bytes:
    rows = ([*figures, csv_text(" > ".join(route))] for *figures, route in _rows(front))
    return csv_bytes([COLUMNS, *rows])


def _plot(front: Front) -> bytes:
    from matplotlib.figure import Figure

    currency = front.routes[0].currency
    names = "Distance (km)", "Time (min)", f"Cost ({currency})" if currency else "Cost"
    factors = list(zip(names, list(zip(*_rows(front), strict=True))[1:], strict=False))
    figure = Figure(figsize=(13, 5), layout="constrained")
    figure.suptitle(_caption(front))
    for axes, turn in zip(figure.subplots(1, 3), ((0, 1, 2), (1, 2, 0), (0, 2, 1)), strict=True):
        (across, xs), (up, ys), (shade, colours) = (factors[factor] for factor in turn)
        dots = axes.scatter(xs, ys, c=colours, edgecolors="black", linewidths=0.4, zorder=2)
        figure.colorbar(dots, ax=axes, location="top").set_label(shade, parse_math=False)
        axes.set_xlabel(across, parse_math=False)
        axes.set_ylabel(up, parse_math=False)
        axes.ticklabel_format(useOffset=False)
        axes.margins(0.1)
        axes.grid(alpha=0.3)
        if len(front.routes) <= _MOST_NUMBERED:
            for number, point in enumerate(zip(xs, ys, strict=True), 1):
                axes.annotate(str(number), point, xytext=(5, 4), textcoords="offset points")
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=110)
    return image.getvalue()
