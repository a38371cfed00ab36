"""The `Presenter` of a route or a plan. That of a front is in `front.py`.

Each output is imported only when it is used, since a solve may take less time than that.
"""

from pathlib import Path
from typing import TYPE_CHECKING

from gaopt.report.files import Outputs, write_files
from gaopt.report.from_result import view_of
from gaopt.results.itinerary import Itinerary
from gaopt.results.plan import Plan

if TYPE_CHECKING:
    import pandas as pd


def to_frame(result: Itinerary | Plan) -> "pd.DataFrame":
    from gaopt.report.exports import spreadsheet

    return spreadsheet.to_frame(view_of(result))


def save(result: Itinerary | Plan, folder: Path, outputs: Outputs) -> list[Path]:
    return write_files(view_of(result), folder, outputs)


def for_notebook(result: Itinerary | Plan) -> str | None:
    from gaopt.report.page import rendering

    if vars(result).get("dataset") is None:
        return None
    return rendering.for_notebook(view_of(result))
