"""Why a sight is not in the plan."""

from collections.abc import Mapping
from math import inf

import numpy as np

from gaopt.results.parts import Remedy, Skipped
from gaopt.trip.problem.bounds import cut_off, least_legs
from gaopt.trip.problem.model import Model
from gaopt.trip.problem.problem import Tours, visited
from gaopt.trip.request.trip import Reason
from gaopt.trip.solve.gaps import Openings
from gaopt.trip.solve.passes import OPENINGS_TRIED, runs_to_time
from matrixbuild.attributes.clock import show_time


def hopeless_stops(model: Model) -> dict[int, Reason]:
    """The sights and must-see restaurants that no plan could hold, whatever else it left out."""
    problem, money = model.problem, model.request.money
    reasons: dict[int, Reason] = {}
    unreachable = cut_off(problem)
    for stop in sorted({*range(problem.sights), *problem.required}):
        alike = model.stops_by_row[model.row(stop)]
        if not any(day.windows[one] for day in problem.days for one in alike):
            reasons[stop] = _why_no_window(model, stop)
        elif stop in unreachable:
            reasons[stop] = "unreachable", unreachable[stop] + _modes_hint(model)
        elif problem.fee[stop] > problem.budget:
            fee, budget = money(problem.fee[stop]), money(problem.budget)
            reasons[stop] = "over budget", f"Entry costs {fee}, more than the budget of {budget}."
    return reasons


def _modes_hint(model: Model) -> str:
    transport = model.request.transport
    if not transport.modes or "taxi" in transport.modes:
        return ""
    longest = transport.rule.max_walk_km
    return " Taxis are ruled out" + (f", and walks over {longest:g} km." if longest < inf else ".")


def _why_no_window(model: Model, stop: int) -> Reason:
    request, (sight, meal) = model.request, model.stops[stop]
    assert sight
    rules = f" ({'assumed: ' * sight.usual_hours}{sight.hours})"
    if meal:
        return "closed", f"It is not open for any meal of the trip{rules}."
    frames = [frame for frame in request.frames if not sight.is_rained_off(frame)]
    days = "the trip's hours" if len(frames) == len(request.frames) else "the trip's dry days"
    spans = [span for one in frames for span in sight.hours.spans(one.date, one.start, one.end)]
    length = f"{sight.visit_min:g} minutes"
    if not any(opens < closes for opens, closes, _ in spans):
        return "closed", f"Closed throughout {days}{rules}."
    if all(frame.end - frame.start < sight.visit_min for frame in frames):
        return "no time", f"A visit of {length} is longer than any day that is left for it."
    opens, closes, last_entry = max(spans, key=lambda span: span.closes - span.opens)
    if last_entry < opens:
        return "closed", f"Its last entry is before the day starts{rules}."
    hours = f"{show_time(opens)}-{show_time(closes)}{' (assumed)' * sight.usual_hours}"
    return "closed", f"Within {days} it is open at most {hours}, too short for {length}."


def explain_skipped(
    model: Model,
    tours: Tours,
    hopeless: Mapping[int, Reason],
    unaffordable: Mapping[int, float],
    remedies: Mapping[int, Remedy],
) -> tuple[Skipped, ...]:
    """A reason for every sight that the plan lacks, in the order of the dataset.

    `unaffordable` has the sights that fit into a dearer plan, and by how much it is dearer.
    """
    request, dataset = model.request, model.request.dataset
    skipped, judge = list(request.left_out), _Judge(model, tours, unaffordable)
    for stop in set(range(model.problem.sights)) - visited(tours):
        reason, detail = hopeless.get(stop) or judge.why_crowded_out(stop)
        remedy, row = remedies.get(stop), model.row(stop)
        detail = f"{detail} {remedy.text}" if remedy else detail
        skipped.append(Skipped(dataset.ids[row], dataset.names[row], reason, detail, remedy))
    rows = {place: row for row, place in enumerate(dataset.ids)}
    return tuple(sorted(skipped, key=lambda place: rows[place.id]))


class _Judge:
    def __init__(self, model: Model, tours: Tours, unaffordable: Mapping[int, float]) -> None:
        self._model, self._tours, self._unaffordable = model, tours, unaffordable
        self._openings, self._least = Openings(model.problem, tours), least_legs(model.problem)[0]
        days = zip(model.problem.days, tours, strict=True)
        paths = [[day.origin, *(call.place for call in tour)] for day, tour in days]
        self._lasts = np.concatenate([path[:-1] for path in paths])
        self._thens = np.concatenate([path[1:] for path in paths])

    def why_crowded_out(self, stop: int) -> Reason:
        model, unspent = self._model, self._openings.unspent
        found = sorted(self._openings.in_time(stop), key=lambda one: one.price)
        dear = [one for one in found if one.price > unspent][:OPENINGS_TRIED]
        prices = [
            one.price
            for one in dear
            if runs_to_time(model, one.day, one.tour, than=self._tours[one.day])
        ]
        if stop in self._unaffordable:
            prices.append(self._unaffordable[stop])
        if prices:
            price, left = model.request.money(min(prices)), model.request.money(unspent)
            return "over budget", f"There is time, but it would add {price} and {left} is left."
        if found:
            chance = f"{model.request.settings.on_time:.0%}"
            return "no time", f"With it, a day's chance of running to time would be under {chance}."
        place = model.problem.place[stop]
        if np.isinf(self._least[self._lasts, place] + self._least[place, self._thens]).all():
            return "unreachable", "No route leads there and on between any two stops of this plan."
        length = model.problem.visit[stop]
        return (
            "no time",
            f"No gap in the plan fits the way there and {length:g} minutes while open.",
        )
