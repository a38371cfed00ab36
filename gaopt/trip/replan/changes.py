"""Each difference between a plan and the earlier one, in a sentence."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from gaopt.results.plan import Change, Plan
from gaopt.settings.plan import PlanSettings
from gaopt.settings.wishes import rows_named
from gaopt.trip.replan.earlier import EarlierPlan
from matrixbuild.attributes.clock import rounded_down, show_time
from matrixbuild.common.text import counted

# A start that moves by less than this is the same on a timetable.
NOTICED_MIN = 0.5


class Slot(NamedTuple):
    """When a place is visited or eaten at. A plan written by hand may give no start."""

    day: int
    start: float | None

    def __str__(self) -> str:
        return f"day {self.day}" + ("" if self.start is None else f" at {show_time(self.start)}")


def changes_to(earlier: EarlierPlan, plan: Plan, settings: PlanSettings) -> Iterator[Change]:
    """What these settings give as seen or eaten is no change."""
    dataset, seen = earlier.dataset, rows_named(earlier.dataset, "seen", settings.seen)
    old: dict[str, list[Slot]] = {}
    for number, outline in earlier.outlines.items():
        has_ride = "transit" in outline.modes.values()
        for entry in outline.entries:
            is_over = entry.row in seen
            if entry.is_meal:
                is_over = entry.is_break or earlier.is_over(number, entry, settings.eaten)
            if not is_over:
                old.setdefault(dataset.ids[entry.row], []).append(
                    Slot(number, printed(entry.start, has_ride))
                )
    new: dict[str, list[Slot]] = {}
    for number, day in enumerate(plan.days, plan.first_day):
        stays = [(visit.start, visit.id) for visit in day.visits]
        stays += [(meal.start, meal.at) for meal in day.meals if meal.restaurant]
        has_ride = any(leg.rides for leg in day.legs)
        for start, place in sorted(stays):
            new.setdefault(place, []).append(Slot(number, printed(start, has_ride)))
    reasons = {place.id: f" {place.detail}" for place in plan.skipped}
    for place in {**old, **new}:
        name = dataset.names[dataset.index(place)]
        for was, now in _paired(old.get(place, []), new.get(place, [])):
            if now is None:
                why = reasons.get(place, "")
                yield Change("dropped", place, f"{name} is dropped from {was}.{why}")
            elif was is None:
                yield Change("added", place, f"{name} is added on {now}.")
            elif was.day != now.day:
                yield Change("moved", place, f"{name} moves from {was} to {now}.")
            elif was.start and now.start and abs(now.start - was.start) >= NOTICED_MIN:
                yield Change("retimed", place, _retimed(name, now.day, was.start, now.start))


def printed(time: float | None, has_ride: bool) -> float | None:
    """The timetable of a day with a ride rounds every time down."""
    return rounded_down(time) if time and has_ride else time


def _paired(old: list[Slot], new: list[Slot]) -> Iterator[tuple[Slot | None, Slot | None]]:
    """A restaurant may serve on several days. Those that it keeps are paired first."""
    unmatched, new = [], list(new)
    for was in old:
        if same_day := [now for now in new if now.day == was.day]:
            new.remove(same_day[0])
            yield was, same_day[0]
        else:
            unmatched.append(was)
    yield from zip_longest(unmatched, new)


def _retimed(name: str, day: int, was: float, now: float) -> str:
    hours, minutes = divmod(round(abs(now - was)) or 1, 60)
    shift = f"{hours} h {minutes} min" if hours else counted(minutes, "minute")
    shift = shift.removesuffix(" 0 min") + (" later" if now > was else " earlier")
    return f"{name} is {shift} on day {day}, at {show_time(now)}."
