"""What it would take to visit a skipped sight, found by making the plans that hold it."""

import math
from collections.abc import Mapping
from dataclasses import replace
from math import inf

import numpy as np

from gaopt.effort import Effort
from gaopt.results.parts import Remedy
from gaopt.route.problem import MONEY_SLACK
from gaopt.trip.problem.problem import ANYWHERE, visited
from gaopt.trip.problem.solution import Solution
from gaopt.trip.request.trip import Reason, Trip
from gaopt.trip.solve.rules import keeps_rules
from gaopt.trip.solve.search import Depth
from gaopt.trip.solve.steps import solve
from matrixbuild.common.text import listing

# Under a budget, so many of the best skipped sights are tried in a plan without one.
TRIED_WITH_MONEY = 12
# How often a cheaper plan is sought for a sight that needs more money.
HAGGLES = 4


def try_skipped_sights(
    trip: Trip, solution: Solution, hopeless: Mapping[int, Reason], effort: Effort
) -> "Trials":
    """A trial may beat the solution itself. It then takes its place, and the trials start again."""
    while True:
        trials = Trials(trip, solution, effort)
        trials.run(hopeless)
        if not trials.better:
            return trials
        solution = trials.better


class Trials:
    """Plans near `solution` that each hold one more sight, and none that it lacks besides.

    `unaffordable` has the sights that fit into a dearer plan, and by how much it is dearer.
    """

    def __init__(self, trip: Trip, solution: Solution, effort: Effort) -> None:
        self._trip, self._problem, self._effort = trip, solution.problem, effort
        self._sights = {stop for stop in solution.visited if stop < solution.problem.sights}
        self.solution = solution
        self.better: Solution | None = None
        self.unaffordable: dict[int, float] = {}
        self.remedies: dict[int, Remedy] = {}

    def run(self, hopeless: Mapping[int, Reason]) -> None:
        problem, wanted = self._problem, self._trip.settings.remedies
        best = problem.score.max(axis=0)
        skipped = [
            stop
            for stop in sorted(range(problem.sights), key=lambda stop: -best[stop])
            if stop not in self._sights
            and (stop not in hopeless or hopeless[stop][0] == "over budget")
        ]
        count = max(wanted, TRIED_WITH_MONEY) if wanted and problem.budget < inf else wanted
        for rank, stop in enumerate(skipped[:count]):
            if self.better or not self._effort.seconds_left:
                return
            dearer = self._plan_with(stop, inf, keep_all=True) if problem.budget < inf else None
            if dearer and rank < wanted:
                dearer = self._cheapest(stop, dearer, keep_all=True)
                self.remedies[stop] = self._remedy(stop, dearer)
            elif rank < wanted and (swapped := self._swapped_in(stop)):
                self.remedies[stop] = self._remedy(stop, swapped)
            if dearer:
                self.unaffordable[stop] = dearer.cost - self.solution.cost

    def _swapped_in(self, stop: int) -> Solution | None:
        budget = self._problem.budget
        if (found := self._plan_with(stop, budget, keep_all=False)) or budget == inf:
            return found
        found = self._plan_with(stop, inf, keep_all=False)
        return found and self._cheapest(stop, found, keep_all=False)

    def _cheapest(self, stop: int, found: Solution, keep_all: bool) -> Solution:
        """Halve the gap between the budget, which is too little, and the cheapest plan so far."""
        low = self._problem.budget
        for _ in range(HAGGLES):
            if found.cost - low < 1:
                break
            middle = (low + found.cost) / 2
            if cheaper := self._plan_with(stop, middle, keep_all):
                found = cheaper
            else:
                low = middle
        return found

    def _plan_with(self, stop: int, budget: float, keep_all: bool) -> Solution | None:
        """No remedy buys room with a worse meal, or by breaking a rule."""
        problem, before = self._problem, self.solution
        must_see = problem.must_see.copy()
        must_see[[stop, *(self._sights if keep_all else ())]] = True
        if problem.fee[: problem.sights][must_see[: problem.sights]].sum() > budget:
            return None
        days = []
        for limits, tour in zip(problem.days, before.tours, strict=True):
            usable = np.isin(np.arange(len(problem)), [stop, *self._sights, *visited([tour])])
            usable[problem.sights :] |= problem.place[problem.sights :] != ANYWHERE
            windows = (
                own if kept else () for own, kept in zip(limits.windows, usable, strict=True)
            )
            days.append(replace(limits, windows=tuple(windows)))
        trial = replace(
            problem, must_see=must_see, days=tuple(days), budget=budget, earlier=before.tours
        )
        found = solve(trial, self._effort, before.margins, Depth.SKETCH)
        if not found or found.missing:
            return None
        found = replace(found, problem=problem)
        for day, tour in enumerate(found.tours):
            if not keeps_rules(problem, day, tour, than=before.tours[day]):
                return None
        if found.worth > before.worth and found.cost <= problem.budget:
            self.better = found
        return None if found.repeats > before.repeats else found

    def _remedy(self, stop: int, found: Solution) -> Remedy:
        trip, over = self._trip, found.cost - self._problem.budget
        extra = math.ceil((over + MONEY_SLACK / 2) * 100) / 100 if over > 0 else 0.0
        lost = [trip.sight_at(sight).place for sight in sorted(self._sights - found.visited)]
        terms = []
        if extra:
            terms.append(f"with {trip.money(extra)} more")
        if lost:
            terms.append(f"in place of {listing([place.name for place in lost])}")
        if not terms:
            terms.append("if other visits move to days that suit them less")
        elif extra and not self._is_chosen_with(stop, extra, found):
            terms.append("as a must-see")
        text = f"It fits {', '.join(terms)}."
        return Remedy(text, extra, tuple(place.id for place in lost))

    def _is_chosen_with(self, stop: int, extra: float, found: Solution) -> bool:
        """Whether more money alone brings the sight in, or would be better spent on another."""
        richer = replace(self._problem, budget=self._problem.budget + extra, earlier=found.tours)
        chosen = solve(richer, self._effort, found.margins, Depth.SKETCH)
        return bool(chosen and stop in chosen.visited)
