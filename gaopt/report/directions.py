"""How to get from one stop to the next: in words, and as a link to Google Maps.

The links' limits are those of developers.google.com/maps/documentation/urls/get-started. Places go
by coordinates, which keeps the longest link far below the 2,048 characters allowed.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from gaopt.report.view import StopView
from gaopt.report.wording import Units
from matrixbuild.common.text import counted
from matrixbuild.modes.leg import LONG_STAIRS, Leg, Step
from matrixbuild.modes.taxi.kerbs import WORTH_TELLING_KM

WAYPOINTS = {"phone": 3, "desktop": 9}
TRAVEL_MODES = {"walk": "walking", "bicycle": "bicycling", "transit": "transit", "taxi": "driving"}
LAST_SERVICE = "last service of the day"


def link(stops: Sequence[StopView]) -> str:
    """A link has one mode of travel, so it is driven unless all its legs go another way.

    Where a leg's mode is not in `TRAVEL_MODES`, the choice is left to the traveller.
    """
    origin, *between, destination = (f"{stop.lat:.6f}%2C{stop.lon:.6f}" for stop in stops)
    url = f"https://www.google.com/maps/dir/?api=1&origin={origin}&destination={destination}"
    if between:
        url += f"&waypoints={'%7C'.join(between)}"
    modes = {TRAVEL_MODES.get(stop.leg.mode) for stop in stops[1:] if stop.leg}
    if None not in modes:
        url += f"&travelmode={modes.pop() if len(modes) == 1 else 'driving'}"
    return url


def mode_name(leg: Leg) -> str:
    return "walk and ferry" if _walks_to_a_boat(leg) else leg.mode


def _means(leg: Leg) -> str:
    """The mode, as a sentence has it."""
    if _walks_to_a_boat(leg):
        return "on foot and by ferry"
    return "on foot" if leg.mode == "walk" else f"by {leg.mode}"


def _walks_to_a_boat(leg: Leg) -> bool:
    return leg.mode == "walk" and bool(leg.rides)


def line_name(ride: Step) -> str:
    """Such as "Bus 27". Some feeds have the vehicle in the line's name already."""
    line = ride.line or ""
    return line if ride.mode in line.lower() else f"{ride.mode.capitalize()} {line}".strip()


def heading(ride: Step) -> str:
    return f"{line_name(ride)} towards {ride.headsign}" if ride.headsign else line_name(ride)


def boarding(ride: Step) -> str:
    if ride.stay_on_board:
        return f"{ride.from_name or 'the stop'} (stay on board: it is the same vehicle)"
    return f"{ride.from_name or 'the stop'}" + (f", platform {ride.platform}" * bool(ride.platform))


def alighting(ride: Step, leg: Leg) -> str:
    """What to do where a ride ends, up to the stop's name."""
    goes_on = any(one is ride and then.stay_on_board for one, then in pairwise(leg.rides))
    return "Stay on board at" if goes_on else "Get off at"


def ride_notes(ride: Step, units: Units) -> list[str]:
    notes = [counted(ride.stops, "stop")] if ride.stops else []
    notes.append(units.duration(ride.arrive - ride.depart))
    if ride.headway_min:
        notes.append(f"runs every {units.duration(ride.headway_min)}, at no fixed times")
    elif ride.estimated and not ride.note:
        notes.append("times estimated")
    return notes + [advice.rstrip(".") for advice in (ride.note, ride.booking) if advice]


def steps_to_list(leg: Leg) -> Sequence[Step]:
    """The parts of a leg without a ride are told in its notes."""
    return leg.steps if leg.rides else ()


def walk_text(walk: Step, units: Units) -> str:
    about, minutes = "about " * walk.estimated, walk.arrive - walk.depart
    length = f"{about}{units.duration(minutes)}" if minutes > 0 else "under 1 min"
    return f"Walk {length}" + (f" to {walk.to_name}" if walk.to_name else "")


def has_own_time(leg: Leg, origin: StopView) -> bool:
    """Whether the time of leaving matters, and is not just the end of what came before."""
    return bool(leg.rides) or (leg.depart or 0.0) - origin.leave >= 1


def leaving(leg: Leg, units: Units) -> str:
    return (units.departure if leg.rides else units.clock)(leg.depart or 0.0)


def leg_notes(leg: Leg, units: Units) -> list[str]:
    notes = [f"{units.duration(leg.wait_min)} of it waiting"] if leg.wait_min >= 0.5 else []
    return notes + walking_notes(leg, units) + ["fare unknown"] * math.isnan(leg.cost)


def walking_notes(leg: Leg, units: Units) -> list[str]:
    """The walks at the ends of a taxi ride, and long stairs."""
    ends = zip(("first", "last"), leg.steps[:1] + leg.steps[-1:], strict=False)
    notes = [
        f"the {end} {units.distance(step.distance_km)} on foot"
        for end, step in (ends if leg.mode == "taxi" else ())
        if step.mode == "walk" and step.distance_km >= WORTH_TELLING_KM
    ]
    return notes + [f"stairs of about {round(leg.stairs, -1)} steps"] * (leg.stairs >= LONG_STAIRS)


def sentences(origin: StopView, leg: Leg, destination: StopView, units: Units) -> Iterator[str]:
    """The whole leg, for where there is only plain text."""
    about = units.about
    way = _means(leg)
    way += f" for {about}{units.money(leg.cost)}" if leg.cost > 0 else ""
    notes = leg_notes(leg, units) + [LAST_SERVICE] * leg.last_service
    yield (
        f"Leave {origin.name} at {leaving(leg, units)}: "
        f"{about}{units.distance(leg.distance_km)}, {about}{units.duration(leg.duration_min)} "
        f"{way} to {destination.name}{''.join(f', {note}' for note in notes)}."
    )
    for step in steps_to_list(leg):
        is_walk = step.mode == "walk"
        yield f"{walk_text(step, units)}." if is_walk else ride_sentence(step, leg, units)


def ride_sentence(ride: Step, leg: Leg, units: Units) -> str:
    return (
        f"{units.departure(ride.depart)} {heading(ride)}, from {boarding(ride)}. "
        f"{alighting(ride, leg)} {ride.to_name or 'the stop'} at {units.clock(ride.arrive)} "
        f"({', '.join(ride_notes(ride, units))})."
    )
