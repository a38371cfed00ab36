"""Walking as a mode, at the walker's own speed and on the ways that they can use."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from math import nan
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from matrixbuild.common.arrays import Floats, Rows
from matrixbuild.errors import InputError
from matrixbuild.modes.boats import BOAT_SAVES_MIN, BoatTrips
from matrixbuild.modes.leg import Leg, Step
from matrixbuild.modes.mode import Figures, Party
from matrixbuild.modes.steady import SteadyMode

WALK_KMH = 5.0
SLOWEST_KMH, FASTEST_KMH = 0.5, 15


@dataclass(frozen=True)
class Walker:
    """With no speed, walks take the minutes that the dataset has stored."""

    kmh: float | None = None
    step_free: bool = False

    def __post_init__(self) -> None:
        kmh: object = WALK_KMH if self.kmh is None else self.kmh
        is_number = isinstance(kmh, Real) and not isinstance(kmh, bool)
        if not (is_number and SLOWEST_KMH <= kmh <= FASTEST_KMH):  # type: ignore[operator]
            raise InputError(
                f"`walk_kmh`: give a speed from {SLOWEST_KMH} to {FASTEST_KMH} km/h, not {kmh!r}"
            )
        if not isinstance(self.step_free, bool | np.bool_):
            raise InputError(f"`step_free`: give true or false, not {self.step_free!r}")


@dataclass(eq=False)
class Walk(SteadyMode):
    """`km` is `inf` where the walk is too long to have been kept. `points` are (lat, lon).

    Without `minutes`, walks go at `kmh`. Some may take one of the `boats`.
    """

    ids: Sequence[str]
    points: Floats
    km: Floats
    minutes: Floats | None
    kmh: float = WALK_KMH
    stairs: Floats | None = None
    boats: BoatTrips | None = None
    notes: Sequence[str] = ()

    name = "walk"

    def table(self, origins: Rows, goals: Rows) -> tuple[Floats, Floats, Floats]:
        cells = np.ix_(origins, goals)
        km = self.km[cells]
        minutes = km * (60 / self.kmh) if self.minutes is None else self.minutes[cells]
        return km, minutes, np.zeros((1, 1))

    def figures(self, origins: Rows, goals: Rows, moment: datetime | None, count: int) -> Figures:
        on_foot = super().figures(origins, goals, moment, count)
        if not self.boats:
            return on_foot
        by_boat = self.boats.figures(origins, goals, self.kmh)
        sails = by_boat.duration_min + BOAT_SAVES_MIN < on_foot.duration_min
        return Figures(*(np.where(sails, *both) for both in zip(by_boat, on_foot, strict=True)))

    def steps(self, leg: Leg, origin: int, goal: int) -> list[Step]:
        start, end = map(tuple, self.points[[origin, goal]].tolist())
        if self.boats and leg.wait_min:
            return self.boats.steps(origin, goal, (start, end), self.kmh)
        if self.stairs is None or not self.stairs[origin, goal]:
            return []
        stairs = round(self.stairs[origin, goal])
        return [Step("walk", 0, leg.duration_min, leg.distance_km, (start, end), stairs=stairs)]

    def charge(self, fares: ArrayLike, party: Party) -> Floats:
        for_a_boat = nan if party.transit_fare is None else party.transit_fare
        return super().charge(np.where(np.isnan(fares), for_a_boat, fares), party)

    def assumed(self, party: Party, is_dated: bool) -> list[str]:
        return list(self.notes)
