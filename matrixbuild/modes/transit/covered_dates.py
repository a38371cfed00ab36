"""The dates that a timetable covers, and its clock.

GTFS counts a day's times from noon less twelve hours, which is midnight except on the two days a
year when the clocks change. The search counts seconds from that moment too.
"""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import groupby
from zoneinfo import ZoneInfo

from pydantic import Field

from matrixbuild.common.settings import Section
from matrixbuild.common.text import listing
from matrixbuild.errors import InputError
from matrixbuild.modes.transit.feed_arrays import MAX_TRIP_DAYS

# The day after a kept date is kept for the journeys that end on it. They may leave up to this time.
_SMALL_HOURS = 4 * 3600

# The first day and the last.
Period = tuple[date, date]


class NoServiceError(InputError):
    """The feeds are sound, but run nothing on the dates."""


class CoveredDates(Section):
    """`borrowed` has, for a kept date outside a feed, the dates whose timetables stand in.

    `dates` are those that were kept, and `published` is when the feeds run, if that was stored.
    """

    dates: tuple[date, ...] = Field(min_length=1)
    time_zone: str
    same_weekday: bool
    borrowed: dict[date, list[date]]
    published: tuple[Period, ...] = ()

    def note(self, day: date) -> str | None:
        source = self._source(day)
        if source is None:
            advice = "build it with other `[transit] dates`"
            if any(other.weekday() == day.weekday() for other in self.dates):
                advice += ", or set `same_weekday = true` to use the same weekday of those"
            raise InputError(f"no timetable for {day}: {self._why_not(day)}; {advice}")
        used = [other for other in self.borrowed.get(source, [source]) if other != day]
        if not used:
            return None
        return (
            f"The timetable does not cover {day}, so that of the same weekday, {day:%A} "
            f"{' and '.join(map(str, used))}, is used. Check the times before you travel."
        )

    def moment(self, depart: datetime) -> tuple[date, float]:
        """The day of a departure, and its second on that day's clock."""
        zone = ZoneInfo(self.time_zone)
        local = depart.astimezone(zone) if depart.tzinfo else depart.replace(tzinfo=zone)
        day = local.date()
        if not (local.hour * 3600 < _SMALL_HOURS and any((day - d).days == 1 for d in self.dates)):
            self.note(day)
        return day, local.timestamp() - day_start(day, self.time_zone)

    def clock_minutes(self, day: date, second: float) -> float:
        """What the clocks show at that second, as minutes after the day's midnight."""
        shown = datetime.fromtimestamp(
            day_start(day, self.time_zone) + second, ZoneInfo(self.time_zone)
        )
        return (shown.replace(tzinfo=None) - datetime.combine(day, time())).total_seconds() / 60

    def around(self, asked: date) -> Iterator[tuple[date, date]]:
        """The service days near a date, each with the date that gives its services."""
        shift = (self._source(asked) or asked) - asked
        for by in range(-MAX_TRIP_DAYS, 3):
            day = asked + timedelta(by)
            yield day, day if day in self.dates else day + shift

    def _why_not(self, day: date) -> str:
        kept = f"the dataset keeps only {spell_dates(self.dates)}"
        if not self.published:
            return kept
        joint = ", but" if any(first <= day <= last for first, last in self.published) else ";"
        return f"the published timetable covers {spell_periods(self.published)}{joint} {kept}"

    def _source(self, day: date) -> date | None:
        if day in self.dates:
            return day
        if not 1900 < day.year < 3000:
            return None
        alike = (d for d in self.dates if self.same_weekday and d.weekday() == day.weekday())
        return min(alike, key=lambda other: abs(other - day), default=None)


def is_time_zone(name: str) -> bool:
    try:
        return bool(name and ZoneInfo(name))
    except (KeyError, ValueError, OSError):
        return False


def day_start(day: date, time_zone: str) -> int:
    """The Unix time from which a service day's times count."""
    return int(datetime.combine(day, time(12), ZoneInfo(time_zone)).timestamp()) - 12 * 3600


def spell_dates(dates: Sequence[date]) -> str:
    """Sorted dates, with each unbroken stretch as a range."""
    groups = groupby(enumerate(dates), lambda numbered: numbered[1].toordinal() - numbered[0])
    stretches = ([day for _, day in group] for _, group in groups)
    return listing([f"{s[0]} to {s[-1]}" if len(s) > 1 else f"{s[0]}" for s in stretches])


def spell_periods(periods: Sequence[Period]) -> str:
    spelt = [f"{first} to {last}" if first < last else f"only {first}" for first, last in periods]
    return listing(spelt if len(spelt) == 1 else [text.removeprefix("only ") for text in spelt])
