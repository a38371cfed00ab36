"""The boats that the map shows and no feed times. A walk may take one, after an assumed wait."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, nan
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from matrixbuild.common.arrays import Floats, Rows
from matrixbuild.common.settings import Section
from matrixbuild.modes.leg import Point, Step
from matrixbuild.modes.mode import Figures

BOAT_WAIT_MIN = 15
# A boat that may not come is taken only if it saves this much over the walk round.
BOAT_SAVES_MIN = 10
UNTIMED = "its timetable is unknown, so check the boat's times"
BOATS_ASSUMED = (
    "Where a walk takes a ferry, its timetable and its fare are unknown, so check its times. "
    f"The wait is half of the map's interval, or else {BOAT_WAIT_MIN} minutes."
)

Length = Annotated[float, Field(ge=0)]


class Crossing(Section):
    """`start` and `end` number its landings."""

    start: int = Field(ge=0)
    end: int = Field(ge=0)
    path: tuple[Point, ...] = Field(min_length=2)
    km: Length
    minutes: Length
    interval_min: float | None = Field(gt=0)
    name: str
    step_free: bool

    @property
    def wait_min(self) -> float:
        return self.interval_min / 2 if self.interval_min else BOAT_WAIT_MIN


class Boats(Section):
    """As a dataset stores them. The walks are [place][landing], and None where there is none."""

    format_version: Literal[1] = 1
    crossings: tuple[Crossing, ...]
    walk_km: tuple[tuple[Length | None, ...], ...]
    step_free_km: tuple[tuple[Length | None, ...], ...] = ()


@dataclass(frozen=True, eq=False)
class BoatTrips:
    """`taken` is [origin, goal]: the crossing, counted from 1, or 0 for none."""

    crossings: Sequence[Crossing]
    taken: Floats
    landing_km: Floats
    step_free: bool = False

    def figures(self, origins: Rows, goals: Rows, kmh: float) -> Figures:
        rows = [
            (boat.start, boat.end, boat.km, boat.minutes, boat.wait_min)
            if boat.step_free or not self.step_free
            else (0, 0, inf, inf, inf)
            for boat in self.crossings
        ]
        taken = self.taken[np.ix_(origins, goals)].astype(np.intp)
        start, end, km, minutes, wait = np.array([(0, 0, inf, inf, inf), *rows]).T[:, taken]
        walk_km = self.landing_km[origins[:, None], start.astype(np.intp)]
        walk_km += self.landing_km[goals, end.astype(np.intp)]
        minutes = walk_km * 60 / kmh + wait + minutes
        # One comes at any time between boats: nine waits in ten are within 1.8 times the mean.
        return Figures(km + walk_km, minutes, wait, np.array(nan), minutes + 0.8 * wait, walk_km)

    def steps(self, origin: int, goal: int, ends: tuple[Point, Point], kmh: float) -> list[Step]:
        boat = self.crossings[int(self.taken[origin, goal]) - 1]
        before, after = self.landing_km[[origin, goal], [boat.start, boat.end]].tolist()
        at_quay = before * 60 / kmh
        sails, lands = at_quay + boat.wait_min, at_quay + boat.wait_min + boat.minutes
        quays = {"from_name": "the landing", "to_name": "the other side"}
        return [
            Step("walk", 0, at_quay, before, (ends[0], boat.path[0]), to_name=quays["from_name"]),
            Step(
                "ferry",
                sails,
                lands,
                boat.km,
                boat.path,
                estimated=True,
                from_name=quays["from_name"],
                to_name=quays["to_name"],
                line=boat.name or None,
                headway_min=boat.interval_min,
                note=UNTIMED,
            ),
            Step("walk", lands, lands + after * 60 / kmh, after, (boat.path[-1], ends[1])),
        ]
