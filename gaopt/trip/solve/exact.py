"""The best plan through a few stops, by dynamic programming over the sets of them.

Each day's best tours are found for every set, and the days are then put together.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from gaopt.trip.problem.clock import reach
from gaopt.trip.problem.problem import (
    ABSENT,
    ANYWHERE,
    BREAK_REPEATS,
    END,
    MOVED_MIN,
    REORDERED_MIN,
    SCORE_SLACK,
    Call,
    Tours,
    TripProblem,
)

# Up to here the exact method is quicker than loading the compiled search.
MAX_EXACT_SIGHTS = 8
MAX_EXACT_DAYS = 4
# Scores count in whole parts of the highest, so that the order of a sum cannot decide.
SCORE_PARTS = 2**50


class Label(NamedTuple):
    """One way through a part of a day."""

    leave: float
    strain: float
    spent: float
    calls: tuple[Call, ...]


class Position(NamedTuple):
    """All that matters, but for time and money, to the rest of a day."""

    stops: int  # a bit for each stop made
    place: int
    last_sight: int
    waiting: bool  # a break was taken on arrival, so the next stop is at the same place


class Partial(NamedTuple):
    """Some whole days. The less `merit`, the better: repeats, the score negated, and strain."""

    merit: tuple[int, int, float]
    spent: float
    tours: tuple[tuple[Call, ...], ...]


def is_small(problem: TripProblem) -> bool:
    """Each stop doubles the work, and each day repeats it. So do hours and ways that matter."""
    size = len(problem) + 2 * _is_timed(problem) + len(problem.ways) - 1
    spare = MAX_EXACT_SIGHTS - size
    return spare >= 0 and len(problem.days) <= MAX_EXACT_DAYS << spare


def _is_timed(problem: TripProblem) -> bool:
    return problem.travel.has_taxis or problem.travel.has_transit


def best_tours(problem: TripProblem) -> Tours | None:
    """The best plan, or None if none holds the meals and the must-sees."""
    plans = {0: [Partial((0, 0, 0.0), 0.0, ())]}
    for day in range(len(problem.days)):
        plans = _with_day(problem, day, plans)
    required = sum(1 << venue for venue in problem.required)
    found = [
        (repeats, loss, strain - problem.crowding[1] * _visit_min(problem, seen) ** 2, spent, tours)
        for seen, partials in plans.items()
        if seen & required == required
        for (repeats, loss, strain), spent, tours in partials
    ]
    if not found:
        return None
    repeats, loss = min(one[:2] for one in found)
    tied = (one for one in found if one[0] == repeats and one[1] <= loss * (1 - SCORE_SLACK))
    best = min(tied, key=lambda one: (round(one[2], 7), one[3]))
    return [list(tour) for tour in best[4]]


def _members(stops: int) -> list[int]:
    return [stop for stop in range(stops.bit_length()) if stops >> stop & 1]


def _visit_min(problem: TripProblem, stops: int) -> float:
    return float(sum(problem.visit[stop] for stop in _members(stops) if stop < problem.sights))


def _with_day(
    problem: TripProblem, day: int, plans: dict[int, list[Partial]]
) -> dict[int, list[Partial]]:
    """Plans are held by the bit set of the sights and restaurants that they have been to."""
    longer: dict[int, list[Partial]] = defaultdict(list)
    sights, unit = (1 << problem.sights) - 1, SCORE_PARTS / (problem.score.max(initial=0) or 1)
    for stops, labels in _day_tours(problem, day).items():
        members = _members(stops)
        venues = [problem.venues[stop] for stop in members if not problem.is_break(stop)]
        bits = sum(1 << venue for venue in set(venues))
        repeats = BREAK_REPEATS * (len(members) - len(venues)) + len(venues) - bits.bit_count()
        score = sum(round(problem.score.item(day, stop) * unit) for stop in members)
        load = problem.crowding[0].item(day) * _visit_min(problem, stops) ** 2
        load += 0 if stops & sights else problem.idleness
        for seen, partials in plans.items():
            if seen & stops & sights:
                continue
            again = repeats + (seen & bits).bit_count()
            for (before, loss, strain), spent, tours in partials:
                for label in labels:
                    merit = before + again, loss - score, round(strain + load + label.strain, 9)
                    if (total := spent + label.spent) <= problem.budget:
                        new = Partial(merit, total, (*tours, label.calls))
                        _keep_plan(longer[seen | bits], new, problem.budget < inf)
    return longer


def _keep_plan(plans: list[Partial], new: Partial, thrifty: bool) -> None:
    def beats(one: Partial, other: Partial) -> bool:
        return one[:2] <= other[:2] and (one.spent <= other.spent or not thrifty)

    if not any(beats(old, new) for old in plans):
        plans[:] = [*(old for old in plans if not beats(new, old)), new]


def _day_tours(problem: TripProblem, day: int) -> dict[int, list[Label]]:
    """The whole days that no other beats, by the bit set of their stops."""
    limits, timed = problem.days[day], _is_timed(problem)
    finished: dict[int, list[Label]] = defaultdict(list)
    layer = {Position(0, limits.origin, END, False): [Label(float(limits.start), 0.0, 0.0, ())]}
    while layer:
        onward: dict[Position, list[Label]] = defaultdict(list)
        for position, labels in layer.items():
            for call, then, change in _moves(problem, day, position):
                fee = 0.0 if call.stop == END else problem.fee.item(call.stop)
                for leave, strain, spent, calls in labels:
                    passage = reach(problem, day, position.place, leave, call)
                    spent += passage.fare + fee
                    if passage.leave > limits.end or spent > problem.budget:
                        continue
                    strain += passage.arrive - leave + change
                    if call.stop == END:
                        kept, new = finished[then.stops], Label(0.0, strain, spent, (*calls, call))
                    else:
                        kept, new = (
                            onward[then],
                            Label(passage.leave, strain, spent, (*calls, call)),
                        )
                    _keep_label(kept, new, problem.budget < inf, timed)
        layer = onward
    return finished


def _moves(problem: TripProblem, day: int, at: Position) -> Iterator[tuple[Call, Position, float]]:
    """Each call that may come next, where it leads, and its strain as a change of plan."""
    limits = problem.days[day]
    eaten = {problem.kind.item(stop) for stop in _members(at.stops) if stop >= problem.sights}
    stops = [
        stop
        for stop, windows in enumerate(limits.windows)
        if windows and not at.stops >> stop & 1 and problem.kind.item(stop) not in eaten
    ]
    hosts = {at.place, limits.destination, *problem.place[stops].tolist()} - {ANYWHERE}
    for stop in [*stops, END] if eaten == problem.meals[day] else stops:
        own = limits.destination if stop == END else problem.place.item(stop)
        if at.waiting and own != at.place:
            continue
        made = at.stops if stop == END else at.stops | 1 << stop
        sight = stop if problem.earlier and 0 <= stop < problem.sights else at.last_sight
        change = _change(problem, day, stop, at.last_sight)
        for place in hosts if own == ANYWHERE else [own]:
            then = Position(made, place, sight, own == ANYWHERE and place != at.place)
            for way in problem.ways:
                yield Call(stop, place, way), then, change


def _change(problem: TripProblem, day: int, stop: int, last_sight: int) -> float:
    if not problem.earlier or stop == END:
        return 0.0
    precursor = problem.precursors.item(day, stop)
    if precursor == ABSENT:
        return MOVED_MIN
    return REORDERED_MIN if stop < problem.sights and precursor != last_sight else 0.0


def _keep_label(labels: list[Label], new: Label, thrifty: bool, timed: bool) -> None:
    """Where legs depend on the hour, an earlier one may be slower or dearer."""

    def beats(one: Label, other: Label) -> bool:
        return (
            (one.leave == other.leave if timed else one.leave <= other.leave)
            and one.strain <= other.strain
            and (one.spent <= other.spent or (not thrifty and one.strain < other.strain))
        )

    if not any(beats(old, new) for old in labels):
        labels[:] = [*(old for old in labels if not beats(new, old)), new]
