"""A leg of a plan in full: its mode, distance, wait, fare and steps."""

import math

import numpy as np

from gaopt.trip.problem.clock import Passage
from gaopt.trip.problem.model import Model
from gaopt.trip.request.travel import TAXI, TRANSIT
from matrixbuild.attributes.clock import DAY
from matrixbuild.dataset import Mode
from matrixbuild.modes.leg import Leg
from matrixbuild.modes.taxi.traffic import Z90

# Services that arrive after this time belong to the next morning.
NIGHT_ENDS = DAY + 4 * 60
# Timetables are kept to the second.
_SECOND = 1 / 60


def describe_leg(model: Model, day: int, origin: int, passage: Passage) -> Leg:
    """`origin` is a place of the network, and neither it nor the passage's is a free end."""
    dataset, transport = model.request.dataset, model.request.transport
    i, j = (model.network.rows[place] or 0 for place in (origin, passage.place))
    ends, minutes = (dataset.ids[i], dataset.ids[j]), passage.arrive - passage.depart
    if passage.mode == TRANSIT:
        return _by_transit(
            model, day, i, j, passage, model.problem.travel.minutes[origin, passage.place]
        )
    if passage.mode == TAXI:
        rides = dataset.taxi
        ride = minutes - rides.pickup_min
        p90 = rides.pickup_min + ride * float(np.exp(Z90 * rides.spread(ride)))
        cost = math.nan if rides.prices is None else round(passage.fare, 9)
        return Leg(
            *ends, "taxi", rides.km.item(i, j), minutes, cost, passage.depart, rides.pickup_min, p90
        )
    mode: Mode = "walk"
    if not (transport.modes or dataset.walk[i, j] or dataset.about.mode == "walk"):
        mode = "transit" if dataset.about.mode == "transit" else "taxi"
    unknown = dataset.about.fares_unknown and mode != "walk" and not passage.fare
    km = model.network.km.item(origin, passage.place)
    minutes = model.problem.travel.minutes.item(origin, passage.place)
    cost = math.nan if unknown else passage.fare
    return Leg(*ends, mode, km, minutes, cost, passage.depart, 0.0, minutes)


def _by_transit(model: Model, day: int, i: int, j: int, passage: Passage, walk_min: float) -> Leg:
    """The leg begins when one is ready, and so holds the wait.

    It begins only at the last moment if another way would be the rule's choice before that.
    """
    dataset, transport, frame = (
        model.request.dataset,
        model.request.transport,
        model.request.frames[day],
    )
    timetable = transport.timetable
    assert timetable
    depart = min(passage.ready, passage.depart)
    journey = timetable.journey(i, j, transport.moment(frame, depart))
    if not (
        journey
        and abs(depart + journey.duration_min - passage.arrive) < _SECOND
        and abs(np.nan_to_num(transport.transit_cost(journey.fare)) - passage.fare) < 1e-9
        and journey.walk_km <= transport.rule.max_walk_km
        and journey.duration_min + transport.rule.transit_saves_min <= walk_min
    ):
        depart = passage.depart
        journey = timetable.journey(i, j, transport.moment(frame, depart))
    assert journey
    then = passage.depart + _SECOND
    later = timetable.journey(i, j, transport.moment(frame, then))
    return Leg(
        dataset.ids[i],
        dataset.ids[j],
        "transit",
        journey.distance_km,
        passage.arrive - depart,
        float(transport.transit_cost(journey.fare)),
        depart,
        journey.wait_min,
        journey.duration_within(0.9),
        journey.steps,
        last_service=not later or then + later.duration_min > NIGHT_ENDS,
    )
