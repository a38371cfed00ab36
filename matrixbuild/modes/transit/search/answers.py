"""The three things that are asked of a timetable: a journey, figures and profiles."""

import math
from datetime import date, datetime
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from matrixbuild.common.arrays import Floats, offsets_of, ranges
from matrixbuild.common.cores import even_slices, slices
from matrixbuild.common.kernels import Ints
from matrixbuild.modes.leg import Leg
from matrixbuild.modes.mode import Figures
from matrixbuild.modes.transit.facts import TimetableFacts
from matrixbuild.modes.transit.feed_arrays import DAY, FeedArrays
from matrixbuild.modes.transit.journeys import Profiles, p90_lateness
from matrixbuild.modes.transit.search.finder import Finder, Question
from matrixbuild.modes.transit.search.steps import StepWriter
from matrixbuild.modes.transit.search.towards import EachMinute, Towards
from matrixbuild.modes.transit.search.trace import (
    ARRIVE,
    FARE,
    LONGEST_SETBACK,
    MISSED,
    MOVING,
    RIDDEN,
    SPARE,
    WALKED,
)

# Most journeys end within the first of these, which is much quicker to search.
_HORIZONS = (2 * 3600, DAY)
# The most cells, of pairs by departures, whose figures are worked out at once.
_CELLS = 1_000_000
_DURATION = Figures._fields.index("duration_min")


class Answers:
    """Places are given by their rows in the dataset, and departures in the city's local time.

    Within, times are seconds on the clock of the day asked about.
    """

    def __init__(
        self, network: FeedArrays, about: TimetableFacts, child_share: float, step_free: bool
    ) -> None:
        self._network, self._days = network, about
        self.finder = Finder(network, about, child_share)
        self._steps = StepWriter(network, step_free and about.has_step_free_walks)
        places, nodes = np.arange(network.sizes["place"]), network.sizes["node"]
        self._origins = places[np.isin(places + nodes, network.link_origin)]
        self._targets = places[np.isin(places + nodes, network.link_target)]

    def journey(self, origin: int, target: int, depart: datetime) -> Leg | None:
        """The journey that arrives first, within 24 hours. Ties go to fewer rides.

        It counts from `depart`, but its first step starts as late as it can.
        """
        pair = self._rows([origin]), self._rows([target])
        day, ready = self._days.moment(depart)
        if origin == target or origin not in self._origins or target not in self._targets:
            return None
        first = next_second(ready)
        for horizon in _HORIZONS:
            found, rides = self.finder.rides(Question(day, first, first, first + horizon, *pair))
            if rides:
                break
        else:
            return None
        summary = self.finder.from_the_door(found.summary, found.tail[:1], found.link[:1])
        km, minutes, wait, fare, p90, _ = _figures(summary, ready)[:, 0].tolist()
        clock = partial(self._days.clock_minutes, day)
        steps = tuple(self._steps.of(int(found.leave[0]), int(found.link[0]), rides, clock))
        return Leg(str(origin), str(target), "transit", km, minutes, fare, None, wait, p90, steps)

    def figures(
        self, origins: ArrayLike, targets: ArrayLike, depart: datetime, count: int = 1
    ) -> Figures:
        """For `count` departures, a minute apart: 0 from a place to itself, and inf for no way."""
        day, ready = self._days.moment(depart)
        origins, targets = self._rows(origins), self._rows(targets)
        figures = np.full((len(Figures._fields), count, len(origins), len(targets)), np.inf)
        down = np.flatnonzero(np.isin(origins, self._origins))
        across = np.flatnonzero(np.isin(targets, self._targets))
        for horizon in _HORIZONS:
            if not (len(down) and len(across)):
                break
            asked = EachMinute(day, next_second(ready), count, horizon)
            lanes = self.finder.lanes(*asked.searched(LONGEST_SETBACK))
            for part in even_slices(len(across), lanes):
                towards = Towards(self.finder, asked, targets[across[part]], LONGEST_SETBACK)
                for rows in slices(len(down), _CELLS // (count * len(across[part]))):
                    keys, seconds = towards.best(origins[down[rows]])
                    minute, row, lane = cells = np.nonzero(seconds < np.inf)
                    summary = towards.summed_up(origins[down[rows]], row, lane, keys[cells])
                    found = _figures(summary, ready + 60 * minute.astype(float))
                    figures[:, minute, down[rows][row], across[part][lane]] = found
            unsure = np.isinf(figures[_DURATION]).any(axis=0) & (origins[:, None] != targets)
            unsure = unsure[np.ix_(down, across)]
            down, across = down[unsure.any(axis=1)], across[unsure.any(axis=0)]
        figures[..., origins[:, None] == targets] = 0
        return Figures(*figures)

    def services_on(self, day: date, start: float, end: float) -> bytes:
        """A digest of what runs in these minutes. Days with the same one have the same profiles."""
        return self.finder.services_on(day, next_second(60 * start), -next_second(-60 * end))

    def profiles(
        self, origins: ArrayLike, targets: ArrayLike, day: date, start: float, end: float
    ) -> Profiles:
        """The useful journeys that leave from minute `start` of the day on and arrive by `end`."""
        self._days.note(day)
        origins, targets = self._rows(origins), self._rows(targets)
        first, latest = next_second(60 * start), -next_second(-60 * end)
        counts, blocks = np.zeros((len(origins), len(targets)), np.int64), []
        if counts.size and first <= latest:
            question = Question(day, first, latest, latest, origins, targets)
            blocks = list(self.finder.journeys(question))
        for found in blocks:
            counts[:, found.columns] = found.counts
        offsets = offsets_of(counts.ravel())
        depart, arrive, fare, walk_km, spare, missed = figures = np.empty((6, offsets[-1]))
        for found in blocks:
            firsts = offsets[:-1].reshape(counts.shape)[:, found.columns]
            at = ranges(firsts.ravel(), found.counts.ravel())[1] if len(blocks) > 1 else slice(None)
            depart[at] = found.leave / 60
            for column, row in ((arrive, ARRIVE), (spare, SPARE), (missed, MISSED)):
                column[at] = (found.summary[row] / 60)[found.tail]
            fare[at] = found.summary[FARE][found.tail]
            walked = found.summary[WALKED][found.tail] + self._network.link_metres[found.link]
            walk_km[at] = walked / 1000
        return Profiles(offsets, *figures)

    def _rows(self, rows: ArrayLike) -> Ints:
        rows = np.asarray(rows, np.int64)
        if ((rows < 0) | (rows >= self._network.sizes["place"])).any():
            raise IndexError(f"the timetable has {self._network.sizes['place']} places")
        return rows


def _figures(summary: Floats, ready: Floats | float) -> Floats:
    """A row for each of `Figures`, from the summary of whole journeys."""
    duration = np.maximum(summary[ARRIVE] - ready, 0) / 60
    wait = np.maximum(duration - summary[MOVING] / 60, 0)
    km = (summary[RIDDEN] + summary[WALKED]) / 1000
    late = p90_lateness(summary[SPARE] / 60, summary[MISSED] / 60)
    return np.array([km, duration, wait, summary[FARE], duration + late, summary[WALKED] / 1000])


def next_second(time: float) -> int:
    """Minutes that came from whole seconds must go back to those, whatever the rounding."""
    return math.ceil(time - 1e-3)
