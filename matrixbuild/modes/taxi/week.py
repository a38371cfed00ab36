"""The week as a clock. Minute 0 is Monday 00:00, and a figure by the hour has 168 values."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike, NDArray

from matrixbuild.common.arrays import Floats

HOURS = 168
MINUTES = HOURS * 60
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
# What a ride with no departure time is taken to meet: Monday to Friday, 09:00 to 18:00.
DAYTIME = np.add.outer(24 * np.arange(5), np.arange(9, 18)).ravel()

_EDGES = 60.0 * np.arange(HOURS + 1)


def minute_of_week(moment: datetime) -> float:
    seconds = moment.second + moment.microsecond / 1e6
    return (moment.weekday() * 24 + moment.hour) * 60 + moment.minute + seconds / 60


def hour_of_week(minute: ArrayLike) -> NDArray[np.intp]:
    return np.asarray(np.floor_divide(minute, 60) % HOURS, np.intp)


def whole_week(weekday: Sequence[float], weekend: Sequence[float]) -> tuple[float, ...]:
    return (*weekday,) * 5 + (*weekend,) * 2


def stretch(factors: Floats, minutes: ArrayLike, start: ArrayLike | None) -> Floats:
    """How long `minutes` take from `start`, when each takes the factor of the hour it falls in.

    Whoever starts later therefore never ends earlier, even where the factor drops sharply.
    """
    if start is None:
        return np.asarray(np.multiply(minutes, factors[DAYTIME].mean()), float)
    done_by = np.concatenate([[0], np.cumsum(60 / factors)])
    start = np.mod(start, MINUTES)
    possible = np.isfinite(minutes)
    goal = np.interp(start, _EDGES, done_by) + np.where(possible, minutes, 0)
    weeks, rest = np.divmod(goal, done_by[-1])
    taken = weeks * MINUTES + np.interp(rest, done_by, _EDGES) - start
    return np.where(possible & np.greater(minutes, 0), np.maximum(taken, 0), minutes)
