"""Geometry on a flat map. A point is the complex number east + north * 1j, in metres.

A *segment* is a row of two points. An *outline* is all the segments round an area and its holes,
in any order.
"""

from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats, Mask, Rows, ranges
from matrixbuild.common.cores import available_cores
from matrixbuild.common.geo import EARTH_RADIUS_KM

if TYPE_CHECKING:
    from scipy.spatial import KDTree

Spots = NDArray[np.complex128]

_METRES_PER_DEGREE = np.radians(1000 * EARTH_RADIUS_KM)
SAMPLED_EVERY_M = 25
# A line that comes this close to another's end only touches it.
TOUCH = 1e-6
_LINES_AT_ONCE = 2_000


class FlatMap(NamedTuple):
    """The plane that is true to scale at this point."""

    lat: float
    lon: float

    def spots(self, lat_lon: Floats) -> Spots:
        east = ((lat_lon[..., 1] - self.lon + 180) % 360 - 180) * np.cos(np.radians(self.lat))
        return np.asarray((east + 1j * (lat_lon[..., 0] - self.lat)) * _METRES_PER_DEGREE)

    def lat_lon(self, spots: Spots) -> Floats:
        degrees = spots / _METRES_PER_DEGREE
        lon = (self.lon + degrees.real / np.cos(np.radians(self.lat)) + 180) % 360 - 180
        return np.stack([self.lat + degrees.imag, lon], axis=-1)


class SegmentIndex:
    """Finds the segments near a point."""

    def __init__(self, segments: Spots) -> None:
        self.segments = segments
        self._sampled, spots = samples_of(segments)
        self._tree = tree_of(spots)

    def near(self, spots: Spots, count: int) -> tuple[Rows, Floats]:
        """[spot, count]: close segments, and how far along each its closest point lies, 0 to 1."""
        wanted = range(1, min(count, len(self._sampled)) + 1)
        found = self._sampled[
            self._tree.query(east_north(spots), list(wanted), workers=_workers(spots))[1]
        ]
        start, span = self.segments[found, 0], np.diff(self.segments[found])[..., 0]
        along = ((spots[:, None] - start) * span.conj()).real / (abs(span) ** 2).clip(TOUCH)
        return found, along.clip(0, 1)

    def metres_to(self, spots: Spots) -> Floats:
        found, share = self.near(spots, 4)
        start, end = self.segments[found, 0], self.segments[found, 1]
        return np.asarray(abs(start + share * (end - start) - spots[:, None]).min(axis=1), float)


def samples_of(segments: Spots, every_m: float = SAMPLED_EVERY_M) -> tuple[Rows, Spots]:
    """Points at most so far apart along each segment, and before them the segment of each."""
    start, span = segments[:, 0], segments[:, 1] - segments[:, 0]
    counts = (abs(span) // every_m).astype(np.int64) + 1
    of, nth = ranges(np.zeros_like(counts), counts)
    return of, start[of] + span[of] * (nth + 0.5) / counts[of]


def tree_of(spots: Spots) -> "KDTree":
    from scipy.spatial import KDTree

    return KDTree(east_north(spots), balanced_tree=False)


def pairs_within(spots: Spots, others: Spots, reach: Floats | float) -> tuple[Rows, Rows]:
    """Each spot with each of the others that lies within its reach."""
    found = tree_of(others).query_ball_point(
        east_north(spots), reach, return_sorted=False, workers=_workers(spots)
    )
    own = np.repeat(np.arange(len(spots)), list(map(len, found)))
    return own, np.fromiter(chain.from_iterable(found), np.intp)


def _workers(spots: Spots) -> int:
    """Threads take longer to start than a few spots do to look up."""
    return available_cores() if len(spots) > 500 else 1


def east_north(spots: Spots) -> Floats:
    """[spot, 2], as SciPy and Matplotlib take points."""
    return np.column_stack([spots.real, spots.imag])


def side(start: Spots, end: Spots, spot: Spots) -> Floats:
    """Positive if the spot lies to the left of the line, and negative to its right."""
    return np.asarray(((end - start).conj() * (spot - start)).imag)


def crosses(start: Spots, end: Spots, segments: Spots) -> Mask:
    """The arguments broadcast. Lines that only touch do not cross."""
    a, b = segments[..., 0], segments[..., 1]
    parts_ends = side(start, end, a) * side(start, end, b) < -TOUCH
    return np.asarray(parts_ends & (side(a, b, start) * side(a, b, end) < -TOUCH))


def inside(spots: Spots, outline: Spots) -> Mask:
    """A spot is inside if a ray to its east crosses the outline an odd number of times."""
    a, b, spot = outline[:, 0], outline[:, 1], spots[:, None]
    passes = (a.imag > spot.imag) != (b.imag > spot.imag)
    is_east = (side(a, b, spot) > 0) == (b.imag > a.imag)
    return np.asarray((passes & is_east).sum(axis=1) % 2 == 1)


def in_sight(starts: Spots, ends: Spots, outline: Spots) -> Mask:
    """Whether each straight line stays within the area."""
    clear = np.zeros(len(starts), bool)
    for first in range(0, len(starts), _LINES_AT_ONCE):
        part = slice(first, first + _LINES_AT_ONCE)
        a, b = starts[part], ends[part]
        clear[part] = ~crosses(a[:, None], b[:, None], outline).any(axis=1)
        clear[part] &= inside((a + b) / 2, outline)
    return clear


def shortcuts(outline: Spots, gates: Spots) -> Spots:
    """The segments across an area that the shortest ways between its gates can use.

    Such a way bends only at a corner that juts into the area, and only by grazing it.
    """
    both_ways = np.concatenate([outline, outline[:, ::-1]])
    corner, neighbour = both_ways[np.argsort(both_ways[:, 0])].T
    corner, before, after = corner[::2], neighbour[::2], neighbour[1::2]
    wedge = (before - corner) / abs(before - corner) + (after - corner) / abs(after - corner)
    juts = ~inside(corner + wedge / 100, outline) & (abs(wedge) > 0.01) & ~np.isin(corner, gates)
    spots, before, after = (np.concatenate([gates, of[juts]]) for of in (corner, before, after))

    i, j = np.triu_indices(len(spots), 1)
    for _ in "ij":
        grazes = side(spots[i], spots[j], before[i]) * side(spots[i], spots[j], after[i]) >= 0
        i, j = j[grazes], i[grazes]
    clear = in_sight(spots[i], spots[j], outline)
    return np.column_stack([spots[i[clear]], spots[j[clear]]])
