"""The window that a map has on the plane, and cutting lines to it."""

from dataclasses import dataclass

import numpy as np

from gaopt.report.map.plane import Points, Polylines

WIDTH = 640
# Room for half a badge and, below it, the scale bar, both at their size on a phone.
MARGIN = 66


@dataclass(frozen=True)
class Frame:
    """WIDTH by `height` pixels, with `scale` pixels to a unit of the plane."""

    centre: Points
    scale: float
    height: int

    @classmethod
    def fitting(cls, points: Points, least_span: float, heights: tuple[int, int]) -> "Frame":
        """The closest view of all the points, as tall as suits them within `heights`."""
        low, high = points.min(axis=0), points.max(axis=0)
        across, down = np.maximum(high - low, least_span)
        height = int(np.clip((WIDTH - 2 * MARGIN) * down / across + 2 * MARGIN, *heights))
        scale = min((WIDTH - 2 * MARGIN) / across, (height - 2 * MARGIN) / down)
        return cls((low + high) / 2, float(scale), height)

    @property
    def size(self) -> Points:
        return np.array([WIDTH, self.height], float)

    def pixels(self, points: Points) -> Points:
        return (points - self.centre) * self.scale + self.size / 2

    def shows(self, pixels: Points) -> np.typing.NDArray[np.bool_]:
        return np.asarray(((pixels >= 0) & (pixels <= self.size)).all(axis=-1))

    def cut(self, lines: Polylines) -> list[Points]:
        """The parts of the lines that show, in pixels (Liang and Barsky 1984)."""
        pixels = self.pixels(lines.points)
        starts, steps = pixels[:-1], np.diff(pixels, axis=0)
        divisors = np.where(steps == 0, 1e-12, steps)
        at_low, at_high = -starts / divisors, (self.size - starts) / divisors
        enters = np.minimum(at_low, at_high).max(axis=1, initial=0)
        leaves = np.maximum(at_low, at_high).min(axis=1, initial=1)
        shown = np.flatnonzero(lines.joined & (enters <= leaves))
        if not len(shown):
            return []
        firsts = starts[shown] + enters[shown, None] * steps[shown]
        lasts = starts[shown] + leaves[shown, None] * steps[shown]
        opening = np.flatnonzero((np.diff(shown, prepend=-2) > 1) | (enters[shown] > 0))
        points = np.insert(lasts, opening, firsts[opening], axis=0)
        return np.split(points, (opening + np.arange(len(opening)))[1:])


def length_of(line: Points) -> float:
    return float(np.hypot(*np.diff(line, axis=0).T).sum())


def points_along(line: Points, distances: np.typing.ArrayLike) -> Points:
    reached = np.concatenate([[0], np.hypot(*np.diff(line, axis=0).T).cumsum()])
    return np.column_stack([np.interp(np.asarray(distances), reached, axis) for axis in line.T])


def spaced_along(line: Points, spacing: float) -> Points:
    return points_along(line, np.arange(spacing / 2, length_of(line), spacing))
