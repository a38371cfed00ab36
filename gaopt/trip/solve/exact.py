"""The best plan through a few stops, by dynamic programming over the sets of them.

Each day's best tours are found for every set, and the days are then put together. Each
leg takes the mode that the rule picks at its real hour.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product
from math import inf
from typing import NamedTuple

from gaopt.trip.problem.clock import Passage, reach, ready_for, setting_out, strain_of
from gaopt.trip.problem.problem import (
    ABSENT,
    ANYWHERE,
    END,
    SCORE_SLACK,
    Call,
    Tour,
    Tours,
    TripProblem,
)

# Up to here this method is quicker than loading the compiled search.
MAX_EXACT_STOPS = 8
MAX_EXACT_DAYS = 4
# Scores count in whole parts of the highest, so that the order of a sum cannot decide.
SCORE_PARTS = 2**50


class Label(NamedTuple):
    """One way through a part of a day."""

    strain: float
    spent: float
    changes_min: float
    calls: tuple[Call, ...]
    passages: tuple[Passage, ...]  # from the setting out


class Position(NamedTuple):
    """All that matters, but for time and money, to the rest of a day."""

    stops: int  # a bit for each stop made
    place: int
    last_sight: int
    waiting: bool  # a break was taken on arrival, so the next stop is at the same place


class Partial(NamedTuple):
    """Some whole days. The less `merit`, the better: the score negated, repeats, and strain.

    Where strain has a price, the score and the repeats are counted within it.
    """

    merit: tuple[int, int, float]
    spent: float
    tours: tuple[tuple[Call, ...], ...]


def is_small(problem: TripProblem) -> bool:
    """Each stop doubles the work, and each day repeats it. So do hours and ways that matter."""
    size = len(problem) + len(problem.ways) - 1
    if problem.travel.is_timed or _has_no_best_start(problem):
        size += 2
    spare = MAX_EXACT_STOPS - size
    return spare >= 0 and len(problem.days) <= MAX_EXACT_DAYS << spare


def _has_no_best_start(problem: TripProblem) -> bool:
    """Whether the start of a day that is quicker and shorter may yet lead to a worse whole."""
    return bool(problem.terms) or problem.overruns or problem.pace.rest_after_min < inf


def best_tours(
    problem: TripProblem, is_allowed: Callable[[int, Tour], bool] | None = None
) -> Tours | None:
    """The best plan of allowed days, or None if none holds the meals and the must-sees.

    Asking is slow, so it is done only for the sets of stops that would otherwise be chosen.
    """
    keeps_all = _has_no_best_start(problem) or (is_allowed is not None and problem.travel.is_timed)
    days = [_day_tours(problem, day, keeps_all) for day in range(len(problem.days))]
    fronts = [{stops: _front(problem, labels) for stops, labels in day.items()} for day in days]
    while (tours := _put_together(problem, fronts)) and is_allowed:
        refused = [day for day, tour in enumerate(tours) if not is_allowed(day, tour)]
        if not refused:
            break
        for day in refused:
            stops = sum(1 << call.stop for call in tours[day][:-1])
            fronts[day][stops] = _front(problem, days[day][stops], partial(is_allowed, day))
    return tours


def _front(
    problem: TripProblem, labels: list[Label], is_allowed: Callable[[Tour], bool] = bool
) -> list[Label]:
    """The allowed day with the least strain, and under a budget each that is cheaper still."""
    front: list[Label] = []
    for label in sorted(labels, key=lambda label: (label.strain, label.spent)):
        is_needed = not front or (problem.budget < inf and label.spent < front[-1].spent)
        if is_needed and is_allowed(list(label.calls)):
            front.append(label)
    return front


def _put_together(problem: TripProblem, days: list[dict[int, list[Label]]]) -> Tours | None:
    plans = {0: [Partial((0, 0, 0.0), 0.0, ())]}
    for day, choices in enumerate(days):
        plans = _with_day(problem, day, choices, plans)
    required = sum(1 << venue for venue in problem.required)
    whole = [(seen, plan) for seen in plans if seen & required == required for plan in plans[seen]]
    if not whole:
        return None
    least_loss = min(plan.merit[0] for _, plan in whole)

    def rank(seen: int, plan: Partial) -> tuple[bool, int, float, float]:
        loss, repeats, strain = plan.merit
        strain -= problem.crowding[1] * _visit_min(problem, seen) ** 2
        return (
            loss > least_loss + abs(least_loss) * SCORE_SLACK,
            repeats,
            round(strain, 7),
            plan.spent,
        )

    _, best = min(whole, key=lambda pair: rank(*pair))
    return [list(tour) for tour in best.tours]


def _members(stops: int) -> list[int]:
    return [stop for stop in range(stops.bit_length()) if stops >> stop & 1]


def _visit_min(problem: TripProblem, stops: int) -> float:
    return float(sum(problem.visit[stop] for stop in _members(stops) if stop < problem.sights))


def _with_day(
    problem: TripProblem, day: int, choices: dict[int, list[Label]], plans: dict[int, list[Partial]]
) -> dict[int, list[Partial]]:
    """Plans are held by the bit set of the sights and restaurants that they have been to."""
    longer: dict[int, list[Partial]] = defaultdict(list)
    sights, unit = (1 << problem.sights) - 1, SCORE_PARTS / (problem.score.max(initial=0) or 1)
    for stops, labels in choices.items():
        members = _members(stops)
        venues = {problem.venues[stop] for stop in members if not problem.is_break(stop)}
        bits, repeats = sum(1 << venue for venue in venues), problem.repeats(members)
        load = problem.crowding[0].item(day) * _visit_min(problem, stops) ** 2
        load += 0 if stops & sights else problem.idleness
        score = sum(round(problem.score.item(day, stop) * unit) for stop in members)
        worth = problem.score_of(day, members)
        for seen, partials in plans.items():
            if seen & bits & sights:
                continue
            again = repeats + (seen & bits).bit_count()
            price = problem.repeat_price * again
            more: tuple[int, int, float]
            if problem.terms:
                ours, theirs = _members(bits & sights), _members(seen & sights)
                price += problem.loss_by_parting(ours, theirs)
                price += problem.loss_by_parting(theirs, ours)
                more = 0, 0, load + price - worth
            else:
                more = round(price * unit) - score, again, load
            for (loss, before, strain), spent, tours in partials:
                for label in labels:
                    strained = round(strain + more[2] + label.strain, 9)
                    merit = loss + more[0], before + more[1], strained
                    if (total := spent + label.spent) <= problem.budget:
                        new = Partial(merit, total, (*tours, label.calls))
                        _keep_plan(longer[seen | bits], new, problem.budget < inf)
    return longer


def _keep_plan(plans: list[Partial], new: Partial, thrifty: bool) -> None:
    def beats(plan: Partial, other: Partial) -> bool:
        return plan[:2] <= other[:2] and (plan.spent <= other.spent or not thrifty)

    if not any(beats(old, new) for old in plans):
        plans[:] = [*(old for old in plans if not beats(new, old)), new]


def _day_tours(problem: TripProblem, day: int, keeps_all: bool) -> dict[int, list[Label]]:
    """Whole days, by the bit set of their stops. Unless it `keeps_all`, beaten ones may be gone."""
    limits = problem.days[day]
    way_by_rule = cache(partial(problem.travel.way_by_rule, day))
    finished: dict[int, list[Label]] = defaultdict(list)
    first = Label(0.0, 0.0, 0.0, (), (setting_out(limits.origin, float(limits.start)),))
    layer = {Position(0, limits.origin, END, False): [first]}
    while layer:
        onward: dict[Position, list[Label]] = defaultdict(list)
        for at, labels in layer.items():
            for (stop, then, change), label in product(_moves(problem, day, at), labels):
                ready = ready_for(problem, label.passages[-1], stop)
                ways = (way_by_rule(top, at.place, then.place, ready) for top in problem.ways)
                for way in dict.fromkeys(ways):
                    new = _longer(problem, day, label, Call(stop, then.place, way), change)
                    if new.passages[-1].leave > limits.end or new.spent > problem.budget:
                        continue
                    if stop == END:
                        finished[then.stops].append(new)
                    elif keeps_all:
                        onward[then].append(new)
                    else:
                        _keep_label(problem, onward[then], new)
        layer = onward
    return finished


def _longer(problem: TripProblem, day: int, label: Label, call: Call, change: float) -> Label:
    passage = reach(problem, day, label.passages[-1], call)
    move, passages = passage.move, (*label.passages, passage)
    strain, price = label.strain + (move.arrive - move.ready + change), move.fare
    if call.stop != END:
        strain -= problem.relief.item(day, call.stop)
        price += problem.fee.item(day, call.stop)
    elif problem.terms and passage.leave < inf:
        strain = strain_of(problem, day, passages[1:]) + label.changes_min
    calls = (*label.calls, call)
    return Label(strain, label.spent + price, label.changes_min + change, calls, passages)


def _moves(problem: TripProblem, day: int, at: Position) -> Iterator[tuple[int, Position, float]]:
    """Each stop that may come next, where it leads, and its strain as a change of plan."""
    limits = problem.days[day]
    eaten = {problem.kind.item(stop) for stop in _members(at.stops) if stop >= problem.sights}
    seen = {problem.venues[stop] for stop in _members(at.stops) if stop < problem.sights}
    stops = [
        stop
        for stop, windows in enumerate(limits.windows)
        if windows and problem.venues[stop] not in seen and problem.kind.item(stop) not in eaten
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
            yield stop, Position(made, place, sight, own == ANYWHERE and place != at.place), change


def _change(problem: TripProblem, day: int, stop: int, last_sight: int) -> float:
    if not problem.earlier or stop == END:
        return 0.0
    precursor = problem.precursors.item(day, stop)
    if precursor == ABSENT:
        return problem.moved_min
    return problem.reordered_min if stop < problem.sights and precursor != last_sight else 0.0


def _keep_label(problem: TripProblem, labels: list[Label], new: Label) -> None:
    """Where legs depend on the hour, an earlier one may be slower or dearer."""
    is_thrifty, is_timed = problem.budget < inf, problem.travel.is_timed

    def beats(label: Label, other: Label) -> bool:
        ours, theirs = label.passages[-1], other.passages[-1]
        return (
            (ours.leave == theirs.leave if is_timed else ours.leave <= theirs.leave)
            and label.strain <= other.strain
            and (label.spent <= other.spent or (not is_thrifty and label.strain < other.strain))
            and (ours.walked_km <= theirs.walked_km or problem.pace.day_walk_km == inf)
        )

    if not any(beats(old, new) for old in labels):
        labels[:] = [*(old for old in labels if not beats(new, old)), new]
