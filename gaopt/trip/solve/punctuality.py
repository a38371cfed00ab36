"""When a day sets out, and its chance of running to time, by simulating delays and overruns."""

from functools import cache
from math import inf
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from gaopt.trip.problem.clock import Passage, follow, outlasted, reach, setting_out
from gaopt.trip.problem.problem import END, Call, Tour, TripProblem
from gaopt.trip.request.pace import REST_MIN
from matrixbuild.common.arrays import Floats
from matrixbuild.modes.mode import HAILED, SCHEDULED, STEADY, TIME_SLACK, Luck
from matrixbuild.modes.travel import ANY_MODE, Travel

RUNS = 2000
# Whoever sets out late for a booking, or on a ride, aims to be at least this early.
SPARE_MIN = 10.0
# No data says how far visits and walks stray from their plan. These are the deviations of their
# logarithms, for which ASSUMED_OVERRUNS has the words.
VISIT_SPREAD, WALK_SPREAD = 0.174, 0.109
ASSUMED_OVERRUNS = (
    "For the chance of running to time, one visit or meal in ten is assumed to overrun by a "
    "quarter, unless there is a departure to catch, and one walk in ten by 15%."
)


class Outlook(NamedTuple):
    """`margin` is the slack at the day's end that would bring `chance` up to the one asked for."""

    chance: float
    margin: float


# Most days of a plan stay as they are while the others are worked on.
_outlooks: WeakKeyDictionary[Travel, dict[object, Outlook]] = WeakKeyDictionary()


def timed(problem: TripProblem, day: int, tour: Tour) -> list[Passage]:
    """Everything is as early as can be, but nobody leaves the hotel only to wait at a door."""
    first, *rest = passages = follow(problem, day, tour)
    if passages[-1].leave == inf:
        return passages
    early = [_ready_just_in_time(first), *rest]
    if not (later := _setting_out_late(problem, day, early[0])):
        return early
    late = [_ready_just_in_time(later), *rest]
    walked_km = sum(passage.move.walk_km for passage in late)
    if walked_km > problem.pace.day_walk_km or outlasted(problem, late) != outlasted(
        problem, early
    ):
        return early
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
        later = reach(
            problem, day, setting_out(move.origin, ready), Call(first.stop, move.goal, way)
        )
        if later.leave <= first.leave + 1e-6 and later.move.fare <= most:
            arrive = min(later.move.arrive, first.start)
            return first._replace(move=later.move._replace(arrive=arrive))
    return None


def outlook(problem: TripProblem, day: int, passages: list[Passage]) -> Outlook:
    """The chance of keeping every closing time and booking, and the day's end."""
    if passages[-1].leave == inf:
        return Outlook(0.0, inf)
    limits, known = problem.days[day], _outlooks.setdefault(problem.travel, {})
    windows = tuple(limits.window(passage.stop, passage.start) for passage in passages)
    case = day, limits.start, limits.end, problem.on_time, problem.overruns, windows, *passages
    if case not in known:
        known[case] = _simulated(problem, day, passages)
    return known[case]


def _simulated(problem: TripProblem, day: int, passages: list[Passage]) -> Outlook:
    limits = problem.days[day]
    clock, needed = np.full(RUNS, passages[0].move.ready), np.zeros(RUNS)
    missed = np.zeros(RUNS, bool)
    for number, passage in enumerate(passages):
        stop, move, start, leave = passage[:4]
        window, ready = (
            limits.window(stop, start),
            clock + REST_MIN if passage.has_rested else clock,
        )
        clock = problem.travel.simulate(day, move, ready, _luck(number))
        if problem.overruns and move.kind == STEADY:
            clock = ready + (clock - ready) * np.exp(WALK_SPREAD * _luck(number).of_leg)
        late = clock > window.deadline + 10 * TIME_SLACK
        missed |= late
        delays = (clock[late] - move.arrive) / limits.share_of_delay(window.deadline)
        needed[late] = np.maximum(needed[late], delays)
        begun = np.maximum(clock, window.earliest)
        clock = begun + (leave - start)
        if problem.overruns and stop != END:
            clock = _with_overruns(begun, clock, number, passages[number + 1])
    margin = np.quantile(needed, problem.on_time, method="higher")
    return Outlook(1 - float(missed.mean()), float(margin))


def _with_overruns(begun: Floats, ended: Floats, number: int, then: Passage) -> Floats:
    """The end of a stay in each run. Nobody lingers so long as to miss the planned departure."""
    overrun = begun + (ended - begun) * _stay_factors(number)
    if then.move.kind != SCHEDULED:
        return overrun
    in_time = then.move.depart - REST_MIN if then.has_rested else then.move.depart
    return np.where(ended <= in_time + TIME_SLACK, np.minimum(overrun, in_time), overrun)


@cache
def _stay_factors(number: int) -> Floats:
    return np.random.default_rng([number, 1]).lognormal(0, VISIT_SPREAD, RUNS)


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
