"""What the modes that take the same time at any hour share, and the times that a file stores."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime
from math import inf

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats, Rows
from matrixbuild.errors import InputError
from matrixbuild.modes.leg import MODE_NAMES, Leg, ModeName
from matrixbuild.modes.mode import (
    STEADY,
    Figures,
    Luck,
    Mode,
    Move,
    Outing,
    PackedMode,
    Party,
)


class SteadyMode(Mode):
    kind = STEADY

    @abstractmethod
    def table(self, origins: Rows, goals: Rows) -> tuple[Floats, Floats, Floats]:
        """[origin, goal]: the kilometres, the minutes and the cost. No way has `inf` minutes."""

    def figures(self, origins: Rows, goals: Rows, moment: datetime | None, count: int) -> Figures:
        km, minutes, cost = self.table(origins, goals)
        has_way = np.isfinite(minutes)
        km, cost, wait = (np.where(has_way, figure, inf) for figure in (km, cost, 0.0))
        return Figures(km, minutes, wait, cost, minutes, self.walked(km))

    def figures_arriving(self, origins: Rows, goals: Rows, due: datetime, count: int) -> Figures:
        return self.figures(origins, goals, due, count)

    def walked(self, km: Floats) -> Floats:
        return km if self.name == "walk" else np.zeros((1, 1))

    def pack(self, outing: Outing) -> "PackedSteady":
        return PackedSteady(self, outing)


class PackedSteady(PackedMode):
    def __init__(self, mode: SteadyMode, outing: Outing) -> None:
        super().__init__(mode, outing)
        party = outing.party
        found = mode.figures(outing.rows, outing.rows, None, 1)
        fares, is_near = mode.charge(found.cost, party), found.walk_km <= party.rule.max_walk_km
        # Two places on one spot need no mode.
        allowed = is_near if mode.name in party.modes else found.distance_km == 0
        allowed = allowed & (found.duration_min < inf)
        if party.has_budget and np.isnan(fares[allowed]).any():
            allowed &= ~np.isnan(fares)
            self.warnings.append(
                "to keep the budget, boats of unknown fare are not taken; set `transit_fare`"
            )
        self.minutes = outing.padded(np.where(allowed, found.duration_min, inf))
        self.fares = outing.padded(np.nan_to_num(np.where(allowed, fares, 0)))
        self.walk_km = outing.padded(np.where(allowed, found.walk_km, 0.0))

    def minutes_from(self, day: int, origin: int, goal: int, ready: float) -> float:
        return self.minutes.item(origin, goal)

    def least(self, hours: Sequence[tuple[float, float]], offered: bool) -> tuple[Floats, Floats]:
        return self.minutes, self.fares

    def simulate(self, day: int, move: Move, ready: Floats, luck: Luck) -> Floats:
        return ready + self.minutes.item(move.origin, move.goal)

    def describe(self, day: int, move: Move) -> Leg:
        leg = self.ask(day, move, 0.0)
        cost = float(self.mode.charge(leg.cost, self.outing.party))
        return replace(leg, cost=cost, depart=move.depart).with_steps_from(move.depart)


class Stored(SteadyMode):
    """The legs of one mode in an export or a benchmark file, which hold as they are.

    `figures` are the file's kilometres, minutes and costs, and `modes_at` says which mode each of
    their cells is of. Unless `knows_fares`, a cost of 0 stands for an unknown one.
    """

    knows_delays = False

    def __init__(
        self,
        ids: Sequence[str],
        name: ModeName,
        figures: tuple[Floats, Floats, Floats],
        modes_at: Callable[[Rows, Rows], NDArray[np.int8]],
        knows_fares: bool,
    ) -> None:
        super().__init__(ids)
        self.name, self.knows_fares = name, knows_fares
        self._figures, self._modes_at = figures, modes_at

    def table(self, origins: Rows, goals: Rows) -> tuple[Floats, Floats, Floats]:
        down, across = np.ix_(origins, goals)
        km, minutes, cost = (figure[down, across] for figure in self._figures)
        is_own = self._modes_at(down, across) == MODE_NAMES.index(self.name)
        minutes[~(is_own | (down == across)) | np.isinf(km) | np.isinf(cost)] = inf
        if not self.knows_fares and self.name != "walk":
            cost[(cost == 0) & (down != across)] = np.nan
        return km, minutes, cost

    def vet(self, party: Party, dates: Sequence[date]) -> list[str]:
        if party.has_budget and not self.knows_fares:
            raise InputError(
                "`budget` cannot be kept, since some of this dataset's fares are unknown; "
                "build it with a tariff and `[transit] fare`"
            )
        return []
