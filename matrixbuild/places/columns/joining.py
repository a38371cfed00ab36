"""Cells that make sense only with their title or their neighbours, rewritten to stand alone."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from statistics import median

from matrixbuild.attributes.cells import HOUR_UNIT, MINUTE_UNIT, is_blank, parse_minutes
from matrixbuild.common.numbers import is_number, parse_number
from matrixbuild.common.tables import Row, Table
from matrixbuild.places.columns.roles import Roles, days_in
from matrixbuild.places.columns.titles import title_words

Cell = Callable[[Row], str]

_MINUTES_PER_UNIT = {
    MINUTE_UNIT: 1.0,
    HOUR_UNIT: 60.0,
    "s|secs?|seconds?|saniye|sekunden": 1 / 60,
    "days?|gun|tage?|jours?|dias?|giorni": 8 * 60.0,
}
_MOST_HOURS, _USUAL_HOURS = 8, 4


def hours_cell(table: Table, roles: Roles) -> tuple[list[int], Cell] | None:
    """The columns that the opening hours are in, and how to join them."""
    if days := {at: days_in(table.header[at]) for at in roles.get("day", ())}:
        return list(days), lambda row: "\n".join(
            f"{day}: {row.cells[at]}" for at, day in days.items() if not is_blank(row.cells[at])
        )
    whole, opens, closes, open_days = (
        roles[role][0] if roles.get(role) else None
        for role in ("opening_hours", "opens", "closes", "open_days")
    )
    used = [at for at in (whole, open_days, opens, closes) if at is not None]

    def joined(row: Row) -> str:
        text, first, last, on = (
            "" if at is None or is_blank(row.cells[at]) else row.cells[at]
            for at in (whole, opens, closes, open_days)
        )
        text = text or _range(_time(first), _time(last))
        names_days = re.search(r"[^\W\d]{2}", re.sub(r"(?i)[ap]m|uhr|to", "", text))
        return text if names_days and first + last == "" else f"{on} {text}".strip()

    return (used, joined) if used and used != [whole] else None


def _time(cell: str) -> str:
    return re.sub(r"^(\d\d?)(\d\d)$", lambda time: f"{time[1]:0>2}:{time[2]}", cell)


def _range(first: str, last: str) -> str:
    if first == last and not first[:1].isdigit():  # "closed" in both
        return first
    return f"{first}-{last}" if first and last else f"from {first}" if first else f"until {last}"


def visit_cell(table: Table, at: int) -> tuple[Cell, str]:
    """Visit lengths in minutes, and a warning if their unit is in doubt."""
    title, words = table.header[at], title_words(table.header[at])
    units = (per for unit, per in _MINUTES_PER_UNIT.items() if re.search(rf"\b({unit})\b", words))
    minutes, warning = next(units, None), ""
    if minutes in (None, 1) and _look_like_hours(table.column(at), minutes):
        outcome = "but are read as minutes, as the title says" if minutes else "and are read so"
        warning = (
            f"{table.path}: the visit lengths under {title!r} look like hours, {outcome}; "
            "to be sure, title the column 'duration (hours)' or 'duration (minutes)'"
        )
        minutes = minutes or 60

    def cell(row: Row) -> str:
        text = row.cells[at]
        if minutes in (None, 1) or re.search(r"[^\W\d]|:", text) or is_blank(text):
            return text
        with suppress(ValueError):
            return "-".join(
                f"{parse_minutes(end) * (minutes or 1):g}" for end in re.split(" ?[-–] ?", text)
            )
        return text

    return cell, warning


def _look_like_hours(cells: Sequence[str], minutes: float | None) -> bool:
    """Under a title that says minutes, only fractions raise the doubt."""
    numbers = []
    for cell in filter(is_number, cells):
        with suppress(ValueError):
            numbers.append(parse_number(cell))
    numbers = [number for number in numbers if number > 0]
    short = bool(numbers) and max(numbers) <= _MOST_HOURS and median(numbers) <= _USUAL_HOURS
    return short and (minutes is None or any(number % 1 for number in numbers))
