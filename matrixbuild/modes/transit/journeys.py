"""What a timetable answers: one journey, or many pairs' journeys of a day."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from matrixbuild.common.arrays import Floats
from matrixbuild.modes.leg import Step

# Feeds say nothing of punctuality. Delays beyond the typical one are taken to be exponential.
MEAN_DELAY_MIN = 2.0
ASSUMED_PUNCTUALITY = (
    "Timetables say nothing of delays: one ride in ten is assumed to run 3 minutes late, "
    "which misses a tight connection."
)


@dataclass(frozen=True)
class Journey:
    """The way from door to door that arrives first. It has at least one ride.

    `duration_min` counts from the time asked for. The first step starts as late as it can, so
    `wait_min` includes the time until then. `fare` is for one passenger, and NaN if unknown.
    `spare_min` is the time to spare at the tightest connection, inf if there is none to miss, and
    `missed_min` is how much later one arrives after missing it, inf if over three hours.
    """

    steps: tuple[Step, ...]
    duration_min: float
    wait_min: float
    distance_km: float
    walk_km: float
    fare: float
    spare_min: float
    missed_min: float

    def duration_within(self, chance: float) -> float:
        """The minutes that this share of journeys stay within."""
        return self.duration_min + float(lateness(self.spare_min, self.missed_min, chance))


class Profiles(NamedTuple):
    """The useful journeys from some places to n others, as flat arrays.

    Those from the a-th place to the b-th are `offsets[a * n + b]` up to `offsets[a * n + b + 1]`.
    Among them `depart`, the last moment to leave the door, rises, and `arrive` never falls.
    Whoever is ready at t takes the first with `depart >= t`. Times are minutes after the day's
    midnight; the other figures are those of `Journey`.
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


def lateness(spare_min: ArrayLike, missed_min: ArrayLike, chance: float) -> Floats:
    """The minutes behind the timetable that this share of journeys stay within; 0 up to a half."""
    delay = MEAN_DELAY_MIN * math.log(0.5 / max(1 - chance, 1e-6)) if chance > 0.5 else 0.0
    return np.asarray(delay + np.where(np.less(spare_min, delay), missed_min, 0.0), np.float64)
