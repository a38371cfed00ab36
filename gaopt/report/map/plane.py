"""Flattening the globe: x runs east and y south, at one scale."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from gaopt.report.view import Line, View

# A row of x and y for each point.
Points = NDArray[np.float64]

EQUATOR_M = 40_075_017
MERCATOR_LIMIT = 85.05
LANDMARKS = 40


@dataclass(frozen=True)
class Polylines:
    """Many lines in one array. `joined[i]` says that a segment runs from point i to the next."""

    points: Points
    joined: NDArray[np.bool_]

    @classmethod
    def of(cls, points: Points, lengths: Sequence[int]) -> "Polylines":
        owner = np.repeat(np.arange(len(lengths)), lengths)
        return cls(points, owner[:-1] == owner[1:])


@dataclass(frozen=True)
class Mercator:
    """In degrees of longitude from `meridian`, so that a trip can straddle the antimeridian."""

    meridian: float

    @classmethod
    def around(cls, longitudes: Sequence[float]) -> "Mercator":
        """Cut the globe in the widest gap between the longitudes."""
        ordered = np.sort(longitudes)
        gaps = np.diff(ordered, append=ordered[0] + 360)
        return cls(float(ordered[gaps.argmax()] + gaps.max() / 2 + 180))

    def points(self, line: Line) -> Points:
        lat, lon = np.fromiter(chain.from_iterable(line), float).reshape(-1, 2).T
        north = np.arcsinh(np.tan(np.radians(lat.clip(-MERCATOR_LIMIT, MERCATOR_LIMIT))))
        return np.column_stack([(lon - self.meridian + 180) % 360 - 180, -np.degrees(north)])

    def lines(self, lines: Sequence[Line]) -> Polylines:
        points = self.points(list(chain.from_iterable(lines)))
        return Polylines.of(points, [len(line) for line in lines])

    @staticmethod
    def metres_per_unit(y: float) -> float:
        return float(EQUATOR_M / 360 / np.cosh(np.radians(y)))


def sketch(view: View) -> dict[int, Points]:
    """A point for each row visited, when the places are not on the globe."""
    rows = np.array(sorted({stop.row for stop in view.stops}), np.intp)
    dataset = view.dataset
    if view.located:
        points = np.column_stack([dataset.lon[rows], -dataset.lat[rows]])
    else:
        points = _from_distances(dataset.distance_km, rows)
    return dict(zip(rows.tolist(), points, strict=True))


def _from_distances(matrix: NDArray[np.float64], rows: NDArray[np.intp]) -> Points:
    """Landmark multidimensional scaling (de Silva and Tenenbaum 2004): exact for a flat map."""
    picks = np.arange(0, len(rows), len(rows) // LANDMARKS + 1)
    apart = np.minimum(matrix[np.ix_(rows, rows[picks])], matrix[np.ix_(rows[picks], rows)].T)
    longest = apart.max(where=np.isfinite(apart), initial=0) or 1.0
    squared = np.minimum(apart / longest, 1) ** 2
    products = (squared[picks].mean(axis=0) - squared) / 2
    products -= products.mean(axis=1, keepdims=True)
    spreads, axes = np.linalg.eigh(products[picks])
    points = np.zeros((len(rows), 2))
    for column, (spread, axis) in enumerate(zip(spreads[:-3:-1], axes.T[:-3:-1], strict=True)):
        if spread > 1e-9:
            points[:, column] = products @ axis / np.sqrt(spread)
    return points
