"""Trips of one block, which one vehicle runs in turn, so that a passenger can stay aboard."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from matrixbuild.modes.transit.feed_arrays import Numbers
from matrixbuild.modes.transit.gtfs.trips import StopTimes

# After a longer pause, one might as well change in the usual way.
_LONGEST_PAUSE_S = 150
# Each such trip needs links to all others at its stop. Beyond this, one changes there as usual.
_MOST_AT_A_STOP = 100

# The stop, the trip that ends there, and the trip that it becomes.
Through = tuple[int, int, int]


def running_on(block_of_trip: NDArray[Any], calls: StopTimes, runs: Numbers) -> list[Through]:
    """`runs` has rows of trips and their starts, from which the calls are timed."""
    starts = pd.Series(runs[1], runs[0])
    starts = starts[~starts.index.duplicated(keep=False)]

    def terminals(which: NDArray[np.bool_], times: Numbers) -> pd.DataFrame:
        trip = calls.trip[which]
        time = times[which] + starts.reindex(trip).to_numpy(float)
        columns = {"block": block_of_trip[trip], "stop": calls.stop[which]}
        table = pd.DataFrame(columns | {"trip": trip, "time": time})
        return table[table["block"] != ""].dropna().sort_values("time")

    ends, begins = terminals(calls.lasts(), calls.arrive), terminals(calls.firsts(), calls.depart)
    pairs = pd.merge_asof(
        ends,
        begins,
        on="time",
        by=["block", "stop"],
        direction="forward",
        tolerance=_LONGEST_PAUSE_S,
    ).dropna()
    pairs = pairs[pairs.groupby("stop")["stop"].transform("size") <= _MOST_AT_A_STOP]
    rows = pairs[["stop", "trip_x", "trip_y"]].astype(int).itertuples(index=False)
    return [(stop, first, then) for stop, first, then in rows if first != then]
