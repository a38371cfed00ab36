"""The stops that a day can make, and the times at which each may start.

Whatever restricts a visit or a meal narrows its windows here, and the solvers know no more of it.
"""

from collections.abc import Iterator, Sequence
from math import inf
from typing import Literal, NamedTuple

from gaopt.trip.request.daylight import Sky
from gaopt.trip.request.days import DayFrame, MealTime
from gaopt.trip.request.sights import Sight
from matrixbuild.attributes.clock import Span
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
    """A sight, a meal at a restaurant, or with no `sight` a break for that meal.

    A sight that is better seen at some hours has one more stop for those, which it `meets`.
    """

    sight: Sight | None
    meal: MealTime | None
    windows: tuple[Windows, ...]  # [day]
    meets: Literal["daylight", "best_time"] | None = None


def stops_of(
    sights: Sequence[Sight],
    restaurants: Sequence[Sight],
    frames: Sequence[DayFrame],
    sky: Sky,
    needs_daylight: bool,
) -> tuple[Stop, ...]:
    """The sights, and then for each meal its restaurants and its break."""
    stops = [stop for sight in sights for stop in _sight_stops(sight, frames, sky, needs_daylight)]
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


def _sight_stops(
    sight: Sight, frames: Sequence[DayFrame], sky: Sky, needs_daylight: bool
) -> Iterator[Stop]:
    """An outdoor sight is seen by daylight. For a must-see that is only the better choice."""
    minutes, wish = sight.visit_min, sight.place.best_time
    whenever = by_day = tuple(_visit_windows(sight, frame, minutes) for frame in frames)
    if needs_daylight and sight.place.is_outdoor:
        daylight = (sky.daylight(frame.date) for frame in frames)
        by_day = _within(whenever, [(first, last - minutes) for first, last in daylight])
    yield Stop(sight, None, whenever if sight.must_see else by_day)
    if sight.must_see and by_day != whenever and any(by_day):
        yield Stop(sight, None, by_day, "daylight")
    if wish:
        starts = [sky.starts_for(wish, frame.date, minutes) for frame in frames]
        wished = _within(by_day if wish.kind == "morning" else whenever, starts)
        if any(wished):
            yield Stop(sight, None, wished, "best_time")


def _within(days: Sequence[Windows], starts: Sequence[Span]) -> tuple[Windows, ...]:
    return tuple(_narrowed(windows, *span) for windows, span in zip(days, starts, strict=True))


def _narrowed(windows: Windows, first: float, last: float) -> Windows:
    """The deadlines stay, since nobody is turned away for being later than planned."""
    narrow = (
        own._replace(earliest=max(own.earliest, first), latest=min(own.latest, last + TIME_SLACK))
        for own in windows
    )
    return tuple(window for window in narrow if window.earliest <= window.latest)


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
    return windows if booked else _narrowed(windows, meal.opens, meal.closes - meal.minutes)
