"""Many pairs' journeys of a day, and how late one may run."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats

# Feeds say nothing of punctuality. Delays beyond the typical one are taken to be exponential.
MEAN_DELAY_MIN = 2.0
ASSUMED_PUNCTUALITY = (
    "Timetables say nothing of delays: one ride in ten is assumed to run 3 minutes late, "
    "which misses a tight connection."
)


class Profiles(NamedTuple):
    """The useful journeys from some places to n others, as flat arrays.

    Those from the a-th place to the b-th are `offsets[a * n + b]` up to `offsets[a * n + b + 1]`.
    Among them `depart`, the last moment to leave the door, rises, and `arrive` never falls.
    Whoever is ready at t takes the first with `depart >= t`. Times are minutes after the day's
    midnight. `fare` is for one passenger, and NaN if unknown. `spare_min` is the time to spare at
    the tightest connection, inf if there is none to miss, and `missed_min` is how much later one
    arrives after missing it, inf if over three hours.
    """

    offsets: NDArray[np.int64]
    depart: Floats
    arrive: Floats
    fare: Floats
    walk_km: Floats
    spare_min: Floats
    missed_min: Floats

    def only(self, kept: NDArray[np.bool_]) -> "Profiles":
        if kept.all():
            return self
        kept_before = np.concatenate([[0], np.cumsum(kept)])
        return Profiles(kept_before[self.offsets], *(figure[kept] for figure in self[1:]))

    def of_pair(self, pair: int) -> "Profiles":
        first, end = self.offsets[pair : pair + 2]
        return Profiles(np.array([0, end - first]), *(figure[first:end] for figure in self[1:]))


def p90_lateness(spare_min: Floats, missed_min: Floats) -> Floats:
    """The minutes behind the timetable that nine journeys in ten stay within."""
    delay = MEAN_DELAY_MIN * math.log(0.5 / (1 - 0.9))
    return delay + np.where(spare_min < delay, missed_min, 0.0)
