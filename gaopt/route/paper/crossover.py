"""Crossovers: each takes parents shaped (2, pairs, places) and returns children shaped alike.

A `*_child` function makes one child of `parent` and `other`; given the pairs both ways round,
it makes both. The middle of a route is the positions from `left` up to, but without, `right`.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from gaopt.route.orders import Order
from gaopt.route.paper.operators import positions_of, take

Crossover = Callable[[Order, Generator], Order]


def cox_child(parent: Order, other: Order, left: Order, right: Order) -> Order:
    """Copy order: keep the middle; sort the head, and apart from it the tail, as in `other`."""
    position = np.arange(parent.shape[-1])
    part = (position >= left).astype(np.intp) + (position >= right)
    rank = np.where(part == 1, position, positions_of(parent, within=other))
    return take(parent, np.argsort(part * len(position) + rank))


def lox_child(parent: Order, other: Order, left: Order, right: Order) -> Order:
    """Linear order: keep the middle; fill the rest, from the left, in the order of `other`."""
    position = np.broadcast_to(np.arange(parent.shape[-1]), parent.shape)
    taken = _between(positions_of(other, within=parent), left, right)
    child = parent.copy()
    child[~_between(position, left, right)] = other[~taken]
    return child


def ox_child(parent: Order, other: Order, left: Order, right: Order) -> Order:
    """Order: take the middle of `other`; fill round from the second cut in the parent's order."""
    length = parent.shape[-1]
    position = np.broadcast_to(np.arange(length), parent.shape)
    # Turned to begin at the second cut, a route ends with its middle, and this is LOX.
    turned = (position + right) % length
    child = lox_child(
        take(other, turned), take(parent, turned), left - right + length, np.array(length)
    )
    return take(child, (position - right) % length)


def pmx_child(parent: Order, other: Order, left: Order, right: Order) -> Order:
    """Partially mapped: take the middle of `other`; map each repeat to the place it displaced."""
    middle = _between(np.arange(parent.shape[-1]), left, right)
    child = np.where(middle, other, parent)
    while True:
        source = positions_of(child, within=other)
        repeated = ~middle & _between(source, left, right)
        if not repeated.any():
            return child
        child = np.where(repeated, take(parent, source), child)


def cx_child(parent: Order, other: Order, place: Order) -> Order:
    """Cycle: keep the cycle that passes through `place`; take all else from `other`."""
    kept = parent == place
    step = positions_of(other, within=parent)
    # Each pass doubles the stride, so a cycle of any length is walked in log2 passes.
    for _ in range(parent.shape[-1].bit_length()):
        kept |= take(kept, step)
        step = take(step, step)
    return np.where(kept, parent, other)


def published_cx(parents: Order, rng: Generator) -> Order:
    """Always the cycle through the first place. If that is the fixed start, parents only swap."""
    return cx_child(parents, parents[::-1], np.array(0))


def random_cycle_cx(parents: Order, rng: Generator) -> Order:
    """The cycle through a place drawn from those where the parents disagree."""
    first, second = parents
    lots = rng.random(first.shape) * (first != second)
    return cx_child(parents, parents[::-1], take(first, lots.argmax(axis=1, keepdims=True)))


def at_two_cuts(make_child: Callable[[Order, Order, Order, Order], Order]) -> Crossover:
    """Cut each pair at random into a head, a middle and a tail, none empty."""

    def crossover(parents: Order, rng: Generator) -> Order:
        _, pairs, length = parents.shape
        if length < 3:
            return parents
        one = rng.integers(1, length, size=(pairs, 1))
        another = rng.integers(1, length - 1, size=(pairs, 1))
        another += another >= one
        left, right = np.minimum(one, another), np.maximum(one, another)
        return make_child(parents, parents[::-1], left, right)

    return crossover


def _between(positions: Order, left: Order, right: Order) -> NDArray[np.bool_]:
    return (left <= positions) & (positions < right)


CROSSOVERS: dict[str, Crossover] = {
    "cox": at_two_cuts(cox_child),
    "cx": published_cx,
    "cx-random": random_cycle_cx,
    "pmx": at_two_cuts(pmx_child),
    "ox": at_two_cuts(ox_child),
    "lox": at_two_cuts(lox_child),
}
