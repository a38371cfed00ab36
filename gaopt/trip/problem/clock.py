"""Following the clock through a day, and finding the best moment for a break."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from gaopt.trip.problem.problem import END, Call, Tour, TripProblem
from gaopt.trip.problem.worth import OUTLASTED_MIN, RIDE_SURCHARGE
from gaopt.trip.request.pace import REST_MIN, needs_rest
from matrixbuild.modes.mode import HAILED, STEADY, Move

# Walking this far past a limit is rounding in a sum.
KM_SLACK = 1e-9


class Passage(NamedTuple):
    """A call with its times, and the move that leads there. `leave` is inf if it cannot be kept.

    With `has_rested`, a rest comes before the move. By the call's end the day has `walked_km`, and
    the party has been on the go `since` that time.
    """

    stop: int
    move: Move
    start: float
    leave: float
    walked_km: float = 0.0
    since: float = inf
    has_rested: bool = False


def setting_out(place: int, time: float) -> Passage:
    """What stands before the first call of a day."""
    return Passage(END, Move(place, place, STEADY, time, time, time, 0.0), time, time)


def ready_for(problem: TripProblem, before: Passage, stop: int) -> float:
    """When the party can set out for the stop, after a rest if one is due."""
    if not 0 <= stop < problem.sights:
        return before.leave
    on_the_go_min, visit_min = before.leave - before.since, problem.visit.item(stop)
    is_due = needs_rest(problem.pace.rest_after_min, on_the_go_min, visit_min)
    return before.leave + REST_MIN if is_due else before.leave


def reach(problem: TripProblem, day: int, before: Passage, call: Call) -> Passage:
    (stop, place, way), origin = call, before.move.goal
    if before.leave == inf:
        return Passage(stop, Move(origin, place, STEADY, inf, inf, inf, 0.0), inf, inf)
    length, ready = _length(problem, stop), ready_for(problem, before, stop)
    rests = ready > before.leave
    since = ready if rests else before.since
    move = problem.travel.move(day, way, origin, place, ready)
    walked_km = before.walked_km + move.walk_km
    if walked_km <= problem.pace.day_walk_km + KM_SLACK:
        for window in problem.days[day].windows_of(stop):
            if move.arrive <= window.latest:
                start = max(move.arrive, float(window.earliest))
                if stop >= problem.sights:
                    since = start + length
                elif since == inf or start - move.arrive >= REST_MIN:
                    since = start
                return Passage(stop, move, start, start + length, walked_km, since, rests)
    return Passage(stop, move, inf, inf)


def follow(problem: TripProblem, day: int, tour: Tour) -> list[Passage]:
    """The day with everything as early as can be."""
    passages = [setting_out(problem.days[day].origin, float(problem.days[day].start))]
    for call in tour:
        passages.append(reach(problem, day, passages[-1], call))
    return passages[1:]


def dues(problem: TripProblem, day: int, tour: Tour) -> list[float]:
    """The latest arrival at each call that keeps the rest of the day, but for its rests."""
    times = [problem.days[day].end]
    for call, then in zip(tour[-2::-1], tour[:0:-1], strict=True):
        leave = problem.travel.latest_departure(day, then.way, call.place, then.place, times[-1])
        limit = leave - _length(problem, call.stop)
        begun = [own for own in problem.days[day].windows[call.stop] if own.earliest <= limit]
        times.append(max((min(limit, window.latest) for window in begun), default=-inf))
    return times[::-1]


def _length(problem: TripProblem, stop: int) -> float:
    return 0.0 if stop == END else problem.visit.item(stop)


def minutes_and_money(
    problem: TripProblem, day: int, passages: list[Passage]
) -> tuple[float, float]:
    """A day's travel, and its fares and fees."""
    fees = sum(problem.fee.item(day, passage.stop) for passage in passages[:-1])
    moves = [passage.move for passage in passages]
    return sum(move.arrive - move.ready for move in moves), sum(move.fare for move in moves) + fees


