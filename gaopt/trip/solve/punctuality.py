"""When a day sets out, and its chance of running to time, by simulating the delays of its legs."""

from functools import cache
from math import inf
from typing import NamedTuple

import numpy as np

from gaopt.trip.problem.clock import Passage, follow, reach
from gaopt.trip.problem.problem import END, Call, Tour, TripProblem
from matrixbuild.modes.mode import HAILED, STEADY, TIME_SLACK, Luck
from matrixbuild.modes.travel import ANY_MODE

RUNS = 2000
# Whoever sets out late for a booking, or on a ride, aims to be at least this early.
SPARE_MIN = 10.0


class Outlook(NamedTuple):
    """`margin` is the slack at the day's end that would bring `chance` up to the one asked for."""

    chance: float
    margin: float


def is_cautious(problem: TripProblem) -> bool:
    return problem.on_time > 0.5 and problem.travel.is_timed


def timed(problem: TripProblem, day: int, tour: Tour) -> list[Passage]:
    """Everything is as early as can be, but nobody leaves the hotel only to wait at a door."""
    first, *rest = passages = follow(problem, day, tour)
    if passages[-1].leave == inf:
        return passages
    early = [_ready_just_in_time(first), *rest]
    if not (later := _setting_out_late(problem, day, early[0])):
        return early
    late = [_ready_just_in_time(later), *rest]
    if later.move.kind == STEADY:
        return late
    enough = min(problem.on_time, outlook(problem, day, early).chance)
    return late if outlook(problem, day, late).chance >= enough else early


def _ready_just_in_time(passage: Passage) -> Passage:
    return passage._replace(move=passage.move._replace(ready=passage.move.depart))


def _setting_out_late(problem: TripProblem, day: int, first: Passage) -> Passage | None:
    """The rule may pick another mode at the later hour, and a slower one must leave sooner."""
    travel, move = problem.travel, first.move
    if first.stop == END or first.start <= move.arrive:
        return None
    spare = SPARE_MIN if problem.days[day].window(first.stop, first.start).is_booked else 0.0
    if move.kind != STEADY and problem.on_time > 0.5:
        spare = max(SPARE_MIN, (move.arrive - move.depart) / 2)
    dearest, most = (move.kind, move.fare) if problem.budget < inf else (HAILED, inf)
    for kind in range(move.kind, STEADY - 1, -1):
        way = ANY_MODE if kind == HAILED else kind
        ready = travel.latest_departure(day, way, move.origin, move.goal, first.start - spare)
        if ready <= move.ready:
            return None
        way = travel.way_by_rule(day, dearest, move.origin, move.goal, ready)
        later = reach(problem, day, move.origin, ready, Call(first.stop, move.goal, way))
        if later.leave <= first.leave + 1e-6 and later.move.fare <= most:
            arrive = min(later.move.arrive, first.start)
            return first._replace(move=later.move._replace(arrive=arrive))
    return None


def outlook(problem: TripProblem, day: int, passages: list[Passage]) -> Outlook:
    """The chance of keeping every closing time and booking, and the day's end."""
    if passages[-1].leave == inf:
        return Outlook(0.0, inf)
    limits = problem.days[day]
    clock, needed = np.full(RUNS, passages[0].move.ready), np.zeros(RUNS)
    missed = np.zeros(RUNS, bool)
    for number, (stop, move, start, leave) in enumerate(passages):
        window = limits.window(stop, start)
        clock = problem.travel.simulate(day, move, clock, _luck(number))
        late = clock > window.deadline + 10 * TIME_SLACK
        missed |= late
        delays = (clock[late] - move.arrive) / limits.share_of_delay(window.deadline)
        needed[late] = np.maximum(needed[late], delays)
        clock = np.maximum(clock, window.earliest) + (leave - start)
    margin = np.quantile(needed, problem.on_time, method="higher")
    return Outlook(1 - float(missed.mean()), float(margin))


@cache
def _luck(number: int) -> Luck:
    """For a day's leg of this number, or with -1 for the day itself.

    Every plan meets the same luck, so that two plans differ in their chance for a reason.
    """
    random = np.random.default_rng(number + 1)
    overruns = random.standard_exponential(RUNS)
    overruns[random.random(RUNS) >= 0.5] = 0
    own = random.standard_normal(RUNS)
    return Luck(own if number < 0 else _luck(-1).of_leg, own, overruns)
