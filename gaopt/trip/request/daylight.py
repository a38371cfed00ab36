"""The sun over a trip's city, and the hours that a `best_time` stands for."""

import datetime
from math import inf
from typing import NamedTuple

import numpy as np

from matrixbuild import Dataset
from matrixbuild.attributes.best_time import BestTime
from matrixbuild.attributes.clock import Span
from matrixbuild.attributes.hours.dates_and_sun import sun

# It stands in for a trip without a date: all over the world its day has twelve hours.
EQUINOX = datetime.date(2025, 9, 22)
# Where the sun is up for less than this, twilight counts as day, and failing that any hour.
SHORTEST_DAY_MIN = 4 * 60
DARK_AFTER_SUNSET_MIN = 30
NOON, LATEST_START_OF_A_LONG_MORNING = 12 * 60, 10 * 60


class Sky(NamedTuple):
    """Above the middle of a city. The sun is looked up only when it is asked for."""

    position: tuple[float, float] | None
    zone: str = ""

    @classmethod
    def over(cls, dataset: Dataset) -> "Sky":
        on_globe = (np.abs(dataset.lat) <= 90) & (np.abs(dataset.lon) <= 180)
        if dataset.about.abstract or not on_globe.any():
            return cls(None)
        # A real place's own point, since a mean may lie at sea or across the date line.
        rows = np.flatnonzero(on_globe)
        middle = rows[np.argsort(dataset.lon[rows])[len(rows) // 2]]
        return cls(
            (float(dataset.lat[middle]), float(dataset.lon[middle])), dataset.about.time_zone
        )

    def daylight(self, date: datetime.date | None) -> Span:
        for events in (("sunrise", "sunset"), ("dawn", "dusk")) if self.position else ():
            first, last = (sun(event, date or EQUINOX, *self) for event in events)
            if last - first >= SHORTEST_DAY_MIN:
                return first, last
        return -inf, inf

    def sunset(self, date: datetime.date | None) -> float:
        return sun("sunset", date or EQUINOX, *self) if self.position else inf

    def starts_for(self, wish: BestTime, date: datetime.date | None, minutes: float) -> Span:
        """The earliest and the latest start of a visit this long that meets the wish."""
        if wish.span:
            # A visit lies within the hours, or else covers them.
            first, last = wish.span[0], wish.span[1] - minutes
            return min(first, last), max(first, last)
        if wish.kind == "morning":
            return -inf, max(NOON - minutes, LATEST_START_OF_A_LONG_MORNING)
        sunset = self.sunset(date)
        if wish.kind == "sunset":
            return sunset - minutes, sunset
        return sunset + DARK_AFTER_SUNSET_MIN, inf
