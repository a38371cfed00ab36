"""Choosing which parts of a day get a map of their own."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from gaopt.report.map.badges import distances
from gaopt.report.map.chart import Atlas, Chart
from gaopt.report.map.frame import WIDTH
from gaopt.report.map.labels import PHONE_WIDTH
from gaopt.report.view import DayView, StopView

HEIGHTS = (500, 500)
# Stops this close on a map have badges that would touch on a phone.
CROWDED = 24 * WIDTH / PHONE_WIDTH
LEAST_CROWD = 3
LEAST_GAIN = 2
MOST_CLOSE_UPS = 4
LONG_ROUTE = 30
LEGS_PER_STRETCH = 15
MOST_STRETCHES = 20


def close_ups(atlas: Atlas, day: DayView, whole: Chart) -> list[tuple[str, Chart]]:
    """Captions and maps: crowds within crowds or, on a long route, one stretch after another."""
    if len(day.stops) > LONG_ROUTE:
        parts = day.split(LEGS_PER_STRETCH)
        return [
            (
                f"From stop {part.stops[0].mark} to {part.stops[-1].mark}",
                atlas.chart([part], HEIGHTS),
            )
            for part in (parts if len(parts) <= MOST_STRETCHES else ())
        ]
    found: list[tuple[str, Chart]] = []
    unsearched = [whole]
    while unsearched and len(found) < MOST_CLOSE_UPS:
        wider = unsearched.pop(0)
        for crowd in _crowds(wider):
            closer = atlas.chart([day], HEIGHTS, crowd)
            if closer.frame.scale >= LEAST_GAIN * wider.frame.scale:
                found.append((_caption(crowd), closer))
                unsearched.append(closer)
    return found[:MOST_CLOSE_UPS]


def _crowds(chart: Chart) -> Iterator[list[StopView]]:
    spots = [spot for spot in chart.spots if spot.in_focus]
    points = np.array([spot.point for spot in spots])
    linked = distances(points, points) < CROWDED
    while ((wider := linked @ linked) != linked).any():
        linked = wider
    for first in sorted(set(linked.argmax(axis=1))):
        if linked[first].sum() >= LEAST_CROWD:
            yield [spots[member].stop for member in np.flatnonzero(linked[first])]


def _caption(stops: Sequence[StopView]) -> str:
    numbers = [int(stop.mark) for stop in stops if stop.is_sight]
    parts = list(dict.fromkeys(stop.mark for stop in stops if not stop.is_sight))
    for _, group in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in group]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return f"Close-up: stops {', '.join(parts)}"
