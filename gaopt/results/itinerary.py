"""A route with its figures, as `solve` and `evaluate` give it, and the front of `pareto`."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any

from gaopt.results.parts import ITINERARY_VERSION, Result, Skipped
from gaopt.results.presentable import Presentable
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


@dataclass(frozen=True)
class Front(Presentable):
    """The best trade-offs, from the shortest route to the longest. If `exact`, none is missing."""

    routes: tuple[Itinerary, ...]
    exact: bool

    def to_dict(self) -> dict[str, Any]:
        """The content of pareto.json."""
        keys = ("route", "distance_km", "duration_min", "cost")
        return {
            "format_version": ITINERARY_VERSION,
            "exact": self.exact,
            "currency": self.routes[0].currency,
            "estimated": self.routes[0].estimated,
            "routes": [{key: getattr(route, key) for key in keys} for route in self.routes],
        }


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
