"""What a change did to the plan, and which of the meals that were asked for it lacks."""

from collections.abc import Iterator
from typing import Any

from gaopt import Plan
from gaopt.report.view import View
from gaopt.report.wording import one_line
from gaopt.settings.plan import PlanSettings
from gaopt.trip.replan.changes import NOTICED_MIN, changes_to, printed
from gaopt.trip.replan.earlier import EarlierPlan
from gaopt.trip.request.days import HOME_AFTER_MEAL_MIN
from matrixbuild.attributes.clock import DAY, show_time
from pipelines.app.draft import TripDraft, whole_days
from pipelines.app.plain_words import plain


def news(view: View, plan: Plan, draft: TripDraft, is_bettered: bool) -> list[str]:
    """Against the plan `before` the draft's change. The greater changes come first."""
    before, settings = Plan.from_dict(draft.before or {}), draft.settings
    earlier = EarlierPlan.of(view.dataset, settings.model_copy(update={"earlier": before}))
    changes = list(changes_to(earlier, plan, settings)) if earlier else []
    lines = [
        *(["A thorough search has found a plan with better sights"] if is_bettered else []),
        *_of_days(view, plan, before),
        *(change.text for change in changes if change.kind != "retimed"),
        *_of_breaks(plan, before, settings),
        *_of_totals(view, plan, before),
        *(change.text for change in changes if change.kind == "retimed"),
    ]
    return [plain(one_line(line)) for line in lines] or ["The plan is the same."]


def _of_days(view: View, plan: Plan, before: Plan) -> Iterator[str]:
    dataset = view.dataset
    names = dict(zip(dataset.ids, dataset.names, strict=True))
    new = dict(enumerate(plan.days, plan.first_day))
    for number, old in enumerate(before.days, before.first_day):
        stays = [(visit.id, visit.name) for visit in old.visits]
        stays += [(meal.at, meal.name) for meal in old.meals if meal.restaurant]
        yield from (f"{name} is gone from day {number}." for at, name in stays if at not in names)
        if not (day := new.get(number)):
            continue
        if day.date and day.date != old.date:
            yield f"Day {number} is on {day.date:%A} {day.date.day} {day.date:%B}."
        for verb, at, was in (
            ("starts", day.origin, old.origin),
            ("ends", day.destination, old.destination),
        ):
            if at != was:
                yield f"Day {number} {verb} at {names.get(at or '', 'a sight')}."


def _of_breaks(plan: Plan, before: Plan, settings: PlanSettings) -> Iterator[str]:
    """A meal at a restaurant is a change like any visit."""

    def breaks(of: Plan) -> dict[tuple[int, str], float]:
        return {
            (number, meal.label): printed(meal.start, any(leg.rides for leg in day.legs)) or 0
            for number, day in enumerate(of.days, of.first_day)
            for meal in day.meals
            if not meal.restaurant
        }

    old, new = breaks(before), breaks(plan)
    for (day, label), start in new.items():
        if abs(start - old.get((day, label), -DAY)) >= NOTICED_MIN:
            yield f"{label} is a break at {show_time(start)} on day {day}."
    for (day, label), start in old.items():
        is_ahead = (day, start) > (settings.today, settings.now or 0)
        if (day, label) not in new and is_ahead and day <= settings.day_count:
            yield f"The break for {label.lower()} is gone from day {day}."


def _of_totals(view: View, plan: Plan, before: Plan) -> Iterator[str]:
    units = view.units
    if plan.first_day != before.first_day or plan.trip.get("now") != before.trip.get("now"):
        return
    for subject, write, now, was in (
        ("The known costs are", units.money, plan.cost, before.cost),
        ("Travel takes", units.duration, plan.duration_min, before.duration_min),
    ):
        if write(now) != write(was):
            yield f"{subject} {write(now)}, in place of {write(was)}."


def missing_meals(view: View, plan: Plan, settings: PlanSettings) -> list[dict[str, Any]]:
    """Each with the start or the end of its day that would make room for it."""
    frames, found = whole_days(view.dataset, settings)[plan.first_day - 1 :], []
    for frame, day in zip(frames, plan.days, strict=False):
        is_today = frame.number == settings.today
        for meal in frame.meals:
            is_over = meal.number in settings.eaten or (settings.now or 0) > meal.opens
            is_planned = any(meal.opens - 1 <= it.start < meal.closes for it in day.meals)
            if is_planned or (is_today and is_over):
                continue
            if meal.opens + meal.closes > frame.start + frame.end:
                key, edge = "day_end", f"ends at {show_time(frame.end)}"
                time = max(meal.closes, frame.end) + HOME_AFTER_MEAL_MIN
            else:
                key, edge = "day_start", f"starts at {show_time(frame.start)}"
                time = max(min(meal.opens, frame.start) - HOME_AFTER_MEAL_MIN, 0)
            text = f"Day {frame.number} has no {meal.label.lower()}, since it {edge}."
            found.append({"text": text, "day": frame.number, key: show_time(time % DAY)})
    return found
