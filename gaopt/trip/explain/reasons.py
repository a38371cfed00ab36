"""Why a sight is not in the plan."""

from collections.abc import Iterator, Mapping
from math import inf

import numpy as np

from gaopt.results.parts import Skipped
from gaopt.trip.explain.remedies import Trials
from gaopt.trip.problem.bounds import cut_off, least_legs
from gaopt.trip.problem.problem import TripProblem
from gaopt.trip.request.trip import Reason, Trip
from gaopt.trip.solve.gaps import GAPS_TRIED, Gaps, Insertion
from gaopt.trip.solve.rules import breaches, keeps_rules, with_modes_by_rule
from matrixbuild.attributes.clock import show_time


def hopeless_stops(trip: Trip, problem: TripProblem) -> dict[int, Reason]:
    """The sights and must-see restaurants that no plan could hold, whatever else it left out."""
    reasons: dict[int, Reason] = {}
    unreachable = cut_off(problem)
    for stop in sorted({*range(problem.sights), *problem.required}):
        alike = trip.stops_by_row[trip.sight_at(stop).row]
        if not any(day.windows[other] for day in problem.days for other in alike):
            reasons[stop] = _why_no_window(trip, stop)
        elif stop in unreachable:
            reasons[stop] = "unreachable", unreachable[stop] + _modes_hint(trip)
        elif problem.fee[stop] > problem.budget:
            fee, budget = trip.money(problem.fee[stop]), trip.money(problem.budget)
            reasons[stop] = "over budget", f"Entry costs {fee}, more than the budget of {budget}."
    return reasons


def _modes_hint(trip: Trip) -> str:
    if advice := trip.mobility.walks_lacking:
        return f" It may be within `max_walk_km`, but {advice}."
    if "taxi" in trip.party.modes:
        return ""
    longest = trip.party.rule.max_walk_km
    return " Taxis are ruled out" + (f", and walks over {longest:g} km." if longest < inf else ".")


def _why_no_window(trip: Trip, stop: int) -> Reason:
    sight = trip.sight_at(stop)
    rules = f" (assumed: {sight.hours})" if sight.usual_hours else f" ({sight.hours})"
    if trip.stops[stop].meal:
        return "closed", f"It is not open for any meal of the trip{rules}."
    frames = [frame for frame in trip.frames if not sight.is_rained_off(frame)]
    days = "the trip's hours" if len(frames) == len(trip.frames) else "the trip's dry days"
    spans = [span for day in frames for span in sight.hours.spans(day.date, day.start, day.end)]
    length = f"{sight.visit_min:g} minutes"
    if not any(opens < closes for opens, closes, _ in spans):
        return "closed", f"Closed throughout {days}{rules}."
    if all(frame.end - frame.start < sight.visit_min for frame in frames):
        return "no time", f"A visit of {length} is longer than any day that is left for it."
    opens, closes, last_entry = max(spans, key=lambda span: span.closes - span.opens)
    if last_entry < opens:
        return "closed", f"Its last entry is before the day starts{rules}."
    hours = f"{show_time(opens)}-{show_time(closes)}{' (assumed)' if sight.usual_hours else ''}"
    return "closed", f"Within {days} it is open at most {hours}, too short for {length}."


def explain_skipped(
    trip: Trip, trials: Trials, hopeless: Mapping[int, Reason]
) -> Iterator[Skipped]:
    """A reason for every sight that the trials' plan lacks."""
    solution, judge = trials.solution, _Judge(trip, trials)
    for stop in set(range(solution.problem.sights)) - solution.visited:
        reason, detail = hopeless.get(stop) or judge.why_crowded_out(stop)
        remedy, place = trials.remedies.get(stop), trip.sight_at(stop).place
        detail = f"{detail} {remedy.text}" if remedy else detail
        yield Skipped(place.id, place.name, reason, detail, remedy)


class _Judge:
    def __init__(self, trip: Trip, trials: Trials) -> None:
        self._trip, self._unaffordable = trip, trials.unaffordable
        self._problem, self._tours = trials.solution.problem, trials.solution.tours
        self._gaps, self._least = Gaps(self._problem, self._tours), least_legs(self._problem)[0]
        days = zip(self._problem.days, self._tours, strict=True)
        paths = [[day.origin, *(call.place for call in tour)] for day, tour in days]
        self._lasts = np.concatenate([path[:-1] for path in paths])
        self._thens = np.concatenate([path[1:] for path in paths])

    def why_crowded_out(self, stop: int) -> Reason:
        trip, problem, unspent = self._trip, self._problem, self._gaps.unspent
        found = sorted(self._gaps.in_time(stop), key=lambda gap: gap.price)
        dear = [gap for gap in found if gap.price > unspent][:GAPS_TRIED]
        prices = [
            gap.price
            for gap in map(self._by_rule, dear)
            if keeps_rules(problem, gap.day, gap.tour, than=self._tours[gap.day])
        ]
        if stop in self._unaffordable:
            prices.append(self._unaffordable[stop])
        if prices:
            price, left = trip.money(min(prices)), trip.money(unspent)
            return "over budget", f"There is time, but it would add {price} and {left} is left."
        for gap in map(self._by_rule, found):
            if broken := breaches(problem, gap.day, gap.tour):
                return "no time", broken[0].sentence
        place, length = problem.place[stop], problem.visit[stop]
        if np.isinf(self._least[self._lasts, place] + self._least[place, self._thens]).all():
            detail = "No route leads there and on between any two stops of this plan."
            return "unreachable", detail + (trip.mobility.walks_lacking and _modes_hint(trip))
        return (
            "no time",
            f"No gap in the plan fits the way there and {length:g} minutes while open.",
        )

    def _by_rule(self, gap: Insertion) -> Insertion:
        return gap._replace(tour=with_modes_by_rule(self._problem, gap.day, gap.tour))
