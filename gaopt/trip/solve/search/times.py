"""The clock of a draft, run forwards and backwards."""

from math import inf

from gaopt.trip.problem.problem import SIGHT
from gaopt.trip.problem.worth import OUTLASTED_MIN, RIDE_SURCHARGE
from gaopt.trip.request.pace import REST_MIN, needs_rest
from gaopt.trip.solve.search.draft import Draft, take, tally
from gaopt.trip.solve.search.tables import Limits, Records
from matrixbuild.common.arrays import Floats
from matrixbuild.common.kernels import compiled_copy, inlined, signed, subroutine
from matrixbuild.modes.mode import STEADY
from matrixbuild.modes.travel import TravelTables, first_arrival, latest_departure

_first_arrival, _latest_departure = compiled_copy(first_arrival), compiled_copy(latest_departure)
_needs_rest = compiled_copy(needs_rest)


@inlined
def _arrival(
    limits: Limits, day: int, way: int, origin: int, goal: int, time: float
) -> tuple[float, float, float, bool]:
    """The arrival, fare and walking, and whether it is a ride. Fixed times need no call."""
    travel, is_ride, walk_km = limits.travel, False, 0.0
    if not limits.is_plain:
        is_ride, walk_km = travel.is_ride[origin, goal], travel.walk_km[origin, goal]
    if (travel.has_taxis or travel.has_transit) and time < inf:
        arrive, fare, kind, _, walk_km = _first_arrival(travel, day, way, origin, goal, time)
        return arrive, fare, walk_km, is_ride or kind != STEADY
    return time + travel.minutes[origin, goal], travel.fare[origin, goal], walk_km, is_ride


@inlined
def _rest_min(limits: Limits, calls: Records, day: int, gap: int) -> float:
    """The minutes of the rest that is due in a gap."""
    before, stop = calls[day, gap], calls[day, gap + 1].stop
    if limits.rest_after_min == inf or stop >= limits.kinds[1]:
        return 0.0
    on_the_go_min, visit_min = before.leave - before.since, limits.stops[stop].visit
    return REST_MIN if _needs_rest(limits.rest_after_min, on_the_go_min, visit_min) else 0.0


@inlined
def _departure(
    travel: TravelTables, day: int, way: int, origin: int, goal: int, due: float
) -> float:
    if travel.has_taxis or travel.has_transit:
        return float(_latest_departure(travel, day, way, origin, goal, due))
    return float(due - travel.minutes[origin, goal])


@subroutine
def _start(windows: Floats, day: int, stop: int, arrival: float) -> float:
    for window in range(windows.shape[2]):
        if arrival <= windows[day, stop, window, 1]:
            return max(arrival, float(windows[day, stop, window, 0]))
    return inf


@subroutine
def _due(windows: Floats, day: int, stop: int, start_by: float) -> float:
    for window in range(windows.shape[2] - 1, -1, -1):
        if windows[day, stop, window, 0] <= start_by:
            return min(start_by, float(windows[day, stop, window, 1]))
    return -inf


@inlined
def price_in(
    limits: Limits, calls: Records, day: int, gap: int, stop: int, place: int, ways: tuple[int, int]
) -> tuple[float, float, float]:
    """What a call in the gap would add in money, in walking and in the strain of `worth`.

    Each is inf if there is no time for it. Rests are not looked at, so the call may yet fail.
    """
    last, then, own = calls[day, gap], calls[day, gap + 1], limits.stops[stop]
    arrive, fare, there_km, rides_there = _arrival(
        limits, day, ways[0], last.place, place, last.leave
    )
    leave = _start(limits.windows, day, stop, arrive) + own.visit
    back, then_fare, onward_km, rides_on = _arrival(limits, day, ways[1], place, then.place, leave)
    if back > then.due:
        return inf, inf, inf
    there_min, onward_min = arrive - last.leave, back - leave
    strain = _strain(there_min, rides_there) + _strain(onward_min, rides_on)
    strain -= _strain(then.minutes, then.is_ride != 0)
    if own.is_minor and rides_there and rides_on and there_min + onward_min > own.visit:
        strain += OUTLASTED_MIN
    price = fare + limits.offers[day, stop].fee + then_fare - then.fare
    return price, there_km + onward_km - then.walk_km, strain


@inlined
def _strain(minutes: float, is_ride: bool) -> float:
    return minutes * (1 + RIDE_SURCHARGE) if is_ride else minutes


