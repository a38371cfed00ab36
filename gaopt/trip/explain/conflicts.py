"""Naming the bookings and must-sees that cannot all be kept, with a proof where one is in reach."""

from collections.abc import Mapping, Sequence
from itertools import combinations

from gaopt.trip.explain.proofs import MAX_PROOF_SIGHTS, Prover
from gaopt.trip.explain.reasons import hopeless_stops
from gaopt.trip.problem.problem import TripProblem
from gaopt.trip.problem.solution import Solution
from gaopt.trip.request.sights import Sight
from gaopt.trip.request.trip import Reason, Trip
from gaopt.trip.solve.exact import is_small
from matrixbuild import InfeasibleError, InputError
from matrixbuild.attributes.clock import show_time
from matrixbuild.common.text import listing


def refuse_bad_bookings(trip: Trip) -> None:
    """Raise InputError for a booking that the place's hours or another booking rule out."""
    label, timed = trip.dataset.label, []
    for sight in (*trip.sights, *trip.restaurants):
        if not (booking := sight.booking):
            continue
        frame = trip.frame_of(booking)
        meal = frame.meal_at(booking.time) if sight in trip.restaurants else None
        minutes = meal.minutes if meal else sight.visit_min
        if cause := _why_unbookable(trip, sight, minutes):
            date = f" ({frame.date:%A %Y-%m-%d})" if frame.date else ""
            raise InputError(
                f"`{booking.key}`: {label(sight.row)} is set for {booking}{date}, but {cause}"
            )
        if booking.time is not None:
            timed.append((booking.day, booking.time, booking.time + minutes, sight, meal))
    timed.sort(key=lambda visit: visit[:3])
    for earlier, later in combinations(timed, 2):
        day, start, end, sight, meal = earlier
        other_day, then, _, other, its_meal = later
        if day == other_day and (then < end or then == start or (meal and meal == its_meal)):
            clash = "overlap" if then <= end else "are for the same meal"
            raise InputError(
                f"`booked`: on day {day}, {label(sight.row)} from {show_time(start)} to "
                f"{show_time(end)} and {label(other.row)} at {show_time(then)} {clash}"
            )


def _why_unbookable(trip: Trip, sight: Sight, minutes: float) -> str | None:
    assert sight.booking
    frame, time = trip.frame_of(sight.booking), sight.booking.time
    if any(time is None or a <= time <= b + 1e-7 for a, b in sight.starts(frame, minutes)):
        return None
    if time is not None and time + minutes > frame.end:
        return f"its {minutes:g} minutes run past that day's `day_end`, {show_time(frame.end)}"
    spans = sight.hours.spans(frame.date, 0, max(frame.end, 24 * 60))
    if not (hours := [f"{show_time(a)}-{show_time(b)}" for a, b, _ in spans if a < b]):
        return f"it is closed that day ({sight.hours})"
    return (
        f"it is open {', '.join(hours)} that day, and closed for some of a visit of "
        f"{minutes:g} minutes then ({sight.hours})"
    )


def refuse_hopeless(trip: Trip, problem: TripProblem, hopeless: Mapping[int, Reason]) -> None:
    """Raise the conflicts that show without a search."""
    money, required = trip.money, sorted(problem.required)
    if lost := [stop for stop in required if stop in hopeless]:
        causes = (
            f"the must-see {_names(trip, [stop])} cannot be visited. {hopeless[stop][1]}"
            for stop in lost
        )
        key = "budget" if hopeless[lost[0]][0] == "over budget" else _key(trip, lost)
        raise InfeasibleError("\n".join(causes), key=key)
    if (fees := problem.least_fee[required].sum()) > problem.budget:
        paying = _names(trip, [stop for stop in required if problem.least_fee[stop]])
        raise InfeasibleError(
            f"entry to the must-sees {paying} costs {money(fees)}, "
            f"more than the budget of {money(problem.budget)}",
            key="budget",
        )
    sights = [stop for stop in required if stop < problem.sights]
    hours = sum(
        frame.end - frame.start - sum(meal.minutes for meal in frame.meals) for frame in trip.frames
    )
    if sights and (visits := problem.visit[sights].sum()) > hours + 1e-6:
        raise InfeasibleError(
            f"the must-sees {_names(trip, sights)} take {visits:g} minutes to visit, "
            f"but the trip has {hours:.0f}; add a day or lengthen one",
            key=_key(trip, sights),
        )


