"""What the operators share: a run's state, and operations on many routes at once."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from gaopt.route.orders import Order

Item = TypeVar("Item", bound=np.generic)

Mutation = Callable[[Order, "RunState"], Order]


@dataclass
class RunState:
    """`places` counts a whole route, its fixed ends too.

    A selection sets `congruent`, for good, on finding that all members are the same route.
    """

    rng: Generator
    places: int
    mutation: Mutation
    mutation_rate: float
    congruent: bool = False

    def mutate(self, routes: Order) -> Order:
        return self.mutation(routes, self)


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
