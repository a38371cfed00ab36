"""On which days a feed's services run, and which of those days to keep."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Mask
from matrixbuild.errors import InputError
from matrixbuild.modes.transit.covered_dates import (
    NoServiceError,
    Period,
    spell_dates,
    spell_periods,
)
from matrixbuild.modes.transit.gtfs.files import Feed
from matrixbuild.modes.transit.gtfs.table import UNREADABLE, FeedTable
from matrixbuild.modes.transit.settings import TransitSettings

_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
# Some feeds write "always" as the year 1 or 9999.
_EARLIEST, _LATEST = date(1970, 1, 1).toordinal(), date(2200, 1, 1).toordinal()
# A week with a public holiday falls further short of the busiest than this.
_ORDINARY_SHARE = 0.98
# Many feeds trail off, with a few trips dated long after the rest have ended.
_THIN_SHARE = 0.2
# A weekly line that skips a holiday has not ended.
_LONGEST_PAUSE_DAYS = 14


class Calendar:
    """Days are counted as in `date.toordinal`. `services` numbers the feed's service ids."""

    def __init__(self, feed: Feed, trips: FeedTable, same_weekday: bool) -> None:
        if "calendar" not in feed and "calendar_dates" not in feed:
            raise InputError(
                f"{feed.label}: not a whole GTFS feed: it has no calendar.txt or calendar_dates.txt"
            )
        weekly = feed.table("calendar", f"service_id {_WEEKDAYS} start_date end_date")
        single = feed.table("calendar_dates", "service_id date exception_type")
        ids = dict.fromkeys([*weekly.index("service_id"), *single.index("service_id")])
        self.feed, self.services = feed, {key: at for at, key in enumerate(ids)}
        self._same_weekday = same_weekday
        self._weekly, self._single = (
            t.lookup("service_id", self.services) for t in (weekly, single)
        )
        weekly.refuse(self._weekly < 0, "service_id", "is blank")
        single.refuse(self._single < 0, "service_id", "is blank")
        self._first, self._last = _days(weekly, "start_date"), _days(weekly, "end_date")
        self._weekdays = np.array([_choice(weekly, day, 0, 1) == 1 for day in _WEEKDAYS.split()])
        self._day, self._added = _days(single, "date"), _choice(single, "exception_type", 1, 2) == 1

        used = trips.lookup("service_id", self.services)
        if len(trips) and (used < 0).all():
            trips.refuse(used < 0, "service_id", "is in no calendar")
        trips_of = np.bincount(used[used >= 0], minlength=len(ids))
        is_known = trips_of > 0
        is_known[self._weekly] = is_known[self._single[self._added]] = True
        feed.warn(
            single, ~is_known[self._single], "service_id", "has no days to remove this one from"
        )
        self.trips_by_day = self._count_trips(trips_of)
        if not (self.trips_by_day > 0).any():
            raise InputError(
                f"{feed.label}: no trip runs on any date; check the calendar's dates, "
                "and that its service_id is that of trips.txt"
            )
        # A Sunday or holiday with no service is covered too, even at either end.
        regular = (trips_of[self._weekly] > 0) & self._weekdays.any(axis=0)
        added = self._day[(trips_of[self._single] > 0) & self._added]
        ends = np.concatenate([self._first[regular], self._last[regular], added])
        self.first, self.last = (date.fromordinal(int(end)) for end in (ends.min(), ends.max()))

    def trips_on(self, day: date) -> int:
        return int(self.trips_by_day[day.toordinal() - _EARLIEST]) if self.covers(day) else 0

    def covers(self, day: date) -> bool:
        return self.first <= day <= self.last

    def stand_in(self, day: date) -> date | None:
        """The same weekday of an ordinary week."""
        return next((other for other in self._week if other.weekday() == day.weekday()), None)

    def source(self, day: date) -> date | None:
        """The date whose timetable this feed gives for `day`."""
        return day if self.covers(day) else self.stand_in(day) if self._same_weekday else None

    def running(self, day: date) -> Mask:
        """Whether each service runs."""
        number, running = day.toordinal(), np.zeros(len(self.services), bool)
        regular = self._weekdays[day.weekday()] & (self._first <= number) & (number <= self._last)
        running[self._weekly[regular]] = True
        running[self._single[self._day == number]] = self._added[self._day == number]
        return running

    def served_days(self) -> NDArray[np.intp]:
        """Those with more than a few of the trips that are usual on their weekday."""
        week = {day.weekday(): self.trips_on(day) for day in self._week}
        usual = np.array([week.get(weekday) or max(week.values()) for weekday in range(7)])
        days = np.flatnonzero(self.trips_by_day > 0) + _EARLIEST
        is_full: Mask = self.trips_by_day[days - _EARLIEST] >= _THIN_SHARE * usual[(days - 1) % 7]
        return days[is_full]

    @cached_property
    def _week(self) -> list[date]:
        return ordinary_week([self])

    def _count_trips(self, trips: NDArray[np.int64]) -> NDArray[np.int64]:
        """How many trips run on each day from `_EARLIEST` on."""
        days = np.arange(_EARLIEST, _LATEST + 2)
        counts = np.zeros(len(days), np.int64)
        for weekday, runs in enumerate(self._weekdays & (self._first <= self._last)):
            changes = np.zeros(len(days), np.int64)
            np.add.at(changes, self._first[runs] - _EARLIEST, trips[self._weekly[runs]])
            np.subtract.at(changes, self._last[runs] + 1 - _EARLIEST, trips[self._weekly[runs]])
            counts += changes.cumsum() * ((days - 1) % 7 == weekday)
        row = np.full(len(trips), -1)
        row[self._weekly] = np.arange(len(self._weekly))
        row, regular = row[self._single], np.zeros(len(self._single), np.int64)
        at, day = row[row >= 0], self._day[row >= 0]
        regular[row >= 0] = (
            self._weekdays[(day - 1) % 7, at] & (self._first[at] <= day) & (day <= self._last[at])
        )
        np.add.at(counts, self._day - _EARLIEST, (self._added - regular) * trips[self._single])
        return counts


