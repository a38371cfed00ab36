"""One run of the GA, generation by generation."""

from dataclasses import dataclass

import numpy as np

from gaopt.effort import Effort
from gaopt.route.orders import Order
from gaopt.route.paper.arrays import count_distinct
from gaopt.route.paper.ga import evolve
from gaopt.route.problem import RouteProblem
from gaopt.settings.paper import PaperSettings
from matrixbuild.common.arrays import Floats


@dataclass(frozen=True, eq=False)
class History:
    """Row 0 is the first population. `diversity` is distinct routes over members."""

    best: Order
    diversity: Floats


def record(
    problem: RouteProblem, settings: PaperSettings, effort: Effort, founders: Order | None = None
) -> History:
    best, diversity = [], []
    for ranked in evolve(problem, settings, effort, founders):
        best.append(ranked[0].copy())
        diversity.append(count_distinct(ranked) / len(ranked))
    return History(np.array(best), np.array(diversity))
