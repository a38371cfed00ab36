"""The stops that a day can make, and the times at which each may start.

Whatever restricts a visit or a meal narrows its windows here, and the solvers know no more of it.
"""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from gaopt.trip.request.days import DayFrame, MealTime
from gaopt.trip.request.sights import Sight
from matrixbuild.modes.mode import TIME_SLACK


class Window(NamedTuple):
    """A stop starts from `earliest` to `latest`. Whoever comes after `deadline` is not let in."""

    earliest: float
    latest: float
    deadline: float
    is_booked: bool = False


Windows = tuple[Window, ...]
ANY_TIME = Window(-inf, inf, inf)


class Stop(NamedTuple):
    """A sight, a meal at a restaurant, or with no `sight` a break for that meal."""

    sight: Sight | None
    meal: MealTime | None
    windows: tuple[Windows, ...]  # [day]


def stops_of(
    sights: Sequence[Sight], restaurants: Sequence[Sight], frames: Sequence[DayFrame]
) -> tuple[Stop, ...]:
    """The sights, and then for each meal its restaurants and its break."""
    stops = [
        Stop(sight, None, tuple(_visit_windows(sight, frame, sight.visit_min) for frame in frames))
        for sight in sights
    ]
    tables: dict[tuple[int, int], Sight] = {}
    for place in restaurants:
        if place.booking and place.booking.time is not None:
            day, time = place.booking
            if meal := frames[day - frames[0].number].meal_at(time):
                tables[day, meal.number] = place
    meals = {meal.number: meal for frame in frames for meal in frame.meals}
    for number in sorted(meals):
        for restaurant in (*restaurants, None):
            windows = tuple(
                _meal_windows(restaurant, frame, number, tables.get((frame.number, number)))
                for frame in frames
            )
            if any(windows) or (restaurant and restaurant.must_see):
                stops.append(Stop(restaurant, meals[number], windows))
    return tuple(stops)


def _visit_windows(sight: Sight, frame: DayFrame, minutes: float) -> Windows:
    booking = sight.booking
    if sight.is_rained_off(frame) or (booking and booking.day != frame.number):
        return ()
    starts = [(first, last + TIME_SLACK) for first, last in sight.starts(frame, minutes)]
    if not booking or booking.time is None:
        return tuple(Window(first, last, last) for first, last in starts)
    time = booking.time
    ticket = Window(time, time + TIME_SLACK, time + TIME_SLACK, is_booked=True)
    return tuple(ticket for first, last in starts if first <= time <= last)


def _meal_windows(
    restaurant: Sight | None, frame: DayFrame, number: int, booked: Sight | None
) -> Windows:
    """`booked` is the restaurant with a table for this meal, if any has one."""
    meal = next((meal for meal in frame.meals if meal.number == number), None)
    has_table = restaurant and restaurant.booking and restaurant.booking.time is not None
    if not meal or ((booked or has_table) and restaurant is not booked):
        return ()
    windows = _visit_windows(restaurant, frame, meal.minutes) if restaurant else (ANY_TIME,)
    if booked:
        return windows
    last_start = meal.closes - meal.minutes + TIME_SLACK
    within = (
        Window(max(window.earliest, meal.opens), min(window.latest, last_start), window.deadline)
        for window in windows
    )
    return tuple(window for window in within if window.earliest <= window.latest)
