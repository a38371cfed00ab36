"""The frame of each day to plan: its date, its hours, its two ends and its meals."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from gaopt.results.parts import Notes
from gaopt.settings.plan import PlanSettings
from gaopt.trip.request.hotels import day_ends
from matrixbuild import Dataset, InputError
from matrixbuild.attributes.clock import DAY, Span, show_time

USUAL_DAY: Span = (9 * 60, 18 * 60)
USUAL_MEAL = (12 * 60, 15 * 60)
USUAL_MEAL_MIN = 60
# A day that is given no end leaves this long to get home after its last meal.
HOME_AFTER_MEAL_MIN = 30
_BREAKFAST_HOURS, _LUNCH_HOURS = range(4, 11), range(11, 17)


class MealTime(NamedTuple):
    """A meal of `minutes` lies wholly within its hours. `number` counts the trip's meals from 1."""

    number: int
    opens: float
    closes: float
    minutes: float

    @property
    def label(self) -> str:
        hour = int(self.opens // 60) % 24
        if hour in _BREAKFAST_HOURS:
            return "Breakfast"
        return "Lunch" if hour in _LUNCH_HOURS else "Dinner"


@dataclass(frozen=True)
class DayFrame:
    """`origin` and `destination` are rows of the dataset; None leaves that end free."""

    number: int
    date: datetime.date | None
    start: float
    end: float
    origin: int | None
    destination: int | None
    meals: tuple[MealTime, ...]
    rain: bool

    def meal_at(self, time: float | None) -> MealTime | None:
        """The meal that a table booked for this time serves; for no time, the day's first."""
        meals = (meal for meal in self.meals if time is None or meal.opens <= time < meal.closes)
        return next(meals, None)


def frame_days(
    dataset: Dataset, settings: PlanSettings, hotel: int | None, notes: Notes
) -> list[DayFrame]:
    """The days from `today` on, as they were asked for."""
    ends, meals = day_ends(dataset, settings, hotel, notes), _meals(settings, notes)
    spans = _day_spans(settings, meals, notes)[settings.today - 1 :]
    frames = [
        DayFrame(
            number=number,
            date=settings.date and settings.date + datetime.timedelta(days=number - 1),
            start=start,
            end=end,
            origin=origin,
            destination=destination,
            meals=tuple(
                _after_midnight(meal) if meal.closes + DAY <= end else meal for meal in meals
            ),
            rain=settings.rain or number in settings.rain_days,
        )
        for number, ((start, end), (origin, destination)) in enumerate(
            zip(spans, ends, strict=True), settings.today
        )
    ]
    hungry = tuple(meal for meal in frames[0].meals if meal.number not in settings.eaten)
    frames[0] = replace(frames[0], meals=hungry)
    if (now := settings.now) is not None:
        frames[0] = replace(frames[0], start=now + DAY if now + DAY <= frames[0].end else now)
    return frames


def made_possible(
    frame: DayFrame, direct_min: Callable[[DayFrame], float], notes: Notes
) -> DayFrame:
    """Whoever is late goes straight to the day's end, and a meal that cannot fit is left out.

    `direct_min` gives the minutes from a day's origin to its destination.
    """
    asked, ride = frame.end, direct_min(frame)
    # The choice of mode looks at the day's hours, so it is asked again once they have grown.
    while frame.start + ride > frame.end:
        frame = replace(frame, end=frame.start + ride)
        ride = direct_min(frame)
    if frame.end > asked:
        notes.warnings.append(
            f"day {frame.number} cannot end by {show_time(asked)}; "
            f"it ends at {show_time(frame.end)}"
        )
    meals = tuple(meal for meal in frame.meals if _fits(meal, frame, ride))
    for meal in frame.meals:
        if meal not in meals:
            name = meal.label.lower() if len(frame.meals) > 1 else "meal break"
            notes.assumed.append(
                f"Day {frame.number} has no {name}: its hours leave no room for it."
            )
    return replace(frame, meals=meals)


def _fits(meal: MealTime, frame: DayFrame, ride: float) -> bool:
    return any(
        max(frame.start + before, meal.opens) + meal.minutes <= min(meal.closes, frame.end - after)
        for before, after in ((0.0, ride), (ride, 0.0))
    )


def _after_midnight(meal: MealTime) -> MealTime:
    return meal._replace(opens=meal.opens + DAY, closes=meal.closes + DAY)


def _day_spans(settings: PlanSettings, meals: list[MealTime], notes: Notes) -> list[Span]:
    usual_start, usual_end = USUAL_DAY
    if meals and meals[-1].opens + meals[-1].minutes > usual_end:
        usual_end = meals[-1].closes + HOME_AFTER_MEAL_MIN
    count = settings.day_count
    starts = ((settings.day_start or (usual_start,)) * count)[:count]
    usual_ends = tuple(usual_end if start < usual_end else DAY for start in starts)
    ends = ((settings.day_end or usual_ends) * count)[:count]
    if settings.day_end and not {"day_start", "day_end"} & settings.model_fields_set:
        # A file's own days need not fit on a clock.
        return list(zip(starts, ends, strict=True))
    spans: list[Span] = []
    for number, (start, end) in enumerate(zip(starts, ends, strict=True), 1):
        if start == end or start >= DAY:
            times = f"{show_time(start)} to {show_time(end)}"
            raise InputError(f"`day_start`, `day_end`: day {number} cannot run from {times}")
        if spans and spans[-1][1] > start + DAY:
            raise InputError(f"`day_start`: day {number} starts before day {number - 1} has ended")
        spans.append((start, end if end > start else end + DAY))
    first, last = map(show_time, spans[0])
    if not settings.day_start:
        notes.assumed.append(f"Days start at {first}.")
    if not settings.day_end:
        notes.assumed.append(f"Days end by {last}.")
    if late := [end for _, end in spans if end > DAY]:
        notes.assumed.append(f"A day's end at {show_time(late[0])} is the next morning.")
    return spans


def _meals(settings: PlanSettings, notes: Notes) -> list[MealTime]:
    if not settings.meal:
        if settings.meal_min is None or "meal" in settings.model_fields_set:
            return []
        start, end = USUAL_MEAL[0], max(USUAL_MEAL[1], USUAL_MEAL[0] + settings.meal_min)
        notes.assumed.append(f"The meal is between {show_time(start)} and {show_time(end)}.")
        return [MealTime(1, start, end, settings.meal_min)]
    meals = []
    for number, (opens, closes) in enumerate(settings.meal, 1):
        length = settings.meal_min or min(USUAL_MEAL_MIN, closes - opens or USUAL_MEAL_MIN)
        meals.append(MealTime(number, opens, max(closes, opens + length), length))
    if settings.meal_min is None:
        lengths = " or ".join(dict.fromkeys(f"{meal.minutes:g}" for meal in meals))
        notes.assumed.append(f"{'A' if meals[1:] else 'The'} meal takes {lengths} minutes.")
    return meals
