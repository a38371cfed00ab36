"""The compiled annealing, set up for one trip."""

from math import inf

import numpy as np

from gaopt.trip.problem.problem import BREAK_REPEATS, END, Call, Tours, TripProblem
from gaopt.trip.solve.search.anneal import Climate, anneal
from gaopt.trip.solve.search.draft import NOWHERE, Draft, Rows
from gaopt.trip.solve.search.member import Member
from gaopt.trip.solve.search.refill import Auction
from gaopt.trip.solve.search.tables import guide_of, limits_of
from gaopt.trip.solve.search.temper import temper_of

# The share of children that only have their strain eased.
STRAIN_ONLY = 0.1
# With this little score at stake, only strain is traded and score is never given up.
NEGLIGIBLE = 1e-7


class Improver:
    """Its methods may run on several threads at once."""

    def __init__(self, problem: TripProblem, random: np.random.Generator) -> None:
        self._problem = problem
        self._limits = limits = limits_of(problem)
        self._guide = guide_of(problem, limits, random)
        self._halt = np.zeros(1, dtype=bool)
        meals = sum(map(len, problem.meals))
        best_scores = limits.offers["score"].max(axis=0)
        at_stake = best_scores.sum() + BREAK_REPEATS * meals * limits.repeat_price
        minutes = sum(day.end - day.start for day in problem.days)
        at_stake += limits.strain_price * (minutes + problem.relief.max(axis=0).sum())
        duty_worth = 2 * float(at_stake) + 100
        self._climate = Climate(1.0, 1.0, duty_worth, 0.0, 0.0, float(problem.budget), 0.0)
        self.blank = [[(len(problem), 0, NOWHERE, 0, 0)] for _ in problem.days]
        self.start = self._rows(problem.earlier) if problem.earlier else self.blank
        self.greedy = self._run(self.start, 1, self._climate, 0)
        # The greedy plan sets the scales: what a visit is worth, and how long it and a leg take.
        sights = [row[0] for rows in self.greedy.plan for row in rows if row[0] < problem.sights]
        count, travel = max(len(sights), 1), self.greedy.totals.travel
        self._worth = float(np.median(best_scores[sights] if sights else 0)) or 1.0
        self._minutes = minutes / count or 1.0
        self._leg = travel / count if 0 < travel < inf else 1.0

    def halt(self) -> None:
        self._halt[0] = True

    def improve(self, plan: list[Rows], steps: int, record: Member, seed: int) -> Member:
        """Anneal for score and then, if that matches the `record`, for strain alone."""
        random, worth, temper = np.random.default_rng(seed), self._worth, temper_of(self._problem)
        if random.random() >= STRAIN_ONLY:
            climate = self._climate._replace(
                hot=temper.hot * worth,
                cold=temper.cold * worth,
                travel_cost=temper.travel_costs[random.integers(2)] * worth / self._minutes,
                overdraft=self._guide.usual_price * int(random.integers(2)),
            )
            child = self._run(plan, steps, climate, seed)
            if child.worth < record.worth:
                return child
            plan = child.plan
        climate = self._climate._replace(
            hot=NEGLIGIBLE / 3, cold=NEGLIGIBLE / 30, strain_cost=NEGLIGIBLE / self._leg
        )
        return self._run(plan, steps, climate, seed + 1)

    def tours(self, member: Member) -> Tours | None:
        """The member's plan, if it works and has its meals."""
        problem = self._problem
        meals = sum(problem.sights <= row[0] < len(problem) for rows in member.plan for row in rows)
        if member.totals.duty == -inf or meals < sum(map(len, problem.meals)):
            return None
        return [
            [
                Call(END if stop == len(problem) else stop, place, way)
                for stop, place, _, way, *_ in rows
            ]
            for rows in member.plan
        ]

    def _rows(self, tours: Tours) -> list[Rows]:
        """A way that the problem does not tell apart becomes the next dearer one."""
        problem, plan = self._problem, []
        for day, tour in zip(problem.days, tours, strict=True):
            rows, origin = [], day.origin
            for stop, place, way in tour:
                way = min((own for own in problem.ways if own >= way), default=problem.ways[0])
                rows.append((len(problem) if stop == END else stop, place, origin, way, 0))
                origin = place
            plan.append(rows)
        return plan

    def _run(self, plan: list[Rows], steps: int, climate: Climate, seed: int) -> Member:
        limits, guide, stream = self._limits, self._guide, np.array([seed], dtype=np.uint64)
        drafts = Draft.of(limits, plan), Draft.blank(limits), Draft.blank(limits)
        totals = anneal(
            limits, guide, drafts, Auction.of(guide), climate, steps, stream, self._halt
        )
        return Member(self.blank if totals.duty == -inf else drafts[2].plan(), totals)
