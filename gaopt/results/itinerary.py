"""A route with its figures: the result of `solve` and `evaluate`."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any

from gaopt.report.view import Day, View
from gaopt.report.wording import brief, precise
from gaopt.results.parts import ITINERARY_VERSION, Skipped
from gaopt.results.result import Result
from gaopt.results.stops import left_out, stops_along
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

    def _view(self, dataset: Dataset) -> View:
        return View(
            dataset,
            (Day(1, None, tuple(stops_along(self.route, self.legs, dataset))),),
            self.to_dict(),
            verdict=self._verdict(),
            estimated=self.estimated,
            budget=self.budget,
            budget_left=self.budget_left,
            skipped=left_out(self.skipped),
            assumed=dataset.about.assumed,
            warnings=self.warnings,
        )

    def _verdict(self) -> dict[str, str]:
        """How good the route is, and how that is known."""
        lines = {"Objective": f"{self.objective} = {precise(self.value)}"}
        proof = ["proved optimal" if self.optimal else "optimality not proved"]
        if not self.optimal and self.bound is not None:
            proof.append(f"bound {precise(self.bound)}")
        if not self.optimal and self.gap is not None:
            proof.append(f"gap {brief(100 * self.gap)}%")
        if self.solver:
            lines["Solver"] = ", ".join([self.solver, *proof])
        if self.entropy is not None:
            lines["Entropy"] = f"{self.entropy:z.4f} bits"
        if self.satisfaction is not None:
            lines["Satisfaction"] = f"{self.satisfaction:.4f}, predicted"
        return lines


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
