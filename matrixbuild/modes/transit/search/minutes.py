"""From a scan's labels to the best journey for each minute of a window.

A *key* is a label of `scan.py` with the first walk added to its effort. For one who must arrive by
a time, it has the seconds from leaving to the window's last minute in place of the arrival. Either
way, the least key is the best journey.
"""

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.kernels import Ints, inlined, kernel, subroutine
from matrixbuild.modes.transit.search.scan import (
    ARRIVAL,
    EFFORT,
    NO_WAY,
    Links,
    boarding_from,
    improve,
)
from matrixbuild.modes.transit.search.window import ServiceWindow

Seconds = NDArray[np.float32]

_REST = (1 << ARRIVAL) - 1


@kernel
def leaving_at(
    window: ServiceWindow,
    links: Links,
    best: Ints,
    points: Ints,
    first: int,
    longest: int,
    keys: Ints,
    seconds: Seconds,
) -> None:
    """Fill `keys` and `seconds`, both [minute, place, lane], for leaving from `first` on.

    A journey of more than `longest` seconds has `inf`. If the keys are not wanted, they may have
    one place, which then serves as scratch for all.
    """
    last = len(keys) - 1
    for place in range(len(points)):
        own = place % keys.shape[1]
        _clear(keys, own)
        for link in range(links.offsets[points[place]], links.offsets[points[place] + 1]):
            node, walk = links.target[link], links.walk[link]
            for at in range(
                boarding_from(window, node, first + walk), window.node_offsets[node + 1]
            ):
                minute = min((window.boarding_times[at] - walk - first) // 60, last)
                improve(keys[minute, own], best[window.boardings[at]], walk << EFFORT)
                # Its label holds the best of all later boardings too.
                if minute == last:
                    break
        for minute in range(last, -1, -1):
            later = keys[min(minute + 1, last), own]
            _settle(keys[minute, own], later, first + 60 * minute, longest, seconds[minute, place])


@kernel
def arriving_by(
    window: ServiceWindow,
    links: Links,
    best: Ints,
    points: Ints,
    first: int,
    longest: int,
    keys: Ints,
    seconds: Seconds,
) -> None:
    """The same for arriving by each minute. The seconds run from leaving to that minute."""
    end = first + 60 * (len(keys) - 1)
    for place in range(len(points)):
        own = place % keys.shape[1]
        _clear(keys, own)
        for link in range(links.offsets[points[place]], links.offsets[points[place] + 1]):
            node, walk = links.target[link], links.walk[link]
            earliest = boarding_from(window, node, first - longest + walk)
            for at in range(earliest, boarding_from(window, node, end + 1)):
                labels = best[window.boardings[at]]
                before_end = end - window.boarding_times[at] + walk
                for lane in range(len(labels)):
                    arrive = labels[lane] >> ARRIVAL
                    if arrive <= end:
                        minute = max(arrive - first + 59, 0) // 60
                        key = (before_end << ARRIVAL) + (labels[lane] & _REST) + (walk << EFFORT)
                        keys[minute, own, lane] = min(keys[minute, own, lane], key)
        for minute in range(len(keys)):
            earlier, since = keys[max(minute - 1, 0), own], end - first - 60 * minute
            _settle(keys[minute, own], earlier, since, longest, seconds[minute, place])


@subroutine
def _clear(keys: Ints, place: int) -> None:
    for minute in range(len(keys)):
        row = keys[minute, place]
        for lane in range(len(row)):
            row[lane] = NO_WAY


@inlined
def _settle(keys: Ints, others: Ints, since: int, longest: int, seconds: Seconds) -> None:
    """Let a minute have the journeys of its neighbour too, and time them."""
    for lane in range(len(keys)):
        key = others[lane] if others[lane] < keys[lane] else keys[lane]
        keys[lane] = key
        taken = np.int32((key >> ARRIVAL) - since)
        seconds[lane] = np.float32(taken) if taken <= longest else np.float32(np.inf)
