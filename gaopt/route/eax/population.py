"""The members of the genetic algorithm, and how often each leg occurs among them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gaopt.chance import Stream, below
from gaopt.route.eax.starts import StartingRoute, build_greedily, improve
from gaopt.route.graph import Graph, leg_cost
from gaopt.route.orders import Order
from matrixbuild.common.arrays import Floats
from matrixbuild.common.kernels import Indices, Ints, kernel


class Population(NamedTuple):
    links: Indices  # [member, port]: the port at the other end of its leg
    prices: Ints  # [member, port]: the cost of that leg
    lengths: Ints
    streams: Stream  # [member, 0]
    ring: Ints  # the members in mating order: each receives legs from the one before
    users: NDArray[np.int16]  # [origin, target]: how many members use the leg
    entropy: Floats  # [users]: what a leg with so many adds to the population's diversity
    changes: Indices  # [member, index]: a port and its new link, for the child that won
    change_counts: Ints

    @classmethod
    def blank(cls, members: int, nodes: int, seed: int) -> "Population":
        shares = np.arange(members + 2) / members
        # A cache line apart, because threads draw from neighbouring streams at once.
        streams = np.empty((members, 8), np.uint64)
        streams[:, 0] = np.random.SeedSequence(seed % 2**64).generate_state(members, np.uint64)
        return cls(
            links=np.empty((members, 2 * nodes), np.uint16),
            prices=np.empty((members, 2 * nodes), np.int64),
            lengths=np.full(members, 1 << 62),
            streams=streams,
            ring=np.arange(members),
            users=np.zeros((nodes, nodes), np.int16),
            entropy=-shares * np.log(np.maximum(shares, 1e-9)),
            changes=np.empty((members, 2 * nodes, 2), np.uint16),
            change_counts=np.zeros(members, np.int64),
        )

    def best_cycle(self) -> Order:
        cycle = np.empty(len(self.users), np.intp)
        _walk(self.links[self.lengths.argmin()], cycle)
        return cycle


@kernel
def found(
    graph: Graph, population: Population, draft: StartingRoute, first: int, last: int
) -> None:
    """Give each of a range of members its first route."""
    for member in range(first, last):
        build_greedily(graph, draft, population.streams[member])
        improve(graph, draft, population.streams[member])
        link, price, length = population.links[member], population.prices[member], 0
        for position in range(len(draft.order)):
            origin, target = draft.order[position - 1], draft.order[position]
            link[2 * origin + 1], link[2 * target] = 2 * target, 2 * origin + 1
            price[2 * origin + 1] = price[2 * target] = graph.cost[origin, target]
            length += graph.cost[origin, target]
        population.lengths[member] = length


@kernel
def count_legs(population: Population, directed: bool) -> None:
    for member in range(len(population.links)):
        for port in range(population.links.shape[1]):
            if port & 1 or not directed:
                population.users[port >> 1, population.links[member, port] >> 1] += 1


@kernel
def advance(graph: Graph, population: Population) -> tuple[int, int]:
    """Replace parents by their chosen children and pair them anew.

    Return the shortest length and the number of members replaced.
    """
    ring, users = population.ring, population.users
    shortest, replaced = 1 << 62, 0
    for seat in range(len(ring)):
        member = ring[seat]
        link, price = population.links[member], population.prices[member]
        twice_the_gain = 0
        for index in range(population.change_counts[member]):
            port, other = population.changes[member, index, 0], population.changes[member, index, 1]
            if port & 1 or not graph.directed:
                users[port >> 1, link[port] >> 1] -= 1
                users[port >> 1, other >> 1] += 1
            new_price = leg_cost(graph.cost, port, other)
            twice_the_gain += price[port] - new_price
            link[port], price[port] = other, new_price
        population.lengths[member] -= twice_the_gain // 2
        shortest = min(shortest, population.lengths[member])
        replaced += twice_the_gain > 0

        other_seat = below(population.streams[member], seat + 1)
        ring[seat], ring[other_seat] = ring[other_seat], member
    return shortest, replaced


@kernel
def _walk(link: Indices, cycle: Order) -> None:
    way_out = 1
    for position in range(len(cycle)):
        cycle[position] = way_out >> 1
        way_out = link[way_out] ^ 1
