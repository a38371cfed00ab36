"""Times of day and dates as people type them. A time is minutes after midnight."""

import datetime
import re
from contextlib import suppress

DAY = 1440
MONTHS = (
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
)

TIME_PATTERN = r"\d{1,2}(?:[:.h]\d\d(?::00)?|h)?(?:\s*[ap]\.?m\b\.?)?"
RANGE_PATTERN = rf"({TIME_PATTERN})\s*(?:[-‐‑‒–—−]|to|until)\s*({TIME_PATTERN})"

Span = tuple[float, float]


def parse_time(text: str) -> int:
    """Read "09:30", "9.30", "9" or "9:30 am". Hours up to 48 reach into the next day."""
    typed = text.strip().lower()
    if re.fullmatch(TIME_PATTERN, typed):
        hour, minute, *_ = (*map(int, re.findall(r"\d+", typed)), 0)
        if "m" not in typed and minute < 60 and hour * 60 + minute <= 2 * DAY:
            return hour * 60 + minute
        if "m" in typed and minute < 60 and 1 <= hour <= 12:
            return (hour % 12 + 12 * ("p" in typed)) * 60 + minute
    raise ValueError(f"{text!r} is not a time of day such as 09:30")


def parse_range(text: str) -> tuple[int, int]:
    """Read "09:00-17:00". An end that is not after the start falls on the next day."""
    match = re.fullmatch(RANGE_PATTERN, text.strip().lower())
    if not match:
        raise ValueError(f"{text!r} is not a range of times such as 09:00-17:00")
    first, last = match.groups()
    start, end = parse_time(first), parse_time(last)
    if "m" in last and _may_take_half(first):
        # In "1-5 pm" both share the half of the day; in "9-5 pm" they cannot.
        start = max(
            (time for time in _either_half(start) if time < end), default=_either_half(start)[1]
        )
    elif "m" in first and _may_take_half(last) and not last.startswith("0"):
        end = min((time for time in _either_half(end) if time > start), default=end % (DAY // 2))
    elif (_lacks_half_of_day(last) and end <= start < end + DAY // 2) or (
        may_be_afternoon(first) and may_be_afternoon(last)
    ):
        raise ValueError(f"{text!r} could be read two ways; use the 24-hour clock: 09:00-17:00")
    return start, end if end > start else end + DAY


def _may_take_half(time: str) -> bool:
    return "m" not in time and 60 <= parse_time(time) < 13 * 60


def _either_half(minutes: int) -> tuple[int, int]:
    return minutes % (DAY // 2), minutes % (DAY // 2) + DAY // 2


def may_be_afternoon(time: str) -> bool:
    """Whether the time is like "2:30", which few would write for the small hours."""
    return _lacks_half_of_day(time.strip().lower()) and parse_time(time) < 7 * 60


def _lacks_half_of_day(time: str) -> bool:
    return "m" not in time and not time.startswith("0") and parse_time(time) < DAY // 2


def parse_date(text: str) -> datetime.date:
    """Read "2027-05-14", "14 May 2027" or "14/05/2027", but not "04/05/2027"."""
    parts = re.findall(r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text.lower()))
    readings = set()
    for year, month, day in _orders(parts):
        with suppress(ValueError, OverflowError):
            readings.add(datetime.date(int(year), _month_number(month), int(day)))
    if len(readings) > 1:
        either = " or ".join(date.isoformat() for date in sorted(readings))
        raise ValueError(f"{text!r} could be read two ways; write {either}")
    if not readings:
        raise ValueError(f"{text!r} is not a date such as 2027-05-14")
    return readings.pop()


def _orders(parts: list[str]) -> list[tuple[str, str, str]]:
    """The ways in which three parts could be a year, a month and a day."""
    if len(parts) != 3:
        return []
    first, second, third = parts
    if re.fullmatch(r"\d{4}", first):
        return [(first, second, third)]
    if re.fullmatch(r"\d{4}", third):
        return [(third, second, first), (third, first, second)]
    return []


def _month_number(text: str) -> int:
    named = (number for number, name in enumerate(MONTHS, 1) if name.startswith(text))
    return next(named, 0) if len(text) >= 3 else int(text)


def rounded_down(minutes: float) -> float:
    return (minutes + 1e-6) // 1


def show_time(minutes: float) -> str:
    hour, minute = divmod(round(minutes), 60)
    return f"{hour if hour == 24 and not minute else hour % 24:02}:{minute:02}"
