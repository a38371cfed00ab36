"""The days of recent plans, and new plans made of those that go best together."""

import numpy as np
from numpy.typing import NDArray

from gaopt.trip.problem.problem import TripProblem
from gaopt.trip.solve.search.draft import Rows
from gaopt.trip.solve.search.member import Member, without

# The tours that are kept for each day of the trip.
CAPACITY = 300
# How often each day is chosen anew to suit the others.
ROUNDS = 2


class Archive:
    """Days with the same limits share a shelf, since a tour for one serves the others."""

    def __init__(self, problem: TripProblem) -> None:
        self._sights = problem.sights
        self._scores = np.pad(problem.score[:, : problem.sights], ((0, 0), (0, 1)))
        self._shelf_of = [problem.days.index(day) for day in problem.days]
        self._shelves: dict[int, dict[frozenset[int], Rows]] = {n: {} for n in self._shelf_of}

    def add(self, member: Member) -> None:
        for number, stops, rows in zip(self._shelf_of, member.stops, member.plan, strict=True):
            shelf = self._shelves[number]
            sights = frozenset(stop for stop in stops if stop < self._sights)
            shelf.pop(sights, None)
            shelf[sights] = rows
            if len(shelf) > CAPACITY * self._shelf_of.count(number):
                del shelf[next(iter(shelf))]

    def assemble(self, count: int, tries: int, random: np.random.Generator) -> list[list[Rows]]:
        """The best `count` plans out of some tries. A sight on two days is kept on one."""
        tables = {number: self._table(number) for number in self._shelves}
        by_day = [tables[number] for number in self._shelf_of]
        found = dict(self._climb(by_day, random) for _ in range(tries))
        tours = {number: list(shelf.items()) for number, shelf in self._shelves.items()}
        plans = []
        for score in sorted(found, reverse=True)[:count]:
            plan: list[Rows] = [[] for _ in by_day]
            seen: set[int] = set()
            for day in random.permutation(len(plan)):
                sights, rows = tours[self._shelf_of[day]][found[score][day]]
                plan[day] = without(rows, seen)
                seen |= sights
            plans.append(plan)
        return plans

    def _table(self, number: int) -> NDArray[np.intp]:
        """[position, tour]: its sights, padded with one that scores nothing."""
        shelf = self._shelves[number]
        table = np.full((max(map(len, shelf)), len(shelf)), self._sights, np.intp)
        for column, sights in zip(table.T, shelf, strict=True):
            column[: len(sights)] = list(sights)
        return table

    def _climb(
        self, tables: list[NDArray[np.intp]], random: np.random.Generator
    ) -> tuple[float, list[int]]:
        """From one tour at random, give each day in turn the tour that adds most to the others."""
        order = random.permutation(len(tables)).tolist()
        chosen = {order[0]: int(random.integers(tables[order[0]].shape[1]))}
        uses = np.bincount(tables[order[0]][:, chosen[order[0]]], minlength=self._sights + 1)
        for day in (order * ROUNDS)[1:]:
            table = tables[day]
            if day in chosen:
                uses[table[:, chosen[day]]] -= 1
            chosen[day] = int((self._scores[day] * (uses == 0))[table].sum(axis=0).argmax())
            uses[table[:, chosen[day]]] += 1
        return float(self._scores.max(axis=0) @ (uses > 0)), [chosen[day] for day in sorted(chosen)]
