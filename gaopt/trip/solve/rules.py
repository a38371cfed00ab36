"""What a day must keep to beyond its hours, its meals and the budget.

The search knows none of these rules. The exact method passes over a day that breaks one, and after
a search such a day gets a margin and is searched again. A new rule is a function in RULES.
"""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from gaopt.trip.problem.clock import follow, minutes_and_money
from gaopt.trip.problem.problem import Tour, TripProblem
from gaopt.trip.solve.punctuality import outlook, timed
from matrixbuild.modes.mode import HAILED, Move


class Breach(NamedTuple):
    """`size` compares two breaches of one rule, and `sentence` says why a sight is left out.

    To mend it, the day's margin should be `margin` at least.
    """

    size: float
    sentence: str
    margin: float = 0.0


def _runs_late(problem: TripProblem, day: int, tour: Tour) -> Breach | None:
    if not problem.is_cautious:
        return None
    chance, margin = outlook(problem, day, timed(problem, day, tour))
    if chance >= problem.on_time:
        return None
    sentence = f"With it, a day's chance of running to time would be under {problem.on_time:.0%}."
    return Breach(problem.on_time - chance, sentence, margin)


def _rides_needlessly(problem: TripProblem, day: int, tour: Tour) -> Breach | None:
    moves = [passage.move for passage in follow(problem, day, tour)]
    count = sum(not _is_made_by(problem, day, move.kind, move) for move in moves)
    if not count:
        return None
    sentence = "It fits only with a ride that saves less time than is asked of one."
    return Breach(count, sentence)


RULES: list[Callable[[TripProblem, int, Tour], Breach | None]] = [_rides_needlessly, _runs_late]


def breaches(problem: TripProblem, day: int, tour: Tour) -> list[Breach]:
    return [breach for rule in RULES if (breach := rule(problem, day, tour))]


def keeps_rules(problem: TripProblem, day: int, tour: Tour, than: Tour | None = None) -> bool:
    """Whether the day breaks no rule, or none by more than the tour `than` does."""
    for rule in RULES:
        if breach := rule(problem, day, tour):
            before = rule(problem, day, than) if than else None
            if not before or breach.size > before.size:
                return False
    return True


def with_modes_by_rule(problem: TripProblem, day: int, tour: Tour, spare: float = 0.0) -> Tour:
    """Give each leg the mode that the rule picks at its real hour, if the day still works then.

    Under a budget the day may cost `spare` more. A leg for which that is too little gets the
    rule's choice among the cheaper kinds.
    """
    passages = follow(problem, day, tour)
    if not problem.travel.is_timed or passages[-1].leave == inf:
        return tour
    most = minutes_and_money(problem, day, passages)[1] + spare if problem.budget < inf else inf
    for position, call in enumerate(tour):
        move = passages[position].move
        for dearest in problem.ways:
            if _is_made_by(problem, day, dearest, move):
                break
            way = problem.travel.way_by_rule(day, dearest, move.origin, move.goal, move.ready)
            other = [*tour[:position], call._replace(way=way), *tour[position + 1 :]]
            then = follow(problem, day, other)
            if then[-1].leave < inf and minutes_and_money(problem, day, then)[1] <= most:
                tour, passages = other, then
                break
    return tour


def needless_offers(problem: TripProblem, day: int, tour: Tour) -> set[tuple[int, int, int]]:
    """The day, origin and goal of each leg for which the search is offered a taxi in vain."""
    moves = (passage.move for passage in follow(problem, day, tour))
    offers = (
        problem.travel.move(day, HAILED, move.origin, move.goal, move.ready) for move in moves
    )
    return {
        (day, offer.origin, offer.goal)
        for offer in offers
        if offer.kind == HAILED and not _is_made_by(problem, day, HAILED, offer)
    }


def _is_made_by(problem: TripProblem, day: int, dearest: int, move: Move) -> bool:
    """Whether the move is the rule's choice among the kinds up to `dearest`."""
    way = problem.travel.way_by_rule(day, dearest, move.origin, move.goal, move.ready)
    is_put_off = move.kind == HAILED and move.depart > move.ready
    return min(way, HAILED) == move.kind and not is_put_off
