"""The taxi as a mode: its legs for a dataset, and its tables for the planner.

The search compiles `drive` and its fellows as they stand, so they use only numbers and arrays.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from math import floor, inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats, Rows
from matrixbuild.errors import InputError
from matrixbuild.modes.leg import Leg, Step
from matrixbuild.modes.mode import (
    HAILED,
    Figures,
    Luck,
    Mode,
    Move,
    Outing,
    PackedMode,
    Party,
)
from matrixbuild.modes.taxi.kerbs import KerbWalks
from matrixbuild.modes.taxi.rides import Rides
from matrixbuild.modes.taxi.tariffs import NUDGE, tariff_advice
from matrixbuild.modes.taxi.week import HOURS, minute_of_week, stretch

# The columns of `TaxiTables.rides`.
FIXED_MIN, SCALED_MIN, BASE_FARE, BRISK_MIN = range(4)
# The columns of `TaxiTables.hours`.
PACE, FARE_FACTOR, SURCHARGE = range(3)


class Taxi(Mode):
    kind, name = HAILED, "taxi"

    def __init__(
        self, ids: Sequence[str], rides: Rides, currency: str, kerbs: KerbWalks | None = None
    ) -> None:
        super().__init__(ids)
        self.rides, self.currency = rides, currency
        self.kerbs = kerbs or KerbWalks.none(len(rides.km))
        self.knows_fares = rides.model.tariff is not None or rides.listed_fares is not None

    def figures(self, origins: Rows, goals: Rows, moment: datetime | None, count: int) -> Figures:
        i, j = origins[:, None], goals[None]
        clock = None
        if moment is not None:
            at_kerb = minute_of_week(moment) + np.nan_to_num(self.kerbs.minutes[i], posinf=0)
            clock = at_kerb + np.arange(count)[:, None, None]
        return self._from_the_kerb(i, j, clock)

    def figures_arriving(self, origins: Rows, goals: Rows, due: datetime, count: int) -> Figures:
        i, j = origins[:, None], goals[None]
        at_kerb = minute_of_week(due) - np.nan_to_num(self.kerbs.minutes[j], posinf=0)
        clock = self.rides.latest(i, j, at_kerb + np.arange(count)[:, None, None])
        return self._from_the_kerb(i, j, clock)

    def _from_the_kerb(self, i: Rows, j: Rows, clock: Floats | None) -> Figures:
        """Door to door, for one who is at the first kerb at this minute of the week."""
        km, minutes = (np.where(i == j, 0, walks[i] + walks[j]) for walks in self.kerbs[:2])
        ride, no_way = self.rides.figures(i, j, clock), np.where(km < inf, 0, inf)
        return Figures(
            distance_km=ride.distance_km + km,
            duration_min=ride.duration_min + minutes,
            wait_min=ride.wait_min + no_way,
            cost=ride.cost + no_way,
            duration_p90_min=ride.duration_p90_min + minutes,
            walk_km=km,
        )

    def steps(self, leg: Leg, origin: int, goal: int) -> list[Step]:
        return self.kerbs.steps(leg, origin, goal)

    def vet(self, party: Party, dates: Sequence[date]) -> list[str]:
        if party.has_budget and not self.knows_fares:
            raise InputError(
                f"`budget` cannot be kept, since taxi fares are unknown in {self.currency}; "
                f"leave taxi out of `modes`, or {tariff_advice(self.currency)}"
            )
        return []

    def assumed(self, party: Party, is_dated: bool) -> list[str]:
        sentences = list(self.rides.model.assumed)
        if not self.knows_fares:
            advice = tariff_advice(self.currency, in_one_line=True)
            sentences.append(f"Taxi fares are unknown, and no total counts them; {advice}.")
        if not is_dated and np.ptp(self.rides.factors):
            sentences.append("The trip has no date, so a weekday's traffic holds.")
        return sentences

    def pack(self, outing: Outing) -> "PackedTaxi | None":
        packed = PackedTaxi(self, outing)
        return packed if packed.may_be_worth.any() else None


class TaxiTables(NamedTuple):
    """A ride starts after `pickup_min`, works off its scaled minutes, then takes its fixed ones.

    The walk from the kerb is among the fixed minutes, and the walk to it in `pickup_min`.
    """

    hail_from: Floats  # [day, place, place]: when a taxi comes on offer; one day may stand for all
    rides: Floats  # [place, place]: see FIXED_MIN and its fellows
    hours: Floats  # [day, hour after its midnight]: see PACE and its fellows
    pickup_min: Floats  # [place]: from leaving it to being driven off
    kerb_min: Floats  # [place]: the walk, for which the meter does not run
    kerb_km: Floats  # [place]
    minimum: float = 0.0
    per_minute: float = 0.0
    per_slow_minute: float = 0.0
    coins: float = 0.0  # a fare is rounded to one over this, unless it is 0
    cars: float = 1.0


_NO_TABLE, _NO_ROW = np.empty((0, 0, 0)), np.empty(0)
NO_TAXIS = TaxiTables(_NO_TABLE, _NO_TABLE, _NO_TABLE, _NO_ROW, _NO_ROW, _NO_ROW)


class PackedTaxi(PackedMode):
    """An unknown fare counts as 0 in the tables."""

    def __init__(self, mode: Taxi, outing: Outing) -> None:
        super().__init__(mode, outing)
        rides, self._spread = mode.rides, mode.rides.model.traffic.spread
        # Any row serves for the free end, where no taxi can beat a walk of no length.
        rows = np.resize(outing.rows, len(outing.steady_min))
        pairs = np.ix_(rows, rows)
        meter = rides.meter(*pairs)
        prices = [np.nan_to_num(figure, posinf=0) for figure in (meter.base, meter.brisk_min)]
        week = np.column_stack([rides.factors, meter.factors, meter.surcharges])
        kerb_km, kerb_min = mode.kerbs.km[rows], np.nan_to_num(mode.kerbs.minutes[rows], posinf=0)
        is_near = kerb_km[:, None] + kerb_km <= min(outing.party.rule.longest_walk_km("taxi"), 1e9)
        fixed, scaled = rides.parts(*pairs)
        fixed = np.where(is_near, fixed + kerb_min, inf)
        self.tables = TaxiTables(
            hail_from=NO_TAXIS.hail_from,
            rides=np.stack(np.broadcast_arrays(fixed, scaled, *prices), axis=-1),
            hours=np.array([np.roll(week, -24 * day.date.weekday(), 0) for day in outing.days]),
            pickup_min=kerb_min + rides.model.pickup_min,
            kerb_min=kerb_min,
            kerb_km=np.nan_to_num(kerb_km, posinf=0),
            minimum=float(meter.minimum),
            per_minute=float(meter.per_minute),
            per_slow_minute=float(meter.per_slow_minute),
            coins=float(meter.units),
            cars=float(outing.party.cars),
        )
        self.may_be_worth = self._is_worth(rides.factors.min(), outing.steady_min)
        self.tables = self.tables._replace(hail_from=self._offers())

    def _is_worth(self, pace: float, humbler_min: Floats) -> NDArray[np.bool_]:
        rides, pickup_min = self.tables.rides, self.tables.pickup_min[:, None]
        minutes = rides[..., FIXED_MIN] + pickup_min + pace * rides[..., SCALED_MIN]
        return np.asarray(self.outing.party.rule.is_worth("taxi", minutes, humbler_min))

    def _hours(self, day: int, start: float, end: float) -> Floats:
        hours = np.arange(int(start // 60), int(end // 60) + 1)
        return np.asarray(self.tables.hours[day, hours % HOURS])

    def _offers(self) -> Floats:
        """The search takes whatever arrives first, so that leaving later never arrives earlier.

        It is therefore offered a taxi for a pair and a whole day, if that is worth it against
        walking in the day's slowest hour and against transit on the day's mean. After the pair's
        last service, only walking counts. The rule is applied to each real hour afterwards.
        """
        outing = self.outing
        if not outing.party.rule.saves_min["taxi"]:
            return np.where(self.may_be_worth, 0.0, inf)[None]
        paces = [self._hours(at, *day[1:])[:, PACE] for at, day in enumerate(outing.days)]
        if not outing.services and len({pace.max() for pace in paces}) == 1:
            paces = paces[:1]
        offers = np.empty((len(paces), *outing.steady_min.shape))
        for day, pace in enumerate(paces):
            times = np.where(self._is_worth(pace.max(), outing.steady_min), 0.0, inf)
            if outing.services:
                last, mean_min = outing.services[day]
                times = np.where(self._is_worth(pace.mean(), mean_min), times, times.clip(last))
                times[times > outing.days[day].end] = inf
            offers[day] = times
        return offers

    def minutes_from(self, day: int, origin: int, goal: int, ready: float) -> float:
        return drive(self.tables, day, origin, goal, ready) - ready

    def least(self, hours: Sequence[tuple[float, float]], offered: bool) -> tuple[Floats, Floats]:
        tables, rides = self.tables, self.tables.rides
        within = [self._hours(day, start, end) for day, (start, end) in enumerate(hours)]
        pace, factor, surcharge = np.concatenate(within).min(axis=0)
        minutes = rides[..., FIXED_MIN] + pace * rides[..., SCALED_MIN]
        minutes[tables.hail_from.min(axis=0) == inf if offered else ~self.may_be_worth] = inf
        fares = np.maximum(rides[..., BASE_FARE], tables.minimum) * factor + surcharge
        if tables.coins:
            fares = np.floor(fares * tables.coins + 0.5) / tables.coins
        return minutes + tables.pickup_min[:, None], fares * tables.cars

    def simulate(self, day: int, move: Move, ready: Floats, luck: Luck) -> Floats:
        """Rides scatter round their typical time, and those of one day partly together."""
        tables, spread = self.tables, self._spread
        if move.kind == HAILED and move.depart > move.ready:
            ready = np.maximum(ready, move.depart)
        fixed, scaled = tables.rides[move.origin, move.goal, [FIXED_MIN, SCALED_MIN]]
        start, walk = ready + tables.pickup_min[move.origin], tables.kerb_min[move.goal]
        paces = tables.hours[day, :, PACE]
        typical = fixed - walk + stretch(paces, scaled, np.where(start < inf, start, 0))
        draws = spread.day_share**0.5 * luck.of_day + (1 - spread.day_share) ** 0.5 * luck.of_leg
        return np.asarray(start + typical * np.exp(spread.of(typical) * draws) + walk)

    def describe(self, day: int, move: Move) -> Leg:
        return replace(
            self.ask(day, move, move.depart),
            duration_min=move.arrive - move.depart,
            cost=round(move.fare, 9) if self.mode.knows_fares else np.nan,
            depart=move.depart,
        ).with_steps_from(move.depart)


def offered_from(taxis: TaxiTables, day: int, origin: int, goal: int) -> float:
    time: float = taxis.hail_from[min(day, len(taxis.hail_from) - 1), origin, goal]
    return time


def drive(taxis: TaxiTables, day: int, origin: int, goal: int, hail: float) -> float:
    """When a taxi that is hailed at this time arrives."""
    scaled, fixed = taxis.rides[origin, goal, SCALED_MIN], taxis.rides[origin, goal, FIXED_MIN]
    start = hail + taxis.pickup_min[origin]
    arrive: float = _in_traffic(taxis.hours, day, start, scaled, 1) + fixed
    return arrive


def latest_hail(taxis: TaxiTables, day: int, origin: int, goal: int, due: float) -> float:
    scaled, fixed = taxis.rides[origin, goal, SCALED_MIN], taxis.rides[origin, goal, FIXED_MIN]
    hail: float = _in_traffic(taxis.hours, day, due - fixed, scaled, -1) - taxis.pickup_min[origin]
    return hail


def _in_traffic(hours: Floats, day: int, time: float, scaled: float, direction: int) -> float:
    """The time at the other end of a drive, forwards (1) or backwards (-1), hour by hour."""
    hour = floor(time / 60)
    while True:
        pace: float = hours[day, hour % HOURS, PACE]
        edge = 60.0 * (hour + 1 if direction > 0 else hour)
        if scaled * pace <= abs(edge - time):
            return time + direction * scaled * pace
        scaled -= abs(edge - time) / pace
        time, hour = edge, hour + direction


def metered(taxis: TaxiTables, day: int, origin: int, goal: int, hail: float, end: float) -> float:
    """What the party pays for a leg that ends at `end`."""
    start = hail + taxis.pickup_min[origin]
    hour, minutes = floor(start / 60) % HOURS, end - taxis.kerb_min[goal] - start
    fare: float = taxis.rides[origin, goal, BASE_FARE] + taxis.per_minute * minutes
    fare += taxis.per_slow_minute * max(minutes - taxis.rides[origin, goal, BRISK_MIN], 0.0)
    fare = max(fare, taxis.minimum) * taxis.hours[day, hour, FARE_FACTOR]
    fare += taxis.hours[day, hour, SURCHARGE]
    if taxis.coins:
        fare = floor(fare * taxis.coins * NUDGE + 0.5) / taxis.coins
    return float(fare * taxis.cars)
