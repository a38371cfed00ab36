"""The generation loop: breed as many children as there are members, and keep the best of both."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from gaopt.effort import Effort
from gaopt.route.orders import Order
from gaopt.route.paper.crossover import CROSSOVERS
from gaopt.route.paper.mutation import MUTATIONS
from gaopt.route.paper.operators import RunState, count_distinct
from gaopt.route.paper.selection import SELECTIONS
from gaopt.route.problem import RouteProblem
from gaopt.settings.solve import PaperSettings
from matrixbuild import InputError
from matrixbuild.common.arrays import Floats


def search(problem: RouteProblem, settings: PaperSettings, effort: Effort) -> Order:
    """The best route found. It is over budget, or has a missing leg, only if all found were."""
    generations = evolve(problem, settings, effort)
    best: Order = next(generations)[0]
    with effort.interruptible():
        for number, ranked in enumerate(generations, start=1):
            best = ranked[0]
            effort.progress("Generations", number, settings.generations)
    return best


def evolve(
    problem: RouteProblem, settings: PaperSettings, effort: Effort, founders: Order | None = None
) -> Iterator[Order]:
    """Yield the first population and then each generation's, best route first.

    The first population is the top rows of `founders`, or else random.
    """
    size = settings.population
    rng = np.random.default_rng(effort.seed)
    state = RunState(rng, len(problem), MUTATIONS[settings.mutation], settings.mutation_rate)
    if founders is None:
        founders = random_routes(problem, size, rng)
    population = founders[:size]
    check_population(problem, population, size)
    merits = problem.merits(population)
    _, movable = _layout(problem)
    for generation in range(settings.generations + 1):
        survivors = np.argsort(-merits, kind="stable")[:size]
        population, merits = population[survivors], merits[survivors]
        yield population
        only_one_route = movable.stop - movable.start < 2
        if generation == settings.generations or only_one_route or not effort.seconds_left:
            return
        children = population.copy()
        children[:, movable] = _breed(population[:, movable], settings, state)
        population = np.concatenate([population, children])
        merits = np.concatenate([merits, problem.merits(children)])


@dataclass(frozen=True, eq=False)
class History:
    """One run, generation by generation. Row 0 is the first population.

    `diversity` is distinct routes over members.
    """

    best: Order
    diversity: Floats


def record(
    problem: RouteProblem, settings: PaperSettings, effort: Effort, founders: Order | None = None
) -> History:
    best, diversity = [], []
    for ranked in evolve(problem, settings, effort, founders):
        best.append(ranked[0].copy())
        diversity.append(count_distinct(ranked) / len(ranked))
    return History(np.array(best), np.array(diversity))


def random_routes(problem: RouteProblem, count: int, rng: Generator) -> Order:
    route, movable = _layout(problem)
    routes = np.tile(route, (count, 1))
    routes[:, movable] = rng.permuted(routes[:, movable], axis=1)
    return routes


def check_population(problem: RouteProblem, population: Order, size: int) -> None:
    if population.shape != (size, len(problem)):
        found = " x ".join(map(str, population.shape))
        raise InputError(f"the population must be {size} routes x {len(problem)} places: {found}")
    route, movable = _layout(problem)
    tidied = population.copy()
    tidied[:, movable].sort()
    if (faulty := np.flatnonzero((tidied != route).any(axis=1))).size:
        raise InputError(
            f"route {faulty[0] + 1} of the population does not visit every place once, "
            "with the start and end asked for"
        )


def _breed(ranked: Order, settings: PaperSettings, state: RunState) -> Order:
    pairs = (len(ranked) + 1) // 2
    parents = SELECTIONS[settings.selection](ranked, pairs, state)
    children = CROSSOVERS[settings.crossover](parents, state.rng).reshape(2 * pairs, -1)
    return state.mutate(children[: len(ranked)])


def _layout(problem: RouteProblem) -> tuple[Order, slice]:
    """The route that takes the movable places in ascending order, and where those stand in it."""
    start, end = problem.shape.start, problem.shape.end
    head = [] if start is None else [start]
    tail = [] if end in (None, start) else [end]
    movable = [place for place in range(len(problem)) if place not in (start, end)]
    return np.array(head + movable + tail, np.intp), slice(len(head), len(head) + len(movable))
