"""An audit of a finished plan against the dataset and the trip.

It reads only what the traveller will be shown, asks the dataset about each leg as `Dataset.leg`
does, and shares no code with the methods that made the plan.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import Literal

from gaopt.results.days import Day, Meal, Visit
from gaopt.results.plan import Plan
from gaopt.trip.request.days import DayFrame
from gaopt.trip.request.pace import REST_MIN, Pace
from gaopt.trip.request.sights import Sight
from gaopt.trip.request.trip import Trip
from matrixbuild.attributes.clock import DAY, show_time
from matrixbuild.common.text import counted
from matrixbuild.dataset.places import Place
from matrixbuild.modes.leg import Leg
from matrixbuild.modes.mode import HAILED, SCHEDULED

SLACK = 1e-5

Kind = Literal[
    "closed", "booking", "day end", "meal", "rain", "travel", "budget", "must-see", "twice",
    "ruled out", "figures", "dark", "walking", "rest", "pass",
]  # fmt: skip


@dataclass(frozen=True)
class Fault:
    """One thing that a plan breaks. `day` is the day's number, and `id` that of the place."""

    kind: Kind
    text: str
    day: int | None = None
    id: str | None = None

    def __str__(self) -> str:
        return f"day {self.day}: {self.text}" if self.day else self.text


def faults_in(plan: Plan, trip: Trip) -> list[Fault]:
    """Everything that is wrong with the plan; nothing if it can be followed as it stands."""
    if len(plan.days) != len(trip.frames):
        return [Fault("figures", f"{len(plan.days)} days are planned, not {len(trip.frames)}")]
    auditor = _Auditor(trip, plan)
    faults = [*auditor.choice_faults(plan), *auditor.pass_faults(plan)]
    for day, frame in zip(plan.days, trip.frames, strict=True):
        faults += [replace(fault, day=frame.number) for fault in auditor.day_faults(day, frame)]
    return faults + list(_total_faults(plan, trip))


def _differ(figure: float, other: float, slack: float = SLACK) -> bool:
    both_unknown = math.isnan(figure) and math.isnan(other)
    return not (both_unknown or math.isclose(figure, other, rel_tol=1e-9, abs_tol=slack))


