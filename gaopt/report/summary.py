"""The totals and notes that the terminal, the page and the picture share."""

import math
from collections.abc import Sequence

from gaopt.report.directions import line_name
from gaopt.report.view import DayView, Spending, Stay, StopView, Totals, View
from gaopt.report.wording import brief, long_date, precise, with_unknown
from gaopt.results.plan import Plan
from matrixbuild.common.text import counted

ESTIMATE_NOTE = "Distances, times and fares are estimated from straight lines, not from roads."
_FREE = "free"
_LONGEST_WAIT_MIN = 30


def subtitle(view: View) -> str:
    places = counted(sum(day.sight_count for day in view.days), "place")
    if not isinstance(view.result, Plan):
        closed = len(view.stops) > 1 and view.stops[0].id == view.stops[-1].id
        return f"A {'round trip' if closed else 'route'} through {places}"
    length = f"{places} in {counted(len(view.days), 'day')}"
    first = view.days[0].date if view.days else None
    party = f", for {view.result.party} people" if view.result.party > 1 else ""
    return length + (f", from {long_date(first)}" if first else "") + party


def totals(view: View) -> dict[str, str]:
    total, units = view.totals, view.units
    figures = {"Distance": units.about + units.distance(total.distance_km)}
    if units.bare:
        return figures
    figures["Travel time"] = units.about + units.duration(total.duration_min)
    if view.timed:
        figures["Walking"] = units.about + units.distance(total.walk_km)
    for name, (noun, spent) in spending(view).items():
        about = units.about if noun == "fare" else ""
        is_unknown = spent.unknown and not spent.known
        figures[name] = "unknown" if is_unknown else _cost(view, {noun: spent}, about)
    return figures


def spending(view: View) -> dict[str, tuple[str, Spending]]:
    """Each kind of cost by its heading, with the word for one of them."""
    total = view.totals
    kinds = {"Fares": ("fare", total.fares)}
    if isinstance(view.result, Plan):
        kinds["Entry fees"] = "fee", total.fees
        if total.meals.known or total.meals.unknown:
            kinds["Meals"] = "meal price", total.meals
        if view.result.pass_cost:
            kinds["Passes"] = "pass", Spending.of([view.result.pass_cost])
    return kinds


def _cost(view: View, kinds: dict[str, Spending], about: str) -> str:
    known = sum(spent.known for spent in kinds.values())
    unknown = {noun: spent.unknown for noun, spent in kinds.items()}
    return with_unknown(about + view.units.money(known), known, unknown)


def day_totals(view: View, day: DayView) -> list[str]:
    if day.is_free:
        return ["nothing is planned"]
    units, total = view.units, Totals.of(day.stops)
    figures = [
        f"{units.clock(day.stops[0].arrive)} to {units.about}{units.clock(day.stops[-1].leave)}",
        counted(day.sight_count, "place"),
    ]
    if not units.bare:
        if total.distance_km - total.walk_km > 0.005:
            figures.append(units.about + units.distance(total.distance_km))
        if total.walk_km:
            figures.append(f"{units.about}{units.distance(total.walk_km)} on foot")
        kinds = {"fare": total.fares, "fee": total.fees, "meal price": total.meals}
        figures.append(_cost(view, kinds, units.about))
    if day.on_time is not None:
        # A simulation cannot promise certainty.
        chance = "over 99%" if day.on_time > 0.99 else f"{day.on_time:.0%}"
        figures.append(f"{chance} chance of running to time")
    return figures


def stay_notes(view: View, stop: StopView, stay: Stay) -> list[str]:
    """What there is to say of a stay, beside its length, its flags and a sum to pay."""
    units = view.units
    notes = [stay.cuisine] if stay.cuisine else []
    if (wait := stop.wait_for(stay)) > _LONGEST_WAIT_MIN:
        notes.append(f"after {units.duration(wait)} of free time")
    elif wait >= 1:
        notes.append(f"after a wait of {units.duration(wait)}")
    if stay.best_time:
        notes.append(_wish(stay))
    if stay.hours and not units.bare:
        notes.append(f"open {stay.hours}")
    if stay.last_entry is not None:
        notes.append(f"last entry {units.departure(stay.last_entry)}")
    return notes + (_price_notes(view, stay) if stay is stop.purpose and not units.bare else [])


