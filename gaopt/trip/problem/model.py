"""A request as a problem for the search, with the way back from its numbers to the places."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf, sqrt
from typing import Any, NamedTuple, Self

import numpy as np

from gaopt.route.problem import MONEY_SLACK
from gaopt.trip.problem.problem import (
    ANYWHERE,
    BREAK_REPEATS,
    SIGHT,
    DayLimits,
    Tours,
    TripProblem,
)
from gaopt.trip.request.days import Frame, MealTime
from gaopt.trip.request.network import Network, connect
from gaopt.trip.request.sights import Sight
from gaopt.trip.request.travel import ANY_MODE, TIME_SLACK, leg
from gaopt.trip.request.trip import Request, meal_at


class Stop(NamedTuple):
    """A sight, a meal at a restaurant, or with no `sight` a break for that meal."""

    sight: Sight | None
    meal: MealTime | None = None


class Window(NamedTuple):
    """A stop starts from `earliest` to `latest`. Whoever comes after `deadline` is not let in."""

    earliest: float
    latest: float
    deadline: float


@dataclass(frozen=True, eq=False)
class Model:
    """`stops` and `windows[day]` go by the stops of `problem`, whose times are typical ones."""

    request: Request
    network: Network
    stops: tuple[Stop, ...]
    windows: tuple[tuple[tuple[Window, ...], ...], ...]
    problem: TripProblem

    @classmethod
    def of(cls, request: Request, network: Network | None = None) -> Self:
        frames = request.frames
        network = network or network_for(request)
        places = {row: place for place, row in enumerate(network.rows)}
        stops, by_stop = _stops(request)
        windows = tuple(tuple(one[day] for one in by_stop) for day in range(len(frames)))
        party, nothing = request.transport.party, (0.0,) * len(frames)
        scores = [nothing if meal or not sight else sight.scores for sight, meal in stops]
        lengths = [meal.minutes if meal else sight and sight.visit_min for sight, meal in stops]
        days = (
            DayLimits(
                places[frame.origin],
                places[frame.destination],
                frame.start,
                frame.end + TIME_SLACK,
                tuple(tuple(window[:2] for window in of_stop) for of_stop in of_day),
            )
            for frame, of_day in zip(frames, windows, strict=True)
        )
        problem = TripProblem(
            travel=network.travel,
            place=np.array([places[one.row] if one else ANYWHERE for one, _ in stops], int),
            kind=np.array([meal.number if meal else SIGHT for _, meal in stops], int),
            visit=np.array(lengths, float),
            fee=np.array([one.fee * party if one else 0 for one, _ in stops], float),
            must_see=np.array([one and one.must_see for one, _ in stops], bool),
            score=np.array(scores, float).reshape(len(stops), len(frames)).T.copy(),
            days=tuple(days),
            budget=inf if request.budget is None else request.budget + MONEY_SLACK,
            even=request.settings.even_days and not request.dataset.about.abstract,
        )
        return cls(request, network, tuple(stops), windows, problem)

    def but(self, **changes: Any) -> Self:
        """With these fields of the problem changed."""
        return replace(self, problem=replace(self.problem, **changes))

    def with_margins(self, margins: Sequence[float]) -> TripProblem:
        """Each day ends its margin early, and its deadlines move up by their `share` of it."""
        if not any(margins):
            return self.problem
        days = []
        for day, (limits, margin) in enumerate(zip(self.problem.days, margins, strict=True)):
            windows = tuple(
                allowed
                and tuple(
                    (earliest, min(latest, deadline - margin * share(limits, deadline)))
                    for earliest, latest, deadline in own
                )
                for allowed, own in zip(limits.windows, self.windows[day], strict=True)
            )
            ends = limits.origin, limits.destination
            direct = leg(self.problem.travel, day, ANY_MODE, *ends, limits.start)[0] + TIME_SLACK
            end = max(limits.end - margin, float(direct) if direct <= limits.end else -inf)
            days.append(replace(limits, windows=windows, end=end))
        return replace(self.problem, days=tuple(days))

    def window(self, day: int, stop: int, start: float) -> Window:
        """The one in which a stop starts at this time."""
        begun = [one for one in self.windows[day][stop] if one.earliest <= start + TIME_SLACK]
        return begun[-1] if begun else Window(start, inf, inf)

    def row(self, stop: int) -> int:
        sight = self.stops[stop].sight
        assert sight
        return sight.row

    @cached_property
    def stops_by_row(self) -> dict[int, list[int]]:
        by_row: dict[int, list[int]] = {}
        for stop, (sight, _) in enumerate(self.stops):
            if sight:
                by_row.setdefault(sight.row, []).append(stop)
        return by_row

    def worth(self, tours: Tours) -> tuple[int, float]:
        """Higher is better: first fewer breaks and repeated restaurants, then the score."""
        problem = self.problem
        calls = [(day, call.stop) for day, tour in enumerate(tours) for call in tour[:-1]]
        venues = [problem.venues[stop] for _, stop in calls if not problem.is_break(stop)]
        repeats = BREAK_REPEATS * (len(calls) - len(venues)) + len(venues) - len(set(venues))
        return -repeats, float(f"{sum(problem.score.item(call) for call in calls):.12g}")


def network_for(request: Request, others: Sequence[int] = ()) -> Network:
    rows = [one.row for one in (*request.sights, *request.restaurants)]
    return connect(request.transport, request.frames, [*rows, *others])


def share(limits: DayLimits, time: float) -> float:
    """The share of a day's delay to allow for by this time. Delays add up as a random walk's."""
    return sqrt(min(max(time - limits.start, 1.0) / max(limits.end - limits.start, 1.0), 1.0))


def _stops(request: Request) -> tuple[list[Stop], list[list[tuple[Window, ...]]]]:
    """The stops in order of kind, and the windows of each on each day."""
    frames = request.frames
    stops = [Stop(sight) for sight in request.sights]
    windows = [[_visit_windows(sight, frame) for frame in frames] for sight in request.sights]
    tables = {
        (booking.day, meal.number): one
        for one in request.restaurants
        if (booking := one.booking) and booking.time is not None
        if (meal := meal_at(request.frame_of(booking), booking.time))
    }
    meals = {meal.number: meal for frame in frames for meal in frame.meals}
    for number in sorted(meals):
        for restaurant in (*request.restaurants, None):
            by_day = [
                _meal_windows(restaurant, frame, number, tables.get((frame.number, number)))
                for frame in frames
            ]
            if any(by_day) or (restaurant and restaurant.must_see):
                stops.append(Stop(restaurant, meals[number]))
                windows.append(by_day)
    return stops, windows


def _visit_windows(sight: Sight, frame: Frame, minutes: float | None = None) -> tuple[Window, ...]:
    booking = sight.booking
    if sight.is_rained_off(frame) or (booking and booking.day != frame.number):
        return ()
    starts = sight.starts(frame, sight.visit_min if minutes is None else minutes)
    if booking and (time := booking.time) is not None:
        starts = tuple((time, time) for first, last in starts if first <= time <= last + TIME_SLACK)
    return tuple(Window(first, last + TIME_SLACK, last + TIME_SLACK) for first, last in starts)


def _meal_windows(
    restaurant: Sight | None, frame: Frame, number: int, booked: Sight | None
) -> tuple[Window, ...]:
    """`booked` is the restaurant with a table for this meal, if any has one."""
    meal = next((one for one in frame.meals if one.number == number), None)
    has_table = restaurant and restaurant.booking and restaurant.booking.time is not None
    if not meal or ((booked or has_table) and restaurant is not booked):
        return ()
    windows = (
        _visit_windows(restaurant, frame, meal.minutes) if restaurant else (Window(-inf, inf, inf),)
    )
    if booked:
        return windows
    latest = meal.closes - meal.minutes + TIME_SLACK
    within = (Window(max(a, meal.opens), min(b, latest), deadline) for a, b, deadline in windows)
    return tuple(window for window in within if window.earliest <= window.latest)
