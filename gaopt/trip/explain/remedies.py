"""What it would take to visit a skipped sight, found by making the plans that hold it."""

import math
from collections.abc import Mapping
from dataclasses import replace
from math import inf

import numpy as np

from gaopt.effort import Effort
from gaopt.results.parts import Remedy
from gaopt.route.problem import MONEY_SLACK
from gaopt.trip.problem.clock import is_complete, spending
from gaopt.trip.problem.model import Model
from gaopt.trip.problem.problem import visited
from gaopt.trip.request.trip import Reason
from gaopt.trip.solve.passes import Choice, choose, runs_to_time
from gaopt.trip.solve.search.depth import Depth
from matrixbuild.common.text import listing

# Under a budget, so many of the best skipped sights are tried in a plan without one.
TRIED_WITH_MONEY = 12
# How often a cheaper plan is sought for a sight that needs more money.
HAGGLES = 4


class Trials:
    """Plans near `choice` that each hold one more sight, and none that it lacks besides.

    One of them may beat the plan itself. It is then kept in `better`, and the trials stop.
    """

    def __init__(self, model: Model, choice: Choice, effort: Effort) -> None:
        self._model, self._choice, self._effort = model, choice, effort
        self._made = visited(choice.tours)
        self._sights = {stop for stop in self._made if stop < model.problem.sights}
        self.better: Choice | None = None
        self.unaffordable: dict[int, float] = {}
        self.remedies: dict[int, Remedy] = {}

    def run(self, hopeless: Mapping[int, Reason]) -> None:
        problem, wanted = self._model.problem, self._model.request.settings.remedies
        best = problem.score.max(axis=0)
        skipped = [
            stop
            for stop in sorted(range(problem.sights), key=lambda one: -best[one])
            if stop not in self._made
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
                self.unaffordable[stop] = self._cost(dearer) - self._cost(self._choice)

    def _cost(self, choice: Choice) -> float:
        return spending(self._model.problem, choice.tours)

    def _swapped_in(self, stop: int) -> Choice | None:
        budget = self._model.problem.budget
        if (found := self._plan_with(stop, budget, keep_all=False)) or budget == inf:
            return found
        found = self._plan_with(stop, inf, keep_all=False)
        return found and self._cheapest(stop, found, keep_all=False)

    def _cheapest(self, stop: int, found: Choice, keep_all: bool) -> Choice:
        """Halve the gap between the budget, which is too little, and the cheapest plan so far."""
        low = self._model.problem.budget
        for _ in range(HAGGLES):
            if self._cost(found) - low < 1:
                break
            middle = (low + self._cost(found)) / 2
            if cheaper := self._plan_with(stop, middle, keep_all):
                found = cheaper
            else:
                low = middle
        return found

    def _plan_with(self, stop: int, budget: float, keep_all: bool) -> Choice | None:
        """No trial buys room with a worse meal, or with less chance of running to time."""
        model, problem, tours = self._model, self._model.problem, self._choice.tours
        must_see = problem.must_see.copy()
        must_see[[stop, *(self._sights if keep_all else ())]] = True
        if problem.fee[: problem.sights][must_see[: problem.sights]].sum() > budget:
            return None
        days = []
        for day, tour in zip(problem.days, tours, strict=True):
            usable = np.isin(np.arange(len(problem)), [stop, *self._sights, *visited([tour])])
            usable[problem.sights :] |= problem.place[problem.sights :] >= 0
            windows = tuple(
                one if kept else () for one, kept in zip(day.windows, usable, strict=True)
            )
            days.append(replace(day, windows=windows))
        trial = model.but(must_see=must_see, days=tuple(days), budget=budget, earlier=tours)
        found = choose(trial, self._effort, self._choice.margins, Depth.SKETCH)
        if not (found and is_complete(trial.problem, found.tours)):
            return None
        worth, before = model.worth(found.tours), model.worth(tours)
        pairs = enumerate(zip(found.tours, tours, strict=True))
        if worth[0] < before[0] or not all(runs_to_time(model, day, *both) for day, both in pairs):
            return None
        if worth > before and self._cost(found) <= problem.budget:
            self.better = found
        return found

    def _remedy(self, stop: int, found: Choice) -> Remedy:
        model, request = self._model, self._model.request
        over = self._cost(found) - model.problem.budget
        extra = math.ceil((over + MONEY_SLACK / 2) * 100) / 100 if over > 0 else 0.0
        lost = [model.row(one) for one in sorted(self._sights - visited(found.tours))]
        terms = [f"with {request.money(extra)} more"] * bool(extra)
        terms += [f"in place of {listing([request.dataset.names[row] for row in lost])}"] * bool(
            lost
        )
        if not terms:
            terms = ["if other visits move to days that suit them less"]
        elif extra and not self._is_chosen_with(stop, extra, found):
            terms.append("as a must-see")
        text = f"It fits {', '.join(terms)}."
        return Remedy(text, extra, tuple(request.dataset.ids[row] for row in lost))

    def _is_chosen_with(self, stop: int, extra: float, found: Choice) -> bool:
        """Whether more money alone brings the sight in, or would be better spent on another."""
        richer = self._model.but(budget=self._model.problem.budget + extra, earlier=found.tours)
        chosen = choose(richer, self._effort, found.margins, Depth.SKETCH)
        return bool(chosen and stop in visited(chosen.tours))
