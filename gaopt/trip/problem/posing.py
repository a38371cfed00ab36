"""From a `Trip` to its `TripProblem`, under either aim and with the passes that it holds."""

from dataclasses import replace
from math import inf

import numpy as np

from gaopt.route.problem import MONEY_SLACK
from gaopt.trip.problem import worth
from gaopt.trip.problem.problem import (
    ANYWHERE,
    BREAK_REPEATS,
    SIGHT,
    DayLimits,
    TripProblem,
    WorthTerms,
)
from gaopt.trip.request.passes import cover_for
from gaopt.trip.request.trip import Trip
from matrixbuild.modes.mode import TIME_SLACK
from matrixbuild.modes.travel import Travel

# Under `score`, a meal at a restaurant is worth as much as the best sight after this many.
SIGHTS_BEFORE_MEALS = 8


def problem_of(trip: Trip, travel: Travel) -> TripProblem:
    stops, frames, settings = trip.stops, trip.frames, trip.settings
    places = {row: place for place, row in enumerate(travel.rows)}
    days = tuple(
        DayLimits(
            origin=places[frame.origin],
            destination=places[frame.destination],
            start=frame.start,
            end=frame.end + TIME_SLACK,
            deadline=frame.end,
            windows=tuple(stop.windows[day] for stop in stops),
        )
        for day, frame in enumerate(frames)
    )
    place, kind = np.full(len(stops), ANYWHERE), np.full(len(stops), SIGHT)
    visit, must_see = np.zeros(len(stops)), np.zeros(len(stops), bool)
    fee, score, relief = np.zeros((3, len(frames), len(stops)))
    for at, (sight, meal, _, meets) in enumerate(stops):
        if sight:
            place[at], must_see[at], fee[:, at] = places[sight.row], sight.must_see, sight.fee
        if meal:
            kind[at], visit[at] = meal.number, meal.minutes
        elif sight:
            score[:, at], visit[at] = sight.scores, sight.visit_min
            relief[:, at] = worth.WISH_MIN[meets]
            if meets == "best_time" and sight.must_see and trip.seeks_worth:
                relief[:, at] += worth.WISH_MIN["daylight"] * sight.place.is_outdoor
    problem = TripProblem(
        travel,
        place,
        kind,
        visit,
        must_see,
        fee,
        score,
        relief,
        days,
        budget=inf if trip.budget is None else trip.budget + MONEY_SLACK,
        even=settings.even_days,
        on_time=settings.on_time,
        pace=trip.mobility.pace,
    )
    problem = _with_purchases(problem, trip) if trip.purchases else problem
    return _for_worth(problem, trip) if trip.seeks_worth else _for_score(problem)


def _with_purchases(problem: TripProblem, trip: Trip) -> TripProblem:
    fee, rides_free = problem.fee.copy(), []
    for day, frame in enumerate(trip.frames):
        for stop in range(problem.sights):
            if cover_for(trip.purchases, frame.number, trip.sight_at(stop).row):
                fee[day, stop] = 0
        if cover_for(trip.purchases, frame.number, None):
            rides_free.append(day)
    return replace(
        problem,
        travel=problem.travel.with_transit_pass(rides_free),
        fee=fee,
        relief=problem.relief + (problem.fee - fee) * worth.minutes_per_coin_saved(trip),
        budget=problem.budget - trip.pass_cost,
    )


def _for_worth(problem: TripProblem, trip: Trip) -> TripProblem:
    is_minor = problem.score.max(axis=0) < worth.MINOR_SHARE * worth.best_score(trip) * (1 - 1e-9)
    is_minor &= (problem.kind == SIGHT) & ~problem.must_see
    score, tables = worth.worth_of(trip, problem.score), problem.travel.tables
    pairs = np.ix_(*[problem.place[: problem.sights]] * 2)
    walk_min = np.where(tables.is_ride[pairs], inf, tables.minutes[pairs])
    np.fill_diagonal(walk_min, 0)
    # A pass is there to be used, so the sights that it covers do not pall on its days.
    is_covered = problem.fee < [stop.sight.fee if stop.sight else 0 for stop in trip.stops]
    category = np.where(is_covered, worth.NO_CATEGORY, worth.categories_of(trip))
    best, neighbour = score.max(axis=0), np.array(problem.venues, int)
    neighbour[: problem.sights] = neighbour[worth.best_neighbours(best[: problem.sights], walk_min)]
    return replace(
        problem,
        score=score,
        terms=WorthTerms(category, is_minor, neighbour, worth.PARTED_SHARE * best),
        repeat_price=worth.restaurant_worth(trip) / BREAK_REPEATS if trip.restaurants else 0.0,
        overruns=True,
        # A plan to start from is only that, and must not sway the choice.
        moved_min=0.0,
        reordered_min=0.0,
    )


def _for_score(problem: TripProblem) -> TripProblem:
    """With the score that a plan gives up to avoid one repeat.

    It is 0 among few sights, so that more money or time never buys a meal with one of them.
    Among many, a break in place of each restaurant would always gain some minor sight.
    """
    scores = sorted(problem.score[:, problem.sight_venues].max(axis=0).tolist(), reverse=True)
    if len(scores) <= SIGHTS_BEFORE_MEALS or (problem.place[problem.sights :] == ANYWHERE).all():
        return problem
    return replace(problem, repeat_price=scores[SIGHTS_BEFORE_MEALS] / BREAK_REPEATS)