def outlasted(problem: TripProblem, passages: Sequence[Passage]) -> list[int]:
    """The minor sights that are reached and left by rides which together outlast the visit."""
    found, ride_there, minor = [], -inf, None
    for stop, move, *_ in passages if problem.terms else ():
        if move.origin != move.goal:
            ride = move.arrive - move.ready if move.is_ride else -inf
            if minor is not None and ride_there + ride > problem.visit.item(minor):
                found.append(minor)
            ride_there, minor = ride, None
        if stop != END and problem.terms and problem.terms.is_minor[stop]:
            minor = stop
    return found


def strain_of(problem: TripProblem, day: int, passages: Sequence[Passage]) -> float:
    """That of a day's own stops and legs, without its changes and its share of uneven days."""
    strain = sum(passage.move.arrive - passage.move.ready for passage in passages)
    strain -= sum(problem.relief.item(day, passage.stop) for passage in passages[:-1])
    if problem.terms:
        rides = (passage.move for passage in passages if passage.move.is_ride)
        strain += RIDE_SURCHARGE * sum(move.arrive - move.ready for move in rides)
    for stop in outlasted(problem, passages):
        strain += OUTLASTED_MIN + problem.score.item(day, stop)
    return strain


def with_modes_kept(problem: TripProblem, day: int, tour: Tour) -> Tour:
    """With ways that give each leg its mode even where more taxis are on offer."""
    passages = zip(tour, follow(problem, day, tour), strict=True)
    return [
        call if passage.move.kind == HAILED else call._replace(way=passage.move.kind)
        for call, passage in passages
    ]


def rehosted(problem: TripProblem, day: int, tour: Tour) -> Tour:
    """Move each break that is at neither neighbour's place to the place before it."""
    place, calls = problem.days[day].origin, []
    for call, then in zip(tour, [*tour[1:], tour[-1]], strict=True):
        ahead = call.place == then.place and not problem.is_break(then.stop)
        calls.append(Call(call.stop, place) if problem.is_break(call.stop) and not ahead else call)
        place = calls[-1].place
    return calls


def without_stop(problem: TripProblem, day: int, tour: Tour, stop: int) -> Tour:
    return rehosted(problem, day, [call for call in tour if call.stop != stop])


def with_break_moved(problem: TripProblem, day: int, tour: Tour, stop: int) -> Iterator[Tour]:
    """The day with this break at each moment in turn. Those among the sights come first."""
    rest = list(tour)
    position = [call.stop for call in tour].index(stop)
    old = rest.pop(position)
    if old.place == rest[position].place:
        rest[position] = rest[position]._replace(way=old.way)
    places = [problem.days[day].origin, *(call.place for call in rest)]
    moments = [(gap, ahead) for gap in range(len(rest)) for ahead in (False, True)]
    for gap, ahead in [*moments[2:-1], moments[1], moments[0], moments[-1]]:
        call = Call(stop, places[gap + ahead], rest[gap].way)
        yield rehosted(problem, day, [*rest[:gap], call, *rest[gap:]])


def with_best_breaks(problem: TripProblem, day: int, tour: Tour) -> Tour:
    """Take each break where the day ends soonest, at no more strain or expense."""

    def burdens(passages: list[Passage]) -> tuple[float, float]:
        return strain_of(problem, day, passages), minutes_and_money(problem, day, passages)[1]

    for stop in [call.stop for call in tour if problem.is_break(call.stop)]:
        strain, money = burdens(follow(problem, day, tour))
        best = inf
        for other in [*with_break_moved(problem, day, tour, stop), tour]:
            passages = follow(problem, day, other)
            new_strain, new_money = burdens(passages)
            end = round(passages[-1].leave, 6)
            if end < best and new_strain <= strain + 1e-6 and new_money <= money:
                best, tour = end, other
    return tour
