"""Running the kernels: from a window of the timetable to the useful journeys between places."""

import hashlib
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from matrixbuild.common.arrays import Floats, offsets_of, ranges
from matrixbuild.common.cores import even_slices
from matrixbuild.common.kernels import Flags, Ints
from matrixbuild.modes.transit.facts import TimetableFacts
from matrixbuild.modes.transit.feed_arrays import FeedArrays, numbered_in_order
from matrixbuild.modes.transit.search import fares, scan, trace
from matrixbuild.modes.transit.search.product_fares import ProductFares
from matrixbuild.modes.transit.search.scan import (
    ARRIVAL,
    EFFORT,
    NO_WAY,
    POINTER,
    Departures,
    Links,
    ScanLabels,
)
from matrixbuild.modes.transit.search.window import ServiceWindow, stays_aboard, window_of

# A scan takes 16 bytes for each visit and lane; this many keep it near the processor's cache.
_CELLS, _FEWEST_LANES, _MOST_CELLS = 2_000_000, 32, 50_000_000


class Question(NamedTuple):
    """The journeys for those who are ready from `first` to `last`, and arrive by `latest`.

    Times are seconds on the day's clock.
    """

    day: date
    first: int
    last: int
    latest: int
    origins: Ints
    targets: Ints

    @property
    def searched(self) -> tuple[date, int, int]:
        """The search goes on past `latest`, to tell what a missed connection costs."""
        return self.day, self.first, self.latest + trace.LONGEST_SETBACK


class FoundJourneys(NamedTuple):
    """The journeys to some of the targets, by origin, target and departure.

    A journey is a first link, and the column of `summary` for all that follows, which many share.
    """

    columns: slice
    counts: Ints  # by origin and target
    leave: Ints
    link: Ints
    tail: Ints
    summary: Floats


class TransitRide(NamedTuple):
    """One ride of a journey, with the link that follows it."""

    run: int
    board: int  # calls
    alight: int
    depart: int
    arrive: int
    link: int
    stays_aboard: bool  # for the next ride


class Scanned(NamedTuple):
    """The labels towards some targets, timed from the second `start` of the day."""

    day: date
    start: int
    window: ServiceWindow
    labels: ScanLabels


