"""What every way of travelling can do: answer for a dataset, and pack itself for a trip."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from matrixbuild.common.arrays import Floats, Rows
from matrixbuild.modes.choice import ModeRule
from matrixbuild.modes.leg import Leg, ModeName, Step

# A time this far past a limit is rounding in a sum.
TIME_SLACK = 1e-7
# The kinds of mode that the search can time: the same at any hour, by a timetable, and on demand.
STEADY, SCHEDULED, HAILED = range(3)


class Figures(NamedTuple):
    """The fields of `Leg`, each [departure, origin, goal] or an array that broadcasts to that."""

    distance_km: Floats
    duration_min: Floats
    wait_min: Floats
    cost: Floats
    duration_p90_min: Floats
    walk_km: Floats


class Party(NamedTuple):
    """Who travels, by which `modes`, and on what terms. `cars` is how many taxis they fill."""

    modes: tuple[ModeName, ...]
    rule: ModeRule
    people: int = 1
    cars: int = 1
    currency: str = ""
    has_budget: bool = False
    transit_fare: float | None = None


class DayHours(NamedTuple):
    """The date whose traffic and timetable hold, and the minutes after its midnight to cover."""

    date: date
    start: float
    end: float

    def moment(self, minutes: float) -> datetime:
        return datetime.combine(self.date, time()) + timedelta(minutes=minutes)


class DayOfService(NamedTuple):
    """[place, place] on one day: the last departure, and the mean minutes with the wait."""

    last: Floats
    mean_min: Floats


class Outing(NamedTuple):
    """What a mode is packed for. A *place* is a position in `rows`, which are the dataset's.

    With `has_free_end`, one more place stands for the open end of a day, no way from anywhere.
    No plan goes to the rows in `shut`. `steady_min` and each day's `services` are those of the
    humbler kinds, which a mode has to beat.
    """

    party: Party
    rows: Rows
    days: Sequence[DayHours]
    has_free_end: bool = False
    shut: Sequence[int] = ()
    steady_min: Floats = np.empty((0, 0))
    services: Sequence[DayOfService] = ()

    def padded(self, table: Floats) -> Floats:
        """A table of the rows, with the free end added."""
        return np.pad(table, (0, int(self.has_free_end)))


class Luck(NamedTuple):
    """Random draws, one for each simulated run of a day."""

    of_day: Floats  # standard normal, and shared by the day's legs
    of_leg: Floats  # standard normal
    overrun: Floats  # 0 in half of the runs, and else exponential with a mean of 1


class Move(NamedTuple):
    """A leg as the planner times it. One is `ready` at the origin, and sets out at `depart`.

    It `is_ride` unless it is made on foot or by bicycle. `walk_km` may be rounded up.
    """

    origin: int
    goal: int
    kind: int
    ready: float
    depart: float
    arrive: float
    fare: float
    walk_km: float = 0.0
    is_ride: bool = False


class Mode(ABC):
    """Places are the dataset's rows. A moment of None is a typical weekday's daytime."""

    kind: ClassVar[int]
    name: ModeName
    # That of its fares, and the date that stands in for none, where it has its own.
    currency = ""
    usual_date: date | None = None
    # Whether its figures say how far a leg may overrun, and what every leg costs.
    knows_delays = True
    knows_fares = True
    # Whether "best", and a trip that names no modes, leave it out.
    must_be_named = False

    def __init__(self, ids: Sequence[str]) -> None:
        self.ids = ids

    @abstractmethod
    def figures(self, origins: Rows, goals: Rows, moment: datetime | None, count: int) -> Figures:
        """For `count` departures, a minute apart."""

    @abstractmethod
    def pack(self, outing: Outing) -> "PackedMode | None":
        """None if the party would never take it."""

    def leg(self, origin: int, goal: int, moment: datetime | None) -> Leg:
        found = self.figures(np.array([origin]), np.array([goal]), moment, 1)
        km, minutes, wait, cost, p90, _ = (float(figure.item()) for figure in found)
        leg = Leg(self.ids[origin], self.ids[goal], self.name, km, minutes, cost, None, wait, p90)
        if origin == goal or minutes == np.inf or not (steps := self.steps(leg, origin, goal)):
            return leg
        clock = moment.hour * 60 + moment.minute + moment.second / 60 if moment else 0
        return replace(leg, steps=tuple(steps)).with_steps_from(clock)

    def doubts(self, moment: datetime | None, count: int) -> list[str]:
        """Warnings about the figures for these departures."""
        return []

    def steps(self, leg: Leg, origin: int, goal: int) -> list[Step]:
        """The leg's parts, timed from its start, where there is more to tell than its figures."""
        return []

    def charge(self, fares: ArrayLike, party: Party) -> Floats:
        """What the party pays where `leg` gives these costs; NaN if that is unknown."""
        payers = party.cars if self.name == "taxi" else party.people
        return np.asarray(np.multiply(fares, payers), float)

    def vet(self, party: Party, dates: Sequence[date]) -> list[str]:
        """What must be assumed to offer it on a trip. Raises InputError if it cannot be offered."""
        return []

    def assumed(self, party: Party, is_dated: bool) -> list[str]:
        """What a plan that takes it rests on."""
        return []


class PackedMode(ABC):
    """One mode among the places of an outing. Times are minutes after the day's midnight."""

    def __init__(self, mode: Mode, outing: Outing) -> None:
        self.mode, self.outing = mode, outing
        self.warnings: list[str] = []

    @abstractmethod
    def minutes_from(self, day: int, origin: int, goal: int, ready: float) -> float:
        """From door to door, whether or not that is worth it; inf if there is no way."""

    def offered_minutes(self, day: int, origin: int, goal: int, ready: float) -> float:
        """The same, or more where the mode is not worth the bother anyway."""
        return self.minutes_from(day, origin, goal, ready)

    @abstractmethod
    def least(self, hours: Sequence[tuple[float, float]], offered: bool) -> tuple[Floats, Floats]:
        """[place, place]: bounds on the minutes and the fare, within these hours of each day."""

    @abstractmethod
    def simulate(self, day: int, move: Move, ready: Floats, luck: Luck) -> Floats:
        """The arrival in each run, and NaN in one that is ready only after the last departure."""

    @abstractmethod
    def describe(self, day: int, move: Move) -> Leg:
        """The leg in full, at the party's cost."""

    def ask(self, day: int, move: Move, depart: float) -> Leg:
        """The dataset's own leg between the ends of a move."""
        origin, goal = self.outing.rows[[move.origin, move.goal]].tolist()
        return self.mode.leg(origin, goal, self.outing.days[day].moment(depart))
