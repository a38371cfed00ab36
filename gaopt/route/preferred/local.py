"""Iterated local search on the fitness itself, scoring a whole neighbourhood at a time.

Cut `c` lies between positions `c` and `c + 1` of a path. A move either reverses the stretch
between two cuts, or swaps the two stretches between three.
"""

import numpy as np

from gaopt.effort import Effort
from gaopt.route.orders import Order
from gaopt.route.preferred.fitness import BestPath, Rank
from matrixbuild.common.arrays import Floats

NEIGHBOURS = 6
MAX_CUTS = 100
MAX_STEPS = 3000
KICKS_WITHOUT_GAIN = 300
KICK_SPAN = 30


class LocalSearch:
    """`weights` only suggest which new legs to try; the fitness decides."""

    def __init__(self, best: BestPath, weights: Floats, effort: Effort) -> None:
        self._best, self._effort = best, effort
        self._random = np.random.default_rng(effort.seed)
        self._steps_left = MAX_STEPS
        nearest = [np.argsort(row, kind="stable")[: NEIGHBOURS + 1].copy() for row in weights]
        self._nearest = np.array(nearest)

    def run(self) -> None:
        """Kick and descend again, going on from the result unless it is worse twice running."""
        best = self._best
        path, rank = self.descend(best.path)
        idle, wandering = 0, False
        while idle < KICKS_WITHOUT_GAIN and self._may_go_on():
            self._effort.progress("Improving the preferred route", MAX_STEPS - self._steps_left)
            record = best.rank
            found, found_rank = self.descend(self._kicked(path))
            if found_rank >= rank or wandering:
                path, rank = found, found_rank
            idle = 0 if best.rank > record else idle + 1
            wandering = idle % 10 == 9

    def descend(self, path: Order) -> tuple[Order, Rank]:
        rank = self._best.offer(path)
        while self._may_go_on():
            self._steps_left -= 1
            moved = self._best_neighbour(path)
            moved_rank = self._best.offer(moved)
            if moved_rank <= rank:
                break
            path, rank = moved, moved_rank
        return path, rank

    def _may_go_on(self) -> bool:
        return self._steps_left > 0 and self._effort.seconds_left > 0

    def _kicked(self, path: Order) -> Order:
        """Reorder three stretches that lie close together, which no single move undoes."""
        span = min(len(path) - 1, KICK_SPAN)
        cuts = np.sort(self._random.choice(span, 4, replace=False))
        before, a, b, c, after = np.split(path, cuts + self._random.integers(len(path) - span) + 1)
        return np.concatenate([before, c, b, a, after])

    def _best_neighbour(self, path: Order) -> Order:
        between = self._best.paths.between
        forward, backward = between(path[:-1], path[1:]), between(path[1:], path[:-1])
        turned = (backward - forward).cumsum(axis=1)
        pairs, triples = self._moves(path)

        i, j = pairs
        reversals = between(path[i], path[j]) + between(path[i + 1], path[j + 1])
        reversals += turned[:, j - 1] - turned[:, i] - forward[:, i] - forward[:, j]
        swaps = between(path[triples], path[np.roll(triples, -1, axis=0) + 1]) - forward[:, triples]
        sums = forward.sum(axis=1, keepdims=True) + np.hstack([reversals, swaps.sum(axis=1)])

        choice, _ = self._best.fitness.best(sums[:-1], sums[-1])
        if choice < len(i):
            before, stretch, after = np.split(path, pairs[:, choice] + 1)
            return np.concatenate([before, stretch[::-1], after])
        before, first, second, after = np.split(path, triples[:, choice - len(i)] + 1)
        return np.concatenate([before, second, first, after])

    def _moves(self, path: Order) -> tuple[Order, Order]:
        """Sorted pairs and triples of cuts whose new legs lead to near places, or to an end."""
        cuts = len(path) - 1
        cut_before = np.zeros(len(self._nearest), np.intp)
        cut_before[path[1:-1]] = np.arange(cuts - 1)
        ends = np.broadcast_to([0, cuts - 1], (cuts, 2))
        chance = self._random.integers(cuts, size=(cuts, 1))
        partners = np.hstack([cut_before[self._nearest[path[:-1]]], ends, chance])

        first = self._random.permutation(cuts)[:MAX_CUTS, None]
        second = partners[first[:, 0]]
        pairs = _sorted_cuts(first, np.hstack([second, np.minimum(second + 1, cuts - 1)]))
        i, j, k = first[..., None], second[..., None], partners[second]
        in_cyclic_order = (i < j) * 1 + (j < k) + (k < i) == 2
        triples = _sorted_cuts(i, j, k)[:, in_cyclic_order.ravel()]
        distinct = (np.diff(triples, axis=0) > 0).all(axis=0)
        return pairs[:, pairs[1] - pairs[0] > 1], triples[:, distinct]


def _sorted_cuts(*cuts: Order) -> Order:
    return np.sort(np.reshape(np.broadcast_arrays(*cuts), (len(cuts), -1)), axis=0)
