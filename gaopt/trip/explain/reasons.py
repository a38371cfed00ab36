"""Why a sight is not in the plan."""

import math
from collections.abc import Iterator, Mapping

from gaopt.results.parts import Skipped
from gaopt.trip.explain.remedies import Trials
from gaopt.trip.problem.bounds import cut_off
from gaopt.trip.problem.clock import outlasted
from gaopt.trip.problem.problem import TripProblem
from gaopt.trip.request.trip import Reason, Trip
from gaopt.trip.solve.gaps import GAPS_TRIED, Gaps
from gaopt.trip.solve.rules import breaches, keeps_rules, with_modes_by_rule
from matrixbuild.attributes.clock import show_time

FEW_MINUTES = 3


def hopeless_stops(trip: Trip, problem: TripProblem) -> dict[int, Reason]:
    """The sights and must-see restaurants that no plan could hold, whatever else it left out."""
    reasons: dict[int, Reason] = {}
    unreachable = cut_off(problem)
    for stop in sorted({*problem.sight_venues, *problem.required}):
        alike = trip.stops_by_row[trip.sight_at(stop).row]
        if not any(day.windows[other] for day in problem.days for other in alike):
            reasons[stop] = _why_no_window(trip, stop)
        elif stop in unreachable:
            reasons[stop] = "unreachable", _for_walker(trip, unreachable[stop]) + _modes_hint(trip)
        elif problem.least_fee[stop] > problem.budget:
            fee, budget = trip.money(problem.least_fee[stop]), trip.money(problem.budget)
            reasons[stop] = "over budget", f"Entry costs {fee}, more than the budget of {budget}."
    return reasons


def _for_walker(trip: Trip, sentence: str) -> str:
    return (
        sentence.replace("No route", "No step-free route") if trip.settings.step_free else sentence
    )


def _modes_hint(trip: Trip) -> str:
    if advice := trip.mobility.walks_lacking:
        return f" It may be within `max_walk_km`, but {advice}."
    if "taxi" in trip.party.modes:
        return ""
    longest = trip.party.rule.max_walk_km
    return " Taxis are ruled out" + (
        f", and walks over {longest:g} km." if longest < math.inf else "."
    )


def _why_no_window(trip: Trip, stop: int) -> Reason:
    sight = trip.sight_at(stop)
    rules = f" (assumed: {sight.hours})" if sight.usual_hours else f" ({sight.hours})"
    if trip.stops[stop].meal:
        return "closed", f"It is not open for any meal of the trip{rules}."
    frames = [frame for frame in trip.frames if not sight.is_rained_off(frame)]
    if any(sight.starts(frame, sight.visit_min) for frame in frames) and not sight.booking:
        return "no time", "It is outdoors, and the trip's hours leave too little daylight for it."
    days = "the trip's hours" if len(frames) == len(trip.frames) else "the trip's dry days"
    spans = [span for day in frames for span in sight.hours.spans(day.date, day.start, day.end)]
    length = f"{math.ceil(sight.visit_min)} minutes"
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
    solution = trials.solution
    problem = solution.problem
    has_limit = problem.pace.day_walk_km < math.inf
    tireless = Gaps(problem.with_any_walking(), solution.tours) if has_limit else trials.gaps
    for stop in set(problem.sight_venues) - solution.visited:
        reason, detail = (
            hopeless.get(stop)
            or _why_passed_over(trials, stop)
            or _why_crowded_out(trip, trials, tireless, stop)
        )
        remedy, place = trials.remedies.get(stop), trip.sight_at(stop).place
        detail = f"{detail} {remedy.text}" if remedy else detail
        yield Skipped(place.id, place.name, reason, detail, remedy)


def _why_passed_over(trials: Trials, stop: int) -> Reason | None:
    """If there is room for it."""
    if not (gap := trials.gap_for(stop)):
        return None
    solution = trials.solution
    longer = solution.with_day(gap.day, gap.tour)
    if longer.worth > solution.worth:
        detail = "There is time, but the earlier plan is kept; `keep = false` plans afresh."
        return "excluded", detail if trials.is_kept else "There is time, but the search missed it."
    if outlasted(solution.problem, longer.passages[gap.day]):
        return "excluded", "There is time, but the rides there and on would outlast the visit."
    if (minutes := round(longer.minutes - solution.minutes)) < FEW_MINUTES:
        return "excluded", "There is time, but it would add too little to its day."
    return "excluded", f"There is time, but it is not worth {minutes} more minutes of travel."


def _why_crowded_out(trip: Trip, trials: Trials, tireless: Gaps, stop: int) -> Reason:
    """`tireless` has the gaps of a party that would walk any distance in a day."""
    problem, gaps, unspent = trials.solution.problem, trials.gaps, trials.gaps.unspent
    found = sorted(gaps.for_sight(stop), key=lambda gap: gap.price)
    prices = []
    for gap in [gap for gap in found if gap.price > unspent][:GAPS_TRIED]:
        tour = with_modes_by_rule(problem, gap.day, gap.tour)
        if keeps_rules(problem, gap.day, tour, than=gaps.tours[gap.day]):
            prices.append(gap.price)
    if stop in trials.unaffordable:
        prices.append(trials.unaffordable[stop])
    if prices:
        price, left = trip.money(min(prices)), trip.money(unspent)
        return "over budget", f"There is time, but it would add {price} and {left} is left."
    for gap in found:
        if broken := breaches(problem, gap.day, with_modes_by_rule(problem, gap.day, gap.tour)):
            return "no time", broken[0].sentence
    if not found and tireless is not gaps and any(tireless.for_sight(stop)):
        return "no time", f"With it, a day would walk more than {problem.pace.day_walk_km:g} km."
    if not gaps.any_leads_to(stop):
        detail = _for_walker(
            trip, "No route leads there and on between any two stops of this plan."
        )
        return "unreachable", detail + (trip.mobility.walks_lacking and _modes_hint(trip))
    length = f"{math.ceil(problem.visit[stop])} minutes"
    hours = (
        "by daylight" if trip.seeks_worth and trip.sight_at(stop).place.is_outdoor else "while open"
    )
    return "no time", f"No gap in the plan fits the way there and {length} {hours}."
