"""The legs among a trip's places that the traveller's rule allows, day by day.

The planner takes whichever mode arrives first. So that leaving later never arrives earlier, the
rule decides for each pair and day whether a taxi is on offer, and for each journey by transit.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import inf
from typing import NamedTuple

import numpy as np

from gaopt.trip.request.days import Frame
from gaopt.trip.request.transport import Transport
from gaopt.trip.request.travel import (
    ANY_MODE,
    FIXED_MIN,
    PACE,
    SCALED_MIN,
    Journeys,
    Taxis,
    Travel,
    leg,
)
from matrixbuild.attributes.clock import DAY
from matrixbuild.common.arrays import Floats
from matrixbuild.modes.transit.journeys import Profiles

# Journeys are kept this long past the day's end, lest its last pass for the last service.
AFTER_HOURS_MIN = 180


@dataclass(frozen=True, eq=False)
class Network:
    """A place is a position in `rows`. None is the free end of a day, no way from anywhere.

    `km` goes with the fixed minutes of `travel`. The fares of `journeys` are the party's, and NaN
    where unknown. `unpriced` says that such journeys were left out.
    """

    rows: tuple[int | None, ...]
    travel: Travel
    km: Floats
    journeys: tuple[Profiles, ...]
    unpriced: bool

    def place(self, row: int | None) -> int:
        return self.rows.index(row)

    def between(self, day: int, origin: int, goal: int) -> Profiles:
        """The journeys of one pair."""
        offsets, *figures = self.journeys[day]
        pair = origin * len(self.rows) + goal
        return Profiles(offsets[:0], *(one[offsets[pair] : offsets[pair + 1]] for one in figures))


class _Services(NamedTuple):
    """A day's journeys and, for each pair, the last departure and the mean time with the wait."""

    journeys: Profiles
    last: Floats
    mean_min: Floats
    unpriced: bool


def connect(transport: Transport, frames: Sequence[Frame], rows: Sequence[int]) -> Network:
    """The network of `rows` and of the days' ends."""
    ends = [end for frame in frames for end in (frame.origin, frame.destination)]
    real = [row for row in dict.fromkeys([*rows, *ends]) if row is not None]
    places = (*real, None) if None in ends else tuple(real)
    minutes, fare, km = _fixed_legs(transport, real, len(places))

    @cache
    def services(like: Frame) -> _Services | None:
        return _services(transport, like, real, minutes)

    alike = [
        Frame(0, transport.date_of(frame), frame.start, frame.end, None, None, (), False)
        for frame in frames
    ]
    days = [found for frame in alike if (found := services(frame))]
    journeys = [day.journeys for day in days]
    taxis = _taxis(transport, alike, real, minutes, services)
    transit = [Journeys(*one[:3], np.nan_to_num(one.fare)) for one in journeys]
    travel = Travel.of(minutes, fare, taxis, transit)
    return Network(places, travel, km, tuple(journeys), any(day.unpriced for day in days))


def direct_min(transport: Transport, frame: Frame) -> float:
    """From a day's origin straight to its destination; 0 if there is no such way."""
    if None in (frame.origin, frame.destination) or frame.origin == frame.destination:
        return 0.0
    travel = connect(transport, [replace(frame, end=max(frame.start, frame.end))], []).travel
    arrive = float(leg(travel, 0, ANY_MODE, 0, 1, frame.start)[0])
    return arrive - frame.start if arrive < inf else 0.0


def _fixed_legs(transport: Transport, rows: list[int], size: int) -> tuple[Floats, Floats, Floats]:
    """The minutes, fares and distances that hold at any hour."""
    dataset, pairs = transport.dataset, np.ix_(rows, rows)
    if transport.modes:
        km, minutes = dataset.walking.km[pairs], dataset.walking.minutes[pairs]
        fare = np.zeros(km.shape)
        barred = km > (transport.rule.max_walk_km if "walk" in transport.modes else 0)
    else:
        km, minutes = dataset.distance_km[pairs], dataset.duration_min[pairs]
        fare = dataset.cost[pairs] * transport.payers(dataset.about.mode)
        barred = np.isinf(km) | np.isinf(fare) | np.isinf(minutes)
    minutes[barred], fare[barred] = inf, 0
    free = (0, size - len(rows))
    return np.pad(minutes, free), np.pad(fare, free), np.pad(km, free)


