"""The `Presenter` behind a result's `to_frame`, `save` and display in a notebook.

Each output is imported only when it is used, since a solve may take less time than that.
"""

from pathlib import Path
from typing import TYPE_CHECKING

from gaopt.report.files import Outputs, write_files
from gaopt.report.from_result import view_of
from gaopt.results.front import Front
from gaopt.results.itinerary import Itinerary
from gaopt.results.plan import Plan

if TYPE_CHECKING:
    import pandas as pd


def to_frame(result: Itinerary | Plan | Front) -> "pd.DataFrame":
    from gaopt.report.exports import spreadsheet

    if isinstance(result, Front):
        from gaopt.report.front import front_frame

        return front_frame(result)
    return spreadsheet.to_frame(view_of(result))


def save(result: Itinerary | Plan | Front, folder: Path, outputs: Outputs) -> list[Path]:
    if isinstance(result, Front):
        from gaopt.report.front import write_front

        return write_front(result, folder, outputs)
    return write_files(view_of(result), folder, outputs)


def for_notebook(result: Itinerary | Plan | Front) -> str | None:
    from gaopt.report.page import rendering

    if isinstance(result, Front):
        from gaopt.report.front import front_for_notebook

        return front_for_notebook(result)
    if vars(result).get("dataset") is None:
        return None
    return rendering.for_notebook(view_of(result))
