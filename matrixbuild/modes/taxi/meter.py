"""What the meter shows at the end of a ride, in the one form that every tariff takes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from matrixbuild.common.arrays import Floats
from matrixbuild.modes.taxi.week import DAYTIME, HOURS, hour_of_week

# Binary floats fall just short of exact halves and whole steps, as in 12.65 + 8.51 * 35.
NUDGE = 1 + 1e-13


class Meter(NamedTuple):
    """`base` is each ride's price for its distance, and minutes beyond its `brisk_min` are slow.

    `factors` and `surcharges` go by the hour of the week in which a ride starts. `units` is the
    number of minor units in one of the currency, or 0 to leave fares unrounded.
    """

    base: Floats
    brisk_min: Floats
    per_minute: float = 0.0
    per_slow_minute: float = 0.0
    minimum: float = 0.0
    factors: Floats = np.ones(HOURS)
    surcharges: Floats = np.zeros(HOURS)
    units: float = 0.0

    def fare(self, minutes: ArrayLike, start: ArrayLike | None = None) -> Floats:
        """`start` is a minute of the week, or None for a weekday's daytime."""
        possible = np.isfinite(minutes) & np.isfinite(self.brisk_min)
        minutes = np.where(possible, minutes, 0.0)
        slow_min = np.maximum(minutes - self.brisk_min, 0)
        price = self.base + self.per_minute * minutes + self.per_slow_minute * slow_min
        factor, surcharge = (
            np.median(hourly[DAYTIME]) if start is None else hourly[hour_of_week(start)]
            for hourly in (self.factors, self.surcharges)
        )
        price = np.maximum(price, self.minimum) * factor + surcharge
        if self.units:
            price = np.floor(price * self.units * NUDGE + 0.5) / self.units
        return np.where(possible, price, np.inf)
