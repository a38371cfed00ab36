"""A dataset as the study poses it: the article's fitness, and one first population for all runs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gaopt.route.orders import Order
from gaopt.route.paper.ga import random_routes
from gaopt.route.posing import pose
from gaopt.route.problem import RouteProblem
from gaopt.settings.solve import SolveSettings
from gaopt.settings.trip_file import read_trip
from matrixbuild import Dataset, InputError
from matrixbuild.common.arrays import Floats
from pipelines.study.article import PrintedRoute, Published

FOUNDERS = 100
_FEWEST_PLACES = 4


@dataclass(frozen=True, eq=False)
class Case:
    """`wishes` pose the same problem to `gaopt.solve`.

    `published` is set only for the authors' own files; `caveats` say why it is not, and the like.
    """

    key: str
    title: str
    problem: RouteProblem
    wishes: Mapping[str, Any]
    founders: Order
    published: Published | None = None
    caveats: tuple[str, ...] = ()

    @property
    def ids(self) -> list[str]:
        return [self.problem.dataset.ids[row] for row in self.problem.rows]

    @property
    def matrices(self) -> dict[str, Floats]:
        problem = self.problem
        if problem.dataset.distance_only:
            return {"distance": problem.distance}
        return {"distance": problem.distance, "time": problem.duration, "cost": problem.cost}

    @property
    def printed_routes(self) -> tuple[PrintedRoute, ...]:
        return self.published.routes if self.published else ()

    def fitness(self, routes: Order) -> Floats:
        """The article's F; 0 for a route that is over budget or has a missing leg."""
        return np.maximum(self.problem.merits(routes), 0.0)

    def route_through(self, ids: Iterable[str]) -> Order:
        """The return of a round trip to its start is dropped."""
        places = {place_id: place for place, place_id in enumerate(self.ids)}
        return np.array([places[place_id] for place_id in dict.fromkeys(ids)], np.intp)


def pose_case(
    key: str, title: str, dataset: Dataset, start: str | None = None, budget: float | None = None
) -> Case:
    """Without a budget, F leaves out the cost; with distances only, it is 1 / distance."""
    wishes: dict[str, Any] = {"start": start, "budget": budget, "skip_unreachable": True}
    if budget is None and not dataset.distance_only:
        wishes["weights"] = {"cost": 0}
    problem, skipped = pose(dataset, read_trip(SolveSettings, None, wishes))
    if len(problem) < _FEWEST_PLACES:
        raise InputError(
            f"{title}: the study needs at least {_FEWEST_PLACES} places, not {len(problem)}"
        )
    problem = replace(problem, objective="paper")
    caveats = [f"{place.name} is left out. {place.detail}" for place in skipped]
    if dataset.estimated:
        caveats.append("Distances and times are estimates from straight lines, not from roads.")
    founders = random_routes(problem, FOUNDERS, np.random.default_rng(0))
    return Case(key, title, problem, wishes, founders, caveats=tuple(caveats))


def not_comparable(case: Case, reason: str) -> Case:
    caveat = f"These figures are not comparable with the article's: {reason}."
    return replace(case, published=None, caveats=(caveat, *case.caveats))
