"""The ranks of a window by public transport, straight from a scan.

This is `minutes.py` and `percentiles.py` in one, for the usual question that wants only times.
Those fit in 16 bits, so an origin's whole window stays in the processor's nearest cache.
"""

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Rows
from matrixbuild.common.kernels import Ints, inlined, kernel
from matrixbuild.modes.transit.search.finder import Finder
from matrixbuild.modes.transit.search.minutes import Seconds
from matrixbuild.modes.transit.search.scan import ARRIVAL, Links, boarding_from
from matrixbuild.modes.transit.search.towards import EachMinute
from matrixbuild.modes.transit.search.window import ServiceWindow
from matrixbuild.network.percentiles import STRIP, exchanges_for, sort_strip

ShortTimes = NDArray[np.uint16]

_NEVER = 2**16 - 1


class RankedRides:
    def __init__(self, finder: Finder, asked: EachMinute, targets: Ints) -> None:
        _, start, self._window, labels = finder.scan(*asked.searched(), targets)
        self._links, self._asked, self._first = finder.links, asked, asked.first - start
        self._nodes, self._lanes = len(labels.exit), len(targets)
        self._arrivals = np.zeros((-(-len(targets) // STRIP), len(labels.best), STRIP), np.uint16)
        _shorten(labels.best, self._first, self._arrivals)

    @staticmethod
    def can_answer(asked: EachMinute) -> bool:
        return not asked.arrives and 60 * asked.minutes + asked.longest < _NEVER

    def at(self, ranks: Rows, origins: Ints) -> Seconds:
        """[*rank, origin, target]"""
        asked, points = self._asked, self._nodes + origins
        found = np.empty((ranks.size, len(origins), len(self._arrivals) * STRIP), np.float32)
        strip = np.empty((asked.minutes, STRIP), np.uint16)
        for nth, arrivals in enumerate(self._arrivals):
            _rank(
                *(self._window, self._links, arrivals, points, self._first, asked.longest),
                *(exchanges_for(asked.minutes), ranks.ravel(), strip, found, nth * STRIP),
            )
        return found[..., : self._lanes].reshape(*ranks.shape, len(origins), self._lanes)


@kernel
def _shorten(best: Ints, first: int, arrivals: ShortTimes) -> None:
    """Fill arrivals[strip, visit, lane] with the seconds after `first`."""
    for visit in range(len(best)):
        for nth in range(len(arrivals)):
            labels, own = best[visit, nth * STRIP :], arrivals[nth, visit]
            for lane in range(min(STRIP, len(labels))):
                own[lane] = min((labels[lane] >> ARRIVAL) - first, _NEVER)


@kernel
def _rank(
    window: ServiceWindow,
    links: Links,
    arrivals: ShortTimes,
    points: Ints,
    first: int,
    longest: int,
    exchanges: Ints,
    ranks: Ints,
    strip: ShortTimes,
    found: Seconds,
    first_lane: int,
) -> None:
    """Fill one strip of found[rank, place, lane]. `strip` is scratch, by minute and lane."""
    last = len(strip) - 1
    for place in range(len(points)):
        strip[:] = _NEVER
        for link in range(links.offsets[points[place]], links.offsets[points[place] + 1]):
            node, ready = links.target[link], first + links.walk[link]
            for at in range(boarding_from(window, node, ready), window.node_offsets[node + 1]):
                minute = min((window.boarding_times[at] - ready) // 60, last)
                _take_earlier(strip[minute], arrivals[window.boardings[at]])
                if minute == last:
                    break
        for minute in range(last - 1, -1, -1):
            _take_earlier(strip[minute], strip[minute + 1])
        for minute in range(len(strip)):
            own, since = strip[minute], np.uint16(60 * minute)
            for lane in range(STRIP):
                own[lane] -= since
        sort_strip(strip, exchanges)
        for at in range(len(ranks)):
            picked, own = found[at, place, first_lane:], strip[ranks[at]]
            for lane in range(STRIP):
                picked[lane] = np.float32(own[lane]) if own[lane] <= longest else np.float32(np.inf)


@inlined
def _take_earlier(own: ShortTimes, others: ShortTimes) -> None:
    for lane in range(STRIP):
        own[lane] = others[lane] if others[lane] < own[lane] else own[lane]
