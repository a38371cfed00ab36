"""The bicycle as a mode. It is taken only by those who name it."""

from collections.abc import Sequence

import numpy as np

from matrixbuild.common.arrays import Floats, Rows
from matrixbuild.modes.mode import Party
from matrixbuild.modes.steady import SteadyMode
from matrixbuild.modes.walk import WALK_KMH

BICYCLE_KMH, PARKING_MIN = 15, 3
BICYCLE_ASSUMED = (
    f"A bicycle is at hand for every leg, at no cost. It goes at {BICYCLE_KMH} km/h, uphill too, "
    f"and takes {PARKING_MIN} minutes to park."
)


def bicycle_matrices(km: Floats, pushed_km: Floats | float) -> dict[str, Floats]:
    """What a dataset stores. `pushed_km` is the part of `km` where one may not ride."""
    minutes = 60 * (km / BICYCLE_KMH + pushed_km * (1 / WALK_KMH - 1 / BICYCLE_KMH))
    return {"bicycle_km": km, "bicycle_min": np.where(km > 0, minutes + PARKING_MIN, 0)}


class Bicycle(SteadyMode):
    name, must_be_named = "bicycle", True

    def __init__(self, ids: Sequence[str], km: Floats, minutes: Floats) -> None:
        super().__init__(ids)
        self._km, self._minutes = km, minutes

    def table(self, origins: Rows, goals: Rows) -> tuple[Floats, Floats, Floats]:
        cells = np.ix_(origins, goals)
        return self._km[cells], self._minutes[cells], np.zeros((1, 1))

    def assumed(self, party: Party, is_dated: bool) -> list[str]:
        return [BICYCLE_ASSUMED]
