"""The time of a departure or an arrival, however it is given."""

from collections.abc import Callable
from datetime import date, datetime, time
from typing import Any, TypeAlias
from zoneinfo import ZoneInfo

import numpy as np

Moment: TypeAlias = str | datetime | np.datetime64

_WHOLE_DAYS = ("Y", "M", "W", "D")


def read_moment(given: Any) -> datetime | time:
    """Raises ValueError with the cause."""
    moment = _parsed(given) if isinstance(given, str) else given
    if isinstance(given, np.datetime64) and np.datetime_data(given.dtype)[0] not in _WHOLE_DAYS:
        moment = given.astype("M8[us]").item()
    # pandas' NaT passes for a datetime, and alone differs from itself.
    if not isinstance(moment, datetime | time) or moment != moment:
        raise ValueError(f'write a time such as "2027-05-14 08:30", not {given!r}')
    return moment


def by_local_clock(moment: datetime, city_zone: Callable[[], str]) -> datetime:
    """What the city's clocks show at a time that may have a zone of its own."""
    if moment.tzinfo is None:
        return moment
    return datetime.fromtimestamp(moment.timestamp(), ZoneInfo(city_zone())).replace(tzinfo=None)


def _parsed(text: str) -> datetime | time | None:
    day, _, clock = text.strip().replace("T", " ").rpartition(" ")
    try:
        at = time.fromisoformat(clock if clock.index(":") > 1 else f"0{clock}")
        return datetime.combine(date.fromisoformat(day.strip()), at) if day else at
    except ValueError:
        return None
