"""A result as plain tables and lines of text, for the terminal and for notebooks."""

import math
from collections.abc import Iterator, Sequence

from gaopt.report import directions, summary
from gaopt.report.notes import Sections, after_days, before_days, left_out
from gaopt.report.view import DayView, Stay, StopView, View
from gaopt.report.wording import Units, brief, one_line
from matrixbuild.common.text import listing
from matrixbuild.modes.leg import Leg

MOST_ROWS = 160
ROWS_AT_EACH_END = 15
MOST_REASONS = 40
# The columns that hold words. The others hold figures, and are set to the right.
WORDS = ("Time", "Id", "Place", "By", "Route", "City", "Status", "Result")

TextRow = Sequence[str]
# The first row holds the headings.
TextTable = list[TextRow]


def day_tables(view: View) -> list[tuple[str, TextTable]]:
    """Each day's heading and table. A route has no heading, and a free day no table."""
    if not view.timed:
        return [("", _shortened(_leg_table(view)))]
    return [
        (
            f"{day.title}: {', '.join(summary.day_totals(view, day))}",
            [] if day.is_free else _shortened(_timetable(view, day)),
        )
        for day in view.days
    ]


def facts(view: View) -> dict[str, str]:
    lines = summary.totals(view)
    if left := summary.budget_left(view):
        lines["Budget"] = left
    lines |= summary.verdict(view)
    return lines | ({"Estimated": summary.ESTIMATE_NOTE} if view.result.estimated else {})


def opening_notes(view: View) -> dict[str, list[str]]:
    return _as_lines(before_days(view))


def closing_notes(view: View) -> dict[str, list[str]]:
    skipped = [
        f"{_noted(listing(names, most=20), [label] if label else [])}: {detail} {remedy}".strip()
        for (label, detail, remedy), names in left_out(view).items()
    ]
    if len(skipped) > MOST_REASONS:
        skipped[MOST_REASONS:] = ["... and more; --json lists all"]
    sections = _as_lines(after_days(view))
    sections |= {"Skipped": skipped, "Assumed": list(map(one_line, view.assumed))}
    return {heading: lines for heading, lines in sections.items() if lines}


def note_lines(view: View) -> list[str]:
    sections = opening_notes(view) | closing_notes(view)
    return [f"{heading}: {line}" for heading, lines in sections.items() for line in lines]


def _as_lines(sections: Sections) -> dict[str, list[str]]:
    return {heading: [note.line for note in found] for heading, found in sections.items()}


def _leg_table(view: View) -> TextTable:
    units = view.units
    rows = [
        [stop.mark, one_line(stop.id), stop.name, *_leg(stop.leg, units)] for stop in view.stops
    ]
    fares = math.nan if view.totals.fares.unknown else view.totals.fares.known
    sums = view.totals.distance_km, view.totals.duration_min, fares
    total = ["", "", "Total", *_figures("", *sums, units)]
    return [["#", "Id", "Place", *_leg_headings(units)], *rows, total]


def _timetable(view: View, day: DayView) -> TextTable:
    """In the order of the page: each leg, and then what is done where it leads."""
    units, about = view.units, view.units.about
    figures = [f"{about}Distance"] if units.bare else [f"{about}km", f"{about}min", "Cost"]
    rows: TextTable = [["Time", "#", "Place", *figures]]
    for previous, stop in zip((None, *day.stops), day.stops, strict=False):
        rows += _leg_rows(previous, stop.leg, units) if previous and stop.leg else ()
        if not stop.purpose:
            rows.append([units.clock(stop.arrive), stop.mark, stop.name])
        rows += [_stay_row(view, stop, stay) for stay in stop.stays]
    return rows


def _leg_rows(origin: StopView, leg: Leg, units: Units) -> Iterator[TextRow]:
    if units.bare:
        yield ["", "", "", brief(leg.distance_km)]
        return
    notes = directions.leg_notes(leg, units) + [directions.LAST_SERVICE] * leg.last_service
    fare = units.about + units.amount(leg.cost) if leg.cost > 0 else ""
    time = directions.leaving(leg, units) if directions.has_own_time(leg, origin) else ""
    yield [time, "", f"  {_noted(directions.mode_name(leg), notes)}", *_leg(leg, units)[1:3], fare]
    for step in directions.steps_to_list(leg):
        if step.mode == "walk":
            yield ["", "", f"    {directions.walk_text(step, units)}"]
            continue
        board = f"{directions.heading(step)}, from {directions.boarding(step)}"
        yield [units.departure(step.depart), "", f"    {board}"]
        alight = f"{directions.alighting(step, leg)} {step.to_name}"
        alight = _noted(alight, directions.ride_notes(step, units))
        yield [units.clock(step.arrive), "", f"    {alight}"]


def _stay_row(view: View, stop: StopView, stay: Stay) -> TextRow:
    units, mark, text = view.units, "", stay.label
    if stay is stop.purpose:
        mark, text = stop.mark, f"{stay.label}: {stop.name}" if stay.label else stop.name
    text = _noted(text, [*summary.stay_notes(view, stop, stay), *stay.flags])
    cost = ["", "", units.amount(stay.cost)] if stay.cost > 0 and not units.bare else []
    return [f"{units.clock(stay.start)}-{units.clock(stay.end)}", mark, text, *cost]


def _noted(text: str, notes: Sequence[str]) -> str:
    return f"{text} ({'; '.join(notes)})" if notes else text


def _leg_headings(units: Units) -> TextRow:
    about = units.about
    return (
        [f"{about}Distance"] if units.bare else ["By", f"{about}km", f"{about}min", f"{about}Fare"]
    )


def _leg(leg: Leg | None, units: Units) -> TextRow:
    if not leg:
        return [""] * len(_leg_headings(units))
    return _figures(leg.mode, leg.distance_km, leg.duration_min, leg.cost, units)


def _figures(mode: str, km: float, minutes: float, cost: float, units: Units) -> TextRow:
    if units.bare:
        return [brief(km)]
    return [mode, f"{km:.2f}", f"{minutes:.1f}", units.amount(cost)]


def _shortened(table: TextTable) -> TextTable:
    if len(table) <= MOST_ROWS:
        return table
    end = ROWS_AT_EACH_END + 1
    hidden = ["", "", f"... {len(table) - 2 * end} more; --json lists all"]
    return [*table[:end], hidden, *table[-end:]]
