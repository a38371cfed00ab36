"""A day's chance of running to time, by simulating its delays.

Taxi rides scatter round their typical time, and those of one day partly together. Transit runs
late, which may miss a connection, and whoever comes late to a stop takes the next journey.
"""

from functools import cache
from math import inf
from typing import NamedTuple

import numpy as np

from gaopt.trip.problem.clock import Passage, follow, reach
from gaopt.trip.problem.model import Model, share
from gaopt.trip.problem.problem import END, Tour
from gaopt.trip.request.travel import (
    ANY_MODE,
    FIXED,
    FIXED_MIN,
    FIXED_ONLY,
    NO_TAXI,
    PACE,
    SCALED_MIN,
    TAXI,
    TIME_SLACK,
    TRANSIT,
    latest_departure,
)
from matrixbuild.common.arrays import Floats
from matrixbuild.modes.taxi.week import stretch
from matrixbuild.modes.transit.journeys import MEAN_DELAY_MIN

RUNS = 2000
# Whoever sets out late for a booking, or on a ride, aims to be at least this early.
SPARE_MIN = 10.0
# The way that offers a mode, and none that is dearer.
WAY_OF = {FIXED: FIXED_ONLY, TRANSIT: NO_TAXI, TAXI: ANY_MODE}


class Outlook(NamedTuple):
    """`margin` is the slack at the day's end that would bring `chance` up to the one asked for."""

    chance: float
    margin: float


def timed(model: Model, day: int, tour: Tour) -> list[Passage]:
    """Everything is as early as can be, but nobody leaves the hotel only to wait at a door."""
    passages = follow(model.problem, day, tour)
    first, *rest = passages
    if passages[-1].leave == inf:
        return passages
    passages[0] = first = first._replace(ready=first.depart)
    if not (later := _setting_out_late(model, day, tour, first)):
        return passages
    if later.mode != FIXED:
        enough = min(model.request.settings.on_time, outlook(model, day, passages).chance)
        if outlook(model, day, [later, *rest]).chance < enough:
            return passages
    return [later, *rest]


def _setting_out_late(model: Model, day: int, tour: Tour, first: Passage) -> Passage | None:
    if first.stop == END or first.start <= first.arrive:
        return None
    problem, sight = model.problem, model.stops[first.stop].sight
    spare = SPARE_MIN if sight and sight.booking and sight.booking.time is not None else 0.0
    if first.mode != FIXED and model.request.settings.on_time > 0.5:
        spare = max(SPARE_MIN, (first.arrive - first.depart) / 2)
    origin, way = problem.days[day].origin, WAY_OF[first.mode]
    ready = latest_departure(problem.travel, day, way, origin, first.place, first.start - spare)
    if ready <= first.ready:
        return None
    later = reach(problem, day, origin, float(ready), tour[0]._replace(way=way))
    if later.leave > first.leave + 1e-6 or (later.fare > first.fare and problem.budget < inf):
        return None
    arrive = min(later.arrive, first.start)
    return later._replace(ready=later.depart, arrive=arrive, start=first.start, leave=first.leave)


def outlook(model: Model, day: int, passages: list[Passage]) -> Outlook:
    """The chance of keeping every closing time and booking, and the day's end."""
    if passages[-1].leave == inf:
        return Outlook(0.0, inf)
    limits, origin = model.problem.days[day], model.problem.days[day].origin
    clock, needed = np.full(RUNS, passages[0].ready), np.zeros(RUNS)
    missed = np.zeros(RUNS, bool)
    for number, passage in enumerate(passages):
        clock = _arrivals(model, day, origin, passage, clock, number)
        deadline = model.request.frames[day].end
        if passage.stop != END:
            deadline = model.window(day, passage.stop, passage.start).deadline
        late = clock > deadline + 10 * TIME_SLACK
        missed |= late
        delays = (clock[late] - passage.arrive) / share(limits, deadline)
        needed[late] = np.maximum(needed[late], delays)
        if passage.stop != END:
            earliest = model.window(day, passage.stop, passage.start).earliest
            clock = np.maximum(clock, earliest) + (passage.leave - passage.start)
        origin = passage.place
    margin = np.quantile(needed, model.request.settings.on_time, method="higher")
    return Outlook(1 - float(missed.mean()), float(margin))


@cache
def _luck(number: int) -> tuple[Floats, Floats]:
    """For a day's leg of this number: a standard normal draw for each run, and a transit delay.

    Every plan meets the same luck, so that two plans differ in their chance for a reason.
    """
    random = np.random.default_rng(number + 1)
    late = random.exponential(MEAN_DELAY_MIN, RUNS) * (random.random(RUNS) < 0.5)
    return random.standard_normal(RUNS), late


def _arrivals(
    model: Model, day: int, origin: int, passage: Passage, ready: Floats, number: int
) -> Floats:
    travel, goal = model.problem.travel, passage.place
    on_foot: Floats = ready + travel.minutes[origin, goal]
    if passage.mode == FIXED:
        return on_foot
    if passage.mode == TAXI:
        # A taxi that takes over from the last service is not hailed before its time.
        hail = np.maximum(ready, passage.depart) if passage.depart > passage.ready else ready
        return _by_taxi(model, day, origin, goal, hail, number)
    journeys, delay = model.network.between(day, origin, goal), _luck(number)[1]
    taken = np.searchsorted(journeys.depart, ready - TIME_SLACK)
    arrive, spare, missed = (
        np.append(figure, inf)[taken]
        for figure in (journeys.arrive, journeys.spare_min, journeys.missed_min)
    )
    times = np.where(on_foot < arrive, on_foot, arrive + delay + np.where(delay > spare, missed, 0))
    if travel.has_taxis and (stranded := np.isinf(arrive)).any():
        times[stranded] = np.minimum(times, _by_taxi(model, day, origin, goal, ready, number))[
            stranded
        ]
    return times


def _by_taxi(model: Model, day: int, origin: int, goal: int, hail: Floats, number: int) -> Floats:
    taxis, rides = model.problem.travel.taxis, model.request.dataset.taxi
    fixed, scaled = taxis.rides[origin, goal, [FIXED_MIN, SCALED_MIN]]
    start = hail + taxis.pickup_min
    typical = fixed + stretch(taxis.hours[day, :, PACE], scaled, np.where(start < inf, start, 0))
    luck = rides.day_share**0.5 * _luck(-1)[0] + (1 - rides.day_share) ** 0.5 * _luck(number)[0]
    return np.asarray(start + typical * np.exp(rides.spread(typical) * luck))
