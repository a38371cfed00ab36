"""Following the clock through a day, and finding the best moment for a break."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from gaopt.trip.problem.problem import END, Call, Tour, Tours, TripProblem, visited
from gaopt.trip.request.travel import FIXED, latest_departure, leg


class Passage(NamedTuple):
    """A call with its times. One is `ready` to leave the place before, and sets out at `depart`.

    `leave` is inf if the call cannot be kept.
    """

    stop: int
    place: int
    mode: int
    ready: float
    depart: float
    arrive: float
    start: float
    leave: float
    fare: float


def reach(problem: TripProblem, day: int, origin: int, ready: float, call: Call) -> Passage:
    stop, place, way = call
    if ready == inf:
        return Passage(stop, place, FIXED, inf, inf, inf, inf, inf, 0.0)
    arrive, fare, mode, depart = leg(problem.travel, day, way, origin, place, ready)
    arrive, start = float(arrive), inf
    windows, length = _terms(problem, day, stop)
    for earliest, latest in windows:
        if arrive <= latest:
            start = max(arrive, float(earliest))
            break
    leave = start + length
    return Passage(stop, place, mode, ready, float(depart), arrive, start, leave, float(fare))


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
        windows, length = _terms(problem, day, call.stop)
        leave = latest_departure(problem.travel, day, then.way, call.place, then.place, times[-1])
        limit = leave - length
        times.append(max((min(limit, b) for a, b in windows if a <= limit), default=-inf))
    return times[::-1]


def _terms(
    problem: TripProblem, day: int, stop: int
) -> tuple[tuple[tuple[float, float], ...], float]:
    """The stop's windows and length."""
    if stop == END:
        return ((-inf, problem.days[day].end),), 0.0
    return problem.days[day].windows[stop], problem.visit.item(stop)


def minutes_and_money(problem: TripProblem, passages: list[Passage]) -> tuple[float, float]:
    """A day's travel, and its fares and fees."""
    fees = sum(problem.fee.item(one.stop) for one in passages[:-1])
    fares = sum(one.fare for one in passages)
    return sum(one.arrive - one.ready for one in passages), fares + fees


def spending(problem: TripProblem, tours: Tours) -> float:
    days = (follow(problem, day, tour) for day, tour in enumerate(tours))
    return sum(minutes_and_money(problem, passages)[1] for passages in days)


def is_complete(problem: TripProblem, tours: Tours) -> bool:
    """Whether the plan has every must-see. A plan without its meals is never given out."""
    return problem.required <= {problem.venues[stop] for stop in visited(tours)}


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
