"""Selections: each takes the population, best first, and returns parents shaped (2, pairs, places).

Because the population is ranked, a lower index is a fitter member.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from gaopt.route.orders import Order
from gaopt.route.paper.operators import RunState, first_copies


def random_pairs(ranked: Order, pairs: int, state: RunState) -> Order:
    """Two different members."""
    first = state.rng.integers(len(ranked), size=pairs)
    second = (first + state.rng.integers(1, len(ranked), size=pairs)) % len(ranked)
    return np.stack([ranked[first], ranked[second]])


def tournament(ranked: Order, pairs: int, state: RunState) -> Order:
    """The best two of a fifth of the population."""
    return ranked[_draw_entrants(len(ranked), pairs, state.rng)[:, :2].T]


def modified_tournament(ranked: Order, pairs: int, state: RunState) -> Order:
    """A tournament whose second parent is never the same route as its first.

    It is the best other route of the tournament, else of the population, else a mutant.
    """
    labels = first_copies(ranked)
    if not labels.any():
        state.congruent = True
        first = np.tile(ranked[0], (pairs, 1))
        return np.stack([first, state.mutate(first)])
    entrants = _draw_entrants(len(ranked), pairs, state.rng)
    winners = entrants[:, 0]
    differs = labels[entrants] != labels[winners, None]
    from_tournament = entrants[np.arange(pairs), differs.argmax(axis=1)]
    from_population = np.where(labels[winners] == 0, np.flatnonzero(labels)[0], 0)
    partners = np.where(differs.any(axis=1), from_tournament, from_population)
    return np.stack([ranked[winners], ranked[partners]])


def _draw_entrants(members: int, tournaments: int, rng: Generator) -> Order:
    """One row of different members per tournament, best first."""
    size = max(2, round(members / 5))
    lots = rng.random((tournaments, members))
    return np.sort(lots.argpartition(size - 1)[:, :size])


SELECTIONS: dict[str, Callable[[Order, int, RunState], Order]] = {
    "random": random_pairs,
    "tournament": tournament,
    "modified-tournament": modified_tournament,
}
