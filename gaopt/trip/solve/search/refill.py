"""Filling a draft greedily with meals and sights, by a rating that differs from step to step."""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gaopt.chance import Stream, below, fraction, happens
from gaopt.trip.solve.search.bids import (
    ABOVE_ALL_BIDS,
    NO_BID,
    STOP_BITS,
    Mood,
    best_bid,
)
from gaopt.trip.solve.search.draft import Draft
from gaopt.trip.solve.search.insertion import allowance, try_call
from gaopt.trip.solve.search.tables import LANES, NOISE_DRAWS, Guide, Limits, Records, Rough
from gaopt.trip.solve.search.times import parts_a_break
from matrixbuild.common.kernels import signed, subroutine

# The most that a minute of waiting, a minute's worth of money and a day's crowding weigh.
IMPATIENCE, THRIFT, FAIRNESS = 1.3, 2.0, 2.0
# How often a day that the step left alone is filled too, and a winning bid is passed over.
REVISIT, BLINK = 0.05, 0.03
# Two sights may pay only together, and one that pays for its day may cost the others more. So
# some steps misjudge worth, by up to these minutes. The more sights there are, the fewer do.
MISJUDGE, LENIENCY_MIN = 0.75, 60.0
# How often the legs to and from a new call differ in style.
MIXED_STYLES = 0.3
# How often one more sight is placed before the meals, so that they can be near it.
SIGHT_FIRST = 0.4
# The appeal that a restaurant keeps once it is in the plan, and how often it keeps all.
REPEAT_APPEAL, FORGET_REPEATS = 1e-9, 0.1

GAP = np.dtype(
    [
        ("day", np.uint32),
        ("gap", np.uint32),
        ("placed", np.int32),  # how many sights had been placed when it bid
        ("need", np.float32),  # with fewer minutes than this it can take no sight
    ]
)


class Auction(NamedTuple):
    appeal: Rough  # [stop]: 0 for a sight that is in the plan
    menu: Rough  # [stop]: the appeal of each restaurant
    gaps: Records  # those that may yet take a sight: see GAP
    bids: NDArray[np.int32]  # [gap]: ABOVE_ALL_BIDS until it has bid

    @classmethod
    def of(cls, guide: Guide) -> "Auction":
        days, _, width = guide.hours.shape
        appeal, menu = np.zeros((2, width), np.float32)
        most = width + days * (LANES + 1)
        return cls(appeal, menu, np.zeros(most, GAP), np.zeros(most, np.int32))


@subroutine
def mood_of(limits: Limits, guide: Guide, stream: Stream) -> Mood:
    there = onward = below(stream, len(guide.ways))
    if happens(stream, MIXED_STYLES):
        onward = below(stream, len(guide.ways))
    impatience, thrift = fraction(stream) * IMPATIENCE, fraction(stream) * THRIFT
    fairness = fraction(stream) * FAIRNESS
    leniency = 0.0
    if limits.strain_price and happens(stream, MISJUDGE / (1 + limits.kinds[1])):
        leniency = (2 * fraction(stream) - 1) * LENIENCY_MIN
    return Mood(impatience, thrift * guide.minutes_per_coin, fairness, leniency, there, onward)


@subroutine
def _rating(guide: Guide, stream: Stream) -> tuple[Rough, Rough]:
    """A taste and the noise to blur it, each by stop."""
    taste = guide.tastes[below(stream, len(guide.tastes))]
    noise = guide.noise[below(stream, len(guide.noise))]
    return taste, noise[below(stream, signed(NOISE_DRAWS)) :]


@subroutine
def _unspent(days: Records, budget: float) -> float:
    for day in range(len(days) if budget < inf else 0):
        budget -= days[day].spent
    return max(budget, 0.0)