def _services(
    transport: Transport, frame: Frame, rows: list[int], walk_min: Floats
) -> _Services | None:
    if not (transport.timetable and rows):
        return None
    count, size, rule = len(rows), len(walk_min), transport.rule
    horizon = min(frame.end + AFTER_HOURS_MIN, 2 * DAY)
    within = np.minimum(walk_min - rule.transit_saves_min, horizon - frame.start)[:count, :count]
    found = transport.timetable.profiles(
        rows, transport.date_of(frame), frame.start, horizon, within
    )
    found = found._replace(fare=transport.transit_cost(found.fare))
    origins, goals = np.divmod(np.repeat(np.arange(count**2), np.diff(found.offsets)), count)
    useful = found.walk_km <= rule.max_walk_km
    unpriced = useful & np.isnan(found.fare) & transport.priced_only
    kept = useful & ~unpriced
    pairs = (origins * size + goals)[kept]
    offsets = np.concatenate([[0], np.cumsum(np.bincount(pairs, minlength=size**2))])
    journeys = Profiles(offsets, *(figure[kept] for figure in found[1:]))

    served = np.flatnonzero(np.diff(offsets))
    last = np.full(size**2, -inf)
    last[served] = journeys.depart[offsets[served + 1] - 1]
    # A journey serves whoever is ready between the departure before it and its own.
    until = np.minimum(journeys.depart, frame.end)
    since = np.roll(until, 1)
    since[offsets[served]] = frame.start
    taken = np.minimum(journeys.arrive - (since + until) / 2, walk_min.ravel()[pairs])
    total, span = (
        np.bincount(pairs, one, size**2) for one in (taken * (until - since), until - since)
    )
    mean = np.divide(total, span, out=np.full(size**2, inf), where=span > 0)
    shape = walk_min.shape
    return _Services(journeys, last.reshape(shape), mean.reshape(shape), bool(unpriced.any()))


def _taxis(
    transport: Transport,
    frames: list[Frame],
    rows: list[int],
    walk_min: Floats,
    services: Callable[[Frame], _Services | None],
) -> Taxis | None:
    """A taxi must beat walking even in the day's slowest hour, and transit on the day's mean.

    After a pair's last service it has only walking to beat.
    """
    if "taxi" not in transport.modes or not rows:
        return None
    padded = rows + rows[:1] * (len(walk_min) - len(rows))
    midnights = [transport.date_of(frame).weekday() * DAY for frame in frames]
    taxis = Taxis.of(transport.dataset.taxi, padded, transport.taxis, midnights, walk_min[None])
    fixed, scaled = taxis.rides[..., FIXED_MIN] + taxis.pickup_min, taxis.rides[..., SCALED_MIN]
    saves = transport.rule.taxi_saves_min

    @cache
    def hail_from(slowest: float, mean: float, frame: Frame | None) -> Floats:
        # To ask for no saving is to take whichever arrives first.
        worth = (fixed + slowest * scaled + saves <= walk_min) | (not saves)
        times = np.where(worth & (fixed < inf) & (walk_min > 0), 0.0, inf)
        if saves and frame and (transit := services(frame)):
            needless = fixed + mean * scaled + saves > transit.mean_min
            times = np.where(needless, np.maximum(times, transit.last), times)
            times[times > frame.end] = inf
        return times

    layers = []
    for frame, hours in zip(frames, taxis.hours, strict=True):
        paces = hours[int(frame.start // 60) : int(frame.end // 60) + 1, PACE]
        layers.append(hail_from(paces.max(), paces.mean(), frame if transport.timetable else None))
    if all(layer is layers[0] for layer in layers):
        layers = layers[:1]
    offered = any(np.isfinite(layer).any() for layer in layers)
    return taxis._replace(hail_from=np.array(layers)) if offered else None
