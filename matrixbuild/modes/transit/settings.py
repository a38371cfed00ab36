"""The `[transit]` table of city.toml."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

from pydantic import field_validator

from matrixbuild.common.settings import Section, setting

MAX_DATES = 400


class TransitSettings(Section):
    feeds: tuple[str, ...] = setting(
        (), "FEED", "A GTFS timetable: a zip file, folder or URL.", name="gtfs", repr=False
    )
    dates: tuple[date, ...] | None = setting(
        None, "FIRST[..LAST]", "The days of the timetable to keep.", name="dates"
    )
    same_weekday: bool = setting(
        False, "", "For a date outside the feed, use its same weekday.", name="same_weekday"
    )
    stop_walk_min: float = setting(
        15, "MIN", "The longest walk to or from a stop.", name="stop_walk_min", ge=0, le=60
    )
    change_walk_min: float = setting(
        8, "MIN", "The longest walk between stops.", name="change_walk_min", ge=0, le=60
    )
    change_min: float = setting(
        2, "MIN", "The least time for a change.", name="change_min", ge=0, le=60
    )
    fare: float | None = setting(None, "X", "The fare for one passenger and leg.", ge=0)
    encoding: str | None = setting(None, "NAME", "That of feeds not in UTF-8, such as cp1250.")

    @field_validator("encoding")
    @classmethod
    def _extends_ascii(cls, name: str | None) -> str | None:
        with suppress(LookupError, ValueError):
            if name is None or b"stop_id,1\n".decode(name, "replace") == "stop_id,1\n":
                return name
        raise ValueError(f"{name!r} is no code page; try cp1250, cp1252 or shift_jis")

    @field_validator("feeds", mode="before")
    @classmethod
    def _one_or_several(cls, given: str | Path | Sequence[str | Path]) -> Any:
        feeds = given if isinstance(given, list | tuple) else [given]
        return [str(feed) if isinstance(feed, Path) else feed for feed in feeds]

    @field_validator("dates", mode="before")
    @classmethod
    def _every_date(cls, given: str | date | Sequence[str | date] | None) -> Any:
        if given is None:
            return None
        parts = given if isinstance(given, list | tuple) else [given]
        dates = sorted({day for part in parts for day in _dates_in(part)})
        if not 0 < len(dates) <= MAX_DATES:
            raise ValueError(f"give from 1 to {MAX_DATES} dates, not {len(dates)}")
        return dates


def is_url(feed: str) -> bool:
    return re.match(r"[A-Za-z][A-Za-z0-9+.-]+://", feed) is not None


def _dates_in(given: Any) -> list[date]:
    if isinstance(given, date):
        given = given.date() if isinstance(given, datetime) else given
    try:
        ends = [date.fromisoformat(end.strip()) for end in str(given).split("..", 1)]
    except ValueError:
        raise ValueError(
            f"give a date such as 2027-05-14, or a range such as 2027-05-14..2027-05-16, "
            f"not {given!r}"
        ) from None
    count = (ends[-1] - ends[0]).days + 1
    if count < 1:
        raise ValueError(f"{given} ends before it starts")
    if count > MAX_DATES:
        raise ValueError(f"give from 1 to {MAX_DATES} dates, not {count}")
    if not 1900 < ends[0].year <= ends[-1].year < 3000:
        raise ValueError(f"{given} is in no timetable; check the year")
    return [ends[0] + timedelta(days) for days in range(count)]