@subroutine
def _book_table(
    limits: Limits,
    guide: Guide,
    draft: Draft,
    auction: Auction,
    mood: Mood,
    day: int,
    kind: int,
    unspent: float,
    stream: Stream,
) -> bool:
    """Have the meal at the restaurant and in the gap that bid best, if any fits."""
    first, end, menu = signed(limits.kinds[kind]), signed(limits.kinds[kind + 1]), auction.menu
    taste, noise = _rating(guide, stream)
    again = 1.0 if happens(stream, FORGET_REPEATS) else REPEAT_APPEAL
    for stop in range(first, end):
        known = draft.uses[limits.stops[stop].venue]
        menu[stop] = 0 if limits.stops[stop].is_break else noise[stop]
        menu[stop] *= again if known else taste[stop]
    ceiling, spare = signed(ABOVE_ALL_BIDS), allowance(limits, draft.days, mood, day, unspent)
    while True:
        best, chosen = signed(NO_BID), 0
        for gap in range(draft.days[day].size + 1):
            if draft.calls[day, gap].leave <= limits.windows[day, -1, 0, 1] and not parts_a_break(
                limits.stops, draft.calls, day, gap
            ):
                bid, _ = best_bid(
                    guide, draft.calls, menu, mood, day, gap, (first, end), ceiling, spare, 1.0
                )
                if bid > best:
                    best, chosen = bid, gap
        if best == NO_BID:
            return False
        stop, ceiling = first + (best & STOP_BITS), best
        place = limits.stops[stop].place
        if try_call(limits, guide.ways, draft, mood, day, chosen, stop, place, unspent):
            return True


