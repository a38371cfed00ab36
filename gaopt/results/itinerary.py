"""A route with its figures: the result of `solve` and `evaluate`."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any

from gaopt.results.parts import ITINERARY_VERSION, Result, Skipped
from matrixbuild import Dataset
from matrixbuild.modes.leg import MODE_NAMES, Leg


@dataclass(frozen=True)
class Itinerary(Result):
    """A route and its totals. `route` holds ids; a round trip repeats its start.

    No route has a better `value` than `bound`, and `gap` is their relative distance.
    These and the solver's fields are None for a route that was only evaluated.
    """

    route: tuple[str, ...]
    names: tuple[str, ...]
    legs: tuple[Leg, ...]
    distance_km: float
    duration_min: float
    cost: float
    currency: str
    estimated: bool
    objective: str
    value: float
    budget: float | None = None
    budget_left: float | None = None
    entropy: float | None = None
    satisfaction: float | None = None
    optimal: bool = False
    bound: float | None = None
    gap: float | None = None
    solver: str | None = None
    seed: int | None = None
    seconds: float | None = None
    skipped: tuple[Skipped, ...] = ()
    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The content of itinerary.json, where an infinite fitness becomes null."""
        endless = {key: None for key in ("value", "bound") if getattr(self, key) == math.inf}
        return {"format_version": ITINERARY_VERSION, **asdict(self), **endless}


def legs_along(dataset: Dataset, rows: Sequence[int]) -> tuple[Leg, ...]:
    return tuple(
        Leg(
            origin=dataset.ids[origin],
            destination=dataset.ids[destination],
            mode=MODE_NAMES[dataset.stored_modes(origin, destination)],
            distance_km=float(dataset.distance_km[origin, destination]),
            duration_min=float(dataset.duration_min[origin, destination]),
            cost=float(dataset.cost[origin, destination]),
        )
        for origin, destination in pairwise(rows)
        if origin != destination
    )
