"""Edge assembly: a child is one parent with one alternating cycle taken from the other."""

from typing import NamedTuple

import numpy as np

from gaopt.chance import below
from gaopt.route.eax.child import Child, copy_parent, join, undo
from gaopt.route.eax.cycles import Cycles, find_cycles
from gaopt.route.eax.population import Population
from gaopt.route.eax.starts import StartingRoute
from gaopt.route.eax.subtours import Subtours, merge_subtours
from gaopt.route.graph import Graph, leg_cost
from matrixbuild.common.kernels import Indices, Ints, kernel, signed, subroutine

_NO_LOSS = 1e-9


class Workbench(NamedTuple):
    """One thread's scratch space."""

    draft: StartingRoute
    cycles: Cycles
    child: Child
    subtours: Subtours
    untried: Indices

    @classmethod
    def blank(cls, count: int) -> "Workbench":
        parts = (
            StartingRoute.blank(count),
            Cycles.blank(count),
            Child.blank(count),
            Subtours.blank(count),
        )
        return cls(*parts, np.empty(count, np.uint16))


@kernel
def breed(
    graph: Graph, population: Population, children: int, bench: Workbench, first: int, last: int
) -> None:
    """Note the best child of each pair in a range of seats. The members stay as they are."""
    _, cycles, child, subtours, untried = bench
    for seat in range(first, last):
        member, donor = population.ring[seat], population.links[population.ring[seat - 1]]
        link, price = population.links[member], population.prices[member]
        stream = population.streams[member]
        population.change_counts[member] = 0
        if graph.directed and _runs_against(link, donor) and below(stream, 4):
            for port in range(len(link)):
                child.link[port] = donor[port ^ 1] ^ 1
            donor = child.link
        count = find_cycles(link, donor, graph.directed, cycles, stream)
        # A cycle with most of the difference would make the child a near copy of the donor.
        longest = cycles.bounds[count] // 2
        for cycle in range(count):
            untried[cycle] = cycle
        best_merit, born = 0.0, 0
        while count and born < children:
            slot = below(stream, count)
            cycle, count = untried[slot], count - 1
            untried[slot] = untried[count]
            begin, end = signed(cycles.bounds[cycle]), signed(cycles.bounds[cycle + 1])
            if end - begin > longest:
                continue
            gain = _gain_of_cycle(graph.cost, price, cycles.ports, begin, end)
            if gain <= 0:
                continue
            if not born:
                copy_parent(child, link, price)
            born += 1
            for at in range(begin, end, 2):
                before = cycles.ports[at - 1 if at > begin else end - 1]
                join(child, graph.cost, signed(before), signed(cycles.ports[at]))
            gain = merge_subtours(graph, child, subtours, gain)
            if gain > 0:
                merit = gain / max(_diversity_lost(graph, population, link, child), _NO_LOSS)
                if merit > best_merit:
                    best_merit = merit
                    _note(population, member, child)
            undo(child, link, price)


@subroutine
def _runs_against(link: Indices, donor: Indices) -> bool:
    """Whether the donor shares more legs when turned round, as happens on two-way roads."""
    lead = 0
    for node in range(len(link) // 2):
        onward = link[2 * node + 1]
        lead += (onward ^ 1 == donor[2 * node]) - (onward == donor[2 * node + 1])
    return lead > 0


@subroutine
def _gain_of_cycle(cost: Ints, price: Ints, ports: Indices, begin: int, end: int) -> int:
    gain, before = 0, ports[end - 1]
    for at in range(begin, end, 2):
        gain += price[ports[at]] - leg_cost(cost, before, ports[at])
        before = ports[at + 1]
    return gain


@subroutine
def _diversity_lost(graph: Graph, population: Population, link: Indices, child: Child) -> float:
    """How far the entropy of the population's legs would fall if the child replaced its parent."""
    entropy, users = population.entropy, population.users
    lost = 0.0
    for index in range(child.changes[0]):
        port = child.changed[index]
        old, new = link[port] >> 1, child.link[port] >> 1
        if old != new and (port & 1 or not graph.directed):
            dropped, added = users[port >> 1, old], users[port >> 1, new]
            lost += entropy[dropped] - entropy[dropped - 1] + entropy[added] - entropy[added + 1]
    return lost


@subroutine
def _note(population: Population, member: int, child: Child) -> None:
    population.change_counts[member] = child.changes[0]
    for index in range(child.changes[0]):
        population.changes[member, index, 0] = child.changed[index]
        population.changes[member, index, 1] = child.link[child.changed[index]]
