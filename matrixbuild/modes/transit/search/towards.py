"""The best journeys towards a few places, from any others, for each minute of a window."""

from datetime import date
from typing import NamedTuple

import numpy as np

from matrixbuild.common.arrays import Floats, ranges
from matrixbuild.common.kernels import Ints
from matrixbuild.modes.transit.feed_arrays import numbered_in_order
from matrixbuild.modes.transit.search.finder import Finder
from matrixbuild.modes.transit.search.minutes import Seconds, arriving_by, leaving_at
from matrixbuild.modes.transit.search.scan import POINTER


class EachMinute(NamedTuple):
    """So many times, a minute apart, at which one leaves or by which one `arrives`.

    They are seconds on the day's clock. No journey takes more than `longest` seconds.
    """

    day: date
    first: int
    minutes: int
    longest: int
    arrives: bool = False

    def searched(self, beyond: int = 0) -> tuple[date, int, int]:
        """The day, and the first and last second that a journey may use."""
        earliest = self.first - (self.longest if self.arrives else 0)
        return self.day, earliest, earliest + 60 * (self.minutes - 1) + self.longest + beyond


class Towards:
    """One scan. To tell what a missed connection costs, it must look some seconds `beyond`."""

    def __init__(self, finder: Finder, asked: EachMinute, targets: Ints, beyond: int = 0) -> None:
        self._finder, self._asked, self._lanes = finder, asked, len(targets)
        self._scanned = finder.scan(*asked.searched(beyond), targets)

    def best(self, origins: Ints, with_keys: bool = True) -> tuple[Ints, Seconds]:
        """[minute, origin, target]: the keys of `minutes.py`, and the seconds, `inf` for no way."""
        asked, (_, start, window, labels) = self._asked, self._scanned
        keys = np.empty((asked.minutes, len(origins) if with_keys else 1, self._lanes), np.int64)
        seconds = np.empty((asked.minutes, len(origins), self._lanes), np.float32)
        fill, points = arriving_by if asked.arrives else leaving_at, len(labels.exit) + origins
        first = asked.first - start
        fill(window, self._finder.links, labels.best, points, first, asked.longest, keys, seconds)
        return keys, seconds

    def summed_up(self, origins: Ints, rows: Ints, lanes: Ints, keys: Ints) -> Floats:
        """The rows of `trace.py`, door to door, for these keys from `origins[rows]`."""
        _, _, window, labels = self._scanned
        links, nodes, visit = self._finder.links, len(labels.exit), POINTER - (keys & POINTER)
        tails, tail = numbered_in_order(visit * self._lanes + lanes, labels.best.size)
        firsts = links.offsets[nodes + origins]
        row, link = ranges(firsts, links.offsets[nodes + origins + 1] - firsts)
        ends = row * nodes + links.target[link]
        order = np.argsort(ends)
        link = link[order[ends[order].searchsorted(rows * nodes + window.on[visit])]]
        return self._finder.from_the_door(self._finder.summarise(self._scanned, tails), tail, link)
