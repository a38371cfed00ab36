"""The totals and notes that the terminal, the page and the picture share."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence

from gaopt.report.directions import line_name
from gaopt.report.view import DayView, Stay, StopView, Totals, View
from gaopt.report.wording import Units, brief, display_name, long_date, one_line, precise
from gaopt.results.plan import Plan
from matrixbuild.common.text import counted

ESTIMATE_NOTE = "Distances, times and fares are estimated from straight lines, not from roads."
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
    figures["Fares"] = _cost(total.fares, total, units)
    if view.timed:
        figures["Entry fees"] = units.money(total.fees)
    return figures | ({"Meals": units.money(total.meals)} if total.meals else {})


def _cost(known: float, total: Totals, units: Units) -> str:
    if not total.unknown_fares:
        return units.about + units.money(known)
    unknown = f"{counted(total.unknown_fares, 'fare')} unknown"
    return f"{units.about}{units.money(known)} + {unknown}" if known else unknown


def day_totals(view: View, day: DayView) -> list[str]:
    if day.is_free:
        return ["nothing is planned"]
    units, total = view.units, Totals.of(day.stops)
    figures = [
        f"{units.clock(day.stops[0].arrive)} to {units.about}{units.clock(day.stops[-1].leave)}",
        counted(day.sight_count, "place"),
    ]
    if not units.bare:
        figures.append(units.about + units.distance(total.distance_km))
        figures.append(_cost(total.fares + total.fees + total.meals, total, units))
    if day.on_time is not None:
        # A simulation cannot promise certainty.
        chance = "over 99%" if day.on_time > 0.99 else f"{day.on_time:.0%}"
        figures.append(f"{chance} chance of running to time")
    return figures


def stay_notes(stop: StopView, stay: Stay, units: Units) -> list[str]:
    """What there is to say of a visit or meal, beside its length and its flags."""
    notes = [stay.cuisine] if stay.cuisine else []
    if (wait := stop.wait_for(stay)) > _LONGEST_WAIT_MIN:
        notes.append(f"after {units.duration(wait)} of free time")
    elif wait >= 1:
        notes.append(f"after a wait of {units.duration(wait)}")
    if stay.last_entry is not None:
        notes.append(f"last entry {units.departure(stay.last_entry)}")
    return notes


def remarks(stop: StopView, units: Units) -> list[str]:
    """A stop's meals, booking and doubts, for the exports that have one field for them all."""
    found = ["fare unknown"] if stop.leg and math.isnan(stop.leg.cost) else []
    for stay in stop.stays:
        if stay.meal:
            found.append(f"{stay.meal} {units.clock(stay.start)} to {units.clock(stay.end)}")
        found += [*stay_notes(stop, stay, units), *stay.flags]
    return found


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


def left_out(view: View) -> dict[tuple[str, str, str], list[str]]:
    """The names of the skipped places, by reason, detail and what it would take, if known."""
    groups: dict[tuple[str, str, str], list[str]] = defaultdict(list)
    for place in view.result.skipped:
        remedy = place.would_take.text if place.would_take else ""
        why = place.reason, one_line(place.detail.replace(remedy, "").strip()), one_line(remedy)
        groups[why].append(display_name(place.name, place.id))
    return groups


def hotel_choices(view: View) -> list[tuple[str, str]]:
    """Each hotel that was tried, and what staying there costs beside the chosen one."""
    units, lines = view.units, []
    hotels = view.result.hotel_choices if isinstance(view.result, Plan) else ()
    for hotel in hotels:
        name, best = one_line(hotel.name), hotels[0]
        if hotel is best:
            figures = f"score {brief(best.score)}, {units.duration(best.duration_min)} of travel"
            lines.append((name, f"Chosen: {figures}, {units.money(best.cost)}."))
            continue
        differences = (
            _against(hotel.score - best.score, brief, 0.005, "score"),
            _against(hotel.duration_min - best.duration_min, units.duration, 0.5, "travel"),
            _against(hotel.cost - best.cost, units.money, 0.005, "cost"),
        )
        lines.append((name, f"Runner-up: {', '.join(differences)}."))
    return lines


def _against(difference: float, write: Callable[[float], str], least: float, what: str) -> str:
    if abs(difference) < least:
        return f"the same {what}"
    return f"{write(abs(difference))} {'more' if difference > 0 else 'less'} {what}"


def budget_left(view: View) -> str | None:
    units, budget, left = view.units, view.result.budget, view.result.budget_left
    if budget is None or left is None or units.bare or budget == math.inf:
        return None
    amount = units.about + units.money(abs(left))
    if round(left, 6) < 0:
        return f"{amount} over the budget of {units.money(budget)}"
    return f"{amount} left of {units.money(budget)}"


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
