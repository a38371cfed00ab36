"""The journeys among a trip's places, packed for the planner at seven bytes each.

Days with the same services and hours share a table. The search compiles `next_journey` and
`last_departure` as they stand, so they use only numbers and arrays.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import product
from math import inf
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from matrixbuild.attributes.clock import DAY
from matrixbuild.common.arrays import Floats, Rows
from matrixbuild.common.memory import room_for
from matrixbuild.errors import InputError
from matrixbuild.modes.leg import Leg
from matrixbuild.modes.mode import (
    TIME_SLACK,
    DayOfService,
    Luck,
    Mode,
    Move,
    Outing,
    PackedMode,
)
from matrixbuild.modes.transit.journeys import MEAN_DELAY_MIN, Profiles

if TYPE_CHECKING:
    from matrixbuild.modes.transit.search.answers import Answers

SET_A_FARE = "set `transit_fare`, or `[transit] fare` in city.toml"
MAX_JOURNEYS = 300_000_000
# Journeys are kept this long past the day's end, lest its last pass for the last service.
AFTER_HOURS_MIN = 180
# Services that arrive after this time belong to the next morning.
NIGHT_ENDS = DAY + 4 * 60
# The low bits of a packed time hold the journey's seconds, up to nine hours. The others hold its
# departure, within 18 hours of the table's middle.
LENGTH_BITS = 15
LONGEST = (1 << LENGTH_BITS) - 1
_HALF_SPAN_MIN = 18 * 60
# The journeys of so many origins and goals are held in full at one time.
_BLOCK = 64
# Timetables are kept to the second.
_SECOND = 1 / 60
# A journey's walking is rounded up to one of so many parts of the longest walk.
_WALK_PARTS, _LONGEST_WALK_KM = 250, 25


class JourneyTables(NamedTuple):
    """A pair's journeys stand in order of time. An unknown fare counts as 0."""

    table_of: NDArray[np.int64]  # [day]
    middles: NDArray[np.int64]  # [table]: the second after midnight from which departures count
    spans: NDArray[np.int32]  # [table, place, place]: the first journey, and the end of them
    times: NDArray[np.int32]  # [journey]: see LENGTH_BITS
    tickets: NDArray[np.uint16]  # [journey]: the position of its fare in `fares`
    fares: Floats
    walks: NDArray[np.uint8]  # [journey]: in units of `walk_unit_km`
    walk_unit_km: float
    has_pass: NDArray[np.bool_]  # [day]: whether the party rides free


NO_JOURNEYS = JourneyTables(
    np.zeros(0, np.int64),
    np.zeros(0, np.int64),
    np.zeros((0, 0, 0, 2), np.int32),
    np.zeros(0, np.int32),
    np.zeros(0, np.uint16),
    np.zeros(0),
    np.zeros(0, np.uint8),
    0.0,
    np.zeros(0, bool),
)