class _Auditor:
    def __init__(self, trip: Trip, plan: Plan) -> None:
        self._offers, self._passes = {offer.name: offer for offer in trip.passes}, plan.passes
        self._trip, self._dataset = trip, trip.dataset
        self._party, ids = trip.party, trip.dataset.ids
        self._sights = {ids[sight.row]: sight for sight in trip.sights}
        self._restaurants = {ids[place.row]: place for place in trip.restaurants}
        self._rows = {place: row for row, place in enumerate(ids)}

    def _label(self, place: str) -> str:
        return self._dataset.label(self._rows[place])

    def choice_faults(self, plan: Plan) -> Iterator[Fault]:
        visits = Counter(visit.id for day in plan.days for visit in day.visits)
        eaten = {meal.at for day in plan.days for meal in day.meals if meal.restaurant}
        ruled_out = {place.id: place.detail for place in self._trip.left_out}
        skipped = Counter(place.id for place in plan.skipped)
        for place, times in visits.items():
            if times > 1:
                yield Fault("twice", f"{self._label(place)} is visited {times} times", id=place)
        for place in [*visits, *sorted(eaten)]:
            if place in ruled_out or place not in self._sights | self._restaurants:
                text = f"{self._label(place)} was ruled out. {ruled_out.get(place, '')}"
                yield Fault("ruled out", text.rstrip(". "), id=place)
        for place, sight in (self._sights | self._restaurants).items():
            if sight.must_see and place not in visits and place not in eaten:
                text = f"the must-see {self._label(place)} is missing"
                if sight.booking:
                    text = f"{self._label(place)} is missing, though it is set for {sight.booking}"
                yield Fault("booking" if sight.booking else "must-see", text, id=place)
        for place in {**self._sights, **ruled_out}:
            if (mentions := skipped[place] + (place in visits or place in eaten)) != 1:
                yield Fault("figures", f"place {place} is visited or skipped {mentions} times")

    def _covering(self, frame: DayFrame, row: int | None) -> list[str]:
        """The names of the plan's passes that admit to a row that day, or for None to transit."""
        held = [it.name for it in self._passes if it.first_day <= frame.number <= it.last_day]
        offers = (self._offers[name] for name in held if name in self._offers)
        return [it.name for it in offers if (it.covers_transit if row is None else row in it.rows)]

    def pass_faults(self, plan: Plan) -> Iterator[Fault]:
        for bought in plan.passes:
            offer = self._offers.get(bought.name)
            if not offer or _differ(bought.price, offer.price):
                yield Fault("pass", f"{bought.name} is not on offer at that price")
            elif bought.last_day - bought.first_day >= offer.days:
                yield Fault("pass", f"{bought.name} lasts only {counted(offer.days, 'day')}")

    def day_faults(self, day: Day, frame: DayFrame) -> Iterator[Fault]:
        yield from self._time_faults(day, frame)
        for leg in day.legs:
            yield from self._leg_faults(leg, frame)
        for visit in day.visits:
            if visit.id in self._sights:
                yield from self._visit_faults(visit, self._sights[visit.id], frame)
        yield from self._meal_faults(day, frame)
        yield from _pace_faults(day, self._trip.mobility.pace)
        if day.start < frame.start - SLACK:
            yield Fault("day end", f"it starts before {show_time(frame.start)}")
        if not day.end <= frame.end + SLACK:
            late = f"{show_time(day.end)}, {math.ceil(day.end - frame.end)} minutes"
            yield Fault("day end", f"it ends at {late} after its end at {show_time(frame.end)}")

    def _time_faults(self, day: Day, frame: DayFrame) -> Iterator[Fault]:
        """Live through the day in its order, with an eye on the clock."""
        stays = [part for part in day.in_order() if not isinstance(part, Leg)]
        places = [stay.id if isinstance(stay, Visit) else stay.at for stay in stays]
        if frame.origin is not None:
            places.insert(0, self._dataset.ids[frame.origin])
        if frame.destination is not None:
            places.append(self._dataset.ids[frame.destination])
        route = [place for place, _ in groupby(places)]
        hops = [(leg.origin, leg.destination) for leg in day.legs]
        if [place for place, _ in groupby(day.route)] != route or hops != list(pairwise(route)):
            yield Fault("figures", "the route, the legs and the visits disagree")
            return
        if not route:
            return
        here, clock, arrived = route[0], day.start, day.start
        late = []
        for part in day.in_order():
            if isinstance(part, Leg):
                depart = clock if part.depart is None else part.depart
                is_in_time = depart >= clock - SLACK
                here, arrived = part.destination, depart + part.duration_min
                clock = arrived
            elif isinstance(part, Visit):
                is_in_time = part.id == here and part.start >= clock - SLACK
                is_in_time &= arrived - SLACK <= part.arrive <= part.start + SLACK
                clock = part.leave
            else:
                is_in_time = part.at == here and part.start >= clock - SLACK
                clock = part.end
            if not is_in_time:
                late.append(here)
        if day.end < clock - SLACK:
            late.append(here)
        for place in late:
            yield Fault("figures", f"{self._label(place)} cannot be reached in time", id=place)

    def _leg_faults(self, leg: Leg, frame: DayFrame) -> Iterator[Fault]:
        party, ways = self._party, self._trip.mobility.ways
        ends = self._rows[leg.origin], self._rows[leg.destination]
        moment = self._trip.mobility.hours_of(frame).moment(leg.depart or 0.0)
        (mode,) = ways.asked_for(leg.mode)
        true = mode.leg(*ends, moment)
        is_free = mode.kind == SCHEDULED and self._covering(frame, None)
        cost = 0.0 if is_free else float(mode.charge(true.cost, party))
        way = f"from {self._label(leg.origin)} to {self._label(leg.destination)}"
        longest_km = party.rule.longest_walk_km(leg.mode)
        is_allowed = leg.mode in party.modes and true.walk_km <= longest_km + SLACK
        if math.isinf(true.duration_min) or (true.distance_km and not is_allowed):
            text = f"there is no route {way} by {' or '.join(party.modes)}"
            text += f" at {show_time(leg.depart or 0)}, and the walk is {leg.distance_km:.1f} km"
            yield Fault("travel", text, id=leg.destination)
        elif (
            _differ(leg.distance_km, true.distance_km)
            or _differ(leg.duration_min, true.duration_min, 1e-3)
            # A meter may round to the other coin.
            or _differ(leg.cost, cost, 0.0101 * party.cars if mode.kind == HAILED else SLACK)
        ):
            yield Fault("figures", f"the leg {way} differs from the dataset")
        elif leg.mode != "walk" and "walk" in party.modes:
            walk = ways.leg(*ends, "walk", None)
            needed = true.duration_min + party.rule.saves_min.get(leg.mode, 0)
            is_option = walk.walk_km <= party.rule.max_walk_km and not math.isnan(walk.cost)
            if is_option and needed > walk.duration_min + 0.02:
                yield Fault("travel", f"the {leg.mode} {way} saves too little over walking")

    def _visit_faults(self, visit: Visit, sight: Sight, frame: DayFrame) -> Iterator[Fault]:
        yield from self._door_faults(sight, frame, visit.start, visit.leave)
        shown = visit.leave - visit.start, visit.fee, visit.score
        score = sight.scores[frame.number - self._trip.frames[0].number]
        fee = 0.0 if self._covering(frame, sight.row) else self._fee_at(sight.place)
        if any(map(_differ, shown, (sight.visit_min, fee, score))):
            yield Fault("figures", f"the length, fee or score of {self._label(visit.id)} is wrong")
        is_exempt = sight.must_see or (visit.best_time_met and sight.place.best_time)
        if self._trip.seeks_worth and sight.place.is_outdoor and not is_exempt:
            first, last = self._trip.sky.daylight(frame.date)
            if visit.start < first - SLACK or visit.leave > last + SLACK:
                hours = f"daylight is from {show_time(first)} to {show_time(last)}"
                text = f"{self._label(visit.id)} is outdoors until {show_time(visit.leave)}"
                yield Fault("dark", f"{text}, and {hours}", id=visit.id)

    def _fee_at(self, place: Place) -> float:
        children, fee = len(self._trip.settings.children), place.fee or 0.0
        child_fee = fee if place.child_fee is None else place.child_fee
        return (self._party.people - children) * fee + children * child_fee

    def _door_faults(
        self, sight: Sight, frame: DayFrame, start: float, end: float
    ) -> Iterator[Fault]:
        place, label = self._dataset.ids[sight.row], self._dataset.label(sight.row)
        if sight.is_rained_off(frame):
            yield Fault("rain", f"{label} is outdoors in the rain", id=place)
        if (booking := sight.booking) and (
            booking.day != frame.number
            or (booking.time is not None and _differ(start, booking.time))
        ):
            text = f"{label} is reached at {show_time(start)}, but it is set for {booking}"
            yield Fault("booking", text, id=place)
        stretches = sight.hours.spans(frame.date, frame.start, max(frame.end, end + 1))
        inside = [
            span for span in stretches if span.opens - SLACK <= start and end <= span.closes + SLACK
        ]
        if any(start <= span.last_entry + SLACK for span in inside):
            return
        if inside:
            entry = f"after its last entry at {show_time(inside[0].last_entry)}"
            yield Fault("closed", f"{label} is reached at {show_time(start)}, {entry}", id=place)
            return
        whole = sight.hours.spans(frame.date, 0, max(DAY, end))
        hours = ", ".join(f"{show_time(a)}-{show_time(b)}" for a, b, _ in whole if a < b)
        that_day = f"it is open {hours}" if hours else "it does not open"
        text = f"{label} is closed during its visit, {show_time(start)}-{show_time(end)}: "
        text += f"{that_day} that day{', by its category' if sight.usual_hours else ''}"
        yield Fault("closed", text, id=place)

    def _meal_faults(self, day: Day, frame: DayFrame) -> Iterator[Fault]:
        if not (day.visits or day.meals or day.legs):
            return
        waiting = list(day.meals)
        for time in frame.meals:
            alike = [meal for meal in waiting if meal.label in (time.label, "Meal")]
            name = time.label.lower()
            if not alike:
                yield Fault("meal", f"{name} is missing")
                continue
            meal = min(alike, key=lambda it: max(time.opens - it.start, it.end - time.closes, 0))
            waiting.remove(meal)
            latest = time.closes + time.minutes if meal.booked else time.closes
            if meal.start < time.opens - SLACK or meal.end > latest + SLACK:
                spans = (meal.start, meal.end), (time.opens, time.closes)
                taken, hours = ("-".join(map(show_time, span)) for span in spans)
                yield Fault("meal", f"{name} at {taken} is outside its hours, {hours}", id=meal.at)
            if _differ(meal.end - meal.start, time.minutes):
                yield Fault("figures", f"{name} has the wrong length")
            yield from self._restaurant_faults(meal, frame)
        for meal in waiting:
            yield Fault(
                "meal", f"the meal at {show_time(meal.start)} was not asked for", id=meal.at
            )

    def _restaurant_faults(self, meal: Meal, frame: DayFrame) -> Iterator[Fault]:
        restaurant = self._restaurants.get(meal.at) if meal.restaurant else None
        if restaurant:
            yield from self._door_faults(restaurant, frame, meal.start, meal.end)
        if _differ(meal.cost, self._fee_at(restaurant.place) if restaurant else 0):
            yield Fault("figures", f"the price of {meal.label.lower()} is wrong")


