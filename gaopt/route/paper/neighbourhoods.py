"""Which places belong together: as the place list says, as the article says, or by clustering."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

import numpy as np

from matrixbuild import Dataset
from matrixbuild.common.arrays import Floats
from matrixbuild.common.text import fold

# Table 2 of the article, for places 1 to 12.
_PUBLISHED = {str(number): letter for number, letter in enumerate("EEFCEADDDDDB", start=1)}


@dataclass(frozen=True)
class Neighbourhoods:
    """One label per place; places with equal labels are neighbours."""

    labels: Sequence[Hashable]
    source: Literal["place list", "article", "clustering"]


def route_entropy(dataset: Dataset, rows: Sequence[int]) -> float:
    """How much a route hops between neighbourhoods, in bits (the article's Eq. 13).

    It is least when each is finished before the next is begun. The return of a round trip to its
    start is no second visit.
    """
    visits = rows[:-1] if len(rows) > 1 and rows[0] == rows[-1] else rows
    labels = find_neighbourhoods(dataset).labels
    return entropy_of_runs(labels[row] for row in visits)


def entropy_of_runs(labels: Iterable[Hashable]) -> float:
    lengths = np.array([len(list(run)) for _, run in groupby(labels)])
    shares = lengths / lengths.sum()
    return float(shares @ np.log2(1 / shares))


def find_neighbourhoods(dataset: Dataset) -> Neighbourhoods:
    given = [fold(text) for text in dataset.column("neighbourhood")]
    if any(given):
        # A place that the list leaves blank stands alone.
        return Neighbourhoods([text or row for row, text in enumerate(given)], "place list")
    from_authors = dataset.about.paper_data and not dataset.distance_only
    if from_authors and set(dataset.ids) == set(_PUBLISHED):
        return Neighbourhoods([_PUBLISHED[place] for place in dataset.ids], "article")
    return Neighbourhoods(cluster(dataset), "clustering")


def cluster(dataset: Dataset) -> list[int]:
    """Single linkage: cut the shortest spanning tree at its links that are longer than the median.

    That needs no distance in kilometres, so it suits a village and a metropolis alike.
    """
    links = _spanning_tree(len(dataset), _separation(dataset))
    lengths = sorted(length for _, _, length in links if length < np.inf)
    longest_kept = lengths[(len(lengths) - 1) // 2] if lengths else 0.0
    labels = list(range(len(dataset)))
    for place, anchor, length in links:
        if length <= longest_kept:
            labels[place] = labels[anchor]
    return labels


def _separation(dataset: Dataset) -> Callable[[int], Floats]:
    """How far all places are from one: in a straight line or, without coordinates, by road."""
    if not (np.isfinite(dataset.lat).all() and np.isfinite(dataset.lon).all()):
        return lambda row: np.minimum(dataset.distance_km[row], dataset.distance_km[:, row])
    lat, lon = np.radians(dataset.lat), np.radians(dataset.lon)
    x, y, z = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    # The squared chord ranks pairs as the great circle does, at a fraction of the work.
    return lambda row: (x - x[row]) ** 2 + (y - y[row]) ** 2 + (z - z[row]) ** 2


def _spanning_tree(count: int, separation: Callable[[int], Floats]) -> list[tuple[int, int, float]]:
    """Prim's algorithm: each place as it joins, the earlier place that it joins, and how far."""
    nearest = np.full(count, np.inf)
    anchors = np.zeros(count, np.intp)
    waiting = np.ones(count, bool)
    links, place = [], 0
    for _ in range(count - 1):
        waiting[place], nearest[place] = False, np.inf
        lengths = separation(place)
        closer = waiting & (lengths < nearest)
        nearest[closer], anchors[closer] = lengths[closer], place
        place = int(nearest.argmin() if nearest.min() < np.inf else waiting.argmax())
        links.append((place, int(anchors[place]), float(nearest[place])))
    return links
