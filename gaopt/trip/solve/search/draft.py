"""A plan under construction, with the times that let one more call be checked at once."""

from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gaopt.trip.problem.problem import ABSENT, BREAK_REPEATS, END, SIGHT
from gaopt.trip.problem.worth import NO_CATEGORY, OUTLASTED_MIN, RIDE_SURCHARGE, SAME_AGAIN
from gaopt.trip.solve.search.tables import Limits, Records
from matrixbuild.common.kernels import inlined, signed, subroutine

CALL = np.dtype(
    [
        ("stop", np.uint32),
        ("place", np.uint16),
        ("origin", np.uint16),  # the place from which `way` was chosen
        ("way", np.int32),
        ("is_ride", np.int32),
        ("leave", float),  # as early as can be
        ("due", float),  # the latest arrival that keeps the rest of the day
        ("minutes", float),  # of the leg that leads here
        ("fare", float),
        ("walk_km", float),
        ("since", float),  # when the party last paused; inf before its first stay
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
        ("walk_km", float),
        ("changed", bool),  # since the step began
    ],
    align=True,
)
# An origin that is no place, so that the call's way is chosen afresh.
NOWHERE = 0xFFFF

# A day's calls as tuples of these fields, without the first call. The kernels work out the others.
ROW_FIELDS = ["stop", "place", "origin", "way", "leave"]
Rows = list[tuple[Any, ...]]


class Merit(NamedTuple):
    duty: float
    score: float  # less the price of the repeats and of the strain
    repeats: int
    strain: float
    spent: float
    travel: float


class Draft(NamedTuple):
    """Gap `g` of a day lies between its calls `g` and `g + 1`."""

    calls: Records  # [day, position]: see CALL. The first is the origin, the last the destination.
    days: Records  # [day]: see DAY
    uses: NDArray[np.int16]  # [stop]: the calls at this venue
    day_of: NDArray[np.int16]  # [stop]: room in which to note the day of each venue

    @classmethod
    def of(cls, limits: Limits, plan: list[Rows]) -> "Draft":
        """The kernels fill in the times and totals."""
        draft = cls.blank(limits)
        for calls, rows in zip(draft.calls[ROW_FIELDS], plan, strict=True):
            calls[1 : len(rows) + 1] = rows
        draft.days["size"] = [len(rows) - 1 for rows in plan]
        draft.days["changed"] = True
        np.add.at(draft.uses, limits.stops["venue"][[r[0] for rows in plan for r in rows[:-1]]], 1)
        return draft

    @classmethod
    def blank(cls, limits: Limits) -> "Draft":
        days, stops = limits.offers.shape
        # While days swap their ends, each may hold two meals of a kind.
        calls = np.empty((days, stops + len(limits.kinds) + 2), CALL)
        return cls(calls, np.zeros(days, DAY), *np.zeros((2, stops), np.int16))

    def plan(self) -> list[Rows]:
        sizes, calls = self.days["size"].tolist(), self.calls[ROW_FIELDS]
        return [calls[day, 1 : size + 2].tolist() for day, size in enumerate(sizes)]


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


@subroutine
def _lost_worth(stops: Records, offers: Records, draft: Draft, day: int) -> tuple[float, float]:
    """What the aim `worth` takes from a day's score, and the minutes that it adds to its strain.

    `with_repetition` in problem/worth.py and `strain_of` in problem/clock.py have the same terms.
    """
    calls, size = draft.calls, draft.days[day].size
    lost = strain = 0.0
    ride_there, room_min, at_stake = -inf, inf, 0.0
    for position in range(1, size + 2):
        call = calls[day, position]
        stop = stops[call.stop]
        if call.place != calls[day, position - 1].place:
            ride = call.minutes if call.is_ride else -inf
            if ride_there + ride > room_min:
                lost, strain = lost + at_stake, strain + OUTLASTED_MIN
            strain += RIDE_SURCHARGE * max(ride, 0.0)
            ride_there, room_min = ride, inf
        if stop.is_minor:
            room_min, at_stake = stop.visit, offers[day, call.stop].score
        if position > size or offers[day, call.stop].category == NO_CATEGORY:
            continue
        score = kept = offers[day, call.stop].score
        for other in range(1, size + 1):
            rival = offers[day, calls[day, other].stop]
            is_better = rival.score > score or (rival.score == score and other < position)
            if is_better and rival.category == offers[day, call.stop].category:
                kept *= SAME_AGAIN
        lost += score - kept
    return lost, strain


@inlined
def tally(limits: Limits, draft: Draft, day: int) -> None:
    """Add up a day whose times are set."""
    figures, remembers = draft.days[day], len(limits.precursors) > 0
    home = draft.calls[day, figures.size + 1]
    duty, travel, spent = 0.0 if home.leave < inf else -inf, home.minutes, home.fare
    score = visit_min = change = relief = 0.0
    meals, last_sight, walk_km = 0, END, home.walk_km
    for position in range(1, figures.size + 1):
        call = draft.calls[day, position]
        stop, offer = limits.stops[call.stop], limits.offers[day, call.stop]
        travel, walk_km = travel + call.minutes, walk_km + call.walk_km
        spent += call.fare + offer.fee
        score, relief = score + offer.score, relief + offer.relief
        if remembers and limits.precursors[day, call.stop] == ABSENT:
            change += limits.moved_min
        elif remembers and stop.kind == SIGHT and limits.precursors[day, call.stop] != last_sight:
            change += limits.reordered_min
        if stop.kind == SIGHT:
            duty, visit_min, last_sight = duty + stop.bounty, visit_min + stop.visit, call.stop
        else:
            duty, meals = duty + limits.meal_bounty, meals | 1 << stop.kind
    if limits.strain_price:
        lost, more_strain = _lost_worth(limits.stops, limits.offers, draft, day)
        score, relief = score - lost, relief - more_strain
    load = limits.idleness if last_sight == END else limits.frames[day].crowding * visit_min**2
    figures.duty = duty if walk_km <= limits.day_walk_km else -inf
    figures.score, figures.meals = score, meals
    figures.travel, figures.strain = travel, travel + load + change - relief
    figures.spent, figures.visit_min, figures.walk_km = spent, visit_min, walk_km


@subroutine
def _parted_min(stops: Records, draft: Draft) -> float:
    """The worth that sights lose because their neighbours are seen on other days."""
    for day in range(len(draft.days)):
        for position in range(1, draft.days[day].size + 1):
            draft.day_of[stops[draft.calls[day, position].stop].venue] = day
    lost = 0.0
    for day in range(len(draft.days)):
        for position in range(1, draft.days[day].size + 1):
            stop = stops[draft.calls[day, position].stop]
            if draft.uses[stop.neighbour] and draft.day_of[stop.neighbour] != day:
                lost += stop.parted_loss
    return lost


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
    strain -= limits.crowding * visit_min**2
    score -= limits.repeat_price * repeats
    if limits.strain_price:
        score -= limits.strain_price * (strain + _parted_min(limits.stops, draft))
    return Merit(duty, score, repeats, strain, spent, travel)
