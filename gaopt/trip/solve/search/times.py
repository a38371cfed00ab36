"""The clock of a draft, run forwards and backwards."""

from math import inf

from gaopt.trip.problem.problem import SIGHT
from gaopt.trip.solve.search.draft import Draft, take
from gaopt.trip.solve.search.tables import Limits, Records
from matrixbuild.common.arrays import Floats
from matrixbuild.common.kernels import compiled_copy, inlined, signed, subroutine
from matrixbuild.modes.travel import TravelTables, first_arrival, latest_departure

_first_arrival, _latest_departure = compiled_copy(first_arrival), compiled_copy(latest_departure)


@inlined
def _arrival(
    travel: TravelTables, day: int, way: int, origin: int, goal: int, time: float
) -> tuple[float, float]:
    """The arrival and the fare. Where times are fixed, this saves a call."""
    if (travel.has_taxis or travel.has_transit) and time < inf:
        arrive, fare, _, _ = _first_arrival(travel, day, way, origin, goal, time)
        return arrive, fare
    return time + travel.minutes[origin, goal], travel.fare[origin, goal]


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
) -> float:
    """What a call in the gap would add in fares and fee, or inf if there is no time for it."""
    last, then, travel = calls[day, gap], calls[day, gap + 1], limits.travel
    time, there = _arrival(travel, day, ways[0], last.place, place, last.leave)
    time = _start(limits.windows, day, stop, time) + limits.stops[stop].visit
    time, onward = _arrival(travel, day, ways[1], place, then.place, time)
    return there + limits.stops[stop].fee + onward - then.fare if time <= then.due else inf


@inlined
def look_ahead(limits: Limits, draft: Draft, day: int, first: int, last: int) -> int:
    """Time the calls from `first` to `last`, and on while their times change.

    Return the position of the first that cannot be kept, or 0.
    """
    for position in range(first, draft.days[day].size + 2):
        before, call = draft.calls[day, position - 1], draft.calls[day, position]
        ready, former = before.leave, call.leave
        arrive, call.fare = _arrival(limits.travel, day, call.way, before.place, call.place, ready)
        call.minutes = arrive - ready
        call.leave = _start(limits.windows, day, call.stop, arrive) + limits.stops[call.stop].visit
        if call.leave == inf:
            draft.calls[day, draft.days[day].size + 1].leave = inf
            return position
        if position >= last and call.leave == former:
            break
    return 0


@inlined
def look_back(limits: Limits, draft: Draft, day: int, last: int, first: int) -> None:
    """Set the times due from `last` back to `first`, and on while they change."""
    for position in range(last, 0, -1):
        call, then = draft.calls[day, position], draft.calls[day, position + 1]
        leave = _departure(limits.travel, day, then.way, call.place, then.place, then.due)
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
    """Give each break a place and each new leg a way. Return a meal too many, or 0."""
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
        if call.origin != origin:
            call.origin, call.way = origin, ways[origin, call.place]
    return 0


@subroutine
def mend(limits: Limits, ways: Records, draft: Draft, day: int) -> None:
    """Drop calls until the rest can be kept, a sight before a meal, and set all the day's times."""
    calls, stops, frame, figures = draft.calls, limits.stops, limits.frames[day], draft.days[day]
    origin, end = calls[day, 0], len(stops) - 1
    origin.stop, origin.place, origin.leave = end, frame.origin, frame.start
    calls[day, figures.size + 1].place = frame.destination
    calls[day, figures.size + 1].due = limits.windows[day, end, 0, 1]
    while True:
        position = _tidy(limits, ways, draft, day)
        if not position:
            position = look_ahead(limits, draft, day, signed(1), figures.size + 1)
            position = min(position, figures.size)
            if not position:
                break
            if position > 1 and stops[calls[day, position].stop].kind != SIGHT:
                position -= stops[calls[day, position - 1].stop].kind == SIGHT
        take(stops, draft, day, position - 1, signed(1))
    look_back(limits, draft, day, figures.size, signed(0))
