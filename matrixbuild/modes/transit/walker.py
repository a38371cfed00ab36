"""The network as it is for one who walks at another speed, or cannot take steps."""

from dataclasses import replace
from typing import Any

import numpy as np

from matrixbuild.modes.transit.feed_arrays import BARRED, MAX_WALK_SECONDS, FeedArrays


def for_walker(network: FeedArrays, kmh: float | None, step_free: bool) -> FeedArrays:
    if kmh is None and not step_free:
        return network
    walk, metres, paced = network.link_walk, network.link_metres, network.link_paced
    stairs, usable = network.link_stairs, np.ones(len(walk), bool)
    if step_free:
        walk, metres = network.link_free_walk, network.link_free_metres
        paced, stairs = network.link_free_paced, np.zeros_like(stairs)
        barred = np.zeros(network.sizes["point"], bool)
        barred[: network.sizes["node"]] = network.stop_access[network.node_stop] == BARRED
        at_barred_stop = barred[network.link_origin] | barred[network.link_target]
        usable = (walk >= 0) & (~at_barred_stop | (network.link_seated > 0))
        network = network.only("run", network.run_access != BARRED)
    seconds = walk if kmh is None else (paced * (3.6 / kmh)).round().clip(max=MAX_WALK_SECONDS + 1)
    columns: dict[str, Any] = {
        "link_walk": seconds,
        "link_needs": np.maximum(seconds, network.link_floor),
        "link_metres": metres,
        "link_stairs": stairs,
    }
    order = np.lexsort((seconds, network.link_origin))
    usable &= seconds <= MAX_WALK_SECONDS
    return replace(network, **columns).only("link", order[usable[order]])
