"""Which passes to buy, and for which days: one is added or given up for as long as that helps."""

import math
from collections.abc import Iterator
from dataclasses import replace
from math import inf

from gaopt.effort import Effort
from gaopt.trip.problem.posing import problem_of
from gaopt.trip.problem.problem import END, TripProblem
from gaopt.trip.problem.solution import Solution
from gaopt.trip.problem.worth import minutes_per_coin_saved
from gaopt.trip.request.passes import HeldPass, PassOffer, cover_for
from gaopt.trip.request.trip import Trip
from gaopt.trip.solve import exact
from gaopt.trip.solve.rules import with_modes_by_rule
from gaopt.trip.solve.search import Depth
from gaopt.trip.solve.steps import solve
from matrixbuild.modes.mode import SCHEDULED
from matrixbuild.modes.travel import Travel

# In a large trip, the plan is made anew for so many of the first days that a pass could have.
FIRST_DAYS_TRIED = 3
# A pass that saves less than this does not pay.
LEAST_SAVING = 0.005

Choice = tuple[Trip, Solution | None]


def with_best_passes(
    trip: Trip, travel: Travel, solution: Solution | None, effort: Effort | None
) -> Choice:
    """Without an `effort`, the days stay as they are and are not planned round a pass."""
    first = best = trip, solution
    first_cost = solution.cost + trip.pass_cost if solution else inf
    while True:
        choices = [best]
        for other in _neighbours(*best, travel):
            problem, known = problem_of(other, travel), best[1]
            if known:
                choices.append((other, replace(known, problem=problem)))
            if effort and effort.seconds_left:
                found = _replanned(problem, known, effort, problem.budget)
                # Days that are gathered round a pass may spend more on rides than it saves.
                if found and _is_a_false_saving((other, found), first):
                    found = _replanned(problem, known, effort, first_cost - other.pass_cost)
                choices.append((other, found))
        choices = [choice for choice in choices if not _is_a_false_saving(choice, first)]
        chosen = max(choices, key=lambda choice: _rank(*choice))
        if chosen is best:
            return best
        best = chosen


def _replanned(
    problem: TripProblem, known: Solution | None, effort: Effort, budget: float
) -> Solution | None:
    if budget < 0:
        return None
    tours, margins = (known.tours, known.margins) if known else (None, ())
    posed = replace(problem, earlier=tours, moved_min=0.0, reordered_min=0.0, budget=budget)
    found = solve(posed, effort, margins, Depth.NEAR)
    if found and problem.budget == inf and budget < inf:
        # Only the traveller's own budget is a reason to walk where the rule would ride.
        tours = [with_modes_by_rule(problem, day, tour) for day, tour in enumerate(found.tours)]
        found = found if tours == found.tours else None
    return found and replace(found, problem=problem)


def _neighbours(trip: Trip, solution: Solution | None, travel: Travel) -> Iterator[Trip]:
    for purchase in trip.purchases:
        if not purchase.already_paid:
            yield replace(trip, purchases=tuple(it for it in trip.purchases if it != purchase))
    for offer in trip.passes:
        more = [replace(trip, purchases=(*trip.purchases, it)) for it in _possible(trip, offer)]
        if solution and len(more) > FIRST_DAYS_TRIED and not exact.is_small(solution.problem):
            more.sort(key=lambda other: -saving_of(other, solution, other.purchases[-1]))
            del more[FIRST_DAYS_TRIED:]
        yield from more


def _possible(trip: Trip, offer: PassOffer) -> Iterator[HeldPass]:
    """Each stretch of days for which the pass is not held yet, if it could pay at all."""
    fees = sum(sight.fee for sight in trip.sights if sight.row in offer.rows)
    if fees <= offer.price and not (offer.covers_transit and "transit" in trip.party.modes):
        return
    held = {day for purchase in trip.purchases if purchase.offer == offer for day in purchase.days}
    free = [frame.number for frame in trip.frames if frame.number not in held]
    for first in free:
        purchase = HeldPass(offer, first)
        # One that would outlast the trip is no better than one from the day before.
        is_needless = purchase.days[-1] > trip.frames[-1].number and first - 1 in free
        if not is_needless:
            yield purchase


def saving_of(trip: Trip, solution: Solution, purchase: HeldPass) -> float:
    """What the same days would cost more without this one of the trip's purchases."""
    others = [other for other in trip.purchases if other != purchase]
    return sum(_covered(trip, solution, [purchase], others)) - purchase.price


def _covered(
    trip: Trip, solution: Solution, purchases: list[HeldPass], unless: list[HeldPass]
) -> tuple[float, float]:
    """The fees and the fares that some passes cover, and others do not."""
    fees = fares = 0.0
    travel = solution.problem.travel.with_transit_pass(())
    for day, frame in enumerate(trip.frames):

        def is_covered(row: int | None, number: int = frame.number) -> bool:
            return bool(cover_for(purchases, number, row) and not cover_for(unless, number, row))

        for stop, move, *_ in solution.passages[day]:
            if END < stop < solution.problem.sights and is_covered(trip.sight_at(stop).row):
                fees += trip.sight_at(stop).fee
            if move.kind == SCHEDULED and is_covered(None):
                fares += travel.move(day, SCHEDULED, move.origin, move.goal, move.ready).fare
    return fees, fares


def _is_a_false_saving(choice: Choice, first: Choice) -> bool:
    """Whether new passes make the trip dearer than it was at first, and its sights no better."""
    (trip, solution), (other, without) = choice, first
    has_new_pass = any(purchase not in other.purchases for purchase in trip.purchases)
    if not (has_new_pass and solution and without) or without.missing:
        return False
    more = solution.cost + trip.pass_cost - without.cost - other.pass_cost
    return more > LEAST_SAVING and _sights_worth(solution) <= _sights_worth(without)


def _sights_worth(solution: Solution) -> float:
    return math.fsum(solution.problem.score[:, list(solution.visited)].max(axis=0))


def _rank(trip: Trip, solution: Solution | None) -> tuple[float, ...]:
    """The more, the better. The fees that passes save are already in a solution's worth."""
    if not solution or solution.missing or solution.cost > solution.problem.budget:
        return -inf, -inf
    unpaid = [purchase for purchase in trip.purchases if not purchase.already_paid]
    if any(saving_of(trip, solution, purchase) < LEAST_SAVING for purchase in unpaid):
        return -inf, -len(unpaid)
    price = trip.pass_cost
    worth, variety = solution.worth
    if trip.seeks_worth:
        fares = _covered(trip, solution, list(trip.purchases), [])[1]
        worth += (fares - price) * minutes_per_coin_saved(trip)
    return round(worth, 6), variety, -round(solution.cost + price, 6), -round(solution.strain, 6)
