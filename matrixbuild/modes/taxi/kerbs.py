"""The walks between each place and the kerb where a taxi stops for it."""

from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from matrixbuild.common.arrays import Floats
from matrixbuild.common.settings import Section
from matrixbuild.modes.leg import Leg, Point, Step

# A shorter walk is counted, but is no step of its own.
WORTH_TELLING_KM = 0.05

Length = Annotated[float, Field(ge=0)]


class Kerbs(Section):
    """As a dataset stores them, with one entry for each place. Only `km` is always known."""

    format_version: Literal[1] = 1
    km: tuple[Length, ...]
    points: tuple[Point, ...] = ()
    stairs: tuple[Length, ...] = ()
    step_free_km: tuple[Length | None, ...] = ()


class KerbWalks(NamedTuple):
    """Those of one walker; `inf` where they have no way. `paths` run from place to kerb."""

    km: Floats
    minutes: Floats
    stairs: tuple[float, ...] = ()
    paths: tuple[tuple[Point, Point], ...] = ()

    @classmethod
    def none(cls, places: int) -> "KerbWalks":
        return cls(np.zeros(places), np.zeros(places))

    def steps(self, leg: Leg, origin: int, goal: int) -> list[Step]:
        (km_before, km_after), (before, after) = (its[[origin, goal]].tolist() for its in self[:2])
        if max(km_before, km_after) < WORTH_TELLING_KM:
            return []
        out, back = (self.paths[origin], self.paths[goal][::-1]) if self.paths else ((), ())
        stairs = [round(self.stairs[at]) if self.stairs else 0 for at in (origin, goal)]
        dropped, driven_km = leg.duration_min - after, leg.distance_km - km_before - km_after
        steps = [
            Step("walk", 0, before, km_before, out, to_name="the taxi", stairs=stairs[0] or None),
            Step("taxi", before + leg.wait_min, dropped, driven_km, (*out[1:], *back[:1])),
            Step("walk", dropped, leg.duration_min, km_after, back, stairs=stairs[1] or None),
        ]
        return [step for step in steps if step.mode == "taxi" or step.distance_km]
