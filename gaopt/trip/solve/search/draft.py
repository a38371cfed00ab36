"""A plan under construction, with the times that let one more call be checked at once."""

from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gaopt.trip.problem.problem import ABSENT, BREAK_REPEATS, END, MOVED_MIN, REORDERED_MIN, SIGHT
from gaopt.trip.solve.search.tables import Limits, Records
from matrixbuild.common.kernels import inlined, signed, subroutine

CALL = np.dtype(
    [
        ("stop", np.uint32),
        ("place", np.uint16),
        ("origin", np.uint16),  # the place from which `way` was chosen
        ("way", np.int64),
        ("leave", float),  # as early as can be
        ("due", float),  # the latest arrival that keeps the rest of the day
        ("minutes", float),  # of the leg that leads here
        ("fare", float),
    ]
)
DAY = np.dtype(
    [
        ("size", np.int64),  # the calls between its ends
        ("meals", np.int64),  # a bit for each kind that it has
        ("duty", float),  # -inf if the day does not work
        ("score", float),
        ("travel", float),
        ("strain", float),
        ("spent", float),
        ("visit_min", float),
        ("changed", bool),  # since the step began
    ],
    align=True,
)
# An origin that is no place, so that the call's way is chosen afresh.
NOWHERE = 0xFFFF

# A day's CALL records as tuples, without the first.
Rows = list[tuple[Any, ...]]


class Merit(NamedTuple):
    duty: float
    score: float  # less the price of the repeats
    repeats: int
    strain: float
    spent: float
    travel: float


class Draft(NamedTuple):
    """Gap `g` of a day lies between its calls `g` and `g + 1`."""

    calls: Records  # [day, position]: see CALL. The first is the origin, the last the destination.
    days: Records  # [day]: see DAY
    uses: NDArray[np.int16]  # [stop]: the calls at this venue

    @classmethod
    def of(cls, limits: Limits, plan: list[Rows]) -> "Draft":
        """The kernels fill in the times and totals."""
        draft = cls.blank(limits)
        for calls, rows in zip(draft.calls, plan, strict=True):
            calls[1 : len(rows) + 1] = rows
        draft.days["size"] = [len(rows) - 1 for rows in plan]
        draft.days["changed"] = True
        np.add.at(draft.uses, limits.stops["venue"][[r[0] for rows in plan for r in rows[:-1]]], 1)
        return draft

    @classmethod
    def blank(cls, limits: Limits) -> "Draft":
        days, stops = limits.scores.shape
        # While days swap their ends, each may hold two meals of a kind.
        calls = np.empty((days, stops + len(limits.kinds) + 2), CALL)
        return cls(calls, np.zeros(days, DAY), np.zeros(stops, np.int16))

    def plan(self) -> list[Rows]:
        sizes = self.days["size"].tolist()
        return [self.calls[day, 1 : size + 2].tolist() for day, size in enumerate(sizes)]


@subroutine
def put(stops: Records, draft: Draft, day: int, gap: int, stop: int) -> None:
    calls = draft.calls
    for position in range(draft.days[day].size + 1, gap, -1):
        calls[day, position + 1] = calls[day, position]
    call = calls[day, gap + 1]
    call.stop, call.place, call.origin = stop, stops[stop].place, NOWHERE
    draft.uses[stops[stop].venue] += 1
    draft.days[day].size += 1
    draft.days[day].changed = True


@subroutine
def take(stops: Records, draft: Draft, day: int, gap: int, count: int) -> None:
    """Remove the `count` calls that follow a gap."""
    calls = draft.calls
    for position in range(gap + 1, gap + 1 + count):
        draft.uses[stops[calls[day, position].stop].venue] -= 1
    draft.days[day].size -= count
    draft.days[day].changed = True
    for position in range(gap + 1, draft.days[day].size + 2):
        calls[day, position] = calls[day, position + count]


@subroutine
def copy_days(source: Draft, target: Draft, every: np.bool_) -> None:
    """Copy every day, or those that either draft has changed, and count them as unchanged."""
    for day in range(len(source.days)):
        if every or source.days[day].changed or target.days[day].changed:
            source.days[day].changed &= every
            target.days[day] = source.days[day]
            for position in range(source.days[day].size + 2):
                target.calls[day, position] = source.calls[day, position]
    for stop in range(len(source.uses)):
        target.uses[stop] = source.uses[stop]


@inlined
def tally(limits: Limits, draft: Draft, day: int) -> None:
    """Add up a day whose times are set."""
    figures, remembers = draft.days[day], len(limits.precursors) > 0
    home = draft.calls[day, figures.size + 1]
    duty, travel, spent = 0.0 if home.leave < inf else -inf, home.minutes, home.fare
    score = visit_min = change = 0.0
    meals, last_sight = 0, END
    for position in range(1, figures.size + 1):
        call = draft.calls[day, position]
        stop = limits.stops[call.stop]
        travel += call.minutes
        spent += call.fare + stop.fee
        score += limits.scores[day, call.stop]
        if remembers and limits.precursors[day, call.stop] == ABSENT:
            change += MOVED_MIN
        elif remembers and stop.kind == SIGHT and limits.precursors[day, call.stop] != last_sight:
            change += REORDERED_MIN
        if stop.kind == SIGHT:
            duty, visit_min, last_sight = duty + stop.bounty, visit_min + stop.visit, call.stop
        else:
            duty, meals = duty + limits.meal_bounty, meals | 1 << stop.kind
    load = limits.idleness if last_sight == END else limits.frames[day].crowding * visit_min**2
    figures.duty, figures.score, figures.meals = duty, score, meals
    figures.travel, figures.strain = travel, travel + load + change
    figures.spent, figures.visit_min = spent, visit_min


@inlined
def totals_of(limits: Limits, draft: Draft) -> Merit:
    duty = score = strain = spent = travel = visit_min = 0.0
    for day in range(len(draft.days)):
        figures = draft.days[day]
        duty, score, strain = duty + figures.duty, score + figures.score, strain + figures.strain
        spent, travel = spent + figures.spent, travel + figures.travel
        visit_min += figures.visit_min
    repeats = 0
    for venue in range(signed(limits.kinds[1]), len(draft.uses)):
        uses, stop = draft.uses[venue], limits.stops[venue]
        if uses:
            duty += stop.bounty
            repeats += BREAK_REPEATS * uses if stop.is_break else uses - 1
    score -= limits.repeat_price * repeats
    return Merit(duty, score, repeats, strain - limits.crowding * visit_min**2, spent, travel)
