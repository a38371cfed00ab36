"""Changing an earlier plan only where it has to change.

A day that still works stays as it is. One that does not loses its least sights. What was lost then
goes into any gap that holds it, and other sights come in only on days that have gained room.
"""

from collections.abc import Collection
from dataclasses import replace
from math import inf

import numpy as np
from numpy.typing import NDArray

from gaopt.effort import Effort
from gaopt.trip.problem.problem import Tours, TripProblem
from gaopt.trip.problem.solution import Solution
from gaopt.trip.replan.earlier import EarlierPlan
from gaopt.trip.request.trip import Trip
from gaopt.trip.solve.rules import keeps_rules, with_modes_by_rule
from gaopt.trip.solve.search import Depth
from gaopt.trip.solve.steps import solve, with_gaps_filled

# The travel that must be saved to eat elsewhere, and to visit a sight after another than before.
MOVED_MIN, REORDERED_MIN = 60.0, 10.0
SAME_MIN = 0.01

Usable = NDArray[np.bool_]


def kept(trip: Trip, problem: TripProblem, earlier: EarlierPlan, effort: Effort) -> Solution | None:
    """None if no plan near the earlier one holds the meals and must-sees."""
    stored = Solution(problem, earlier.tours(trip, problem))
    days = range(len(problem.days))
    standing = [day for day in days if _stands(trip, stored, day, earlier)]
    tours = [
        tour if day in standing else with_modes_by_rule(problem, day, tour)
        for day, tour in enumerate(stored.tours)
    ]
    before = Solution(problem, tours)
    # Whoever asks for the same again has accepted the plan's chances.
    judged = problem if earlier.changed_keys else replace(problem, on_time=0.5)
    intact = [day for day in days if day in standing or _works(judged, before, day)]
    solution: Solution | None = before
    if len(intact) < len(problem.days) or before.missing or before.cost > problem.budget:
        solution = _repaired(before, intact, effort)
    if not solution:
        return None
    planned = earlier.rows_of(earlier.outlines)
    rows = [trip.sight_at(stop).row for stop in range(problem.sights)]
    known = planned | earlier.rows_skipped() if "skipped" in earlier.content else set(rows)
    if solution is before and len(standing) == len(days) and known.issuperset(rows):
        return solution
    is_waiting = np.array([row in planned or row not in known for row in rows], bool)
    solution = _with_gaps_filled_by(solution, is_waiting)
    if roomy := _days_with_room(trip, problem, earlier):
        solution = _with_sights_added(solution, roomy, effort)
    return solution


def _stands(trip: Trip, solution: Solution, day: int, earlier: EarlierPlan) -> bool:
    """With the same settings, a day that runs as it was printed is held to no rule again."""
    outline = earlier.outlines.get(trip.frames[day].number)
    if earlier.changed_keys or not outline or not _is_whole(solution, day):
        return False
    printed = [inf if entry.start is None else entry.start for entry in outline.entries]
    starts = [passage.start for passage in solution.passages[day][:-1]]
    return len(starts) == len(printed) and np.allclose(starts, printed, rtol=0, atol=SAME_MIN)


def _works(problem: TripProblem, solution: Solution, day: int) -> bool:
    return _is_whole(solution, day) and keeps_rules(problem, day, solution.tours[day])


def _is_whole(solution: Solution, day: int) -> bool:
    problem, tour = solution.problem, solution.tours[day]
    meals = {problem.kind.item(call.stop) for call in tour[:-1] if call.stop >= problem.sights}
    is_in_time = solution.passages[day][-1].leave < inf
    return meals == problem.meals[day] and is_in_time


def _venues_by_day(problem: TripProblem, tours: Tours) -> Usable:
    """[day, stop]: whether the day has that stop's venue."""
    venues = np.array(problem.venues, int)
    return np.array([np.isin(venues, venues[[call.stop for call in tour[:-1]]]) for tour in tours])


