"""Pricing many journeys under a feed's Fares V2.

Few of a matrix's journeys differ in anything that a fare depends on. So the rules, which are plain
Python, are asked once for each kind of change, of leg and of journey.
"""

from collections.abc import Callable
from datetime import date, datetime
from functools import lru_cache, partial
from itertools import combinations
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats
from matrixbuild.common.kernels import Flags, Ints
from matrixbuild.modes.transit.covered_dates import CoveredDates, day_start
from matrixbuild.modes.transit.fare_book import FareBook, FareStop
from matrixbuild.modes.transit.feed_arrays import DAY, FeedArrays, numbered_in_order
from matrixbuild.modes.transit.search.fare_rules import DURATION_ENDS, Purchase, RiderFares
from matrixbuild.modes.transit.search.scan import POINTER, ScanLabels
from matrixbuild.modes.transit.search.window import ServiceWindow, stays_aboard

# Clocks change only on the quarter hour.
_QUARTER = 900
_EPOCH = date(1970, 1, 1).toordinal()
_OTHER_FEED = frozenset({Purchase(0.0, None, "")})
_NOWHERE = FareStop("", "UTC", ())


class _JourneyRides(NamedTuple):
    """Some journeys' rides, by journey and in order, each from one visit to another."""

    journey: Ints
    on: Ints
    off: Ints


