"""All the modes of one trip, packed. The planner knows of travel only what `Travel` tells it.

A *way* is the dearest kind of mode that a leg may take. Within it the leg takes whatever arrives
first, so leaving later never arrives earlier. `Travel.way_by_rule` gives the way that makes a leg
follow the rule. The search compiles `first_arrival` and `latest_departure` as they stand.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats
from matrixbuild.modes.choice import NO_MODE, ModeRule, Option
from matrixbuild.modes.leg import MODE_NAMES, Leg
from matrixbuild.modes.mode import HAILED, SCHEDULED, STEADY, Luck, Mode, Move, Outing, PackedMode
from matrixbuild.modes.steady import SteadyMode
from matrixbuild.modes.taxi import taxi
from matrixbuild.modes.taxi.taxi import FIXED_MIN, drive, latest_hail, metered, offered_from
from matrixbuild.modes.transit import packed as transit
from matrixbuild.modes.transit.packed import last_departure, next_journey

# The way HAILED takes only the taxis that are on offer to the search. This one takes any.
ANY_MODE = HAILED + 1


class TravelTables(NamedTuple):
    """Times are minutes after the day's midnight, and fares are for the whole party."""

    minutes: Floats  # [place, place]: by the steady mode that the rule picks; inf if there is none
    fare: Floats  # [place, place]
    walk_km: Floats  # [place, place]
    is_ride: NDArray[np.bool_]  # [place, place]: where an export stores a taxi or transit
    taxis: taxi.TaxiTables = taxi.NO_TAXIS
    journeys: transit.JourneyTables = transit.NO_JOURNEYS
    has_taxis: bool = False
    has_transit: bool = False


@dataclass(frozen=True, eq=False)
class Travel:
    """`rows` has the dataset's row of each place, and None for the free end of a day."""

    tables: TravelTables
    rows: tuple[int | None, ...] = ()
    rule: ModeRule = ModeRule()  # noqa: RUF009 (it is frozen)
    modes: tuple[PackedMode, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, modes: Iterable[Mode], outing: Outing) -> Self:
        rule = outing.party.rule
        ranked = sorted(modes, key=lambda mode: (mode.kind, MODE_NAMES.index(mode.name)))
        steady = [mode.pack(outing) for mode in ranked if isinstance(mode, SteadyMode)]
        chosen = rule.choose(Option(mode.mode.name, mode.minutes) for mode in steady).clip(0)
        is_ride = np.array([mode.mode.name in ("taxi", "transit") for mode in steady])
        tables = TravelTables(
            minutes=np.choose(chosen, [mode.minutes for mode in steady]),
            fare=np.choose(chosen, [mode.fares for mode in steady]),
            walk_km=np.choose(chosen, [mode.walk_km for mode in steady]),
            is_ride=is_ride[chosen],
        )
        outing = outing._replace(steady_min=tables.minutes)
        timed: list[PackedMode] = []
        for mode in ranked:
            if mode.kind == STEADY or mode.name not in outing.party.modes or not len(outing.rows):
                continue
            match mode.pack(outing):
                case transit.PackedTransit() as found:
                    has_transit = len(found.tables.times) > 0
                    tables = tables._replace(journeys=found.tables, has_transit=has_transit)
                    outing = outing._replace(services=found.services)
                case taxi.PackedTaxi() as found:
                    tables = tables._replace(taxis=found.tables, has_taxis=True)
                case _:
                    continue
            timed.append(found)
        rows: list[int | None] = outing.rows.tolist()
        if outing.has_free_end:
            rows.append(None)
        warnings = tuple(warning for mode in (*steady, *timed) for warning in mode.warnings)
        return cls(tables, tuple(rows), rule, (*steady, *timed), warnings)

    @property
    def kinds(self) -> tuple[int, ...]:
        """Those that serve any pair, the dearest first."""
        serves = {HAILED: self.tables.has_taxis, SCHEDULED: self.tables.has_transit, STEADY: True}
        return tuple(kind for kind in serves if serves[kind])

    @property
    def is_timed(self) -> bool:
        """Whether any leg depends on the hour."""
        return self.tables.has_taxis or self.tables.has_transit

    @property
    def knows_delays(self) -> bool:
        return all(packed.mode.knows_delays for packed in self.modes)

    def move(self, day: int, way: int, origin: int, goal: int, ready: float) -> Move:
        found = first_arrival(self.tables, day, way, origin, goal, ready)
        arrive, fare, kind, depart, walk_km = found
        is_ride = kind != STEADY or self.tables.is_ride.item(origin, goal)
        figures = float(depart), float(arrive), float(fare), float(walk_km)
        return Move(origin, goal, kind, ready, *figures, is_ride)

    def latest_departure(self, day: int, way: int, origin: int, goal: int, due: float) -> float:
        return float(latest_departure(self.tables, day, way, origin, goal, due))

    def way_by_rule(self, day: int, dearest: int, origin: int, goal: int, ready: float) -> int:
        """The way to the rule's choice at this moment, among the kinds up to `dearest`."""
        if dearest == STEADY or not self.is_timed:
            return STEADY
        kind = self._choice(day, dearest, origin, goal, ready).mode.kind
        return ANY_MODE if kind == HAILED else kind

    def without_taxis(self, withdrawn: Iterable[tuple[int, int, int]]) -> Self:
        """With none on offer for these days, origins and goals."""
        taxis = self.tables.taxis
        offers = np.resize(taxis.hail_from, (len(taxis.hours), *self.tables.minutes.shape))
        for cell in withdrawn:
            offers[cell] = inf
        return replace(self, tables=self.tables._replace(taxis=taxis._replace(hail_from=offers)))

    def with_transit_pass(self, days: Collection[int]) -> Self:
        """With no fare for public transport on these days."""
        journeys = self.tables.journeys
        has_pass = np.isin(np.arange(len(journeys.has_pass)), list(days))
        tables = self.tables._replace(journeys=journeys._replace(has_pass=has_pass))
        return replace(self, tables=tables)

    def _choice(self, day: int, dearest: int, origin: int, goal: int, ready: float) -> PackedMode:
        modes = [packed for packed in self.modes if packed.mode.kind <= dearest]
        leg = day, origin, goal, ready
        options = [Option(it.mode.name, it.offered_minutes(*leg)) for it in modes]
        chosen = self.rule.choose(options)
        # A taxi must also beat the journeys that are not on offer, which take long to find. They
        # save little over the steady mode, so they matter only to a taxi that saves little too.
        close_min = self.tables.minutes[origin, goal] - sum(self.rule.saves_min.values())
        is_taxi = chosen != NO_MODE and modes[chosen].mode.kind == HAILED
        if is_taxi and options[chosen].minutes >= close_min:
            chosen = self.rule.choose(Option(it.mode.name, it.minutes_from(*leg)) for it in modes)
        return modes[0 if chosen == NO_MODE else int(chosen)]

    def _mode_of(self, day: int, move: Move) -> PackedMode:
        if move.kind == STEADY:
            return self._choice(day, STEADY, move.origin, move.goal, move.ready)
        return next(packed for packed in self.modes if packed.mode.kind == move.kind)

    def least(self, way: int, hours: Sequence[tuple[float, float]]) -> list[tuple[Floats, Floats]]:
        """For each mode in the way, bounds on a leg's minutes and fare. Both are inf for no leg."""
        bounds = []
        for packed in self.modes:
            if packed.mode.kind <= way:
                minutes, fares = packed.least(hours, offered=way != ANY_MODE)
                is_free = packed.mode.kind == SCHEDULED and self.tables.journeys.has_pass.any()
                bounds.append((minutes, np.where(minutes < inf, 0.0 if is_free else fares, inf)))
        return bounds

    def simulate(self, day: int, move: Move, ready: Floats, luck: Luck) -> Floats:
        """The arrival in each run. Whoever misses the last departure takes the quickest other."""
        taken = self._mode_of(day, move)
        arrive = taken.simulate(day, move, ready, luck)
        if (stranded := np.isnan(arrive)).any():
            others = [mode.simulate(day, move, ready, luck) for mode in self.modes if mode != taken]
            arrive[stranded] = np.min(others, axis=0)[stranded]
        return arrive

    def describe(self, day: int, move: Move) -> Leg:
        """Neither end of the move may be the free end."""
        leg = self._mode_of(day, move).describe(day, move)
        is_free = move.kind == SCHEDULED and self.tables.journeys.has_pass[day]
        return replace(leg, cost=0.0) if is_free else leg