def _repaired(before: Solution, intact: Collection[int], effort: Effort) -> Solution | None:
    """The days that work give nothing up if that can be, and must-sees change their day last."""
    problem = before.problem
    held, is_meal = _venues_by_day(problem, before.tours), np.arange(len(problem)) >= problem.sights
    is_new = problem.must_see & ~held.any(axis=0)
    untouched = held[list(intact)].any(axis=0) & ~is_meal
    for must_see, may_move in (
        (problem.must_see | untouched, is_new),
        (problem.must_see | untouched, problem.must_see),
        (problem.must_see, problem.must_see),
    ):
        narrow = replace(
            problem.with_windows(held | is_meal | may_move),
            must_see=must_see,
            even=False,
            terms=None,
            earlier=before.tours,
            moved_min=MOVED_MIN,
            reordered_min=REORDERED_MIN,
        )
        found = solve(narrow, effort, depth=Depth.NEAR)
        if found and not found.missing:
            return _with_days_restored(replace(found, problem=problem), before, intact)
    return None


def _with_days_restored(found: Solution, before: Solution, days: Collection[int]) -> Solution:
    """Each of these days that has the same stops as before gets their order back."""
    problem = found.problem
    ours, theirs = (
        _venues_by_day(problem, it.tours)[:, : problem.sights] for it in (found, before)
    )
    for day in days:
        restored = found.with_day(day, before.tours[day])
        is_allowed = restored.cost <= problem.budget and not restored.missing
        if is_allowed and (ours[day] == theirs[day]).all():
            found = restored
    return found


def _with_gaps_filled_by(solution: Solution, is_wanted: Usable) -> Solution:
    problem = solution.problem
    usable = _venues_by_day(problem, solution.tours)
    usable[:, : problem.sights] |= is_wanted
    usable[:, problem.sights :] = True
    filled = with_gaps_filled(replace(solution, problem=problem.with_windows(usable)))
    return replace(filled, problem=problem)


def _days_with_room(trip: Trip, problem: TripProblem, earlier: EarlierPlan) -> list[int]:
    """Those that are new, or whose sights are now ruled out, or all if a limit may have eased."""
    seen = {trip.dataset.index(place.id) for place in trip.left_out if place.reason == "seen"}
    days = []
    for day, frame in enumerate(trip.frames):
        possible = {stop.sight.row for stop in trip.stops if stop.sight and stop.windows[day]}
        is_new = frame.number not in earlier.outlines
        lost = set() if is_new else earlier.rows_of([frame.number]) - possible - seen
        # Whoever is too late for a sight has not gained its time.
        if day == 0 and trip.settings.now is not None:
            lost &= {trip.dataset.index(place.id) for place in trip.left_out}
        if is_new or lost or earlier.may_have_more_room:
            days.append(day)
    return days


def _with_sights_added(before: Solution, days: list[int], effort: Effort) -> Solution:
    problem = before.problem
    usable = _venues_by_day(problem, before.tours)
    is_sight = np.arange(len(problem)) < problem.sights
    is_planned = usable.any(axis=0) & is_sight
    for day in days:
        has_sights = (usable[day] & is_sight).any()
        usable[day] |= ~is_planned & is_sight if has_sights else ~is_planned
    wider = replace(
        problem.with_windows(usable),
        must_see=problem.must_see | is_planned,
        earlier=before.tours,
        reordered_min=REORDERED_MIN,
    )
    found = solve(wider, effort, before.margins, Depth.NEAR)
    if not found or found.missing:
        return before
    found = _with_days_restored(replace(found, problem=problem), before, range(len(problem.days)))
    for day, tour in enumerate(before.tours):
        # The kept sights counted as must-sees, which outrank the rules.
        if not keeps_rules(problem, day, found.tours[day], than=tour):
            found = found.with_day(day, tour)
    return found if found.cost <= problem.budget else before
