"""Dates and the sun in OpenStreetMap's syntax, evaluated by the opening_hours library."""

import datetime
import re
from calendar import monthrange
from contextlib import suppress
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo

from matrixbuild.attributes.clock import DAY, MONTHS
from matrixbuild.common.geo import zone_at

SHORT_MONTHS = tuple(month[:3].title() for month in MONTHS)
MONTH = f"(?:{'|'.join(SHORT_MONTHS)})"

_MINUTE = datetime.timedelta(minutes=1)


def is_selector(text: str) -> bool:
    from opening_hours import validate

    return bool(validate(_with_real_days(text, 2028)))


def is_season(dates: str) -> bool:
    """Whether the dates are whole months, or run from one month into another."""
    first = dates.partition(",")[0]
    return len(set(re.findall(f"{MONTH}|easter", first))) > 1 or first[-3:] in SHORT_MONTHS


@lru_cache(maxsize=65536)
def selects(selector: str, date: datetime.date) -> bool:
    """Whether "Apr-Sep", "easter -2 days", "week 01-20/2" or "Su[1]" holds the date."""
    noon = datetime.datetime.combine(date, datetime.time(12))
    return bool(_evaluator(_with_real_days(selector, date.year)).is_open(noon))


def _with_real_days(selector: str, year: int) -> str:
    """A range has a day at both ends or at neither, and a day past a month's end is its last."""
    selector = re.sub(rf"({MONTH}) ?-(?= ?(?:{MONTH} ?\d\d?\b|easter))", r"\1 01-", selector)
    selector = re.sub(rf"((?:\d|easter|days?) ?- ?{MONTH})(?! ?\d)", r"\1 31", selector)
    selector = re.sub(rf"({MONTH}) ?(\d\d?) ?- ?(?=(?:29|3[01])\b)", r"\1 \2-\1 ", selector)

    def real(found: re.Match[str]) -> str:
        dash, month, day = found[1], found[2], int(found[3])
        if day > 31 or (month, day, dash) == ("Feb", 29, ""):
            return found[0]
        return f"{dash}{month} {min(day, monthrange(year, SHORT_MONTHS.index(month) + 1)[1]):02}"

    return re.sub(rf"((?:- ?)?)({MONTH}) ?(\d\d?)\b", real, selector)


@lru_cache(maxsize=65536)
def sun(
    event: str, date: datetime.date, position: tuple[float, float] | None, zone: str = ""
) -> float:
    """The minute of dawn, sunrise, sunset or dusk. In the polar night, each is noon.

    Giving the dataset's time `zone` saves looking it up.
    """
    midnight = datetime.datetime.combine(date, datetime.time())
    rules = "sunrise-sunset" if event.startswith("sun") else "dawn-dusk"
    evaluator = _evaluator(rules, position, zone)
    for *moments, state, _ in evaluator.intervals(midnight, midnight + 1.25 * DAY * _MINUTE):
        first, last = ((moment.replace(tzinfo=None) - midnight) / _MINUTE for moment in moments)
        if state == state.OPEN and first < 14 * 60 and last > 11 * 60:
            return float(first if event in ("sunrise", "dawn") else last)
    return DAY / 2


@lru_cache(maxsize=4096)
def _evaluator(rules: str, position: tuple[float, float] | None = None, zone: str = "") -> Any:
    from opening_hours import OpeningHours

    clock = _time_zone(zone, position) if position else None
    return OpeningHours(rules, timezone=clock, coords=position, auto_country=False)


def _time_zone(name: str, position: tuple[float, float]) -> ZoneInfo:
    with suppress(KeyError, ValueError, OSError):
        return ZoneInfo(name)
    return ZoneInfo(zone_at(*position))
