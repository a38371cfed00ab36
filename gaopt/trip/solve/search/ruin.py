"""Ways to disturb a draft. They may leave days that do not work; `mend` sees to those."""

from math import inf

from gaopt.chance import Stream, below, fraction, happens
from gaopt.trip.solve.search.draft import NOWHERE, Draft, put, take
from gaopt.trip.solve.search.tables import CLOSES, OPENS, RIDE_TO, Guide, Records, Rough
from matrixbuild.common.kernels import signed, subroutine

LONGEST_RUN = 6
# How often each thing happens in a step.
FORCE, FORCE_ANOTHER = 0.18, 0.1
SECOND_DAY, SWAP_TAILS, THIRD_DAY = 0.5, 0.25, 0.25
REVERSE = 0.05
DROP_ONE, DROP_ELSEWHERE = 0.55, 0.3
RESTYLE = 0.5


@subroutine
def _nearest(legs: Rough, draft: Draft, day: int, stop: int, time: float, pull: float) -> int:
    """The position in the day that is closest to a stop and, as far as `pull` says, to a time."""
    nearest, least = 0, inf
    for position in range(draft.days[day].size + 1):
        call = draft.calls[day, position]
        distance = pull * abs(call.leave - time)
        if stop < len(draft.uses):
            distance += legs[0, call.place, RIDE_TO, stop]
        if distance < least:
            nearest, least = position, distance
    return nearest


@subroutine
def _cut(stops: Records, draft: Draft, day: int, position: int, count: int, stream: Stream) -> int:
    """Remove up to `count` calls in a row at a position, and return the gap that they leave."""
    size = draft.days[day].size
    count = min(count, size)
    gap = min(max(position - below(stream, count + 1), 0), size - count)
    take(stops, draft, day, gap, count)
    return int(gap)


@subroutine
def _swap_tails(draft: Draft, day: int, gap: int, other: int, other_gap: int) -> None:
    """Each day's first call serves as the spare, as `mend` sets it anew."""
    calls, days = draft.calls, draft.days
    tail, other_tail = days[day].size - gap, days[other].size - other_gap
    for step in range(1, max(tail, other_tail) + 2):
        calls[day, 0] = calls[day, gap + min(step, tail + 1)]
        if step <= other_tail + 1:
            calls[day, gap + step] = calls[other, other_gap + step]
        if step <= tail + 1:
            calls[other, other_gap + step] = calls[day, 0]
    days[day].size, days[other].size = gap + other_tail, other_gap + tail


@subroutine
def _reverse(calls: Records, day: int, gap: int, other_gap: int) -> None:
    first, last = min(gap, other_gap) + 1, max(gap, other_gap)
    while first < last:
        one, other = calls[day, first], calls[day, last]
        one.stop, one.place, other.stop, other.place = other.stop, other.place, one.stop, one.place
        one.origin = other.origin = NOWHERE
        first, last = first + 1, last - 1


@subroutine
def _run_length(stream: Stream) -> int:
    return below(stream, signed(LONGEST_RUN + 1))


@subroutine
def ruin(stops: Records, sights: int, guide: Guide, draft: Draft, stream: Stream) -> None:
    """Cut round one stop and time, in up to three days."""
    days, legs = len(draft.days), guide.legs
    day = below(stream, days)
    position = below(stream, draft.days[day].size + 1)
    stop, time = signed(draft.calls[day, position].stop), draft.calls[day, position].leave
    pull = fraction(stream)

    newcomer = below(stream, sights)
    opens, closes = guide.hours[day, OPENS, newcomer], guide.hours[day, CLOSES, newcomer]
    forced = happens(stream, FORCE) and sights > 0 and opens < inf
    forced = forced and draft.uses[stops[newcomer].venue] == 0
    if forced:
        stop, time = newcomer, opens + (closes - opens) * fraction(stream)
        position = _nearest(legs, draft, day, stop, time, 1.0)
    gap = _cut(stops, draft, day, position, _run_length(stream), stream)
    while forced:
        put(stops, draft, day, gap, newcomer)
        newcomer = below(stream, sights)
        forced = happens(stream, FORCE_ANOTHER) and draft.uses[stops[newcomer].venue] == 0

    if days > 1 and happens(stream, SECOND_DAY):
        other = (day + 1 + below(stream, days - 1)) % days
        swapping = happens(stream, SWAP_TAILS)
        position = _nearest(legs, draft, other, stop, time, 1.0 if swapping else pull)
        other_gap = _cut(stops, draft, other, position, _run_length(stream), stream)
        if swapping:
            _swap_tails(draft, day, gap, other, other_gap)
        third = below(stream, days)
        if not draft.days[third].changed and happens(stream, THIRD_DAY):
            position = _nearest(legs, draft, third, stop, time, pull)
            _cut(stops, draft, third, position, _run_length(stream), stream)

    if happens(stream, REVERSE):
        _reverse(draft.calls, day, gap, below(stream, draft.days[day].size + 1))

    while happens(stream, DROP_ONE):
        if happens(stream, DROP_ELSEWHERE):
            day = below(stream, days)
        _cut(stops, draft, day, below(stream, draft.days[day].size + 1), signed(1), stream)

    while len(guide.ways) > 1 and happens(stream, RESTYLE):
        day = below(stream, days)
        draft.calls[day, 1 + below(stream, draft.days[day].size + 1)].origin = NOWHERE
        draft.days[day].changed = True