class ProductFares:
    def __init__(
        self, network: FeedArrays, days: CoveredDates, book: FareBook, child_share: float
    ) -> None:
        self._days, self._book, self._rules = days, book, RiderFares(book, is_child=False)
        child_share = child_share if book.children else 0.0
        shares = {self._rules: 1 - child_share, RiderFares(book, is_child=True): child_share}
        self._riders = [(rules, share) for rules, share in shares.items() if share]
        self._network, self._stop_ids = network, [network.texts[at] for at in network.stop_id]
        self._stops = [book.stops.get(stop, _NOWHERE) for stop in self._stop_ids]
        self._stop_areas = _numbered([stop.areas for stop in self._stops])
        self._stop_zone = _numbered([stop.time_zone for stop in self._stops])
        # The network of each call, as a position in `_networks`; -1 on the lines of other feeds.
        self._networks = list(dict.fromkeys([*book.networks, ""]))
        of_line = np.full(network.sizes["line"], -1)
        of_line[book.first_line :][: len(book.networks)] = _numbered(list(book.networks))
        self._call_network = of_line[network.course_line].repeat(network.course_calls)
        frames = book.timeframes
        self._boundaries = np.unique([0, *(time for f in frames for time in (f.start, f.end))])
        self._limits = np.unique([rule.seconds for rule in book.transfer_rules])
        self._timeframes = lru_cache(10_000)(self._timeframes_at)

    def timeframes_during(self, day: date, first: int, last: int) -> bytes:
        """Days that are alike in this have the same fares in these seconds."""
        if not self._book.timeframes:
            return b""
        seconds, changes = np.arange(first, last + 1), []
        for stop in np.unique(self._stop_zone, return_index=True)[1]:
            periods = self._periods(day, np.full(len(seconds), stop), seconds)
            for at in np.flatnonzero(np.diff(periods, prepend=-1)):
                changes.append((at, sorted(self._timeframes(day, periods[at]))))
        return repr(changes).encode()

    def price(
        self, window: ServiceWindow, labels: ScanLabels, tails: Ints, day: date, start: int
    ) -> Floats:
        """This feed's mean fare a head for each of `tails`, in a window from that second."""
        rides = _rides_of(labels, tails)
        legs, networks = self._fare_legs(window, rides)
        times = np.column_stack([window.depart[legs.on], window.arrive[legs.off]]) + np.int64(start)
        stops = [self._network.call_stop[window.call[visit]] for visit in (legs.on, legs.off)]
        periods = [self._periods(day, stops[end], times[:, end]) for end in (0, 1)]

        def purchases(rules: RiderFares, at: int) -> frozenset[Purchase]:
            if networks[0][at] < 0:
                return _OTHER_FEED
            ends = self._stops[stops[0][at]], self._stops[stops[1][at]]
            frames = self._timeframes(day, periods[0][at]), self._timeframes(day, periods[1][at])
            names = (self._networks[of_end[at]] for of_end in networks)
            # One who stays aboard from one network into another pays the dearer fare.
            return max((rules.purchases(n, ends, frames) for n in names), key=_least)

        areas = [self._stop_areas[stop] for stop in stops]
        counts = np.bincount(legs.journey, minlength=len(tails))

        def fares_under(rules: RiderFares) -> Floats:
            sold, kind = _by_kind(partial(purchases, rules), *networks, *areas, *periods)
            sold, kind = list(dict.fromkeys(sold)), _numbered(sold)[kind]
            fares, firsts = np.empty(len(tails)), counts.cumsum() - counts
            for count in np.unique(counts):
                rows = firsts[counts == count, None] + np.arange(count)
                fares[counts == count] = self._totals(rules, sold, kind[rows], times[rows])
            return fares

        return np.asarray(sum(share * fares_under(rules) for rules, share in self._riders))

    def _fare_legs(
        self, window: ServiceWindow, rides: _JourneyRides
    ) -> tuple[_JourneyRides, list[Ints]]:
        """The rides with those that count as one joined, and their networks at both ends."""
        network = self._call_network[window.call[rides.on]]
        later = np.flatnonzero(np.diff(rides.journey) == 0) + 1
        later = later[(network[later] >= 0) & (network[later - 1] >= 0)]
        off, on = rides.off[later - 1], rides.on[later]
        is_first = np.ones(len(network), bool)
        is_first[later] = ~stays_aboard(window, off, on)
        mixed = later[:0]
        if self._book.join_rules:
            joined = is_first[later] & self._joined(
                network[later - 1], network[later], window.call[off], window.call[on]
            )
            is_first[later[joined]] = False
            mixed = later[joined & (network[later - 1] != network[later])]
        first, last = np.flatnonzero(is_first), np.flatnonzero(np.roll(is_first, -1))
        networks = [network[first], network[last]]
        # A joined leg on several networks matches only the rules that name none.
        for of_end in networks:
            of_end[is_first.cumsum()[mixed] - 1] = self._networks.index("")
        return _JourneyRides(rides.journey[first], rides.on[first], rides.off[last]), networks

    def _joined(self, before: Ints, after: Ints, *calls: NDArray[Any]) -> Flags:
        off, on = (self._network.call_stop[call] for call in calls)

        def are_joined(at: int) -> bool:
            networks = self._networks[before[at]], self._networks[after[at]]
            return self._rules.are_joined(networks, self._stop_ids[off[at]], self._stop_ids[on[at]])

        answers, kind = _by_kind(are_joined, before, after, off, on)
        return np.array(answers, bool)[kind]

    def _totals(
        self, rules: RiderFares, sold: list[frozenset[Purchase]], legs: Ints, times: Ints
    ) -> Floats:
        """For journeys of equally many legs. Only which limits they keep matters of their times."""
        ends = {DURATION_ENDS[rule.duration_type] for rule in self._book.transfer_rules}
        kept = [
            np.searchsorted(self._limits, times[:, last, end] - times[:, first, start])
            for first, last in combinations(range(legs.shape[1]), 2)
            for start, end in ends
        ]

        def total(at: int) -> float:
            return rules.total([sold[leg] for leg in legs[at]], times[at].tolist())

        totals, kind = _by_kind(total, *legs.T, *kept)
        return np.array(totals)[kind]

    def _periods(self, day: date, stops: NDArray[Any], seconds: Ints) -> Ints:
        """Number the stretches of local time within which no timeframe starts or ends."""
        if not self._book.timeframes or not len(stops):
            return np.zeros(len(stops), np.int64)
        moments = seconds + day_start(day, self._days.time_zone)

        def offset(at: int) -> int:
            zone = ZoneInfo(self._stops[stops[at]].time_zone)
            shown = datetime.fromtimestamp(moments[at], zone).utcoffset()
            return int(shown.total_seconds()) if shown else 0

        offsets, kind = _by_kind(offset, self._stop_zone[stops], moments // _QUARTER)
        dates, time = np.divmod(moments + np.array(offsets)[kind], DAY)
        period = np.searchsorted(self._boundaries, time, side="right") - 1
        return np.asarray((dates + _EPOCH) * len(self._boundaries) + period)

    def _timeframes_at(self, asked: date, period: int) -> frozenset[str]:
        """The groups that hold in a period, and the blank one, which always does."""
        ordinal, boundary = divmod(period, len(self._boundaries))
        source = {day.toordinal(): source for day, source in self._days.around(asked)}.get(ordinal)
        return frozenset({""}) | {
            frame.group
            for frame in self._book.timeframes
            if frame.start <= self._boundaries[boundary] < frame.end
            and source in self._book.service_days.get(frame.service, ())
        }


def _rides_of(labels: ScanLabels, tails: Ints) -> _JourneyRides:
    journey, (on, lane) = np.arange(len(tails)), np.divmod(tails, labels.best.shape[1])
    rounds: list[tuple[NDArray[Any], ...]] = [(journey[:0],) * 3]
    while len(journey):
        off = POINTER - labels.alight[on, lane]
        rounds.append((journey, on, off))
        on = POINTER - labels.onward[off, lane]
        journey, on, lane = (column[on != POINTER] for column in (journey, on, lane))
    rides = _JourneyRides(*map(np.concatenate, zip(*rounds, strict=True)))
    order = np.argsort(rides.journey, kind="stable")
    return _JourneyRides(*(column[order] for column in rides))


def _least(purchases: frozenset[Purchase]) -> float:
    return min((purchase.amount for purchase in purchases), default=np.inf)


def _numbered(values: list[Any]) -> Ints:
    """Equal values get the same number, counted in the order of first sight."""
    numbers: dict[Any, int] = {}
    return np.array([numbers.setdefault(value, len(numbers)) for value in values], np.int64)


def _by_kind(answer: Callable[[int], Any], *columns: NDArray[Any]) -> tuple[list[Any], Ints]:
    """The answer for one row of each kind, and each row's kind. Equal rows are of one kind."""
    keys = np.zeros(len(columns[0]), np.int64)
    if not len(keys):
        return [], keys
    for column in columns:
        if keys.max() >= 2**31:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * (int(np.ptp(column)) + 1) + (column - column.min())
    distinct, kind = numbered_in_order(keys, int(keys.max()) + 1)
    models = np.empty(len(distinct), np.int64)
    models[kind] = np.arange(len(kind))
    return [answer(row) for row in models.tolist()], kind
