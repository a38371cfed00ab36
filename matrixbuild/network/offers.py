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
from matrixbuild.modes.mode import STEADY
from matrixbuild.modes.steady import SteadyMode
from matrixbuild.modes.taxi.taxi import Taxi
from matrixbuild.modes.transit.search import trace
from matrixbuild.modes.transit.search.answers import next_second
from matrixbuild.modes.transit.search.scan import rides_in
from matrixbuild.modes.transit.search.towards import EachMinute, Towards
from matrixbuild.modes.transit.timetable import Timetable
from matrixbuild.network.percentiles import ranks_of
from matrixbuild.network.question import DETAILS, PairQuestion
from matrixbuild.network.ranked_rides import RankedRides

# Positions in a tile: the minute, the origin and the goal of each.
TileCells = tuple[Rows, ...]
_GOALS_AT_ONCE = 512
# With many origins, a wider scan saves more in reading it than it loses in the cache.
_ROOMIER = 3


def _of_no_journey(cells: TileCells) -> Floats:
    return np.zeros((len(DETAILS), len(cells[0])))


class TileOffer(NamedTuple):
    """`seconds` is [minute, origin, goal], where one minute may stand for all; `inf` is no way.

    With `is_ranked`, it has the window's ranks of `ranks_of` in place of its minutes.
    `details` gives a row for each of DETAILS, of the journeys in some cells that have one.
    """

    seconds: NDArray[Any]
    details: Callable[[TileCells], Floats] = _of_no_journey
    is_ranked: bool = False


class WayThere(Protocol):
    @property
    def most_goals(self) -> int: ...

    @property
    def minutes_held(self) -> int:
        """How many numbers its offers have for a pair."""

    def towards(self, goals: slice) -> Callable[[slice], TileOffer]: ...


@dataclass(frozen=True)
class Staying:
    """A point is no way from itself, by any mode."""

    origins: Rows
    goals: Rows

    most_goals, minutes_held = _GOALS_AT_ONCE, 1

    def towards(self, goals: slice) -> Callable[[slice], TileOffer]:
        def offer(origins: slice) -> TileOffer:
            seconds = np.where(self.origins[None, origins, None] == self.goals[goals], 0, np.inf)
            return TileOffer(seconds)

        return offer


@dataclass(frozen=True)
class ByMode:
    """For a mode that `Ways` has made for a block of so many origins and goals."""

    mode: SteadyMode | Taxi
    origins: int
    goals: int
    question: PairQuestion

    most_goals = _GOALS_AT_ONCE

    @property
    def minutes_held(self) -> int:
        return 1 if self.mode.kind == STEADY else self.question.minutes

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
        is_plain = question.minutes > 1 and not (question.needs_each_minute or self._waited)
        self._is_ranked = is_plain and RankedRides.can_answer(self._asked)
        self._ranks = ranks_of(question.percentiles, question.minutes)[0]
        self.minutes_held = self._ranks.size if self._is_ranked else question.minutes
        self.most_goals = self._finder.lanes(*self._asked.searched(), _ROOMIER)

    def towards(self, goals: slice) -> Callable[[slice], TileOffer]:
        return self._ranked(goals) if self._is_ranked else self._by_minute(goals)

    def _ranked(self, goals: slice) -> Callable[[slice], TileOffer]:
        rides = RankedRides(self._finder, self._asked, self._goals[goals])
        return lambda rows: TileOffer(rides.at(self._ranks, self._origins[rows]), is_ranked=True)

    def _by_minute(self, goals: slice) -> Callable[[slice], TileOffer]:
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
