"""Making one more call in a draft, if the day can take it."""

from math import inf

from gaopt.trip.problem.problem import SIGHT
from gaopt.trip.problem.worth import NO_CATEGORY, SAME_AGAIN
from gaopt.trip.solve.search.bids import Allowance, Mood
from gaopt.trip.solve.search.draft import Draft, put, take, tally
from gaopt.trip.solve.search.tables import Limits, Records
from gaopt.trip.solve.search.times import look_ahead, look_back, mend, price_in
from matrixbuild.common.kernels import inlined, signed, subroutine


@inlined
def _worth(limits: Limits, days: Records, day: int) -> float:
    """A day's own, without its share of uneven days."""
    strain = days[day].strain - limits.frames[day].crowding * days[day].visit_min ** 2
    return float(days[day].score - limits.strain_price * strain)


@inlined
def _most_worth_min(limits: Limits, draft: Draft, day: int, stop: int) -> float:
    """A bound on the strain that a stop is worth, which spares making and undoing most calls."""
    own, offer = limits.stops[stop], limits.offers[day, stop]
    if own.bounty or own.kind != SIGHT:
        return inf
    score = offer.score
    for position in range(1, draft.days[day].size + 1 if offer.category != NO_CATEGORY else 0):
        other = limits.offers[day, draft.calls[day, position].stop]
        if other.category == offer.category and other.score >= offer.score:
            score *= SAME_AGAIN
    spared = 0.0 if draft.days[day].visit_min else limits.idleness
    return float(score / limits.strain_price + offer.relief + spared)


@inlined
def allowance(limits: Limits, days: Records, mood: Mood, day: int, unspent: float) -> Allowance:
    """The first sight of a day also spares it being empty."""
    detour_min = mood.leniency + (0.0 if days[day].visit_min else limits.idleness)
    is_limited = unspent < inf or not limits.is_plain
    return Allowance(is_limited, unspent, limits.day_walk_km - days[day].walk_km, detour_min)


@subroutine
def try_call(
    limits: Limits,
    ways: Records,
    draft: Draft,
    mood: Mood,
    day: int,
    gap: int,
    stop: int,
    place: int,
    unspent: float,
) -> bool:
    """Make the call if there is time, money and strength for it, and if a sight is worth it."""
    calls, figures = draft.calls, draft.days[day]
    origin, goal, way = calls[day, gap].place, calls[day, gap + 1].place, calls[day, gap + 1].way
    there = signed(ways[mood.style_there, origin, place])
    onward = signed(ways[mood.style_onward, place, goal])
    price, walk_km, strain = price_in(limits, calls, day, gap, stop, place, (there, onward))
    if price == inf or price > unspent or figures.walk_km + walk_km > limits.day_walk_km:
        return False
    if limits.strain_price and strain > _most_worth_min(limits, draft, day, stop) + mood.leniency:
        return False
    duty, worth = figures.duty, _worth(limits, draft.days, day)
    put(limits.stops, draft, day, gap, stop)
    call, then = calls[day, gap + 1], calls[day, gap + 2]
    call.place, call.origin, call.way = place, origin, there
    then.origin, then.way = place, onward
    look_ahead(limits, draft, day, gap + 1, gap + 2)
    has_rests = limits.rest_after_min < inf
    if not limits.is_plain or unspent < inf or limits.crowding:
        tally(limits, draft, day)
    if not limits.is_plain and duty > -inf:
        gain = _worth(limits, draft.days, day) - worth + limits.strain_price * mood.leniency
        is_a_loss = limits.strain_price > 0 and gain < 0
        if figures.duty == -inf or (figures.duty == duty and is_a_loss):
            take(limits.stops, draft, day, gap, signed(1))
            call.origin, call.way = origin, way
            mend(limits, ways[mood.style_there], draft, day)
            return False
    look_back(limits, draft, day, figures.size if has_rests else gap + 1, gap)
    return True
