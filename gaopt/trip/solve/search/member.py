"""A plan as the population holds it, and the crossing of two."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from gaopt.trip.solve.search.draft import ROW_FIELDS, Merit, Rows

# How often a child of several days takes whole ones rather than parts.
WHOLE_DAYS = 0.6

_STOP, _LEAVE = map(ROW_FIELDS.index, ["stop", "leave"])


@dataclass(frozen=True, eq=False)
class Member:
    plan: list[Rows]
    totals: Merit

    @cached_property
    def worth(self) -> tuple[float, float, int]:
        """Higher is better. Rounding keeps the order of a sum's terms from deciding."""
        return self.totals.duty, float(f"{self.totals.score:.12g}"), -self.totals.repeats

    @cached_property
    def rank(self) -> tuple[float, ...]:
        return *self.worth, -float(f"{self.totals.strain:.9g}"), -float(f"{self.totals.spent:.9g}")

    @cached_property
    def stops(self) -> list[list[int]]:
        return [[row[_STOP] for row in rows[:-1]] for rows in self.plan]

    @cached_property
    def legs(self) -> frozenset[tuple[int, int]]:
        return frozenset(leg for stops in self.stops for leg in pairwise([-1, *stops, -1]))

    def likeness(self, other: "Member") -> float:
        return len(self.legs & other.legs) / max(len(self.legs), len(other.legs))


def without(rows: Rows, stops: set[int]) -> Rows:
    return [row for row in rows if row[_STOP] not in stops]


def cross(mother: Member, father: Member, sights: int, random: np.random.Generator) -> list[Rows]:
    """The mother's plan with some of the father's days, or parts of them, in place of hers."""
    days = len(mother.plan)
    given = random.permutation(days)[: random.integers(1, max(days // 2, 1) + 1)].tolist()
    whole = days > 1 and random.random() < WHOLE_DAYS
    grafts: dict[int, tuple[Rows, float, float]] = {}
    for day in given:
        rows = father.plan[day]
        first, last = 0, (size := len(rows) - 1)
        if not whole and size:
            first, last = sorted(random.integers(-(size // 2), size + size // 2 + 2, 2).tolist())
            first = min(max(first, 0), size - 1)
            last = min(max(last, first + 1), size)
        piece = set(father.stops[day][first:last])
        host = max(
            (other for other in range(days) if other not in grafts),
            key=lambda other: (len(piece.intersection(mother.stops[other])), other == day),
        )
        since = rows[first - 1][_LEAVE] if first else -np.inf
        grafts[host] = rows[first:last], since, rows[last][_LEAVE] if last < size else np.inf
    taken = {row[_STOP] for rows, _, _ in grafts.values() for row in rows if row[_STOP] < sights}
    child = []
    for day, rows in enumerate(mother.plan):
        graft, since, until = grafts.get(day, ([], np.inf, np.inf))
        kept = without(rows[:-1], taken)
        before = [row for row in kept if row[_LEAVE] <= since]
        after = [row for row in kept if row[_LEAVE] > since and row[_LEAVE] >= until]
        child.append([*before, *graft, *after, rows[-1]])
    return child
