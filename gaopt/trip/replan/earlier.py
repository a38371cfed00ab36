"""An earlier plan, and what it tells of the part of the trip that is over."""

import math
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from pydantic import ValidationError

from gaopt.results.days import Visit
from gaopt.results.parts import Notes
from gaopt.results.plan import Plan
from gaopt.settings.plan import PlanSettings
from gaopt.settings.wishes import row_of, rows_named
from gaopt.trip.problem.outline import (
    Outline,
    OutlineStop,
    as_tour,
    chosen_hotel,
    content_of,
    read_outlines,
    stored_purchases,
)
from gaopt.trip.problem.problem import Tours, TripProblem
from gaopt.trip.request.pace import MORE_WALKING
from gaopt.trip.request.passes import HeldPass
from gaopt.trip.request.trip import Trip
from matrixbuild import Dataset, InputError
from matrixbuild.attributes.clock import DAY
from matrixbuild.common.text import listing
from matrixbuild.errors import blaming

# Keys that do not bear on which plan is best, and those that say only where things stand.
_IDLE_KEYS = {
    "earlier",
    "keep",
    "seed",
    "threads",
    "time_limit",
    "remedies",
    "alternatives",
    "trip_id",
}
_PROGRESS_KEYS = {"today", "now", "at", "seen", "eaten", "spent"}
# With more in these, nothing fits that did not before.
_NARROWING_KEYS = {"skip", "must_see", "booked", "on_day", "rain_days", "rain"}
# These say what the traveller values, so a plan made under others has nothing to keep.
_TASTE_KEYS = {"aim", "category_weights"}


