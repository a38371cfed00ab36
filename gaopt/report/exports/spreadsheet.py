"""A row for each stop, with the leg that arrives there: as CSV, or as a DataFrame."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from gaopt.report.directions import ride_sentence
from gaopt.report.summary import remarks
from gaopt.report.view import DayView, StopView, View
from gaopt.report.wording import Units, one_line
from matrixbuild.common.text import csv_text

if TYPE_CHECKING:
    import pandas as pd

StopRow = Mapping[str, Any]

_CLOCKS = ("arrive", "start", "leave", "meal_start", "meal_end")
_DECIMALS = {
    "distance_km": 4,
    "duration_min": 2,
    "elapsed_min": 2,
    "wait_min": 2,
    "on_time": 3,
    "walk_km": 4,
}
_MONEY = ("fare", "fee", "meal_cost")
_ALWAYS = ("day", "stop", "id", "name")


def to_frame(view: View) -> "pd.DataFrame":
    import pandas as pd

    rows = rows_of(view)
    frame = pd.DataFrame(rows, columns=list(rows[0] if rows else _ALWAYS))
    figures = (*_CLOCKS, *_DECIMALS, *_MONEY, "distance", "depart")
    kinds = {"date": "datetime64[s]", **dict.fromkeys(figures, "float64")}
    return frame.astype({column: kind for column, kind in kinds.items() if column in frame})


def to_csv(view: View) -> bytes:
    rows = rows_of(view)
    cells = ([_cell(row, column, view.units) for column in row] for row in rows)
    return csv_bytes([list(rows[0] if rows else _ALWAYS), *cells])


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    content = io.StringIO()
    csv.writer(content).writerows(rows)
    # Without the byte order mark, Excel reads UTF-8 in the local code page.
    return content.getvalue().encode("utf-8-sig")


def rows_of(view: View) -> list[StopRow]:
    return [_row(view, day, stop) for day in view.days for stop in day.stops]


def _row(view: View, day: DayView, stop: StopView) -> StopRow:
    leg, visit, meals, units = stop.leg, stop.visit, stop.meals, view.units
    row: dict[str, Any] = {"day": day.number, "stop": stop.mark, "id": stop.id, "name": stop.name}
    if view.geographic:
        row |= {"lat": stop.lat, "lon": stop.lon}
    if view.timed:
        row |= {
            "date": day.date,
            "arrive": stop.arrive,
            "start": stop.purpose and stop.purpose.start,
            "leave": stop.leave,
            "meal_start": meals[0].start if meals else None,
            "meal_end": meals[0].end if meals else None,
        }
    if units.bare:
        row["distance"] = leg and leg.distance_km
        return row | ({"estimated": True} if view.result.estimated else {})
    row |= {key: leg and getattr(leg, key) for key in ("mode", "distance_km", "duration_min")}
    row["fare"] = leg and leg.cost
    row |= {"fee": visit and visit.cost} if view.timed else {"elapsed_min": stop.arrive}
    row |= {"currency": units.currency, "estimated": view.result.estimated}
    if not view.timed:
        return row
    return row | {
        "kind": stop.role,
        "depart": leg and leg.depart,
        "wait_min": leg and leg.wait_min,
        "rides": " ".join(ride_sentence(ride, leg, units) for ride in leg.rides) if leg else "",
        "meal_cost": sum(meal.cost for meal in meals) if meals else None,
        "notes": "; ".join(remarks(view, stop)),
        "on_time": day.on_time,
        "walk_km": leg and leg.walk_km,
        **stop.about,
    }


def _cell(row: StopRow, column: str, units: Units) -> object:
    value = row[column]
    if isinstance(value, str):
        return csv_text(one_line(value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return None
    if column == "depart":
        return (units.departure if row["rides"] else units.clock)(value)
    if column in _CLOCKS:
        return units.clock(value)
    if column in _MONEY:
        return None if math.isnan(value) else units.amount(value)
    return round(value, _DECIMALS[column]) if column in _DECIMALS else value
