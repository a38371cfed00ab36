"""Filling the sea from OpenStreetMap's coastline, which keeps the water on its right."""

from collections.abc import Sequence

import numpy as np

from gaopt.report.map.frame import Frame
from gaopt.report.map.plane import Points, Polylines
from gaopt.report.view import Line


def join_shores(pieces: Sequence[Line]) -> list[Line]:
    """Link the pieces of a coastline end to start."""
    starting_at = {tuple(piece[0]): piece for piece in pieces if len(piece) > 1}
    ends = {tuple(piece[-1]) for piece in starting_at.values()}
    shores: list[Line] = []
    for start in sorted(starting_at, key=lambda start: start in ends):
        shore = list(starting_at.pop(start, ()))
        while shore and tuple(shore[-1]) in starting_at:
            shore += starting_at.pop(tuple(shore[-1]))[1:]
        if shore:
            shores.append(shore)
    return shores


def sea_rings(shores: Sequence[Points], frame: Frame) -> list[Points]:
    """Polygons in pixels: a point inside an odd number of them is at sea.

    There are none if a shore breaks off in view, since the water's extent is then unknown.
    """
    rings, visible = [], []
    for shore in shores:
        parts = frame.cut(Polylines.of(shore, [len(shore)]))
        if not parts:
            continue
        ring = frame.pixels(shore)
        if (shore[0] != shore[-1]).any():
            if frame.shows(ring[[0, -1]]).any():
                return []
            ring = np.concatenate([ring, _way_round(ring[-1], ring[0], frame)])
        rings.append(_without_unseen_detail(ring, frame))
        visible += parts
    if not rings:
        return []
    offshore = _just_offshore(max(visible, key=len))
    if sum(_encloses(ring, offshore) for ring in rings) % 2 == 0:
        rings.append(np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * frame.size)
    return rings


def _way_round(start: Points, end: Points, frame: Frame) -> Points:
    """An arc that links two points outside the frame without entering it."""
    centre = frame.size / 2
    first, last = (np.arctan2(*(point - centre)[::-1]) for point in (start, end))
    angles = np.linspace(first, last, 9)
    return np.asarray(centre + frame.size.sum() * np.column_stack([np.cos(angles), np.sin(angles)]))


def _without_unseen_detail(ring: Points, frame: Frame) -> Points:
    side = (ring > frame.size).astype(int) - (ring < 0)
    same = (side == np.roll(side, 1, axis=0)) & (side == np.roll(side, -1, axis=0))
    return np.asarray(ring[~(same.all(axis=1) & side.any(axis=1))])


def _just_offshore(shore: Points) -> Points:
    steps = np.diff(shore, axis=0)
    longest = np.hypot(*steps.T).argmax()
    east, south = steps[longest]
    return np.asarray(shore[longest] + steps[longest] / 2 + 1e-4 * np.array([-south, east]))


def _encloses(ring: Points, point: Points) -> bool:
    (x, y), (next_x, next_y) = (ring - point).T, np.roll(ring - point, -1, axis=0).T
    straddles = (y > 0) != (next_y > 0)
    to_the_east = (x * next_y - next_x * y > 0) == (next_y > y)
    return bool((straddles & to_the_east).sum() % 2)