def first_arrival(
    travel: TravelTables, day: int, way: int, origin: int, goal: int, ready: float
) -> tuple[float, float, int, float, float]:
    """The arrival (inf if there is none), fare, kind of mode, time of setting out, and walking."""
    arrive, fare = ready + travel.minutes[origin, goal], travel.fare[origin, goal]
    kind, depart, walk_km = STEADY, ready, travel.walk_km[origin, goal]
    if travel.has_transit and way >= SCHEDULED:
        leaves, there, ticket, on_foot = next_journey(travel.journeys, day, origin, goal, ready)
        if there < arrive:
            arrive, fare = there, 0.0 if travel.journeys.has_pass[day] else ticket
            kind, depart, walk_km = SCHEDULED, leaves, on_foot
    if travel.has_taxis and way >= HAILED:
        taxis = travel.taxis
        hail = ready if way == ANY_MODE else max(ready, offered_from(taxis, day, origin, goal))
        if hail + taxis.rides[origin, goal, FIXED_MIN] < arrive:
            there = drive(taxis, day, origin, goal, hail)
            if there < arrive:
                arrive, fare = there, metered(taxis, day, origin, goal, hail, there)
                kind, depart, walk_km = HAILED, hail, taxis.kerb_km[origin] + taxis.kerb_km[goal]
    return arrive, fare, kind, depart, walk_km


def latest_departure(
    travel: TravelTables, day: int, way: int, origin: int, goal: int, due: float
) -> float:
    """The last time at which one may leave and still arrive by `due`, or -inf."""
    latest: float = due - travel.minutes[origin, goal]
    if travel.has_transit and way >= SCHEDULED:
        latest = max(latest, last_departure(travel.journeys, day, origin, goal, due))
    if travel.has_taxis and way >= HAILED:
        taxis = travel.taxis
        earliest = 0.0 if way == ANY_MODE else offered_from(taxis, day, origin, goal)
        if due - taxis.rides[origin, goal, FIXED_MIN] > earliest:
            hail = latest_hail(taxis, day, origin, goal, due)
            if hail >= earliest:
                latest = max(latest, hail)
    return latest