def _pace_faults(day: Day, pace: Pace) -> Iterator[Fault]:
    walk_km = sum(leg.walk_km for leg in day.legs)
    if walk_km > pace.day_walk_km + SLACK:
        yield Fault("walking", f"it walks {walk_km:.1f} km, more than {pace.day_walk_km:g}")
    busy = [(visit.start, visit.leave) for visit in day.visits]
    busy += [(meal.start, meal.end) for meal in day.meals]
    busy += [(leg.depart or 0.0, (leg.depart or 0.0) + leg.duration_min) for leg in day.legs]
    for rest in day.rests:
        if any(start < rest.end - SLACK and rest.start + SLACK < end for start, end in busy):
            yield Fault("rest", f"there is no time for the rest at {show_time(rest.start)}")
    pauses = [rest.end for rest in day.rests] + [meal.end for meal in day.meals]
    pauses += [it.start for it in day.visits if it.start - it.arrive >= REST_MIN - SLACK]
    for visit, then in pairwise(day.visits):
        since = max(day.visits[0].start, *(time for time in [0.0, *pauses] if time <= then.start))
        if visit.leave - since > pace.rest_after_min + SLACK:
            text = f"it goes on to {then.name} without a rest since {show_time(since)}"
            yield Fault("rest", text, id=then.id)


