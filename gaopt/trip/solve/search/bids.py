"""A gap's bid for the stop with the most appeal for the time and money that it would take there.

A bid is one 32-bit integer: the bits of its merit, which is a positive float, with the lowest of
them replaced by the stop's number. Positive floats rank as their bits do, so the best stop is a
plain maximum of integers, which the compiler turns into vector instructions.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from gaopt.trip.solve.search.tables import (
    CLOSES,
    FARE_FROM,
    FARE_TO,
    FAVOUR,
    OPENS,
    RIDE_FROM,
    RIDE_TO,
    WALK_FROM,
    WALK_TO,
    WORTH_MIN,
    Guide,
    Records,
    Rough,
)
from matrixbuild.common.kernels import subroutine

# The bits of a bid that number the stop among those of its kind.
STOP_BITS = (1 << 14) - 1
NO_BID, ABOVE_ALL_BIDS = 0, (1 << 31) - 1


class Mood(NamedTuple):
    """How one step weighs its bids."""

    impatience: float  # a minute of waiting, in minutes of travel
    thrift: float  # a coin, in minutes of travel
    fairness: float  # how much a day's crowding counts against it
    leniency: float  # the minutes of worth that a sight may lose, or if negative must gain
    style_there: int
    style_onward: int


class Allowance(NamedTuple):
    """What a day has to spare for one more stop."""

    is_limited: bool
    money: float
    walk_km: float
    detour_min: float  # beyond what the stop is worth


@subroutine
def _bid_of(merit: float, number: int) -> np.int32:
    return np.int32(np.float32(merit).view(np.int32) & ~STOP_BITS | number)


@subroutine
def best_bid(
    guide: Guide,
    calls: Records,
    appeal: Rough,
    mood: Mood,
    day: int,
    gap: int,
    stops: tuple[int, int],
    ceiling: int,
    spare: Allowance,
    handicap: float,
) -> tuple[int, float]:
    """The best bid under the ceiling for one of a range of stops that may fit in the gap.

    Rough times are bounds, so the winner may yet not fit. Merits are divided by the handicap.
    Also return the least minutes that any of the stops needs there.
    """
    rough = np.float32
    last, then, hours = calls[day, gap], calls[day, gap + 1], guide.hours[day]
    to, fro = guide.legs[mood.style_there, last.place], guide.legs[mood.style_onward, then.place]
    leave, due = rough(last.leave - guide.margin), rough(then.due)
    direct, fare, purse = rough(then.minutes), rough(then.fare), (spare.money + then.fare) * 1.00001
    walk_km, free_min = rough((spare.walk_km + then.walk_km) * 1.00001), rough(spare.detour_min)
    impatience, thrift, least = (
        rough(mood.impatience),
        rough(mood.thrift),
        rough(100 * guide.margin),
    )
    limit, best = np.int32(ceiling), np.int32(NO_BID)
    need = rough(inf).view(np.int32)
    first = np.uint64(stops[0])
    for number in range(stops[1] - stops[0]):
        stop = first + np.uint64(number)
        there, onward = to[RIDE_TO, stop], fro[RIDE_FROM, stop]
        arrival = leave + there
        start = max(arrival, hours[OPENS, stop])
        fit = (arrival <= hours[CLOSES, stop]) & (start + onward <= due) & (appeal[stop] > 0)
        burden = there + onward - direct + impatience * (start - arrival)
        # One branch for all limits, which the compiler lifts out of the loop.
        if spare.is_limited:
            fit &= there + onward - direct <= hours[WORTH_MIN, stop] + free_min
            fit &= to[WALK_TO, stop] + fro[WALK_FROM, stop] <= walk_km
            price = to[FARE_TO, stop] + fro[FARE_FROM, stop]
            fit &= price <= rough(purse)
            burden += thrift * (price - fare)
        merit = appeal[stop] * hours[FAVOUR, stop] / (max(burden, least) * rough(handicap))
        bid = _bid_of(merit, number)
        best = max(best, bid if fit & (bid < limit) else np.int32(NO_BID))
        need = min(need, rough(there + onward if fit else rough(inf)).view(np.int32))
    return int(best), float(np.int32(need).view(rough)) - guide.margin
