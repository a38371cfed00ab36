"""The article's Eq. 32 as a function of a route's totals.

An array of totals has one row per name in `Fitness.totals` and one column per route.
"""

from collections import defaultdict
from itertools import product

import numpy as np

from gaopt.preferences.measures import Total
from gaopt.preferences.settings import PreferenceWeights
from gaopt.preferences.terms import Hinge, Term, sum_of
from gaopt.route.orders import Order
from gaopt.route.preferred.paths import Paths
from gaopt.route.preferred.traveller import Traveller
from gaopt.route.problem import RouteProblem
from matrixbuild.common.arrays import Floats

# Higher is better: minus how far a route is from being allowed, then its fitness.
Rank = tuple[float, float]


class Fitness:
    """Satisfaction as a share of the range of ratings, less cost, time and distance as shares
    of an average route's, each by its weight."""

    def __init__(
        self, problem: RouteProblem, traveller: Traveller, weights: PreferenceWeights
    ) -> None:
        self.traveller = traveller
        self.spending_limit = problem.spending_limit
        needed = {
            traveller.measures[part.factor].total for t in traveller.terms for part in t.parts
        }
        self.totals: tuple[Total, ...] = ("cost", "time", "distance")
        self.totals += tuple(sorted(needed - set(self.totals)))
        self._prices = np.zeros(len(self.totals))
        self._prices[:3] = [
            weight / (_average_route(problem, matrix) or 1.0)
            for weight, matrix in (
                (weights.cost, problem.cost),
                (weights.time, problem.duration),
                (weights.distance, problem.distance),
            )
        ]
        self._worth = weights.satisfaction / (traveller.target.high - traveller.target.low)
        self._groups = _grouped(traveller.terms)

    def satisfaction(self, totals: Floats) -> Floats:
        return sum_of(self.traveller.terms, self._columns(totals), totals.shape[1])

    def __call__(self, totals: Floats) -> Floats:
        lowest = self.traveller.target.low
        return self._worth * (self.satisfaction(totals) - lowest) - self._prices @ totals

    def best(self, totals: Floats, gaps: Floats) -> tuple[int, Rank]:
        """The best route and its rank. `gaps` counts missing legs, which outweigh overspending."""
        overspent = np.maximum(totals[0] - self.spending_limit, 0)
        fault = gaps + overspent / (overspent + 1)
        values = np.where(fault == fault.min(), self(totals), -np.inf)
        index = int(values.argmax())
        return index, (-float(fault[index]), float(values[index]))

    def ceiling(self, low: Floats, high: Floats) -> Floats:
        """No route with totals between `low` and `high` is fitter.

        WorthTerms are linear in each factor between knots, so a group peaks at a corner or a knot.
        """
        lows, highs, count = self._columns(low), self._columns(high), low.shape[1]
        most = np.full(count, -self.traveller.target.low)
        for terms, knots in self._groups:
            sides = [
                [lows[name], highs[name], *(np.clip(at, lows[name], highs[name]) for at in inner)]
                for name, inner in knots.items()
            ]
            corners = (dict(zip(knots, corner, strict=True)) for corner in product(*sides))
            most += np.max([sum_of(terms, corner, count) for corner in corners], axis=0)
        return np.asarray(self._worth * most - self._prices @ low)

    def _columns(self, totals: Floats) -> dict[str, Floats]:
        return {
            name: measure.scale * totals[self.totals.index(measure.total)]
            for name, measure in self.traveller.measures.items()
            if measure.total in self.totals
        }


def _average_route(problem: RouteProblem, matrix: Floats) -> float:
    usable_legs = int(np.count_nonzero(~problem.missing)) - len(problem)
    mean_leg = matrix.sum(where=~problem.missing) / max(usable_legs, 1)
    return float(mean_leg * (len(problem) - 1 + problem.shape.closed))


def _grouped(terms: tuple[Term, ...]) -> list[tuple[list[Term], dict[str, set[float]]]]:
    """WorthTerms to bound together, with the knots at which they may peak: all of one factor's own
    terms, and each product alone."""
    members: dict[str | int, list[Term]] = defaultdict(list)
    for number, term in enumerate(terms):
        members[term.parts[0].factor if len(term.parts) == 1 else number].append(term)
    groups = []
    for group in members.values():
        knots: dict[str, set[float]] = {part.factor: set() for part in group[0].parts}
        for part in (part for term in group for part in term.parts if len(group) > 1):
            if isinstance(part, Hinge):
                knots[part.factor].add(part.knot)
        groups.append((group, knots))
    return groups


class BestPath:
    """The best route that any of the searches has met."""

    def __init__(self, fitness: Fitness, paths: Paths) -> None:
        self.fitness, self.paths = fitness, paths
        self.path = paths.path(paths.free)
        self.rank = self.rank_of(self.path)

    @property
    def allowed(self) -> bool:
        """Whether every leg exists and the budget holds."""
        return self.rank[0] == 0

    def rank_of(self, path: Order) -> Rank:
        sums = self.paths.along(path)
        return self.fitness.best(sums[:-1], sums[-1])[1]

    def offer(self, path: Order) -> Rank:
        """Keep the path if it is the best yet, and return its rank."""
        rank = self.rank_of(path)
        if rank > self.rank:
            self.path, self.rank = path, rank
        return rank
