"""Branch and bound over routes, a batch of partial routes at a time.

Satisfaction is no sum over legs, but the totals that it depends on are. Dynamic programming
gives the least and most that each total can still grow, and the fitness is bounded on that box.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gaopt.effort import Effort
from gaopt.route.exact.subsets import Middle, finishing_weights
from gaopt.route.orders import Order, Shape
from gaopt.route.preferred.fitness import BestPath
from matrixbuild.common.arrays import Floats

MAX_FREE_PLACES = 16
# More than the whole tree of ten free places, so those are always proved.
MAX_PARTIAL_ROUTES = 10_000_000
BATCH = 2048
# Sums in another order differ in their last digits; so small a gain is a tie.
TIE = 1e-12


class _PartialRoutes(NamedTuple):
    """Routes so far, as indices of the free places; `left` has a bit for each one unvisited."""

    visited: Order
    last: Order
    left: Order
    totals: Floats
    ceiling: Floats

    def take(self, which: Order) -> "_PartialRoutes":
        fields: list[NDArray[Any]] = [field[..., which] for field in self]
        return _PartialRoutes(*fields)

    def to_finish(self, tables: Floats) -> Floats:
        """Each route's entries in the tables of `_least_to_finish`."""
        return tables[:, self.last, self.left | 1 << self.last]


def prove(best: BestPath, effort: Effort) -> bool:
    """Offer `best` every route that could beat it. False if that would take too long."""
    paths, count = best.paths, len(best.paths.free)
    if count > MAX_FREE_PLACES:
        return False
    if count <= 1:
        return True
    # Index `count` is the head as an origin, and the tail as a destination.
    origins, destinations = np.ix_(
        np.append(paths.free, paths.head), np.append(paths.free, paths.tail)
    )
    figures = paths.between(origins, destinations)
    steps, closed = figures[:-1], figures[-1] > 0
    least = _least_to_finish(np.where(closed, np.inf, steps))
    most = -_least_to_finish(np.where(closed, np.inf, -steps))

    everything = np.array([2**count - 1])
    nowhere, nothing = np.empty((0, 1), np.intp), np.zeros((len(steps), 1))
    stack = [_PartialRoutes(nowhere, np.array([count]), everything, nothing, np.array([np.inf]))]
    examined = 0
    while stack:
        if examined > MAX_PARTIAL_ROUTES or not effort.seconds_left:
            return False
        effort.progress("Proving the preferred route", examined)
        batch = stack.pop()
        batch = batch.take(np.flatnonzero(batch.ceiling > _to_beat(best)))
        children = _extend(batch, steps, closed)
        examined += len(children.last)
        low = children.totals + children.to_finish(least)
        viable = np.flatnonzero(np.isfinite(low[0]) & (low[0] <= best.fitness.spending_limit))
        children, low = children.take(viable), low[:, viable]
        if len(viable) and len(children.visited) == count:
            winner = children.visited[:, best.fitness(low).argmax()]
            best.offer(paths.path(paths.free[winner]))
        elif len(viable):
            high = children.totals + children.to_finish(most)
            high[0] = np.minimum(high[0], best.fitness.spending_limit)
            children = children._replace(ceiling=best.fitness.ceiling(low, high))
            stack += _most_promising_last(children, _to_beat(best))
    return True


def _to_beat(best: BestPath) -> float:
    value = best.rank[1]
    return value + TIE * abs(value) if best.allowed else -np.inf


def _extend(batch: _PartialRoutes, steps: Floats, closed: NDArray[np.bool_]) -> _PartialRoutes:
    """Every way to go one place further."""
    places = np.arange(len(closed) - 1)
    parent, place = np.nonzero(batch.left[:, None] >> places & ~closed[batch.last, :-1])
    return _PartialRoutes(
        visited=np.vstack([batch.visited[:, parent], place]),
        last=place,
        left=batch.left[parent] ^ (1 << place),
        totals=batch.totals[:, parent] + steps[:, batch.last[parent], place],
        ceiling=batch.ceiling[parent],
    )


def _most_promising_last(routes: _PartialRoutes, to_beat: float) -> list[_PartialRoutes]:
    hopeful = np.flatnonzero(routes.ceiling > to_beat)
    ranked = hopeful[routes.ceiling[hopeful].argsort()]
    return [routes.take(ranked[first : first + BATCH]) for first in range(0, len(ranked), BATCH)]


def _least_to_finish(steps: Floats) -> Floats:
    """For each total, the table of `finishing_weights`. The last place stands for both ends."""
    shape = Shape(steps.shape[1] - 1, closed=True)
    return np.stack([finishing_weights(Middle.of(matrix, shape)) for matrix in steps])
