"""Following the scan's pointers to sum a journey up, from its first boarding on."""

import math

from matrixbuild.common.arrays import Floats
from matrixbuild.common.kernels import Ints, compiled_copy, kernel, subroutine
from matrixbuild.modes.transit.feed_arrays import Numbers
from matrixbuild.modes.transit.journeys import MEAN_DELAY_MIN
from matrixbuild.modes.transit.search.scan import (
    ARRIVAL,
    POINTER,
    Links,
    ScanLabels,
    first_boarding,
)
from matrixbuild.modes.transit.search.window import ServiceWindow, stays_aboard

# The rows of a summary, in seconds and metres.
ARRIVE, MOVING, ON_FOOT, RIDDEN, WALKED, SPARE, MISSED, FARE = range(8)
# A connection that costs more than this to miss counts as the last.
LONGEST_SETBACK = 3 * 3600
# After a missed connection, one looks this much further away for another.
_FURTHER_SECONDS = 180
_MEAN_DELAY = 60 * MEAN_DELAY_MIN
_stays_aboard = compiled_copy(stays_aboard)


@kernel
def summarise(
    window: ServiceWindow,
    links: Links,
    labels: ScanLabels,
    metres: Numbers,
    tails: Ints,
    summary: Floats,
) -> None:
    """Fill a column of `summary` for each of `tails`: a visit times the lanes, plus a lane.

    `metres` is each call's distance along its course.
    """
    for at in range(len(tails)):
        visit, lane = divmod(tails[at], labels.best.shape[1])
        arrive = labels.best[visit, lane] >> ARRIVAL
        moving = on_foot = ridden = walked = 0
        risk, spare, missed = 0.0, math.inf, 0.0
        while visit != POINTER:
            off = POINTER - labels.alight[visit, lane]
            onward = POINTER - labels.onward[off, lane]
            node = window.off[off]
            link = links.offsets[node]
            if onward == POINTER:
                link = labels.exit[node, lane]
            else:
                while links.target[link] != window.on[onward]:
                    link += 1
            moving += window.arrive[off] - window.depart[visit] + links.walk[link]
            on_foot += links.walk[link]
            ridden += metres[window.call[off]] - metres[window.call[visit]]
            walked += links.metres[link]

            # A vehicle that keeps only to a headway may just have left.
            headway = window.headway[window.vehicle[visit]]
            if headway > risk:
                risk, spare, missed = headway, 0.0, headway
            if onward != POINTER and not (links.held[link] or _stays_aboard(window, off, onward)):
                slack = window.depart[onward] - window.arrive[off] - links.needs[link]
                late = window.arrive[off] + slack + 1
                setback = _arrival(window, links, labels, link, node, late, lane) - arrive
                setback = setback if setback <= LONGEST_SETBACK else LONGEST_SETBACK + 1
                expected = setback * math.exp(-slack / _MEAN_DELAY)
                if expected > risk:
                    risk, spare = expected, slack
                    missed = setback if setback <= LONGEST_SETBACK else math.inf
            visit = onward
        summary[ARRIVE, at], summary[MOVING, at], summary[ON_FOOT, at] = arrive, moving, on_foot
        summary[RIDDEN, at], summary[WALKED, at] = ridden, walked
        summary[SPARE, at], summary[MISSED, at] = spare, missed


@subroutine
def _arrival(
    window: ServiceWindow,
    links: Links,
    labels: ScanLabels,
    planned: int,
    node: int,
    now: int,
    lane: int,
) -> int:
    """The earliest arrival for one who gets off at the node at this time."""
    home = labels.exit[node, lane]
    arrive = now + links.walk[home] if home >= 0 else 1 << 30
    for link in range(links.offsets[node], links.offsets[node + 1]):
        if links.walk[link] > links.walk[planned] + _FURTHER_SECONDS:
            break
        if links.target[link] < len(labels.exit):
            visit = first_boarding(window, links.target[link], now + links.needs[link])
            if visit >= 0 and labels.best[visit, lane] >> ARRIVAL < arrive:
                arrive = labels.best[visit, lane] >> ARRIVAL
    return arrive