def _total_faults(plan: Plan, trip: Trip) -> Iterator[Fault]:
    legs = [leg for day in plan.days for leg in day.legs]
    visits = [visit for day in plan.days for visit in day.visits]
    known = [leg.cost for leg in legs if not math.isnan(leg.cost)]
    parts = {
        "fares": sum(known),
        "fees": sum(visit.fee for visit in visits),
        "meal_cost": sum(meal.cost for day in plan.days for meal in day.meals),
        "pass_cost": sum(bought.price for bought in plan.passes if not bought.already_paid),
    }
    cost = sum(parts.values())
    totals = {
        "score": sum(visit.score for visit in visits),
        "distance_km": sum(leg.distance_km for leg in legs),
        "duration_min": sum(leg.duration_min for leg in legs),
        "unknown_fares": len(legs) - len(known),
        "cost": cost,
    }
    for key, total in (totals | parts).items():
        if _differ(getattr(plan, key), total):
            yield Fault("figures", f"{key} is not the sum of its parts")
    if (budget := trip.budget) is None:
        return
    if cost > budget and _differ(cost, budget):
        over = f"{trip.money(cost - budget)} over budget"
        yield Fault("budget", f"it costs {trip.money(cost)}, which is {over}")
    if len(known) < len(legs):
        yield Fault("budget", "some fares are unknown, so the budget cannot be vouched for")
