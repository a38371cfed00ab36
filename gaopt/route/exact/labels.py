"""Dynamic programming on several criteria at once.

A label is the beginning of a route with its total for each criterion. Of two labels that have
seen the same places and stand at the same one, a label no better in any criterion is dropped.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gaopt.route.exact.subsets import Middle
from gaopt.route.orders import Order, Shape
from matrixbuild.common.arrays import Floats


@dataclass(frozen=True)
class RouteLabels:
    """A row per label. `unvisited` is a bit mask, and `parent` a row of the step before."""

    place: Order
    unvisited: Order
    totals: Floats
    parent: Order

    def __getitem__(self, rows: Order | NDArray[np.bool_]) -> "RouteLabels":
        return RouteLabels(
            self.place[rows], self.unvisited[rows], self.totals[rows], self.parent[rows]
        )


def efficient_routes(
    criteria: Sequence[Floats],
    shape: Shape,
    prune: Callable[[RouteLabels], RouteLabels] = lambda labels: labels,
) -> list[Order]:
    """One route for each set of totals that no other route beats. `prune` may drop labels."""
    middles = [Middle.of(matrix, shape) for matrix in criteria]
    count = len(middles[0].places)
    if count == 0:
        only = middles[0].whole([])
        return [only] if np.isfinite(shape.total(criteria[0], only)) else []
    enter, between, leave = (
        np.stack([getattr(middle, part) for middle in middles], axis=-1)
        for part in ("enter", "between", "leave")
    )
    places = np.arange(count)
    labels = RouteLabels(places, ((1 << count) - 1) ^ 1 << places, enter, places)
    trail: list[tuple[Order, Order]] = []
    for step in range(count):
        if step:
            labels = _extend(labels, between)
        labels = prune(labels[np.isfinite(labels.totals).all(axis=1)])
        labels = labels[unbeaten(labels.totals, labels.unvisited * count + labels.place)]
        trail.append((labels.place, labels.parent))

    totals = labels.totals + leave[labels.place]
    finished = np.flatnonzero(np.isfinite(totals).all(axis=1))
    rows = finished[unbeaten(totals[finished])]
    backwards = []
    for place, parent in reversed(trail):
        backwards.append(place[rows])
        rows = parent[rows]
    return [middles[0].whole(sequence) for sequence in np.array(backwards[::-1]).T]


def _extend(labels: RouteLabels, between: Floats) -> RouteLabels:
    parent, place = np.nonzero(labels.unvisited[:, None] & 1 << np.arange(len(between)))
    totals = labels.totals[parent] + between[labels.place[parent], place]
    return RouteLabels(place, labels.unvisited[parent] ^ 1 << place, totals, parent)


def unbeaten(totals: Floats, groups: Order | None = None) -> Order:
    """The rows that no other row of their group beats, one of each tie, in ascending order."""
    if groups is None:
        groups = np.zeros(len(totals), dtype=np.intp)
    ascending = np.lexsort((*totals.T[::-1], groups))
    if totals.shape[1] == 2:
        return ascending[_new_lows(totals[ascending, 1], groups[ascending])]
    from gaopt.route.exact.compiled import sweep

    kept = np.empty(len(totals), dtype=np.intp)
    return ascending[kept[: sweep(totals[ascending], groups[ascending], kept)]]


def _new_lows(values: Floats, groups: Order) -> Order:
    """Two criteria need no compiler, so a small city with a budget never waits for one."""
    keys = np.unique(values, return_inverse=True)[1] - groups * len(values)
    lows = np.minimum.accumulate(keys)
    return np.flatnonzero(np.diff(lows, prepend=lows[:1] + 1))
