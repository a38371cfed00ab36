"""Leaving one place at a time: when one is at the next, how, and for how much; and the inverse.

A leg takes whichever mode arrives first, and in no mode does leaving later arrive earlier.
The search compiles this file's functions as they stand, so they use only numbers and arrays.
"""

from collections.abc import Sequence
from math import floor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats
from matrixbuild.modes.taxi.meter import NUDGE
from matrixbuild.modes.taxi.rides import Rides
from matrixbuild.modes.taxi.week import HOURS

# A time this far past a limit is rounding in a sum.
TIME_SLACK = 1e-7

# The modes. The fixed one takes the same time at any hour: it is walking, or a file's own times.
FIXED, TAXI, TRANSIT = range(3)
# The ways to make a leg, each slower and cheaper than the one before, or the same.
ANY_MODE, NO_TAXI, FIXED_ONLY = range(3)

# The columns of `Taxis.rides`.
FIXED_MIN, SCALED_MIN, BASE_FARE, BRISK_MIN = range(4)
# The columns of `Taxis.hours`.
PACE, FARE_FACTOR, SURCHARGE = range(3)
# The columns of `Transit.journeys`.
DEPART, ARRIVE, FARE = range(3)


class Taxis(NamedTuple):
    """A ride starts after `pickup_min`, works off its scaled minutes, then takes its fixed ones."""

    hail_from: Floats  # [day, place, place]: the time from which a taxi may be taken, or inf
    rides: Floats  # [place, place]: see FIXED_MIN and its fellows
    hours: Floats  # [day, hour after its midnight]: see PACE and its fellows
    pickup_min: float = 0.0
    minimum: float = 0.0
    per_minute: float = 0.0
    per_slow_minute: float = 0.0
    coins: float = 0.0  # a fare is rounded to one over this, unless it is 0
    cars: float = 1.0

    @classmethod
    def of(
        cls,
        rides: Rides,
        rows: Sequence[int],
        cars: int,
        midnights: Sequence[int],
        hail_from: Floats,
    ) -> "Taxis":
        """`midnights` are the days' first minutes in the week. An unknown fare counts as 0.

        `hail_from` may have one layer that holds for every day.
        """
        pairs = np.ix_(rows, rows)
        meter = rides.meter(*pairs)
        prices = (np.nan_to_num(one, posinf=0) for one in (meter.base, meter.brisk_min))
        week = np.column_stack([rides.factors, meter.factors, meter.surcharges])
        return cls(
            hail_from=hail_from,
            rides=np.stack(np.broadcast_arrays(*rides.parts(*pairs), *prices), axis=-1),
            hours=np.array([np.roll(week, -int(minute // 60), axis=0) for minute in midnights]),
            pickup_min=rides.pickup_min,
            minimum=meter.minimum,
            per_minute=meter.per_minute,
            per_slow_minute=meter.per_slow_minute,
            coins=meter.units,
            cars=cars,
        )


class Journeys(NamedTuple):
    """One day's transit. Those from i to j are at `offsets[i * places + j]`, in order of time."""

    offsets: NDArray[np.integer]
    depart: Floats
    arrive: Floats
    fare: Floats


class Transit(NamedTuple):
    offsets: NDArray[np.int64]  # [day, pair]: the pair's first journey
    journeys: Floats  # [journey]: see DEPART and its fellows


class Travel(NamedTuple):
    """Times are minutes after the day's midnight, and fares are for the whole party."""

    minutes: Floats  # [place, place]: by the fixed mode; inf where it does not serve
    fare: Floats  # [place, place]
    taxis: Taxis
    transit: Transit
    has_taxis: bool
    has_transit: bool

    @classmethod
    def of(
        cls,
        minutes: Floats,
        fare: Floats | None = None,
        taxis: Taxis | None = None,
        transit: Sequence[Journeys] | None = None,
    ) -> "Travel":
        """Every array gets one type and layout, so that the search is compiled only once."""
        none = np.empty((0, 0, 0))
        given = taxis or Taxis(none, none, none)
        tables = [_plain(table) for table in given[:3]]
        days = transit or [Journeys(np.zeros(1, int), *np.empty((3, 0)))]
        firsts = np.cumsum([0, *(len(day.depart) for day in days)])
        offsets = np.array([day.offsets for day in days], np.int64) + firsts[:-1, None]
        journeys = np.concatenate([np.column_stack(day[1:]) for day in days], dtype=float)
        return cls(
            _plain(minutes),
            np.zeros(minutes.shape) if fare is None else _plain(fare),
            Taxis._make([*tables, *map(float, given[3:])]),
            Transit(offsets, np.ascontiguousarray(journeys)),
            has_taxis=taxis is not None,
            has_transit=len(journeys) > 0,
        )


def _plain(table: Floats) -> Floats:
    return np.require(table, float, ["C", "W"])


def leg(
    travel: Travel, day: int, way: int, origin: int, goal: int, time: float
) -> tuple[float, float, int, float]:
    """The arrival (inf if there is none), the fare, the mode, and when one really sets out."""
    arrive, fare = time + travel.minutes[origin, goal], travel.fare[origin, goal]
    mode, depart = FIXED, time
    if travel.has_transit and way < FIXED_ONLY:
        journeys = travel.transit.journeys
        first, end = _journeys(travel.transit, day, origin * len(travel.minutes) + goal)
        first = _first_after(journeys, DEPART, first, end, time - TIME_SLACK)
        if first < end and journeys[first, ARRIVE] < arrive:
            arrive, fare = journeys[first, ARRIVE], journeys[first, FARE]
            mode, depart = TRANSIT, journeys[first, DEPART]
    if travel.has_taxis and way == ANY_MODE:
        taxis = travel.taxis
        hail = max(time, taxis.hail_from[min(day, len(taxis.hail_from) - 1), origin, goal])
        if hail + taxis.rides[origin, goal, FIXED_MIN] < arrive:
            start = hail + taxis.pickup_min
            there = _driven(taxis.hours, day, start, taxis.rides[origin, goal, SCALED_MIN], 1)
            there += taxis.rides[origin, goal, FIXED_MIN]
            if there < arrive:
                arrive, fare = there, _metered(taxis, day, origin, goal, start, there - start)
                mode, depart = TAXI, hail
    return arrive, fare, mode, depart


def latest_departure(
    travel: Travel, day: int, way: int, origin: int, goal: int, due: float
) -> float:
    """The last time at which one may leave and still arrive by `due`, or -inf."""
    latest: float = due - travel.minutes[origin, goal]
    if travel.has_transit and way < FIXED_ONLY:
        journeys = travel.transit.journeys
        first, end = _journeys(travel.transit, day, origin * len(travel.minutes) + goal)
        late = _first_after(journeys, ARRIVE, first, end, due)
        if late > first:
            latest = max(latest, journeys[late - 1, DEPART] + TIME_SLACK / 2)
    if travel.has_taxis and way == ANY_MODE:
        taxis = travel.taxis
        earliest = taxis.hail_from[min(day, len(taxis.hail_from) - 1), origin, goal]
        done = due - taxis.rides[origin, goal, FIXED_MIN]
        if done > earliest:
            start = _driven(taxis.hours, day, done, taxis.rides[origin, goal, SCALED_MIN], -1)
            if start - taxis.pickup_min >= earliest:
                latest = max(latest, start - taxis.pickup_min)
    return latest


def _journeys(transit: Transit, day: int, pair: int) -> tuple[int, int]:
    return transit.offsets[day, pair], transit.offsets[day, pair + 1]


def _first_after(journeys: Floats, column: int, first: int, end: int, time: float) -> int:
    while first < end:
        middle = (first + end) >> 1
        if journeys[middle, column] > time:
            end = middle
        else:
            first = middle + 1
    return first


def _driven(hours: Floats, day: int, time: float, scaled: float, direction: int) -> float:
    """The time at the other end of a drive, forwards (1) or backwards (-1), hour by hour."""
    hour = floor(time / 60)
    while True:
        pace: float = hours[day, hour % HOURS, PACE]
        edge = 60.0 * (hour + (direction > 0))
        if scaled * pace <= abs(edge - time):
            return time + direction * scaled * pace
        scaled -= abs(edge - time) / pace
        time, hour = edge, hour + direction


def _metered(taxis: Taxis, day: int, origin: int, goal: int, start: float, minutes: float) -> float:
    hour = floor(start / 60) % HOURS
    fare: float = taxis.rides[origin, goal, BASE_FARE] + taxis.per_minute * minutes
    fare += taxis.per_slow_minute * max(minutes - taxis.rides[origin, goal, BRISK_MIN], 0.0)
    fare = max(fare, taxis.minimum) * taxis.hours[day, hour, FARE_FACTOR]
    fare += taxis.hours[day, hour, SURCHARGE]
    if taxis.coins:
        fare = floor(fare * taxis.coins * NUDGE + 0.5) / taxis.coins
    return float(fare * taxis.cars)
