"""Ruin and refill, step after step, under simulated annealing."""

import math
from typing import NamedTuple

import numpy as np

from gaopt.chance import Stream, fraction
from gaopt.trip.problem.problem import SCORE_SLACK
from gaopt.trip.solve.search.draft import Draft, Merit, copy_days, tally, totals_of
from gaopt.trip.solve.search.refill import Auction, mood_of, refill
from gaopt.trip.solve.search.ruin import ruin
from gaopt.trip.solve.search.tables import Guide, Limits
from gaopt.trip.solve.search.times import mend
from matrixbuild.common.kernels import Flags, kernel, signed, subroutine
from matrixbuild.common.references import by_reference

# Minutes or money that differ by less than this share are equal.
TOLERANCE = 1e-9
# Even where a repeat has no price, it weighs more than any strain and less than any sight.
REPEAT_COST = 1e-4
# The fine for overspending grows at each step in debt, and eases at each other one, until a
# whole overdraft costs only this share of a usual visit.
FINE_GROWTH, FINE_EASING, LEAST_FINE = 1.05, 0.98, 0.1


class Climate(NamedTuple):
    """What a run accepts, in units of score."""

    hot: float
    cold: float
    duty_worth: float  # more than all scores together
    travel_cost: float  # of a minute
    strain_cost: float  # of a minute
    budget: float
    overdraft: float  # about how far a step may overspend, at a fine


@subroutine
def _beats(merit: Merit, other: Merit) -> bool:
    if merit.duty != other.duty:
        return merit.duty > other.duty
    if abs(merit.score - other.score) > SCORE_SLACK * abs(merit.score):
        return merit.score > other.score
    if merit.repeats != other.repeats:
        return merit.repeats < other.repeats
    if abs(merit.strain - other.strain) > TOLERANCE * abs(merit.strain):
        return merit.strain < other.strain
    return merit.spent < other.spent * (1 - TOLERANCE)


@subroutine
def _gain(climate: Climate, new: Merit, old: Merit, fine: float) -> float:
    gain = climate.duty_worth * (new.duty - old.duty) + (new.score - old.score)
    gain -= REPEAT_COST * (new.repeats - old.repeats)
    gain -= climate.travel_cost * (new.travel - old.travel)
    gain -= climate.strain_cost * (new.strain - old.strain)
    debt = max(new.spent - climate.budget, 0.0) - max(old.spent - climate.budget, 0.0)
    return gain - fine * debt if debt else gain


@kernel
def anneal(
    limits: Limits,
    guide: Guide,
    drafts: tuple[Draft, Draft, Draft],
    auction: Auction,
    climate: Climate,
    steps: int,
    stream: Stream,
    halt: Flags,
) -> Merit:
    """The drafts are the one to work on, and room for the last accepted and for the best.

    Return the best's totals, whose duty is -inf if no plan worked. Another thread may set `halt`.
    """
    limits, guide, auction = by_reference(limits), by_reference(guide), by_reference(auction)
    draft, kept, best = by_reference(drafts[0]), by_reference(drafts[1]), by_reference(drafts[2])
    temperature, cooling = climate.hot, (climate.cold / climate.hot) ** (1 / steps)
    fine = 1 / climate.overdraft
    record = current = Merit(-math.inf, 0.0, 0, math.inf, math.inf, math.inf)
    for step in range(steps):
        mood, budget = mood_of(limits, guide, stream), climate.budget
        if step:
            ruin(limits.stops, signed(limits.kinds[1]), guide, draft, stream)
            if climate.overdraft:
                budget += climate.overdraft * max(-math.log(fraction(stream)) - 1, 0.0)
        for day in range(len(draft.days)):
            if draft.days[day].changed:
                mend(limits, guide.ways[mood.style_there], draft, day)
        refill(limits, guide, draft, auction, mood, budget, stream)
        for day in range(len(draft.days)):
            if draft.days[day].changed:
                tally(limits, draft, day)
        totals = totals_of(limits, draft)
        if totals.spent <= climate.budget and totals.duty > -math.inf and _beats(totals, record):
            record = totals
            copy_days(draft, best, np.True_)
        threshold = temperature * math.log(fraction(stream))
        if current.duty == -math.inf or _gain(climate, totals, current, fine) > threshold:
            current = totals
            copy_days(draft, kept, np.False_)
        else:
            copy_days(kept, draft, np.False_)
        temperature *= cooling
        if current.spent > climate.budget:
            fine *= FINE_GROWTH
        elif fine * climate.overdraft > LEAST_FINE:
            fine *= FINE_EASING
        if halt[0]:
            break
    return record
