"""The plans that breed. When they stop improving, a fresh population takes their place."""

from operator import attrgetter

import numpy as np

from gaopt.trip.problem.problem import TripProblem
from gaopt.trip.solve.search.archive import Archive
from gaopt.trip.solve.search.draft import Rows
from gaopt.trip.solve.search.member import Member, cross

# Children in a generation. It does not follow the threads, so that the plan does not either.
BROOD = 16
SIZE = 10
# The children of a generation that are put together from archived days, and the tries for them.
ASSEMBLED, TRIES = 3, 12
# Of two plans that share more of their legs than this, only the better survives.
LIKENESS = 0.9
# Generations without a higher score that make a population stale.
STALE = 12

_rank = attrgetter("rank")


class PlanPopulation:
    """A stale population first meets the champions of earlier ones, then adds its own to them."""

    def __init__(self, first: Member, problem: TripProblem, random: np.random.Generator) -> None:
        self.best = first
        self.generation = 0
        self._sights, self._random = problem.sights, random
        self._archive = Archive(problem) if len(problem.days) > 1 else None
        self._members: list[Member] = []
        self._newcomers: list[Member] = []
        self._stale = 0

    def brood(self, founders: list[list[Rows]]) -> list[list[Rows]]:
        if not self._members:
            return (founders * BROOD)[:BROOD]
        members, random = self._members, self._random
        plans = self._archive.assemble(ASSEMBLED, TRIES, random) if self._archive else []
        for _ in range(BROOD - len(plans)):
            one, other = random.permutation(len(members))[:2]
            plans.append(cross(members[one], members[other], self._sights, random))
        return plans

    def admit(self, children: list[Member]) -> None:
        self.generation += 1
        if self._archive:
            for child in children:
                self._archive.add(child)
        leading = self._members[0].worth if self._members else ()
        self._members = _survivors(self._members + children)
        leader = self._members[0]
        is_record = leader.rank > self.best.rank
        self.best = max(self.best, leader, key=_rank)
        self._stale = 0 if leader.worth > leading or is_record else self._stale + 1
        if self._stale < STALE:
            return
        self._stale = 0
        if self._newcomers:
            self._members = _survivors(self._members[: SIZE // 2] + self._newcomers)
            self._newcomers = []
        else:
            self._newcomers, self._members = self._members[: SIZE // 2], []


def _survivors(members: list[Member]) -> list[Member]:
    """The best that differ enough, made up with the best of the others."""
    chosen: list[Member] = []
    others = []
    for member in sorted(members, key=_rank, reverse=True):
        if len(chosen) == SIZE:
            break
        if all(member.likeness(better) < LIKENESS for better in chosen):
            chosen.append(member)
        else:
            others.append(member)
    return (chosen + others)[:SIZE]
