"""The generations of the genetic algorithm, shared out among threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count
from queue import Empty, SimpleQueue

import numpy as np

from gaopt.effort import Effort
from gaopt.route.eax.crossover import Workbench, breed
from gaopt.route.eax.population import Population, advance, count_legs, found
from gaopt.route.graph import Graph
from gaopt.route.orders import Order

_CHILDREN = 12
# The search ends once no member has been replaced for so many generations.
_MOST_IDLE = 3
# Built first, as easy problems need no more.
_SCOUTS = 4
# About a millisecond of breeding: less would not repay waking a thread.
_NODES_PER_BATCH = 10_000


class Crew(ThreadPoolExecutor):
    """Threads that work through the population in batches, each at a bench of its own."""

    def __init__(self, members: int, nodes: int, effort: Effort) -> None:
        self._effort, self._batch = effort, 1 + _NODES_PER_BATCH // nodes
        threads = max(1, min(effort.threads, members // self._batch))
        self._benches = [Workbench.blank(nodes) for _ in range(threads)]
        super().__init__(threads)

    def work(self, job: Callable[[Workbench, int, int], None], begin: int, end: int) -> bool:
        """Do a job on every part of a range; return whether there is time for more.

        The first batch is done however late it is.
        """
        batches: SimpleQueue[int] = SimpleQueue()
        for first in range(begin + self._batch, end, self._batch):
            batches.put(first)

        def take_batches(bench: Workbench) -> None:
            while self._effort.seconds_left:
                try:
                    first = batches.get_nowait()
                except Empty:
                    return
                job(bench, first, min(first + self._batch, end))

        own, *others = self._benches
        helpers = [self.submit(take_batches, bench) for bench in others]
        job(own, begin, min(begin + self._batch, end))
        take_batches(own)
        for helper in helpers:
            helper.result()
        return self._effort.seconds_left > 0


def evolve(graph: Graph, target: int, effort: Effort) -> Order:
    """The best round trip found. One that costs no more than `target` ends the search."""
    nodes = len(graph.cost)
    members = _population_size(nodes)
    population = Population.blank(members, nodes, effort.seed)

    def start(bench: Workbench, first: int, last: int) -> None:
        found(graph, population, bench.draft, first, last)

    with Crew(members, nodes, effort) as crew:
        for first, last in ((0, _SCOUTS), (_SCOUTS, members)):
            if not crew.work(start, first, last) or population.lengths.min() <= target:
                return population.best_cycle()
        count_legs(population, graph.directed)
        mate = partial(breed, graph, population, _CHILDREN)
        patience = _patience(nodes)
        best, stalled, idle = int(population.lengths.min()), 0, 0
        for generation in count(1):
            if not crew.work(mate, 0, members):
                break
            shortest, replaced = advance(graph, population)
            stalled = 0 if shortest < best else stalled + 1
            idle = 0 if replaced else idle + 1
            best = shortest
            if best <= target or stalled >= patience or idle >= _MOST_IDLE:
                break
            effort.progress("Searching, generation", generation)
    return population.best_cycle()


def rehearse() -> None:
    """Call the kernels of the generations on no members, so that they are compiled."""
    nodes = 4
    legs = np.zeros((nodes, nodes), np.int64)
    graph = Graph(legs, legs.astype(np.uint16), legs, True)
    nobody = Population.blank(1, nodes, 0)
    nobody = Population._make(array[:0] for array in nobody)
    breed(graph, nobody, _CHILDREN, Workbench.blank(nodes), 0, 0)
    advance(graph, nobody)
    count_legs(nobody, graph.directed)


def _population_size(nodes: int) -> int:
    """More members find better routes, until the time that they take matters more."""
    return int(np.interp(nodes, (10, 40, 100, 300, 1500, 5000), (20, 75, 140, 220, 200, 70)))


def _patience(nodes: int) -> int:
    """How many generations may pass without a better route."""
    return 12 + nodes // 25