def explain_failure(trip: Trip, problem: TripProblem, best: Solution | None) -> InfeasibleError:
    """Say why no plan with every must-see was found; `best` is the nearest miss."""
    try:
        refuse_hopeless(trip, problem, hopeless_stops(trip, problem))
        error = _conflict_in(trip, problem, best)
    except InfeasibleError as hopeless:
        error = hopeless
    if trip.passes and error.key == "budget":
        return InfeasibleError(f"{error}; no pass was found to mend that", False, "budget")
    return error


def _conflict_in(trip: Trip, problem: TripProblem, best: Solution | None) -> InfeasibleError:
    missing = best.missing if best else sorted(problem.required)
    prover = Prover(problem)
    conflict = prover.smallest_conflict(missing)
    if conflict is not None:
        return _describe(trip, problem, prover, conflict)
    lacking = f"every must-see; the best lacks {_names(trip, missing)}"
    return InfeasibleError(
        f"no plan was found that {f'holds {lacking}' if best else 'gets to the end of each day'}. "
        "One may exist: try a longer `time_limit`, or more time or money for the trip",
        proved=False,
        key=_key(trip, missing),
    )


def explain_walking(trip: Trip, problem: TripProblem, best: Solution | None) -> InfeasibleError:
    """For a trip that has a plan only with more walking than it allows."""
    subject = f"holds {_names(trip, best.missing)}" if best else "gets to the end of each day"
    return InfeasibleError(
        f"no plan was found that {subject} within the {problem.pace.day_walk_km:g} km of "
        "`max_walk_day_km`; there is one with more walking",
        proved=is_small(problem),
        key="max_walk_day_km",
    )


def _describe(
    trip: Trip, problem: TripProblem, prover: Prover, conflict: list[int]
) -> InfeasibleError:
    key = _key(trip, conflict)
    if not conflict:
        subject, key = _no_way(trip), "modes"
    elif len(conflict) == 1:
        subject = f"the must-see {_names(trip, conflict)} cannot be visited"
    else:
        subject = f"the must-sees {_names(trip, conflict)} cannot all be visited"
    if prover.is_due_to_the_budget(conflict):
        limit = f"within the budget of {trip.money(problem.budget)} for fares and fees"
        return InfeasibleError(f"{subject} {limit}", key="budget")
    if prover.is_due_to_the_meals(conflict):
        return InfeasibleError(f"{subject} with time left for each meal", key="meal")
    limit = "in the trip's hours, given opening hours, visit lengths and travel times"
    if not conflict:
        limit = f"by {' or '.join(trip.party.modes)} in the day's hours"
    return InfeasibleError(f"{subject} {limit}", key=key)


def _no_way(trip: Trip) -> str:
    ways = [
        f"from {trip.dataset.label(frame.origin)} to {trip.dataset.label(frame.destination)}"
        for frame in trip.frames
        if frame.origin is not None and frame.destination is not None
        if frame.origin != frame.destination
    ]
    return f"there is no way {' and '.join(ways)}" if ways else "no day can be planned"


def _key(trip: Trip, stops: Sequence[int]) -> str:
    sights = (trip.stops[stop].sight for stop in stops)
    return min((it.booking.key for it in sights if it and it.booking), default="must_see")


def _names(trip: Trip, stops: Sequence[int]) -> str:
    labels = []
    for sight in map(trip.sight_at, stops):
        label = trip.dataset.label(sight.row)
        if booking := sight.booking:
            label += f" {'booked' if booking.key == 'booked' else 'set'} for {booking}"
        labels.append(label)
    return listing(labels, MAX_PROOF_SIGHTS)
