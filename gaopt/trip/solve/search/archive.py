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


class Shelf:
    """The latest tours for one kind of day, each with a column of `sights`.

    A column is padded with a sight that scores nothing.
    """

    def __init__(self, capacity: int, padding: int) -> None:
        self._padding, self._columns = padding, dict[frozenset[int], int]()
        self._table = np.full((0, capacity), padding, np.intp)
        self.tours: dict[int, tuple[frozenset[int], Rows]] = {}

    @property
    def sights(self) -> NDArray[np.intp]:
        """[position, tour]"""
        return self._table[:, : len(self.tours)]

    def add(self, sights: frozenset[int], rows: Rows) -> None:
        height, capacity = self._table.shape
        if (column := self._columns.pop(sights, None)) is None:
            column = len(self._columns)
            if column == capacity:
                column = self._columns.pop(next(iter(self._columns)))
            if len(sights) > height:
                more = ((0, len(sights) - height), (0, 0))
                self._table = np.pad(self._table, more, constant_values=self._padding)
            self._table[:, column] = self._padding
            self._table[: len(sights), column] = list(sights)
        self._columns[sights], self.tours[column] = column, (sights, rows)


class Archive:
    """Days with the same limits share a shelf, since a tour for one serves the others."""

    def __init__(self, problem: TripProblem) -> None:
        self._sights = problem.sights
        self._scores = np.pad(problem.score[:, : problem.sights], ((0, 0), (0, 1)))
        self._best_scores = self._scores.max(axis=0)
        kinds = [problem.days.index(day) for day in problem.days]
        shelves = {kind: Shelf(CAPACITY * kinds.count(kind), self._sights) for kind in kinds}
        self._shelves = [shelves[kind] for kind in kinds]

    def add(self, member: Member) -> None:
        for shelf, stops, rows in zip(self._shelves, member.stops, member.plan, strict=True):
            shelf.add(frozenset(stop for stop in stops if stop < self._sights), rows)

    def assemble(self, count: int, tries: int, random: np.random.Generator) -> list[list[Rows]]:
        """The best `count` plans out of some tries. A sight on two days is kept on one."""
        tables = [np.ascontiguousarray(shelf.sights) for shelf in self._shelves]
        found = dict(self._climb(tables, random) for _ in range(tries))
        plans = []
        for score in sorted(found, reverse=True)[:count]:
            plan: list[Rows] = [[] for _ in tables]
            seen: set[int] = set()
            for day in random.permutation(len(plan)):
                sights, rows = self._shelves[day].tours[found[score][day]]
                plan[day] = without(rows, seen)
                seen |= sights
            plans.append(plan)
        return plans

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
            chosen[day] = int((self._scores[day] * (uses == 0)).take(table).sum(axis=0).argmax())
            uses[table[:, chosen[day]]] += 1
        return float(self._best_scores @ (uses > 0)), [chosen[day] for day in sorted(chosen)]