class PackedTransit(PackedMode):
    """The tables hold the journeys that are worth it for whoever comes just in time.

    What else there is to know of a pair's journeys is asked of the timetable when it is needed.
    """

    def __init__(self, mode: Mode, outing: Outing, answers: "Answers") -> None:
        super().__init__(mode, outing)
        self._answers = answers
        self._open = np.flatnonzero(~np.isin(outing.rows, outing.shut))
        self._whole: dict[int, Profiles] = {}
        self._between = lru_cache(10_000)(self._of_pair)
        keys = [
            (answers.services_on(date, start, _horizon(start, end)), start, end)
            for date, start, end in outing.days
        ]
        distinct = list(dict.fromkeys(keys))
        self._days = [outing.days[keys.index(key)] for key in distinct]
        self._table_of = [distinct.index(key) for key in keys]
        count = self._expected_journeys()
        with room_for(f"the journeys among {len(self._open):,} places", 7 * count):
            self._pack()

    def _expected_journeys(self) -> float:
        """From a sample of the pairs. Raises InputError if they are too many."""
        if len(self._open) <= _BLOCK:
            return 0
        sample = self._open[np.linspace(0, len(self._open) - 1, _BLOCK // 2).astype(int)]
        found = sum(len(self._find(at, sample, sample).depart) for at in range(len(self._days)))
        count = found * (len(self._open) / len(sample)) ** 2
        if count > MAX_JOURNEYS:
            raise InputError(
                f"public transport among {len(self._open):,} places on these days makes about "
                f"{count / 1e6:,.0f} million journeys, and a plan can hold "
                f"{MAX_JOURNEYS / 1e6:.0f} million; choose fewer places with `only` or `skip`, "
                "plan fewer days, or leave transit out of `modes`"
            )
        return count

    def _find(self, table: int, origins: Rows, goals: Rows) -> Profiles:
        """The journeys that the party may take, at the party's fares."""
        party, rows, (date, start, end) = self.outing.party, self.outing.rows, self._days[table]
        found = self._answers.profiles(
            rows[origins], rows[goals], date, start, _horizon(start, end)
        )
        found = found._replace(fare=self.mode.charge(found.fare, party))
        allowed = found.walk_km <= party.rule.max_walk_km
        if party.has_budget and np.isnan(found.fare[allowed]).any():
            allowed &= ~np.isnan(found.fare)
            self.warnings = [
                f"to keep the budget, journeys of unknown fare are not taken; {SET_A_FARE}"
            ]
        return found.only(allowed)

    def _offered(self, found: Profiles, steady_min: Floats) -> Profiles:
        minutes = found.arrive - found.depart
        humbler_min = np.repeat(steady_min, np.diff(found.offsets))
        is_worth = self.outing.party.rule.is_worth("transit", minutes, humbler_min)
        return found.only(is_worth & (60 * minutes < LONGEST))

    def _pack(self) -> None:
        steady_min = self.outing.steady_min
        shape = len(self._days), *steady_min.shape
        spans, last, mean_min = np.zeros((*shape, 2), np.int32), *np.full((2, *shape), inf)
        last[:] = -inf
        self._least = np.full((2, *steady_min.shape), inf)
        middles = [round(60 * (day.start + _HALF_SPAN_MIN)) for day in self._days]
        # These grow in place, where joining arrays would hold everything twice.
        times, tickets, walks, fares = bytearray(), bytearray(), bytearray(), dict[float, int]()
        unit_km = min(self.outing.party.rule.max_walk_km or 1, _LONGEST_WALK_KM) / _WALK_PARTS
        blocks = [self._open[at : at + _BLOCK] for at in range(0, len(self._open), _BLOCK)]
        for table, origins, goals in product(range(len(self._days)), blocks, blocks):
            cells, found = np.ix_(origins, goals), self._find(table, origins, goals)
            if len(blocks) == 1:
                self._whole[table] = found
            found = self._offered(found, steady_min[cells].ravel())
            found = found._replace(fare=np.nan_to_num(found.fare))
            firsts = len(tickets) // 2 + found.offsets
            spans[table][cells] = np.stack([firsts[:-1], firsts[1:]], 1).reshape(-1, len(goals), 2)
            summary = _summary(found, steady_min[cells].ravel(), *self._days[table][1:])
            summary = summary.reshape(4, len(origins), len(goals))
            last[table][cells], mean_min[table][cells] = summary[:2]
            self._least[:, *cells] = np.minimum(self._least[:, *cells], summary[2:])

            depart = np.rint(60 * found.depart).astype(np.int32)
            seconds = np.rint(60 * found.arrive).astype(np.int32) - depart
            times += ((depart - middles[table]) << LENGTH_BITS | seconds).tobytes()
            prices = np.unique(found.fare)
            codes = [fares.setdefault(price, len(fares)) for price in prices.tolist()]
            tickets += np.array(codes, np.uint16)[np.searchsorted(prices, found.fare)].tobytes()
            walks += np.ceil(found.walk_km / unit_km).clip(0, 255).astype(np.uint8).tobytes()
        self.services = [DayOfService(last[table], mean_min[table]) for table in self._table_of]
        self.tables = JourneyTables(
            table_of=np.array(self._table_of, np.int64),
            middles=np.array(middles, np.int64),
            spans=spans,
            times=np.frombuffer(times, np.int32),
            tickets=np.frombuffer(tickets, np.uint16),
            fares=np.array(list(fares), float),
            walks=np.frombuffer(walks, np.uint8),
            walk_unit_km=unit_km,
            has_pass=np.zeros(len(self._table_of), bool),
        )

    def _of_pair(self, table: int, origin: int, goal: int) -> Profiles:
        if origin not in self._open or goal not in self._open:
            return Profiles(np.zeros(2, np.int64), *np.empty((6, 0)))
        if table not in self._whole:
            return self._find(table, np.array([origin]), np.array([goal]))
        row, column = np.searchsorted(self._open, [origin, goal])
        return self._whole[table].of_pair(row * len(self._open) + column)

    def minutes_from(self, day: int, origin: int, goal: int, ready: float) -> float:
        journeys = self._between(self._table_of[day], origin, goal)
        taken = journeys.depart.searchsorted(ready - TIME_SLACK)
        return journeys.arrive.item(taken) - ready if taken < len(journeys.arrive) else inf

    def offered_minutes(self, day: int, origin: int, goal: int, ready: float) -> float:
        return float(next_journey(self.tables, day, origin, goal, ready)[1]) - ready

    def least(self, hours: Sequence[tuple[float, float]], offered: bool) -> tuple[Floats, Floats]:
        return self._least[0], self._least[1]

    def simulate(self, day: int, move: Move, ready: Floats, luck: Luck) -> Floats:
        """Whoever comes late takes the next journey or walks. A late ride may miss a connection."""
        steady_min = self.outing.steady_min[move.origin, move.goal]
        journeys = self._between(self._table_of[day], move.origin, move.goal)
        journeys = self._offered(journeys, steady_min)
        taken = np.searchsorted(journeys.depart, ready - TIME_SLACK)
        arrive, spare, missed = (
            np.append(figure, np.nan)[taken]
            for figure in (journeys.arrive, journeys.spare_min, journeys.missed_min)
        )
        delay, on_foot = MEAN_DELAY_MIN * luck.overrun, ready + steady_min
        delayed = arrive + delay + np.where(delay > spare, missed, 0)
        return np.asarray(np.where(on_foot < arrive, on_foot, delayed))

    def describe(self, day: int, move: Move) -> Leg:
        """The leg begins when one is ready, and so holds the wait.

        It begins only at the last moment if another way would be the rule's choice before that.
        """
        party, steady_min = self.outing.party, self.outing.steady_min[move.origin, move.goal]
        fare = next_journey(self.tables, day, move.origin, move.goal, move.depart)[2]
        depart = min(move.ready, move.depart)
        leg = self.ask(day, move, depart)
        if not (
            abs(depart + leg.duration_min - move.arrive) < _SECOND
            and abs(np.nan_to_num(self.mode.charge(leg.cost, party)) - fare) < 1e-9
            and leg.walk_km <= min(party.rule.max_walk_km, move.walk_km + 1e-6)
            and party.rule.is_worth("transit", move.arrive - depart, steady_min)
        ):
            depart = move.depart
            leg = self.ask(day, move, depart)
        just_after = move.depart + _SECOND
        return replace(
            leg,
            duration_min=move.arrive - depart,
            cost=float(self.mode.charge(leg.cost, party)),
            depart=depart,
            last_service=just_after + self.ask(day, move, just_after).duration_min > NIGHT_ENDS,
        )


def _horizon(start: float, end: float) -> float:
    """A timetable answers for two days from a midnight."""
    return min(end + AFTER_HOURS_MIN, start + 2 * _HALF_SPAN_MIN, 2 * DAY)


def _summary(found: Profiles, steady_min: Floats, start: float, end: float) -> Floats:
    """[figure, pair]: those of `DayOfService`, then the least minutes and the least fare."""
    counts = np.diff(found.offsets)
    served = np.flatnonzero(counts)
    firsts = found.offsets[served]
    summary = np.full((4, len(counts)), inf)
    summary[0] = -inf
    summary[0, served] = found.depart[found.offsets[served + 1] - 1]
    # A journey serves whoever is ready between the departure before it and its own.
    until = np.minimum(found.depart, end)
    since = np.roll(until, 1)
    since[firsts] = start
    taken = np.minimum(found.arrive - (since + until) / 2, np.repeat(steady_min, counts))
    total = np.add.reduceat(taken * (until - since), firsts)
    span = np.add.reduceat(until - since, firsts)
    summary[1, served[span > 0]] = total[span > 0] / span[span > 0]
    summary[2, served] = np.minimum.reduceat(found.arrive - found.depart, firsts)
    summary[3, served] = np.minimum.reduceat(found.fare, firsts)
    return summary


def next_journey(
    journeys: JourneyTables, day: int, origin: int, goal: int, ready: float
) -> tuple[float, float, float, float]:
    """The departure, arrival, fare and walking of the first that can be caught, or inf."""
    table = journeys.table_of[day]
    middle, end = journeys.middles[table], journeys.spans[table, origin, goal, 1]
    second = 60 * (ready - TIME_SLACK) - middle
    taken = _first_after(journeys.times, journeys.spans[table, origin, goal, 0], end, second, 0)
    if taken == end:
        return inf, inf, inf, inf
    depart = middle + (journeys.times[taken] >> LENGTH_BITS)
    arrive = depart + (journeys.times[taken] & LONGEST)
    walk_km = journeys.walks[taken] * journeys.walk_unit_km
    return depart / 60, arrive / 60, journeys.fares[journeys.tickets[taken]], walk_km


def last_departure(journeys: JourneyTables, day: int, origin: int, goal: int, due: float) -> float:
    """That of the last journey to arrive by `due`, or -inf."""
    table = journeys.table_of[day]
    middle, first = journeys.middles[table], journeys.spans[table, origin, goal, 0]
    end = journeys.spans[table, origin, goal, 1]
    late = _first_after(journeys.times, first, end, 60 * due - middle, LONGEST)
    if late == first:
        return -inf
    return float(middle + (journeys.times[late - 1] >> LENGTH_BITS)) / 60 + TIME_SLACK / 2


def _first_after(times: NDArray[np.int32], first: int, end: int, second: float, mask: int) -> int:
    """By departure if `mask` is 0, and by arrival if it is LONGEST."""
    while first < end:
        middle = (first + end) >> 1
        if (times[middle] >> LENGTH_BITS) + (times[middle] & mask) > second:
            end = middle
        else:
            first = middle + 1
    return first
