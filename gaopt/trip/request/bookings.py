"""Timed tickets, and places that are fixed to a day."""

import datetime
from collections.abc import Collection, Sequence
from typing import NamedTuple

from gaopt.results.parts import Notes
from gaopt.settings.plan import PlanSettings
from gaopt.settings.wishes import row_of
from gaopt.trip.request.days import DayFrame
from matrixbuild import Dataset, InputError
from matrixbuild.attributes.clock import DAY, show_time


class Booking(NamedTuple):
    """`day` is the number of a day of the trip. Without a `time`, any hour of it will do."""

    day: int
    time: float | None = None

    @property
    def key(self) -> str:
        return "on_day" if self.time is None else "booked"

    def __str__(self) -> str:
        return f"day {self.day}" + ("" if self.time is None else f" at {show_time(self.time)}")


def read_bookings(
    dataset: Dataset,
    settings: PlanSettings,
    frames: Sequence[DayFrame],
    seen: Collection[int],
    notes: Notes,
) -> dict[int, Booking]:
    """Those that still lie ahead, by their row."""
    by_number = {frame.number: frame for frame in frames}
    bookings = {}
    for row, booking in _as_given(dataset, settings, by_number).items():
        if row in seen:
            continue
        (day, time), label = booking, dataset.label(row)
        under_way = day == settings.today and settings.now is not None
        if day < settings.today or (under_way and time is not None and time < frames[0].start):
            notes.warnings.append(
                f"`{booking.key}`: {booking} is past, so {label} is not held to it"
            )
            continue
        frame = by_number[day]
        if time is not None and not frame.start <= time <= frame.end:
            raise InputError(
                f"`booked`: {label} is booked for {booking}, but that day runs from "
                f"{show_time(frame.start)} to {show_time(frame.end)}; "
                f"change `{'day_start' if time < frame.start else 'day_end'}`"
            )
        bookings[row] = booking
    return bookings


def _as_given(
    dataset: Dataset, settings: PlanSettings, frames: dict[int, DayFrame]
) -> dict[int, Booking]:
    bookings: dict[int, Booking] = {}
    for place, fixed in settings.on_day.items():
        row = row_of(dataset, "on_day", place)
        booking = Booking(_number(settings, fixed, f"`on_day`: {dataset.label(row)}"))
        if bookings.setdefault(row, booking) != booking:
            raise InputError(f"`on_day`: {dataset.label(row)} is given two days")
    for place, (day, time) in settings.booked.items():
        row = row_of(dataset, "booked", place)
        subject, other = f"`booked`: {dataset.label(row)}", bookings.get(row)
        if day is None and not other and settings.day_count > 1:
            raise InputError(f'{subject} needs a day too, as in "day 2 {show_time(time)}"')
        if isinstance(day, datetime.date) and settings.date:
            eve = frames.get((day - settings.date).days)
            if eve and time + DAY <= eve.end:
                day = eve.number
        number = (other.day if other else 1) if day is None else _number(settings, day, subject)
        if number in frames and time + DAY <= frames[number].end:
            time += DAY
        bookings[row] = Booking(number, time)
        if other and other not in (Booking(number), bookings[row]):
            raise InputError(
                f"{subject} is booked for {bookings[row]}, but `{other.key}` says {other}"
            )
    return bookings


def _number(settings: PlanSettings, day: datetime.date | int, subject: str) -> int:
    count, first = settings.day_count, settings.date
    if isinstance(day, int):
        if not 1 <= day <= count:
            raise InputError(f"{subject} is set for day {day}, but the trip's last is day {count}")
        return day
    if first is None:
        raise InputError(f"{subject} is set for {day}, but the trip has no `date`")
    if not 0 <= (day - first).days < count:
        last = first + datetime.timedelta(count - 1)
        dates = f"runs from {first} to {last}" if count > 1 else f"is on {first}"
        raise InputError(f"{subject} is set for {day}, but the trip {dates}")
    return (day - first).days + 1
