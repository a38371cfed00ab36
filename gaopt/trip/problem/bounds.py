"""The least time and money between places, at whatever hour of the trip."""

import numpy as np

from gaopt.trip.problem.problem import ANYWHERE, TripProblem
from matrixbuild.common.arrays import Floats
from matrixbuild.modes.travel import ANY_MODE


def least_legs(problem: TripProblem) -> tuple[Floats, Floats]:
    """[place, place]: bounds on a direct leg's minutes, and on its fare by any mode."""
    (minutes, fares), *others = legs_by_mode(problem, ANY_MODE)
    for other_minutes, other_fares in others:
        minutes, fares = np.minimum(minutes, other_minutes), np.minimum(fares, other_fares)
    return minutes, fares


def legs_by_mode(problem: TripProblem, way: int) -> list[tuple[Floats, Floats]]:
    return problem.travel.least(way, [(day.start, day.end) for day in problem.days])


def tolls(problem: TripProblem, of_stops: Floats) -> Floats:
    """[place]: the least that its stops take or cost, and inf where it has none."""
    least = np.full(len(problem.travel.tables.minutes), np.inf)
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
