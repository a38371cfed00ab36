"""Reading the arrays of a timetable that an earlier Wayfare stored."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from matrixbuild.modes.transit.feed_arrays import damaged

# For each table, a column that it had, and those that version 2 adds with their "not known".
_ADDED = {
    "stop_id": {"stop_access": 0},
    "call_stop": {"call_on_booking": -1, "call_off_booking": -1},
    "run_course": {"run_access": 0, "run_starts_seated": -1, "run_ends_seated": -1},
    "link_walk": {"link_stairs": 0, "link_seated": 0},
}
# Version 1 kept no least time to change apart from the walk; this was the default.
_CHANGE_SECONDS = 120
_FASTEST_METRES_A_SECOND = 5.5 / 3.6


def from_version_1(arrays: Mapping[str, ArrayLike]) -> dict[str, Any]:
    """The same journeys and fares, with nothing known of access, bookings or staying aboard."""
    found: dict[str, Any] = dict(arrays)
    for had, added in _ADDED.items():
        rows = np.size(arrays.get(had, ()))
        found |= {name: np.full(rows, value) for name, value in added.items()}
    try:
        walk, needs, metres, held = np.array(
            [np.ravel(arrays[f"link_{name}"]) for name in ("walk", "needs", "metres", "held")],
            float,
        )
    except (KeyError, ValueError):
        raise damaged("its link arrays are missing or wrong") from None
    # A change that is quicker than walking allows has a time of the feed's.
    is_stated = (needs > walk) | (metres > _FASTEST_METRES_A_SECOND * (walk + 1))
    paced = np.where((held > 0) & (walk == 0), 0, metres)
    return found | {
        "link_floor": np.where(is_stated, needs, np.minimum(needs, _CHANGE_SECONDS) * (held == 0)),
        "link_paced": paced,
        "link_free_walk": walk,
        "link_free_metres": metres,
        "link_free_paced": paced,
    }