def _wish(stay: Stay) -> str:
    time = stay.best_time
    when = {"morning": "in the morning", "after dark": time}.get(time, f"at {time}")
    if stay.best_time_met is None:
        return f"best {when}"
    if stay.best_time_met:
        return f"{when}, as wished"
    return f"best {when}, which this plan could not meet"


def _price_notes(view: View, stay: Stay) -> list[str]:
    if stay.covered_by:
        return [f"covered by {stay.covered_by}"]
    if not math.isnan(stay.cost):
        return [] if stay.cost else [_FREE]
    # Where no fee at all is known, the totals say so once.
    fees = view.totals.fees
    is_said = stay.kind == "visit" and fees.unknown == fees.out_of
    return [] if is_said else [f"{stay.charge} unknown"]


def remarks(view: View, stop: StopView) -> list[str]:
    """A stop's meals, rests, booking and doubts, for exports that have one field for them all."""
    clock = view.units.clock
    found = ["fare unknown"] if stop.leg and math.isnan(stop.leg.cost) else []
    for stay in stop.stays:
        if stay.label:
            found.append(f"{stay.label} {clock(stay.start)} to {clock(stay.end)}")
        found += [*stay_notes(view, stop, stay), *stay.flags]
    # A known fee, 0 included, is a figure and no remark.
    return [remark for remark in found if remark != _FREE]


def verdict(view: View) -> dict[str, str]:
    """How good the result is, and how that is known."""
    if isinstance(view.result, Plan):
        return {"Score": brief(view.result.score)}
    route = view.result
    lines = {"Objective": f"{route.objective} = {precise(route.value)}"}
    proof = ["proved optimal" if route.optimal else "optimality not proved"]
    if not route.optimal and route.bound is not None:
        proof.append(f"bound {precise(route.bound)}")
    if not route.optimal and route.gap is not None:
        proof.append(f"gap {brief(100 * route.gap)}%")
    if route.solver:
        lines["Solver"] = ", ".join([route.solver, *proof])
    if route.entropy is not None:
        lines["Entropy"] = f"{route.entropy:z.4f} bits"
    if route.satisfaction is not None:
        lines["Satisfaction"] = f"{route.satisfaction:.4f}, predicted"
    return lines


def budget_left(view: View) -> str | None:
    units, budget, left = view.units, view.result.budget, view.result.budget_left
    if budget is None or left is None or units.bare or budget == math.inf:
        return None
    amount = units.about + units.money(abs(left))
    if round(left, 6) < 0:
        return f"{amount} over the budget of {units.money(budget)}"
    has_unknown = any(spent.unknown for _, spent in spending(view).values())
    return f"{amount} left of {units.money(budget)}" + ", before unknown costs" * has_unknown


def estimate_notes(view: View) -> list[str]:
    return [ESTIMATE_NOTE] if view.result.estimated else []


def lines_ridden(view: View, days: Sequence[DayView]) -> list[tuple[str, str]]:
    """Each transit line's name and colour."""
    rides = (ride for day in days for _, leg, _ in day.hops for ride in leg.rides)
    return list(dict.fromkeys((line_name(ride), view.colour_of(ride)) for ride in rides))


def map_note(view: View, days: Sequence[DayView]) -> str:
    """How far the map can be taken literally."""
    if not view.located:
        return "A sketch, laid out from the distances between the places."
    if not view.geographic:
        return "The places are plotted by their coordinates, with no scale."
    note, ways = "North is up.", view.ways(days)
    if straight := [way for way in ways if way not in view.backdrop.shapes]:
        note += f" {'Legs' if straight == ways else 'Some legs'} are drawn straight."
    if any(day.has_transit for day in days):
        note += " Rides go straight from stop to stop."
    return note
