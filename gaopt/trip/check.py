"""Timing a plan that someone has edited, and naming each thing that it breaks."""

import datetime
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from math import inf
from pathlib import Path
from typing import Any, Unpack

from gaopt.results.parts import Skipped
from gaopt.results.plan import Plan
from gaopt.settings.keywords import PlanKeywords
from gaopt.settings.places import tailored
from gaopt.settings.plan import PlanSettings
from gaopt.settings.trip_file import TripSource, id_of_trip, read_trip
from gaopt.trip.explain.audit import Fault, faults_in
from gaopt.trip.problem.clock import follow, rehosted
from gaopt.trip.problem.outline import (
    Outline,
    PlanSource,
    as_tour,
    chosen_hotel,
    content_of,
    read_outlines,
    stored_purchases,
)
from gaopt.trip.problem.posing import problem_of
from gaopt.trip.problem.problem import Tour, TripProblem
from gaopt.trip.problem.solution import Solution
from gaopt.trip.request.orienteering import load_for_planning
from gaopt.trip.request.stops import ANY_TIME
from gaopt.trip.request.trip import resolve
from gaopt.trip.schedule.whole_plan import as_plan
from matrixbuild import Dataset, InfeasibleError, InputError
from matrixbuild.attributes.clock import DAY, show_time
from matrixbuild.common.settings import keywords_from
from matrixbuild.modes.mode import HAILED


@dataclass(frozen=True)
class Checked:
    """The `plan` with its times worked out anew. It can be followed if there are no `faults`."""

    plan: Plan
    faults: tuple[Fault, ...]

    def to_dict(self) -> dict[str, Any]:
        return {**self.plan.to_dict(), "faults": list(map(asdict, self.faults))}


@keywords_from(PlanKeywords)
def check(
    dataset: Dataset | str | Path,
    plan: PlanSource,
    *,
    trip: TripSource = None,
    **settings: Unpack[PlanKeywords],
) -> Checked:
    """Time the stops of each day in the order given, whatever that breaks.

    `plan` is a Plan, its dict or its itinerary.json. Without `trip`, its own settings hold.
    """
    content, name = content_of(plan)
    trip_id = id_of_trip(trip, content)
    if trip is None and isinstance(own := content.get("trip"), Mapping):
        # The taste that chose the sights has no bearing on their times.
        trip = {key: own[key] for key in own if key not in ("preferences", "earlier")}
    places = tailored(load_for_planning(dataset), read_trip(PlanSettings, trip, settings).places)
    outlines = read_outlines(content, name, places, strict=True)
    wishes = _wishes(content, outlines, trip, settings)
    if max(outlines) > wishes.day_count or min(outlines) < wishes.today:
        raise InputError(
            f"{name} has days {min(outlines)} to {max(outlines)}, "
            f"but the trip has {wishes.today} to {wishes.day_count}"
        )
    rows = {entry.row for day in outlines.values() for entry in day.entries if not entry.is_break}
    asked = resolve(places, wishes, rows, chosen_hotel(content, places))
    asked = replace(asked, purchases=tuple(stored_purchases(content, asked)))
    limited = _lenient(problem_of(asked, asked.travel(also=sorted(rows))))
    problem = limited.with_any_walking()
    tours, faults = [], []
    for day, frame in enumerate(asked.frames):
        tour, dropped = as_tour(asked, problem, day, outlines.get(frame.number, Outline()))
        lost = []
        for row in dropped:
            text = f"{places.label(row)} is not timed: no meal of the day can be taken there"
            lost.append(Fault("meal", text, id=places.ids[row]))
        tours.append(_passable(places, problem, day, tour, lost))
        faults += [replace(fault, day=frame.number) for fault in lost]
    skipped = (
        Skipped(sight.place.id, sight.place.name, "excluded", "Not in this plan.")
        for sight in asked.sights
    )
    solution = Solution(limited, tours)
    if any(day[-1].leave == inf for day in solution.passages):
        solution = Solution(problem, tours)
    timed = replace(as_plan(asked, solution, skipped), trip_id=wishes.trip_id or trip_id)
    faults += faults_in(timed, asked)
    return Checked(timed, tuple(sorted(faults, key=lambda fault: fault.day or inf)))


def _wishes(
    content: Mapping[str, Any],
    outlines: Mapping[int, Outline],
    trip: TripSource,
    settings: Mapping[str, Any],
) -> PlanSettings:
    """The plan's days and dates stand in for what the trip does not say."""
    given, first = read_trip(PlanSettings, trip, settings), min(outlines)
    date = outlines[first].date
    implied: dict[str, Any] = {
        "days": max(*outlines, given.day_count),
        "today": first,
        "date": date and date - datetime.timedelta(first - 1),
    }
    if "skipped" in content and "unknown_fees" not in content:
        # A plan that was stored before there were two aims is held to the one that it had.
        implied["aim"] = "score"
    unsaid = {key: value for key, value in implied.items() if key not in given.model_fields_set}
    return read_trip(PlanSettings, trip, {**settings, **unsaid})


def _lenient(problem: TripProblem) -> TripProblem:
    """Whoever comes at the wrong time is let in all the same, and no day has an end."""
    days = tuple(
        replace(
            day,
            end=day.end + 7 * DAY,
            windows=tuple((*windows, ANY_TIME) for windows in day.windows),
        )
        for day in problem.days
    )
    return replace(problem, days=days)


def _passable(
    dataset: Dataset, problem: TripProblem, day: int, tour: Tour, faults: list[Fault]
) -> Tour:
    """Change the mode of each leg that has no way; failing that, drop its stop with a fault."""
    rows = problem.travel.rows
    while (passages := follow(problem, day, tour))[-1].leave == inf:
        at = next(at for at, passage in enumerate(passages) if passage.leave == inf)
        if tour[at].way < HAILED:
            tour = [*tour[:at], tour[at]._replace(way=HAILED), *tour[at + 1 :]]
            continue
        move = passages[at].move
        origin, goal = (dataset.label(rows[place] or 0) for place in (move.origin, move.goal))
        text = f"there is no way from {origin} to {goal} at {show_time(move.ready)}"
        if len(tour) == 1:
            raise InfeasibleError(text)
        dropped = min(at, len(tour) - 2)
        row = rows[tour[dropped].place] or 0
        faults.append(
            Fault("travel", f"{text}, so {dataset.names[row]} is not timed", id=dataset.ids[row])
        )
        tour = rehosted(problem, day, [*tour[:dropped], *tour[dropped + 1 :]])
    return tour
