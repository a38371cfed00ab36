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
from gaopt.trip.solve.gaps import GAPS_TRIED, Gaps, Insertion
from gaopt.trip.solve.rules import keeps_rules, with_modes_by_rule
from gaopt.trip.solve.search import Depth
from gaopt.trip.solve.steps import solve
from matrixbuild.common.text import counted, listing

# Under a budget, so many of the best skipped sights are tried in a plan without one.
TRIED_WITH_MONEY = 12
# How often a cheaper plan is sought for a sight that needs more money.
HAGGLES = 4
# Under `worth`, a trial that gains less than this is no reason to start them all again.
LEAST_GAIN_MIN = 5.0


def try_skipped_sights(
    trip: Trip, solution: Solution, hopeless: Mapping[int, Reason], effort: Effort, is_kept: bool
) -> "Trials":
    """A trial may beat a solution that is not kept. It takes its place, and they start again."""
    while True:
        trials = Trials(trip, solution, effort, is_kept)
        trials.run(hopeless)
        if not trials.better:
            return trials
        solution = trials.better


class Trials:
    """Plans near `solution` that each hold one more sight, and none that it lacks besides.

    `unaffordable` has the sights that fit into a dearer plan, and by how much it is dearer.
    """

    def __init__(self, trip: Trip, solution: Solution, effort: Effort, is_kept: bool) -> None:
        self._trip, self._problem, self._effort = trip, solution.problem, effort
        self._sights = {stop for stop in solution.visited if stop < solution.problem.sights}
        self.solution, self.is_kept = solution, is_kept
        self.gaps = Gaps(solution.problem, solution.tours)
        self.better: Solution | None = None
        self.unaffordable: dict[int, float] = {}
        self.remedies: dict[int, Remedy] = {}

    def run(self, hopeless: Mapping[int, Reason]) -> None:
        problem, wanted = self._problem, self._trip.settings.remedies
        best = problem.score.max(axis=0)
        skipped = [
            stop
            for stop in sorted(problem.sight_venues, key=lambda stop: -best[stop])
            if stop not in self._sights
            and (stop not in hopeless or hopeless[stop][0] == "over budget")
        ]
        count = max(wanted, TRIED_WITH_MONEY) if wanted and problem.budget < inf else wanted
        for rank, stop in enumerate(skipped[:count]):
            if self.better or not self._effort.seconds_left:
                return
            if self.gap_for(stop):
                continue
            dearer = self._plan_with(stop, inf, keep_all=True) if problem.budget < inf else None
            if dearer and rank < wanted:
                dearer = self._cheapest(stop, dearer, keep_all=True)
                self.remedies[stop] = self._remedy(stop, dearer)
            elif rank < wanted and (swapped := self._swapped_in(stop)):
                self.remedies[stop] = self._remedy(stop, swapped)
            if dearer:
                self.unaffordable[stop] = dearer.cost - self.solution.cost

    def gap_for(self, stop: int) -> Insertion | None:
        """The best in which the sight fits as things stand, though the plan does without it."""
        gaps, problem = self.gaps, self._problem
        found = sorted(gap for gap in gaps.for_sight(stop) if gap.price <= gaps.unspent)
        for gap in found[:GAPS_TRIED]:
            tour = with_modes_by_rule(problem, gap.day, gap.tour)
            if keeps_rules(problem, gap.day, tour, than=gaps.tours[gap.day]):
                return gap._replace(tour=tour)
        return None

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
        must_see = problem.must_see | np.isin(
            problem.venues, [stop, *(self._sights if keep_all else ())]
        )
        paying = [venue for venue in problem.sight_venues if must_see[venue]]
        if problem.least_fee[paying].sum() > budget:
            return None
        usable = np.tile(np.isin(problem.venues, [stop, *self._sights]), (len(problem.days), 1))
        usable[:, problem.sights :] = problem.place[problem.sights :] != ANYWHERE
        for of_day, tour in zip(usable, before.tours, strict=True):
            of_day[list(visited([tour]))] = True
        # Without its price, travel is no reason to give up a sight.
        trial = replace(
            problem.with_windows(usable),
            must_see=must_see,
            budget=budget,
            terms=None,
            earlier=before.tours,
        )
        found = solve(trial, self._effort, before.margins, Depth.SKETCH)
        if not found or found.missing:
            return None
        found = replace(found, problem=problem)
        for day, tour in enumerate(found.tours):
            if not keeps_rules(problem, day, tour, than=before.tours[day]):
                return None
        least = before.worth[0] + (LEAST_GAIN_MIN if problem.terms else 0), before.worth[1]
        if found.worth > least and found.cost <= problem.budget and not self.is_kept:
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
        if not terms and (more_min := round(found.minutes - self.solution.minutes)) > 0:
            terms.append(
                f"if the days are rearranged, with {counted(more_min, 'minute')} more travel"
            )
        elif not terms:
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
