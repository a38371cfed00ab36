"""The one rule that chooses among the modes, for a dataset's `best` and for the planner."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Any, NamedTuple

import numpy as np

from matrixbuild.modes.leg import ModeName

MAX_WALK_KM = 2
SAVES_MIN: Mapping[ModeName, float] = {"transit": 5, "taxi": 10}
# However short `max_walk_km` is, one walks this far to and from a taxi.
_TO_TAXIS_KM = 0.5
NO_MODE = -1
# Two sums of the same minutes may differ by this.
_ROUNDING = 1e-9


class Option(NamedTuple):
    """A mode's minutes from door to door and its walking, for one leg or for an array of them."""

    mode: ModeName
    minutes: Any
    walk_km: Any = 0.0


@dataclass(frozen=True)
class ModeRule:
    """A mode is worth the bother if it saves its `saves_min` over every humbler one."""

    max_walk_km: float = MAX_WALK_KM
    saves_min: Mapping[ModeName, float] = field(default_factory=lambda: SAVES_MIN)

    def longest_walk_km(self, mode: ModeName) -> float:
        return max(self.max_walk_km, _TO_TAXIS_KM) if mode == "taxi" else self.max_walk_km

    def is_worth(self, mode: ModeName, minutes: Any, humbler_min: Any) -> Any:
        saves_enough = minutes + self.saves_min.get(mode, 0) <= humbler_min + _ROUNDING
        return saves_enough & (minutes < humbler_min)

    def choose(self, options: Iterable[Option]) -> Any:
        """The position of the dearest option that is worth it, or NO_MODE. Humble ones go first."""
        chosen: Any = NO_MODE
        quickest: Any = inf
        for position, option in enumerate(options):
            is_near = option.walk_km <= self.longest_walk_km(option.mode)
            minutes = _where(is_near, option.minutes, inf)
            chosen = _where(self.is_worth(option.mode, minutes, quickest), position, chosen)
            quickest = _where(minutes < quickest, minutes, quickest)
        return chosen


def _where(holds: Any, value: Any, other: Any) -> Any:
    """`np.where` is slow on single numbers, and the exact method asks about thousands of legs."""
    if isinstance(holds, np.ndarray):
        return np.where(holds, value, other)
    return value if holds else other
