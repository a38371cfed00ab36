"""Following the clock through a day, and finding the best moment for a break."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from gaopt.trip.problem.problem import END, Call, Tour, TripProblem
from matrixbuild.modes.mode import HAILED, STEADY, Move


class Passage(NamedTuple):
    """A call with its times, and the move that leads there. `leave` is inf if it cannot be kept."""

    stop: int
    move: Move
    start: float
    leave: float


def reach(problem: TripProblem, day: int, origin: int, ready: float, call: Call) -> Passage:
    stop, place, way = call
    if ready == inf:
        return Passage(stop, Move(origin, place, STEADY, inf, inf, inf, 0.0), inf, inf)
    move = problem.travel.move(day, way, origin, place, ready)
    for window in problem.days[day].windows_of(stop):
        if move.arrive <= window.latest:
            start = max(move.arrive, float(window.earliest))
            return Passage(stop, move, start, start + _length(problem, stop))
    return Passage(stop, move, inf, inf)


def follow(problem: TripProblem, day: int, tour: Tour) -> list[Passage]:
    """The day with everything as early as can be."""
    place, time = problem.days[day].origin, float(problem.days[day].start)
    passages = []
    for call in tour:
        passages.append(reach(problem, day, place, time, call))
        place, time = call.place, passages[-1].leave
    return passages


def dues(problem: TripProblem, day: int, tour: Tour) -> list[float]:
    """The latest arrival at each call that keeps the rest of the day."""
    times = [problem.days[day].end]
    for call, then in zip(tour[-2::-1], tour[:0:-1], strict=True):
        leave = problem.travel.latest_departure(day, then.way, call.place, then.place, times[-1])
        limit = leave - _length(problem, call.stop)
        begun = [own for own in problem.days[day].windows[call.stop] if own.earliest <= limit]
        times.append(max((min(limit, window.latest) for window in begun), default=-inf))
    return times[::-1]


def _length(problem: TripProblem, stop: int) -> float:
    return 0.0 if stop == END else problem.visit.item(stop)


def minutes_and_money(problem: TripProblem, passages: list[Passage]) -> tuple[float, float]:
    """A day's travel, and its fares and fees."""
    fees = sum(problem.fee.item(passage.stop) for passage in passages[:-1])
    moves = [passage.move for passage in passages]
    return sum(move.arrive - move.ready for move in moves), sum(move.fare for move in moves) + fees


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
    """Take each break where the day ends soonest, at no more travel or expense."""
    for stop in [call.stop for call in tour if problem.is_break(call.stop)]:
        minutes, money = minutes_and_money(problem, follow(problem, day, tour))
        best = inf
        for other in [*with_break_moved(problem, day, tour, stop), tour]:
            passages = follow(problem, day, other)
            new_minutes, new_money = minutes_and_money(problem, passages)
            end = round(passages[-1].leave, 6)
            if end < best and new_minutes <= minutes + 1e-6 and new_money <= money:
                best, tour = end, other
    return tour
