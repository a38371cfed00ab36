"""A map's badges, names, arrows and scale bar, laid out for one width of screen."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gaopt.report.map.badges import distances, place_badges
from gaopt.report.map.chart import Chart, Spot
from gaopt.report.map.frame import WIDTH, length_of, points_along, spaced_along
from gaopt.report.map.names import Name, gaps, place_names
from gaopt.report.map.plane import Points
from gaopt.report.palette import INK

PHONE_WIDTH = 350
SCALE_BAR_STRIP = 22
# The area that a map needs for each badge, in squared radii.
ROOM_PER_BADGE = 17
MOST_BADGES = 60
MOST_NAMES = 40
MOST_ARROWS = 60
MOST_ROUTE_POINTS = 1500
_ARROW = np.array([6, -4.5 + 5j, -2, -4.5 - 5j])


@dataclass(frozen=True)
class Badge:
    """Drawn at `centre`, with a line to `anchor` if it had to move."""

    spot: Spot
    anchor: Points
    centre: Points

    @property
    def moved(self) -> bool:
        return bool((self.anchor != self.centre).any())

    @property
    def text_size(self) -> float:
        mark = self.spot.stop.mark
        return 12.0 if len(mark) < (3 if mark.isdigit() else 2) else 10.5


class ScaleBar(NamedTuple):
    text: str
    outline: Points
    text_point: Points


@dataclass(frozen=True)
class MapLabels:
    """In the pixels of a map `size` wide and high. An arrow is its colour and its corners.

    `complete` says that every stop has a badge.
    """

    size: Points
    radius: float
    badges: list[Badge]
    names: list[Name]
    arrows: list[tuple[str, Points]]
    scale_bar: ScaleBar | None
    complete: bool


def label(chart: Chart, width: int) -> MapLabels:
    zoom = width / WIDTH
    size = chart.frame.size * zoom
    room = size - (0, SCALE_BAR_STRIP if chart.metres_per_pixel else 0)
    radius = 11.0 + 2 * max(0, max(len(spot.stop.mark) for spot in chart.spots) - 2)
    spots = _chosen(chart.spots, min(MOST_BADGES, size.prod() / (ROOM_PER_BADGE * radius**2)))
    legs = [
        (INK if trail.style == "ride" else trail.colour, line)
        for trail in chart.trails
        for line in trail.lines
    ]
    legs = [(colour, line * zoom) for colour, line in legs[:: len(legs) // 500 + 1]]
    route = np.concatenate([np.empty((0, 2)), *(spaced_along(line, 6) for _, line in legs)])
    route = route[:: len(route) // MOST_ROUTE_POINTS + 1]

    anchors = np.array([spot.point for spot in spots]) * zoom
    centres = place_badges(anchors, radius, room, route)
    placed = zip(spots, anchors, centres, strict=True)
    badges = [Badge(*badge) for badge in placed if np.isfinite(badge[2]).all()]
    centres = centres[np.isfinite(centres[:, 0])]
    names = []
    if len(chart.spots) <= MOST_NAMES:
        leaders = np.concatenate([np.linspace(badge.anchor, badge.centre, 8) for badge in badges])
        texts = [badge.spot.stop.name for badge in badges]
        names = place_names(texts, centres, radius, room, leaders, route)
    scale_bar = _scale_bar(chart.metres_per_pixel / zoom, size) if chart.metres_per_pixel else None
    arrows = _arrows(legs, centres, radius, names, room)
    return MapLabels(
        size, radius, badges, names, arrows, scale_bar, len(badges) == len(chart.spots)
    )


def _chosen(spots: list[Spot], most: float) -> list[Spot]:
    """All the stops if they fit, else the ends and those with round numbers."""
    if len(spots) <= most:
        return spots
    every = _round_number_within(8 * len(spots) / most)
    return [
        spot
        for spot in spots
        if spot is spots[0]
        or spot is spots[-1]
        or not spot.stop.is_sight
        or int(spot.stop.mark) % every == 0
    ]


def _arrows(
    legs: list[tuple[str, Points]], centres: Points, radius: float, names: list[Name], room: Points
) -> list[tuple[str, Points]]:
    """An arrowhead on each of the longer legs, where nothing covers it."""
    measured = sorted(
        ((length_of(line), colour, line) for colour, line in legs), key=lambda leg: -leg[0]
    )
    middles = np.array([name.middle for name in names]).reshape(-1, 2)
    halves = np.array([name.half_size for name in names]).reshape(-1, 2)
    arrows, taken = [], np.empty((0, 2))
    for length, colour, line in measured[:MOST_ARROWS]:
        if length < 30:
            break
        along = length * np.array([0.5, 0.4, 0.6, 0.3, 0.7])
        spots = points_along(line, along)
        free = (distances(spots, centres) > radius + 8).all(axis=1)
        free &= ((spots > 6) & (spots < room - 6)).all(axis=1)
        free &= (distances(spots, taken) > 13).all(axis=1)
        free &= (gaps(middles, halves, spots) > 5).all(axis=0)
        if not free.any():
            continue
        behind, ahead = points_along(line, along[free.argmax()] + np.array([-5, 5]))
        turned = _ARROW * np.exp(1j * np.angle(complex(*(ahead - behind))))
        arrows.append((colour, spots[free.argmax()] + np.column_stack([turned.real, turned.imag])))
        taken = np.vstack([taken, spots[free.argmax()]])
    return arrows


def _scale_bar(metres_per_pixel: float, size: Points) -> ScaleBar:
    metres = _round_number_within(metres_per_pixel * size[0] / 4)
    text = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
    left, right, level = 10, 10 + metres / metres_per_pixel, size[1] - 9
    outline = np.array([(left, level - 5), (left, level), (right, level), (right, level - 5)])
    return ScaleBar(text, outline, np.array([right + 6, level - 3]))


def _round_number_within(most: float) -> float:
    """1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(most))
    return max((step * power for step in (2, 5) if step * power <= most), default=power)