@subroutine
def _take_break(
    limits: Limits,
    ways: Records,
    draft: Draft,
    mood: Mood,
    day: int,
    stop: int,
    unspent: float,
    stream: Stream,
) -> bool:
    """Take the break at the last moment that fits before one that is drawn at random."""
    calls, moments = draft.calls, 2 * draft.days[day].size + 2
    wished = limits.windows[day, stop, 0, 1] + fraction(stream) * limits.stops[stop].visit
    wished -= fraction(stream) * (limits.windows[day, stop, 0, 1] - limits.windows[day, stop, 0, 0])
    latest = below(stream, signed(2))
    while latest + 2 < moments and calls[day, latest // 2 + 1].leave <= wished:
        latest += 2
    for step in range(moments):
        gap, ahead = divmod((latest - step) % moments, 2)
        then = calls[day, gap + 1]
        if parts_a_break(limits.stops, calls, day, gap) or limits.stops[then.stop].is_break & ahead:
            continue
        if try_call(
            limits, ways, draft, mood, day, gap, stop, calls[day, gap + ahead].place, unspent
        ):
            return True
    return False


@subroutine
def _serve_meals(
    limits: Limits,
    guide: Guide,
    draft: Draft,
    auction: Auction,
    mood: Mood,
    budget: float,
    stream: Stream,
) -> None:
    for day in range(len(draft.days)):
        lacking = limits.frames[day].meals & ~draft.days[day].meals
        for kind in range(1, len(limits.kinds) - 1 if lacking else 1):
            if not lacking >> kind & 1:
                continue
            unspent = _unspent(draft.days, budget)
            if not happens(stream, BLINK) and _book_table(
                limits, guide, draft, auction, mood, day, kind, unspent, stream
            ):
                continue
            for stop in range(signed(limits.kinds[kind]), signed(limits.kinds[kind + 1])):
                is_break = limits.stops[stop].is_break and limits.windows[day, stop, 0, 0] < inf
                if is_break and _take_break(
                    limits, guide.ways, draft, mood, day, stop, unspent, stream
                ):
                    break


@subroutine
def _open_gaps(stops: Records, draft: Draft, auction: Auction, stream: Stream) -> int:
    """List the gaps of the days that changed, and now and then of another. Return how many."""
    count = 0
    for day in range(len(draft.days)):
        if draft.days[day].changed or happens(stream, REVISIT):
            for gap in range(draft.days[day].size + 1):
                if not parts_a_break(stops, draft.calls, day, gap):
                    auction.gaps[count].day, auction.gaps[count].gap = day, gap
                    auction.bids[count] = ABOVE_ALL_BIDS
                    count += 1
    return count


@subroutine
def _highest(bids: NDArray[np.int32], count: int) -> int:
    """The gap with the highest bid. As within a bid, the low bits say which it is."""
    highest = np.int32(0)
    for number in range(count):
        highest = max(highest, np.int32(bids[number] & ~STOP_BITS | number))
    return int(highest & STOP_BITS)


@subroutine
def _after_call(calls: Records, auction: Auction, count: int, day: int, gap: int) -> int:
    """A new call adds a gap, moves later ones on, and leaves some too short. Return how many."""
    gaps, bids, kept = auction.gaps, auction.bids, 0
    for number in range(count):
        other = gaps[number]
        other.gap += (other.day == day) & (other.gap > gap)
        room = calls[other.day, other.gap + 1].due - calls[other.day, other.gap].leave
        is_open = (room >= other.need) & (bids[number] != NO_BID)
        gaps[kept], bids[kept] = other, bids[number]
        kept += is_open
    for new in range(2):
        gaps[kept + new].day, gaps[kept + new].gap = day, gap + new
        bids[kept + new] = ABOVE_ALL_BIDS
    return kept + 2


@subroutine
def _place_sights(
    limits: Limits,
    guide: Guide,
    draft: Draft,
    auction: Auction,
    mood: Mood,
    budget: float,
    most: int,
    stream: Stream,
) -> None:
    """Let the highest bid win, up to `most` times.

    A bid may be out of date by its turn. It is then refused, and its gap bids again.
    """
    appeal, gaps, bids = auction.appeal, auction.gaps, auction.bids
    sights = signed(0), -(-signed(limits.kinds[1]) // LANES) * LANES
    count, unspent = _open_gaps(limits.stops, draft, auction, stream), _unspent(draft.days, budget)
    has_meals = len(limits.kinds) > 2
    # The first `heard` gaps have bid. The others do so before any bid wins.
    placed = heard = 0
    while count and placed < most:
        turn = _highest(bids, count) if heard == count else heard
        heard = max(heard, turn + 1)
        bidder, bid = gaps[turn], signed(bids[turn])
        day, gap, sight = signed(bidder.day), signed(bidder.gap), bid & STOP_BITS
        if bid == NO_BID:
            break
        # A sight before a break can leave that break relying on the place after it.
        if has_meals and parts_a_break(limits.stops, draft.calls, day, gap):
            bids[turn] = NO_BID
            continue
        if bid != ABOVE_ALL_BIDS and draft.uses[limits.stops[sight].venue]:
            appeal[sight] = 0
        if bid != ABOVE_ALL_BIDS and appeal[sight] and not happens(stream, BLINK):
            place = limits.stops[sight].place
            if try_call(limits, guide.ways, draft, mood, day, gap, sight, place, unspent):
                appeal[sight], bids[turn] = 0, NO_BID
                count = _after_call(draft.calls, auction, count, day, gap)
                placed, heard, unspent = placed + 1, count - 2, _unspent(draft.days, budget)
                continue
        ceiling = bid if bidder.placed == placed else ABOVE_ALL_BIDS
        handicap = 1 + mood.fairness * limits.frames[day].crowding * draft.days[day].visit_min
        bidder.placed, spare = placed, allowance(limits, draft.days, mood, day, unspent)
        bids[turn], bidder.need = best_bid(
            guide, draft.calls, appeal, mood, day, gap, sights, ceiling, spare, handicap
        )


@subroutine
def refill(
    limits: Limits,
    guide: Guide,
    draft: Draft,
    auction: Auction,
    mood: Mood,
    budget: float,
    stream: Stream,
) -> None:
    taste, noise = _rating(guide, stream)
    for sight in range(limits.kinds[1]):
        auction.appeal[sight] = taste[sight] * noise[sight] * np.float32(draft.uses[sight] == 0)
    if len(limits.kinds) > 2:
        first = 0
        while happens(stream, SIGHT_FIRST):
            first += 1
        if first:
            _place_sights(limits, guide, draft, auction, mood, budget, first, stream)
        _serve_meals(limits, guide, draft, auction, mood, budget, stream)
    _place_sights(limits, guide, draft, auction, mood, budget, len(draft.uses), stream)
