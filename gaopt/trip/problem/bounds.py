"""The least time and money between places, at whatever hour of the trip."""

import numpy as np

from gaopt.trip.problem.problem import ANYWHERE, TripProblem
from gaopt.trip.request.travel import (
    ANY_MODE,
    ARRIVE,
    BASE_FARE,
    DEPART,
    FARE,
    FIXED_MIN,
    FIXED_ONLY,
    SCALED_MIN,
)
from matrixbuild.common.arrays import Floats
from matrixbuild.modes.taxi.week import HOURS


def least_legs(problem: TripProblem, way: int = ANY_MODE) -> tuple[Floats, Floats]:
    """[place, place]: bounds on a direct leg's minutes, and on the fare of any mode of the way."""
    modes = legs_by_mode(problem, way)
    minutes, fares = modes[0]
    for other_minutes, other_fares in modes[1:]:
        minutes, fares = np.minimum(minutes, other_minutes), np.minimum(fares, other_fares)
    return minutes, fares


def legs_by_mode(problem: TripProblem, way: int = ANY_MODE) -> list[tuple[Floats, Floats]]:
    """The least minutes and fares of each mode that the way allows. Both are inf for no leg."""
    travel = problem.travel
    modes = [(travel.minutes, travel.fare)]
    if travel.has_transit and way < FIXED_ONLY:
        modes.append(_least_by_transit(problem))
    if travel.has_taxis and way == ANY_MODE:
        modes.append(_least_by_taxi(problem))
    return [(minutes, np.where(minutes < np.inf, fares, np.inf)) for minutes, fares in modes]


def _least_by_transit(problem: TripProblem) -> tuple[Floats, Floats]:
    offsets, journeys = problem.travel.transit
    figures = np.array([journeys[:, ARRIVE] - journeys[:, DEPART], journeys[:, FARE]])
    least = np.full((2, offsets.shape[1] - 1), np.inf)
    for row in offsets:
        served = np.flatnonzero(np.diff(row))
        of_day = np.minimum.reduceat(figures[:, : row[-1]], row[served], axis=1)
        least[:, served] = np.minimum(least[:, served], of_day)
    minutes, fares = least.reshape(2, *problem.travel.minutes.shape)
    return minutes, fares


def _least_by_taxi(problem: TripProblem) -> tuple[Floats, Floats]:
    taxis = problem.travel.taxis
    hours = [
        table[np.arange(int(day.start // 60), int(day.end // 60) + 1) % HOURS]
        for table, day in zip(taxis.hours, problem.days, strict=False)
    ]
    pace, factor, surcharge = np.concatenate(hours).min(axis=0)
    rides = taxis.rides
    minutes = rides[..., FIXED_MIN] + pace * rides[..., SCALED_MIN]
    minutes[taxis.hail_from.min(axis=0) == np.inf] = np.inf
    fares = np.maximum(rides[..., BASE_FARE], taxis.minimum) * factor + surcharge
    if taxis.coins:
        fares = np.floor(fares * taxis.coins + 0.5) / taxis.coins
    return minutes + taxis.pickup_min, fares * taxis.cars


def tolls(problem: TripProblem, of_stops: Floats) -> Floats:
    """[place]: the least that its stops take or cost, and inf where it has none."""
    least = np.full(len(problem.travel.minutes), np.inf)
    placed = problem.place != ANYWHERE
    np.minimum.at(least, problem.place[placed], of_stops[placed])
    return least


def least_from(source: int, legs: Floats, tolls: Floats) -> Floats:
    """Dijkstra's method, paying the toll of each place passed.

    A direct leg is no bound: it may be missing, and two free walks may replace a taxi.
    """
    least: Floats = legs[source].copy()
    pending = np.ones(len(tolls), dtype=bool)
    for _ in tolls:
        onward = np.where(pending, least + tolls, np.inf)
        nearest = int(onward.argmin())
        if onward[nearest] == np.inf:
            break
        pending[nearest] = False
        np.minimum(least, onward[nearest] + legs[nearest], out=least)
    return least


def cut_off(problem: TripProblem) -> dict[int, str]:
    """The stops that no chain of legs leads to or back from, each with a sentence to say so."""
    legs, visits = least_legs(problem)[0], tolls(problem, problem.visit)
    if np.isfinite(legs).all():
        return {}
    origins, goals = zip(*{(day.origin, day.destination) for day in problem.days}, strict=True)
    there = np.min([least_from(origin, legs, visits) for origin in set(origins)], 0)
    back = np.min([least_from(goal, legs.T, visits) for goal in set(goals)], 0)
    return {
        stop: "No route leads there." if there[place] == np.inf else "No route leads back from it."
        for stop, place in enumerate(problem.place.tolist())
        if place != ANYWHERE and there[place] + back[place] == np.inf
    }