@inlined
def look_ahead(limits: Limits, draft: Draft, day: int, first: int, last: int) -> int:
    """Time the calls from `first` to `last`, and on while their times change.

    Return the position of the first that cannot be kept, or 0.
    """
    for position in range(first, draft.days[day].size + 2):
        before, call = draft.calls[day, position - 1], draft.calls[day, position]
        rest_min, former = _rest_min(limits, draft.calls, day, position - 1), call.leave
        ready, way = before.leave + rest_min, signed(call.way)
        arrive, call.fare, call.walk_km, is_ride = _arrival(
            limits, day, way, before.place, call.place, ready
        )
        start = _start(limits.windows, day, call.stop, arrive)
        call.minutes, call.is_ride = arrive - ready, is_ride
        call.leave = start + limits.stops[call.stop].visit
        call.since = ready if rest_min else before.since
        if call.stop >= limits.kinds[1]:
            call.since = call.leave
        elif call.since == inf or start - arrive >= REST_MIN:
            call.since = start
        if call.leave == inf:
            draft.calls[day, draft.days[day].size + 1].leave = inf
            return position
        if position >= last and call.leave == former and limits.rest_after_min == inf:
            break
    return 0


@inlined
def look_back(limits: Limits, draft: Draft, day: int, last: int, first: int) -> None:
    """Set the times due from `last` back to `first`, and on while they change."""
    for position in range(last, 0, -1):
        call, then = draft.calls[day, position], draft.calls[day, position + 1]
        leave = _departure(limits.travel, day, signed(then.way), call.place, then.place, then.due)
        leave -= _rest_min(limits, draft.calls, day, position)
        due = _due(limits.windows, day, call.stop, leave - limits.stops[call.stop].visit)
        if position <= first and due == call.due:
            break
        call.due = due


@subroutine
def parts_a_break(stops: Records, calls: Records, day: int, gap: int) -> bool:
    """Whether a call in the gap would leave a break at neither neighbour's place."""
    last, then = calls[day, gap], calls[day, gap + 1]
    if stops[last.stop].is_break and last.place != calls[day, gap - 1].place:
        return True
    return stops[then.stop].is_break and not _is_ahead(stops, calls, day, gap + 1)


@subroutine
def _is_ahead(stops: Records, calls: Records, day: int, position: int) -> bool:
    then = calls[day, position + 1]
    return bool(then.place == calls[day, position].place and not stops[then.stop].is_break)


@inlined
def _tidy(limits: Limits, ways: Records, draft: Draft, day: int) -> int:
    """Give each break a place and each new leg a way. Return a call too many, or 0."""
    calls, hungry = draft.calls, limits.frames[day].meals
    for position in range(1, draft.days[day].size + 2):
        call, origin = calls[day, position], calls[day, position - 1].place
        stop = limits.stops[call.stop]
        if stop.kind != SIGHT:
            if not hungry >> stop.kind & 1 or limits.windows[day, call.stop, 0, 0] == inf:
                return position
            hungry ^= 1 << stop.kind
            if stop.is_break and not _is_ahead(limits.stops, calls, day, position):
                call.place = origin
        elif draft.uses[stop.venue] > 1 and call.stop < limits.kinds[1]:
            return position
        if call.origin != origin:
            call.origin, call.way = origin, ways[origin, call.place]
    return 0


@subroutine
def _most_walked_to(stops: Records, draft: Draft, day: int) -> int:
    """The position of the call with the most walking there and on. Duties come last."""
    chosen, most = 0, -inf
    for position in range(1, draft.days[day].size + 1):
        call, then = draft.calls[day, position], draft.calls[day, position + 1]
        km = call.walk_km + then.walk_km
        if stops[call.stop].bounty or stops[call.stop].kind != SIGHT:
            km = -1 / (1 + km)
        if km > most:
            chosen, most = position, km
    return chosen


@subroutine
def mend(limits: Limits, ways: Records, draft: Draft, day: int) -> None:
    """Drop calls until the rest can be kept, a sight before a meal. Set the times and totals."""
    calls, stops, frame, figures = draft.calls, limits.stops, limits.frames[day], draft.days[day]
    origin, end = calls[day, 0], len(stops) - 1
    origin.stop, origin.place, origin.leave, origin.since = end, frame.origin, frame.start, inf
    calls[day, figures.size + 1].place = frame.destination
    calls[day, figures.size + 1].due = limits.windows[day, end, 0, 1]
    while True:
        position = _tidy(limits, ways, draft, day)
        if not position:
            position = look_ahead(limits, draft, day, signed(1), figures.size + 1)
            position = min(position, figures.size)
            if position > 1 and stops[calls[day, position].stop].kind != SIGHT:
                position -= stops[calls[day, position - 1].stop].kind == SIGHT
        if not position:
            tally(limits, draft, day)
            if figures.walk_km <= limits.day_walk_km or not figures.size:
                break
            position = _most_walked_to(stops, draft, day)
        take(stops, draft, day, position - 1, signed(1))
    look_back(limits, draft, day, figures.size, signed(0))
