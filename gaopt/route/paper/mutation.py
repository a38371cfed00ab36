"""Mutations: each takes the children and returns them changed."""

import numpy as np

from gaopt.route.orders import Order
from gaopt.route.paper.operators import Mutation, RunState, take

RAISED_RATE = 0.9


def swap_neighbours(routes: Order, rate: float, state: RunState) -> Order:
    """From left to right, swap each place with the next, with probability rate ** places."""
    swaps = state.rng.random(routes[:, 1:].shape) < rate**state.places
    if not swaps.any():
        return routes
    # A run of swaps moves each place one to the left, and carries the first to the run's end.
    position = np.arange(1, routes.shape[1])
    source = np.zeros(routes.shape, np.intp)
    source[:, 1:] = np.maximum.accumulate(position * ~swaps, axis=1)
    source[:, :-1] = np.where(swaps, position, source[:, :-1])
    return take(routes, source)


def swap(children: Order, state: RunState) -> Order:
    return swap_neighbours(children, state.mutation_rate, state)


def adaptive_swap(children: Order, state: RunState) -> Order:
    rate = RAISED_RATE if state.congruent else state.mutation_rate
    return swap_neighbours(children, rate, state)


MUTATIONS: dict[str, Mutation] = {"adaptive-swap": adaptive_swap, "swap": swap}
