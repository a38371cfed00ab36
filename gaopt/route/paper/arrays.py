"""Operations on many routes at once. The last axis of an array runs along a route."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from gaopt.route.orders import Order

Item = TypeVar("Item", bound=np.generic)


def take(routes: NDArray[Item], positions: Order) -> NDArray[Item]:
    """`numpy.take_along_axis`, without the overhead that outweighs the work on short routes."""
    return routes.take(positions + _row_starts(routes))


def positions_of(places: Order, within: Order) -> Order:
    """Where each of `places` stands in the matching route of `within`."""
    table = np.empty((*within.shape[:-1], within.max() + 1), np.intp)
    starts = _row_starts(table)
    table.put(within + starts, np.arange(within.shape[-1]))
    return table.take(places + starts)


def first_copies(routes: Order) -> Order:
    """For each route, the index of the first one that equals it."""
    first_seen: dict[bytes, int] = {}
    return np.fromiter(map(first_seen.setdefault, _as_bytes(routes), range(len(routes))), np.intp)


def count_distinct(routes: Order) -> int:
    return len(set(_as_bytes(routes)))


def _as_bytes(routes: Order) -> list[bytes]:
    return list(np.ascontiguousarray(routes).view(f"V{routes[0].nbytes}").ravel().tolist())


def _row_starts(array: NDArray[Item]) -> Order:
    return np.arange(0, array.size, array.shape[-1]).reshape(*array.shape[:-1], 1)
