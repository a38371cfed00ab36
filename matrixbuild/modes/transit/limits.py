"""The network as it is for one who takes only so many rides, or pays only so much."""

from dataclasses import replace
from typing import Any

import numpy as np

from matrixbuild.modes.transit.feed_arrays import FeedArrays


def with_at_most(network: FeedArrays, rides: int) -> FeedArrays:
    """A copy of the stops and vehicles for each ride, in which a change leads to the next copy.

    The search then needs to know nothing of the limit. To stay aboard is no change.
    """
    sizes, nodes = network.sizes, network.sizes["node"]
    columns: dict[str, Any] = {}
    for table in ("node", "course", "call", "run"):
        columns |= {name: np.tile(one, rides) for name, one in network.columns_of(table).items()}
    for name, table, of in (
        ("call_on", "call", "node"),
        ("call_off", "call", "node"),
        ("run_course", "run", "course"),
    ):
        copy = np.arange(rides).repeat(sizes[table])
        columns[name] = np.where(columns[name] < 0, -1, columns[name] + copy * sizes[of])

    copy, link = np.divmod(np.arange(rides * sizes["link"]), max(sizes["link"], 1))
    origin, target = network.link_origin[link], network.link_target[link]
    from_place, to_place = origin >= nodes, target >= nodes
    onward = copy + ~(from_place | to_place | (network.link_seated[link] > 0))
    origin = origin + nodes * np.where(from_place, rides - 1, copy)
    target = target + nodes * np.where(to_place, rides - 1, onward)
    kept = np.flatnonzero((onward < rides) & ~(from_place & (copy > 0)))
    kept = kept[np.argsort(origin[kept], kind="stable")]
    columns |= {name: one[link[kept]] for name, one in network.columns_of("link").items()}
    return replace(network, **columns | {"link_origin": origin[kept], "link_target": target[kept]})


def without_lines_above(network: FeedArrays, fare: float) -> FeedArrays:
    """Less the lines that have tickets, but none for this fare or less."""
    cheapest = np.full(network.sizes["line"], np.nan)
    np.fmin.at(cheapest, network.valid_line, network.ticket_price[network.valid_ticket])
    return network.only("run", ~(cheapest > fare)[network.course_line[network.run_course]])