class Finder:
    def __init__(self, network: FeedArrays, about: TimetableFacts, child_share: float) -> None:
        self._network, self._fare = network, np.nan if about.fare is None else about.fare
        self._books = [ProductFares(network, about, book, child_share) for book in about.fare_books]
        self._tickets = fares.tickets_of(network) if network.sizes["rule"] else None
        nodes, targets = network.sizes["node"], network.link_target
        is_change = (network.link_origin < nodes) & (targets < nodes)
        self.links, self._changes = _links_of(network), _links_of(network.only("link", is_change))
        # The links to each place in turn.
        self._exits = np.flatnonzero(targets >= nodes)
        self._exits = self._exits[np.argsort(targets[self._exits])]
        self._first_exit = targets[self._exits].searchsorted(
            np.arange(nodes, network.sizes["point"] + 1)
        )
        self._window = lru_cache(4)(lambda *hours: window_of(network, about, *hours))

    def journeys(self, question: Question) -> Iterator[FoundJourneys]:
        return (found for found, _, _ in self._search(question))

    def lanes(self, day: date, first: int, latest: int, roomier: int = 1) -> int:
        """The most targets that one scan of these seconds should have."""
        visits = len(self._window(day, *_hours(first, latest)).call) + 1
        return max(roomier * _CELLS // visits, min(_FEWEST_LANES, _MOST_CELLS // visits), 1)

    def scan(self, day: date, first: int, latest: int, targets: Ints) -> Scanned:
        """Label every journey within these seconds."""
        start, end = _hours(first, latest)
        window = self._window(day, start, end)
        # What leaves before the first departure is of no use.
        skipped = np.searchsorted(window.depart, first - start)
        window = window._replace(events=window.events[window.events >= 2 * skipped])
        return Scanned(day, start, window, self._labels(window, targets))

    def summarise(self, scanned: Scanned, tails: Ints) -> Floats:
        """The rows of `trace.py` for each of `tails`: a visit times the lanes, plus a lane."""
        day, start, window, labels = scanned
        summary = np.full((trace.FARE + 1, len(tails)), self._fare, np.float64)
        trace.summarise(window, self.links, labels, self._network.call_metres, tails, summary)
        summary[trace.ARRIVE] += start
        if self._tickets:
            rides = np.empty((len(labels.best), fares.RIDE_COLUMNS), np.int64)
            paid = np.empty(len(labels.best) + 1)
            fares.price(window, labels, self._tickets, tails, rides, paid, summary[trace.FARE])
        for book in self._books:
            summary[trace.FARE] += book.price(window, labels, tails, day, start)
        return summary

    def from_the_door(self, summary: Floats, tail: Ints, link: Ints) -> Floats:
        """The summary of whole journeys: each a first link, and a column of `summary`."""
        whole = summary[:, tail]
        whole[[trace.MOVING, trace.ON_FOOT]] += self.links.walk[link]
        whole[trace.WALKED] += self.links.metres[link]
        return whole

    def services_on(self, day: date, first: int, latest: int) -> bytes:
        window = self._window(day, *_hours(first, latest + trace.LONGEST_SETBACK))
        calls = window.call, window.depart, window.vehicle, window.headway, window.seat
        hours = (book.timeframes_during(day, first, latest) for book in self._books)
        return hashlib.sha256(b"".join([np.concatenate(calls).tobytes(), *hours])).digest()

    def rides(self, question: Question) -> tuple[FoundJourneys, list[TransitRide]]:
        """The one journey for one origin, target and time, if there is any, and its rides."""
        ((found, (_, start, window, labels), tails),) = self._search(question)
        visit, rides = int(tails[0]) if len(tails) else POINTER, []
        links = self.links
        while visit != POINTER:
            off = POINTER - int(labels.alight[visit, 0])
            onward, node = POINTER - int(labels.onward[off, 0]), window.off[off]
            link = labels.exit[node, 0]
            if onward != POINTER:
                targets = links.target[links.offsets[node] : links.offsets[node + 1]]
                link = links.offsets[node] + np.argmax(targets == window.on[onward])
            calls = window.call[visit], window.call[off]
            times = start + window.depart[visit], start + window.arrive[off]
            figures = map(int, (window.run[window.vehicle[visit]], *calls, *times, link))
            stays = onward != POINTER and bool(stays_aboard(window, off, onward))
            rides.append(TransitRide._make([*figures, stays]))
            visit = onward
        return found, rides

    def _search(self, question: Question) -> Iterator[tuple[FoundJourneys, Scanned, Ints]]:
        start, end = _hours(*question.searched[1:])
        first, last, latest = (t - start for t in question[1:4])
        starts = self._starts(self._window(question.day, start, end), question.origins, first, last)
        for columns in even_slices(len(question.targets), self.lanes(*question.searched)):
            targets = question.targets[columns]
            _, _, window, labels = scanned = self.scan(*question.searched, targets)
            apart = question.origins[:, None] != targets
            counts, chosen = self._choose(window, labels, starts, last, latest, apart)
            link, visit = chosen >> 32, chosen & POINTER
            lane = np.tile(np.arange(len(targets)), len(counts)).repeat(counts.ravel())
            tails, tail = numbered_in_order(visit * len(targets) + lane, labels.best.size)
            summary = self.summarise(scanned, tails)
            leave = np.int64(start) + window.depart[visit] - self.links.walk[link]
            yield FoundJourneys(columns, counts, leave, link, tail, summary), scanned, tails

    def _starts(self, window: ServiceWindow, origins: Ints, first: int, last: int) -> Departures:
        links, point = self.links, origins + self._network.sizes["node"]
        place, link = ranges(links.offsets[point], np.diff(links.offsets)[point] * (first < last))
        keys = window.on[window.boardings].astype(np.int64) << 32 | window.boarding_times
        at_door = (links.target[link].astype(np.int64) << 32) + links.walk[link]
        low, high = np.searchsorted(keys, at_door + first), np.searchsorted(keys, at_door + last)
        which, boarding = ranges(low, high - low)
        leave = window.boarding_times[boarding] - links.walk[link][which]
        key = (place[which] << 18 | last - leave) << 28 | np.arange(len(leave))
        order = np.sort(key) & (1 << 28) - 1
        offsets = offsets_of(np.bincount(place, high - low, len(point)).astype(np.int64))
        link = link.astype(np.int32)[which[order]]
        return Departures(point, offsets, link, window.boardings[boarding[order]])

    def _labels(self, window: ServiceWindow, targets: Ints) -> ScanLabels:
        network, lanes, nodes = self._network, len(targets), self._network.sizes["node"]
        exits = np.full((nodes, lanes), -1, np.int32)
        firsts = self._first_exit[targets]
        lane, at = ranges(firsts, self._first_exit[targets + 1] - firsts)
        exits[network.link_origin[self._exits[at]], lane] = self._exits[at]
        home, walk = np.full(exits.shape, NO_WAY), network.link_walk[exits[exits >= 0]]
        home[exits >= 0] = walk.astype(np.int64) * ((1 << ARRIVAL) + (1 << EFFORT))

        shape = len(window.call) + 1, lanes
        best, alight, onward = (np.empty(shape, kind) for kind in (np.int64, np.int32, np.int32))
        best[-1] = NO_WAY
        labels, ends = ScanLabels(best, alight, onward, exits), window.node_offsets[1:]
        aboard, changing = np.full((len(window.run), lanes), NO_WAY), np.full(home.shape, NO_WAY)
        reached = window.node_offsets[self._changes.target + 1]
        scan.scan(window, self._changes, labels, home, aboard, changing, ends.copy(), reached)
        return labels

    def _choose(
        self,
        window: ServiceWindow,
        labels: ScanLabels,
        starts: Departures,
        last: int,
        latest: int,
        apart: Flags,
    ) -> tuple[Ints, Ints]:
        lanes, most = apart.shape[1], int(np.diff(starts.offsets).max()) + 1
        state, found = np.empty((2, lanes), np.int64), np.empty((lanes, most, 2), np.int64)
        counts, pieces, origin = np.empty(apart.shape, np.int64), [], 0
        chosen = np.empty(lanes * most + min(apart.size * most, _CELLS), np.int64)
        while origin < len(apart):
            origin, filled = scan.choose(
                *(window, self.links, labels.best, starts, origin, last, latest, apart),
                *(state, found, counts, chosen),
            )
            pieces.append(chosen[:filled].copy())
        return counts, np.concatenate(pieces)


def _links_of(network: FeedArrays) -> Links:
    return Links._make(getattr(network, f"link_{name}") for name in Links._fields)


def _hours(first: int, latest: int) -> tuple[int, int]:
    """Whole hours, so that questions about nearly the same time share a window. A short search,
    which that would lengthen much, gets quarters."""
    step = 3600 if latest - first >= trace.LONGEST_SETBACK else 900
    return first // step * step, -(-latest // step) * step
