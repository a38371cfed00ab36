"""What each way of travelling offers for a *tile*: some origins by some goals, minute by minute.

Origins and goals are positions in a block. Work that depends only on the goals is done once for
them, by `towards`, which gives a function of the origins.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats, Rows
from matrixbuild.modes.steady import SteadyMode
from matrixbuild.modes.taxi.taxi import Taxi
from matrixbuild.modes.transit.search import trace
from matrixbuild.modes.transit.search.answers import next_second
from matrixbuild.modes.transit.search.scan import rides_in
from matrixbuild.modes.transit.search.towards import EachMinute, Towards
from matrixbuild.modes.transit.timetable import Timetable
from matrixbuild.network.question import DETAILS, PairQuestion

# Positions in a tile: the minute, the origin and the goal of each.
TileCells = tuple[Rows, ...]
_GOALS_AT_ONCE, _FEWEST_LANES = 512, 128


class TileOffer(NamedTuple):
    """`seconds` is [minute, origin, goal], where one minute may stand for all; `inf` is no way.

    `details` gives a row for each of DETAILS, of the journeys in some cells that have one.
    """

    seconds: NDArray[Any]
    details: Callable[[TileCells], Floats]


class WayThere(Protocol):
    @property
    def most_goals(self) -> int: ...

    def towards(self, goals: slice) -> Callable[[slice], TileOffer]: ...


@dataclass(frozen=True)
class Staying:
    """A point is no way from itself, by any mode."""

    origins: Rows
    goals: Rows

    most_goals = _GOALS_AT_ONCE

    def towards(self, goals: slice) -> Callable[[slice], TileOffer]:
        def offer(origins: slice) -> TileOffer:
            seconds = np.where(self.origins[None, origins, None] == self.goals[goals], 0, np.inf)
            return TileOffer(seconds, lambda cells: np.zeros((len(DETAILS), len(cells[0]))))

        return offer


@dataclass(frozen=True)
class ByMode:
    """For a mode that `Ways` has made for a block of so many origins and goals."""

    mode: SteadyMode | Taxi
    origins: int
    goals: int
    question: PairQuestion

    most_goals = _GOALS_AT_ONCE

    def towards(self, goals: slice) -> Callable[[slice], TileOffer]:
        return lambda origins: self._offer(origins, goals)

    def _offer(self, origins: slice, goals: slice) -> TileOffer:
        mode, question = self.mode, self.question
        ends = np.arange(self.origins)[origins], np.arange(-self.goals, 0)[goals]
        if question.arrives and question.moment:
            found = mode.figures_arriving(*ends, question.moment, question.minutes)
        else:
            found = mode.figures(*ends, question.moment, question.minutes)
        seconds = np.array(60 * found.duration_min, copy=None, ndmin=3)

        def details(cells: TileCells) -> Floats:
            km, wait, cost, walk_km = (
                np.broadcast_to(figure, seconds.shape)[cells]
                for figure in (found.distance_km, found.wait_min, found.cost, found.walk_km)
            )
            # On foot, one waits only for a boat.
            rides = (wait > 0) | (mode.name == "taxi")
            return np.array([km, cost, wait, walk_km * (60 / question.kmh), rides])

        return TileOffer(seconds, details)


class BySchedule:
    def __init__(
        self, timetable: Timetable, origins: Rows, goals: Rows, question: PairQuestion
    ) -> None:
        assert question.moment
        day, second = timetable.clock_of(question.moment)
        # A timetable counts whole seconds, and the rest of one is spent waiting.
        whole = -next_second(-second) if question.arrives else next_second(second)
        self._waited = abs(whole - second) if abs(whole - second) > 1e-3 else 0
        longest = -next_second(self._waited - 60 * question.max_min)
        self._asked = EachMinute(day, whole, question.minutes, longest, question.arrives)
        self._finder, self._origins, self._goals = timetable.answers.finder, origins, goals
        self._is_detailed = question.details or question.max_fare is not None
        self.most_goals = self._finder.lanes(*self._asked.searched(), _FEWEST_LANES)

    def towards(self, goals: slice) -> Callable[[slice], TileOffer]:
        scan = Towards(self._finder, self._asked, self._goals[goals])

        def offer(origins: slice) -> TileOffer:
            keys, whole = scan.best(self._origins[origins], self._is_detailed)
            seconds = whole + np.float64(self._waited) if self._waited else whole

            def details(cells: TileCells) -> Floats:
                summary = scan.summed_up(self._origins[origins], cells[1], cells[2], keys[cells])
                km = (summary[trace.RIDDEN] + summary[trace.WALKED]) / 1000
                wait, walk = (
                    (seconds[cells] - summary[trace.MOVING]) / 60,
                    summary[trace.ON_FOOT] / 60,
                )
                return np.array([km, summary[trace.FARE], wait, walk, rides_in(keys[cells])])

            return TileOffer(seconds, details)

        return offer