def ordinary_week(calendars: Sequence[Calendar]) -> list[date]:
    """The first seven days on which all the feeds come closest to their full service."""
    weeks = [np.convolve(c.trips_by_day, np.ones(7, np.int64))[6:] for c in calendars]
    service = np.sum([week / week.max(initial=1) for week in weeks], axis=0)
    earliest = min(calendar.first for calendar in calendars)
    service = service[earliest.toordinal() - _EARLIEST :]
    start = earliest + timedelta(int(np.argmax(service >= _ORDINARY_SHARE * service.max())))
    week = (start + timedelta(days) for days in range(7))
    return [day for day in week if any(calendar.covers(day) for calendar in calendars)]


def choose_dates(
    calendars: Sequence[Calendar], settings: TransitSettings, trip_dates: Sequence[date | None]
) -> tuple[list[date], list[str]]:
    """The dates to keep, and warnings about those that were wanted and cannot be had.

    Among the trips' dates, None stands for a trip that has none.
    """
    wanted = sorted({day for day in settings.dates or trip_dates if day})
    borrow = settings.same_weekday
    kept = [day for day in wanted if any(c.source(day) for c in calendars)]
    warnings = []
    if len(kept) < len(wanted):
        spans = ", and ".join(f"{c.feed.label} covers {spell_span(c)}" for c in calendars)
        advice = "`[transit] same_weekday = true` uses the same weekday of the feed instead"
        missing = f"no timetable for {spell_dates(sorted({*wanted} - {*kept}))}: {spans}"
        if settings.dates and not kept:
            raise NoServiceError(
                missing if borrow else f"{missing}; choose other dates, or {advice}"
            )
        warnings.append(missing if borrow else f"{missing}; {advice}")
    if not settings.dates and (len(kept) < len(wanted) or not kept or None in trip_dates):
        kept = sorted({*kept, *ordinary_week(calendars)})
    for calendar in calendars:
        if idle := [day for day in kept if not calendar.source(day)]:
            warnings.append(
                f"{calendar.feed.label} covers {spell_span(calendar)}, so its lines are missing on "
                f"{spell_dates(idle)}"
                + ("" if borrow else "; `[transit] same_weekday = true` fills the gap")
            )
        warnings += _unvouched(calendar, kept)
        if thin := [day for day in kept if _is_thin(calendar, day)]:
            warnings.append(
                f"{calendar.feed.label} has few or none of its usual trips on {spell_dates(thin)}: "
                f"it covers {spell_span(calendar)}, holidays apart"
            )
    return kept, warnings


def _unvouched(calendar: Calendar, kept: Sequence[date]) -> Iterator[str]:
    """A calendar may run on for years beyond the dates that feed_info.txt stands by."""
    info = calendar.feed.table(
        "feed_info", optional="feed_publisher_name feed_start_date feed_end_date"
    )
    sources = {day: source.toordinal() for day in kept if (source := calendar.source(day))}
    for column, word, sign in (("feed_start_date", "from", -1), ("feed_end_date", "until", 1)):
        for end in info.numbers(column, _day_number)[:1]:
            if end == UNREADABLE:
                yield info.fault(0, column, "is not a date such as 20270514")
            elif beyond := [day for day in sources if sign * (sources[day] - end) > 0]:
                yield (
                    f"{calendar.feed.label}: its publisher vouches for it only {word} "
                    f"{date.fromordinal(int(end))}, so check the times for {spell_dates(beyond)}"
                )


def _is_thin(calendar: Calendar, day: date) -> bool:
    usual = calendar.trips_on(calendar.stand_in(day) or day)
    return calendar.covers(day) and calendar.trips_on(day) < _THIN_SHARE * usual


def periods_of(calendars: Sequence[Calendar]) -> tuple[Period, ...]:
    """When any of the feeds truly runs, which may be far less than its calendar spans."""
    days = np.unique(np.concatenate([calendar.served_days() for calendar in calendars]))
    stretches = np.split(days, np.flatnonzero(np.diff(days) > _LONGEST_PAUSE_DAYS) + 1)
    return tuple((date.fromordinal(s[0]), date.fromordinal(s[-1])) for s in stretches)


def spell_span(calendar: Calendar) -> str:
    return spell_periods(periods_of([calendar]))


def _day_number(text: str) -> int:
    return date.fromisoformat(text.removesuffix(".0")).toordinal()


def _days(table: FeedTable, column: str) -> NDArray[np.int64]:
    days = table.numbers(column, _day_number)
    table.refuse(~np.isfinite(days), column, "is not a date such as 20270514")
    return days.clip(_EARLIEST, _LATEST).astype(np.int64)


def _choice(table: FeedTable, column: str, one: int, other: int) -> NDArray[np.float64]:
    values = np.nan_to_num(table.numbers(column))
    table.refuse((values != one) & (values != other), column, f"is neither {one} nor {other}")
    return values
