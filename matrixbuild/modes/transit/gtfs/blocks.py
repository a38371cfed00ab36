"""Trips that one vehicle runs in turn, so that a passenger can stay aboard."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from matrixbuild.common.arrays import Mask
from matrixbuild.modes.transit.feed_arrays import Numbers
from matrixbuild.modes.transit.gtfs.trips import StopTimes

# A vehicle that stands for longer has ended its journey.
_LONGEST_PAUSE_S = 30 * 60


class Through(NamedTuple):
    """A trip ends at the stop, and becomes another after some seconds."""

    stop: int
    first: int
    then: int
    pause: int


def running_on(
    block: NDArray[Any], service: Numbers, running: Mask, calls: StopTimes, runs: Numbers
) -> list[Through]:
    """A block is the trips with one id on one service day.

    `block` and `service` are by trip, and `running` is by day and service. `runs` has rows of trips
    and their starts, from which the calls are timed.
    """
    starts = pd.Series(runs[1], runs[0])
    starts = starts[~starts.index.duplicated(keep=False)]
    blocks = np.where(block == "", -1, pd.factorize(block)[0])

    def terminals(which: Mask, times: Numbers) -> pd.DataFrame:
        trip = calls.trip[which]
        time = times[which] + starts.reindex(trip).to_numpy(float)
        columns = {"block": blocks[trip], "stop": calls.stop[which], "trip": trip}
        table = pd.DataFrame(columns | {"time": time, "at": time})
        return table[table["block"] >= 0].dropna().sort_values("time")

    both = terminals(calls.lasts(), calls.arrive), terminals(calls.firsts(), calls.depart)
    found = set()
    for day in np.unique(running, axis=0) if len(both[0]) else ():
        ends, begins = (table[day[service[table["trip"]]]] for table in both)
        pairs = pd.merge_asof(
            ends,
            begins,
            on="time",
            by=["block", "stop"],
            direction="forward",
            tolerance=_LONGEST_PAUSE_S,
        ).dropna()
        pairs["pause"] = pairs["at_y"] - pairs["at_x"]
        rows = pairs[["stop", "trip_x", "trip_y", "pause"]].to_numpy(int).tolist()
        found |= set(map(Through._make, rows))
    return sorted(through for through in found if through.first != through.then)


def seat_marks(stays: Sequence[tuple[int, int]], trips: int) -> tuple[Numbers, Numbers]:
    """A mark for each trip's start and for its end, or -1: a trip that ends where they meet.

    Trains that split or couple make one mark for several trips.
    """
    first, then = np.array(stays, np.int64).reshape(-1, 2).T
    starts, ends = np.full((2, trips), trips, np.int32)
    ends[first] = first
    while (starts[then] != ends[first]).any():
        np.minimum.at(starts, then, ends[first])
        np.minimum.at(ends, first, starts[then])
    return np.where(starts < trips, starts, -1), np.where(ends < trips, ends, -1)