@dataclass(frozen=True)
class EarlierPlan:
    """`settings` are those of the new plan, and `outlines` the days of the earlier one."""

    content: Mapping[str, Any]
    outlines: Mapping[int, Outline]
    dataset: Dataset
    settings: PlanSettings

    @classmethod
    def of(cls, dataset: Dataset, settings: PlanSettings) -> Self | None:
        if settings.earlier is None:
            return None
        with blaming("earlier"):
            content, name = content_of(settings.earlier)
            earlier = cls(content, read_outlines(content, name, dataset, False), dataset, settings)
            if earlier._is_of_another_city():
                raise InputError(f"{name} is of other places than {dataset.name} has")
            return earlier

    @cached_property
    def _whole(self) -> Plan | None:
        """None for one that was written or much edited by hand."""
        with suppress(InputError):
            return Plan.from_dict(self.content)
        return None

    @property
    def longest_walk_km(self) -> float:
        """Of a whole day, in a plan that the planner made and marked as walking more than asked."""
        plan = self._whole
        if not (plan and any(MORE_WALKING in warning for warning in plan.warnings)):
            return 0.0
        return max(day.walk_km for day in plan.days)

    def _is_of_another_city(self) -> bool:
        """Ids are no sign of the city, since most lists count from 1."""
        if not (plan := self._whole):
            return False
        names = {visit.name for day in plan.days for visit in day.visits}
        names |= {place.name for place in plan.skipped}
        return len(names) > 1 and names.isdisjoint(self.dataset.names)

    @cached_property
    def _own_settings(self) -> PlanSettings:
        """A plan that names none, or none that can be read, is taken to have the new ones."""
        if isinstance(stored := self.content.get("trip"), Mapping):
            with suppress(ValidationError):
                return PlanSettings.model_validate(dict(stored))
        return self.settings

    @cached_property
    def changed_keys(self) -> set[str]:
        keys = PlanSettings.model_fields.keys() - _IDLE_KEYS - {"preferences"}
        old, new = self._own_settings, self.settings
        return {key for key in keys if getattr(old, key) != getattr(new, key)}

    @property
    def is_kept(self) -> bool:
        return self.settings.keep and not self.changed_keys & _TASTE_KEYS

    @property
    def may_have_more_room(self) -> bool:
        for key in self.changed_keys - _PROGRESS_KEYS:
            old, new = getattr(self._own_settings, key), getattr(self.settings, key)
            if key not in _NARROWING_KEYS or not _items(old) <= _items(new):
                return True
        return False

    @property
    def hotel(self) -> int | None:
        """The one that was chosen, unless the choice is open again."""
        is_unnamed = self.settings.choose_hotel or not self.settings.hotel
        is_settled = self.settings.keep or self.settings.is_under_way
        if not (is_unnamed and is_settled) or "hotel" in self.changed_keys:
            return None
        row = chosen_hotel(self.content, self.dataset)
        return None if row in rows_named(self.dataset, "skip", self.settings.skip) else row

    def rows_skipped(self, *reasons: str) -> set[int]:
        """For these reasons, or for any."""
        stored = self.content.get("skipped")
        stored = stored if isinstance(stored, list | tuple) else ()
        places = [place for place in stored if isinstance(place, Mapping)]
        ids = {str(place.get("id")) for place in places if place.get("reason") in reasons}
        ids = ids if reasons else {str(place.get("id")) for place in places}
        return {row for row, place in enumerate(self.dataset.ids) if place in ids}

    def rows_of(self, days: Iterable[int]) -> set[int]:
        entries = (entry for day in days for entry in self.outlines[day].entries)
        return {entry.row for entry in entries if not entry.is_break}

    def settings_now(self, notes: Notes) -> PlanSettings:
        """With what has been seen, eaten and paid, where the traveller did not say all."""
        settings, dataset = self.settings, self.dataset
        seen, given = rows_named(dataset, "seen", settings.seen), settings.model_fields_set
        update: dict[str, Any] = {}
        if "eaten" not in given and (eaten := self._eaten(seen)):
            update["eaten"] = eaten
            notes.assumed.append(
                "A meal that came before what you have seen today is taken to be over; "
                "`eaten` says which are."
            )
        if unsaid := sorted(self._behind(seen, update.get("eaten", settings.eaten)) - seen):
            update["seen"] = (*settings.seen, *(dataset.ids[row] for row in unsaid))
            names = listing([dataset.names[row] for row in unsaid], 3)
            notes.assumed.append(f"As in the earlier plan, these are behind you: {names}.")
        if settings.budget is not None and "spent" not in given and (spent := self._spent(seen)):
            update["spent"] = spent
            notes.assumed.append(
                f"As in the earlier plan, {spent:,.2f} is spent already; `spent` corrects it."
            )
        return settings.model_copy(update=update)

    def is_over(self, day: int, meal: OutlineStop, eaten: Collection[int]) -> bool:
        today = self.settings.today
        return day < today or (day == today and self._meal_number(meal) in eaten)

    def _behind(self, seen: set[int], eaten: Collection[int]) -> set[int]:
        """A restaurant is not, if the plan that is kept comes back to it."""
        settings, sights, tables, ahead = self.settings, set[int](), set[int](), set[int]()
        for day, outline in self.outlines.items():
            for entry in outline.entries:
                if entry.is_meal and not entry.is_break:
                    (tables if self.is_over(day, entry, eaten) else ahead).add(entry.row)
                elif not entry.is_meal and day < settings.today:
                    sights.add(entry.row)
        behind = tables - ahead if self.is_kept else tables
        for rows in (sights, self.rows_skipped("seen") if settings.is_under_way else set()):
            # A list that names some of them is taken to be whole.
            if not rows & seen:
                behind |= rows
        fixed = {row_of(self.dataset, "booked", place) for place in settings.booked}
        return behind - (fixed - sights - tables)

    def _spent(self, seen: set[int]) -> float:
        """On the days before today, and today up to the last sight that is seen."""
        if not (plan := self._whole) or not self.settings.is_under_way:
            return 0.0
        today, costs = self.settings.today, [self._own_settings.spent]
        last_day, ids = today - 1, {self.dataset.ids[row] for row in seen}
        for number, day in enumerate(plan.days, plan.first_day):
            parts = list(day.in_order()) if number <= today else []
            if number == today:
                done = [
                    n for n, it in enumerate(parts, 1) if isinstance(it, Visit) and it.id in ids
                ]
                parts, last_day = parts[: max(done, default=0)], today if done else last_day
            costs += [part.fee if isinstance(part, Visit) else part.cost for part in parts]
        costs += [
            it.price for it in plan.passes if it.first_day <= last_day and not it.already_paid
        ]
        return round(math.fsum(cost for cost in costs if 0 < cost < math.inf), 9)

    def _eaten(self, seen: set[int]) -> tuple[int, ...]:
        settings, own = self.settings, self._own_settings
        entries = self.outlines.get(settings.today, Outline()).entries
        done = [at for at, it in enumerate(entries) if it.row in seen and not it.is_break]
        over = (entry for entry in entries[: max(done, default=-1) + 1] if entry.is_meal)
        eaten = {self._meal_number(entry) for entry in over}
        if own.today == settings.today and own.meal == settings.meal:
            eaten.update(own.eaten)
        has_meals = settings.meal or settings.meal_min
        return tuple(sorted(eaten)) if has_meals and settings.now is not None else ()

    def _meal_number(self, entry: OutlineStop) -> int:
        start = (entry.start or 0) % DAY
        return sum(opens <= start + 1e-6 for opens, _ in self.settings.meal) or 1

    def purchases(self, trip: Trip) -> tuple[HeldPass, ...]:
        """Those that are paid for, and the others too if the plan is kept."""
        settings = self.settings
        seen = rows_named(self.dataset, "seen", settings.seen)
        has_begun = seen & self.rows_of({settings.today} & self.outlines.keys())
        found = []
        for purchase in stored_purchases(self.content, trip):
            # Whoever has seen a sight of its first day has bought it.
            if purchase.first_day <= (settings.today if has_begun else settings.today - 1):
                purchase = purchase._replace(already_paid=True)
            is_of_use = purchase.days[-1] >= settings.today
            if is_of_use and (purchase.already_paid or self.is_kept):
                found.append(purchase)
        return tuple(found)

    def tours(self, trip: Trip, problem: TripProblem) -> Tours:
        """Days are matched by their number, and each sight is kept once."""
        sights, seen, tours = {sight.row for sight in trip.sights}, set[int](), []
        for day, frame in enumerate(trip.frames):
            outline, entries = self.outlines.get(frame.number, Outline()), []
            hungry = {meal.number for meal in frame.meals}
            for entry in outline.entries:
                if entry.is_meal:
                    if entry.start is None or self._meal_number(entry) in hungry:
                        entries.append(entry)
                elif entry.row not in seen & sights:
                    seen.add(entry.row)
                    entries.append(entry)
            tours.append(as_tour(trip, problem, day, outline._replace(entries=entries))[0])
        return tours


def _items(value: Any) -> set[Any]:
    if isinstance(value, bool):
        return {True} if value else set()
    return set(value.items() if isinstance(value, Mapping) else value)
