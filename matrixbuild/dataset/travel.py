"""The ways between a dataset's places, by any mode and at any hour."""

from dataclasses import dataclass
from datetime import date, datetime, time
from typing import TYPE_CHECKING, Any, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats
from matrixbuild.common.text import suggestion
from matrixbuild.dataset.modes import MODES, TAXI, TRANSIT, WALK, Mode, ModeRule
from matrixbuild.errors import InputError
from matrixbuild.modes.leg import Leg
from matrixbuild.modes.taxi.rides import Rides
from matrixbuild.modes.taxi.week import minute_of_week

if TYPE_CHECKING:
    from matrixbuild.modes.transit.timetable import Timetable

Rows = NDArray[np.intp]
Figures = dict[str, NDArray[Any]]

FIGURES = ("distance_km", "duration_min", "wait_min", "cost", "duration_p90_min")
MAX_WINDOW_MIN = 24 * 60
# Stands for any weekday where only the time of day is given.
_A_WEDNESDAY = date(2025, 1, 15)
_CELLS_AT_ONCE = 1_000_000


class Walking(NamedTuple):
    """Every pair on foot: `inf` where the walk is too long to have been kept."""

    km: Floats
    minutes: Floats
    estimated: bool = False


@dataclass(frozen=True, eq=False)
class Ways:
    """A departure of None is a typical weekday's daytime."""

    ids: tuple[str, ...]
    walking: Walking
    taxi: Rides
    transit: "Timetable | None"

    def leg(self, origin: int, destination: int, mode: str, depart: str | datetime | None) -> Leg:
        moment = self.moment(depart)
        legs = [self._leg(origin, destination, one, moment) for one in self._modes(mode)]
        if len(legs) == 1:
            return legs[0]
        by_mode = {MODES.index(leg.mode): leg for leg in legs}
        return by_mode[int(_best({key: vars(leg) for key, leg in by_mode.items()}))]

    def matrices(
        self, mode: str, depart: str | datetime | None, window_min: int | None = None
    ) -> Figures:
        """Each of FIGURES for every pair, and under "mode" the position in MODES of its mode."""
        modes, moment, count = self._modes(mode), self.moment(depart), len(self.ids)
        minutes = _window(window_min, moment)
        if self.transit and modes == ("transit",):
            found = self.transit.matrices(moment or self.transit.typical_departure(), window_min)
            return {**found._asdict(), "mode": np.full((count, count), TRANSIT)}

        timetabled = self._by_transit(moment, minutes) if "transit" in modes else {}
        clock = None if moment is None else minute_of_week(moment) + minutes[:, None, None]
        matrices: Figures = {key: np.empty((count, count)) for key in FIGURES}
        matrices["mode"] = np.empty((count, count), np.int8)
        step = max(1, _CELLS_AT_ONCE // (count * len(minutes)))
        for rows in np.split(np.arange(count), range(step, count, step)):
            cells = rows[None, :, None], np.arange(count)[None, None, :]
            by_mode = {
                MODES.index(one): {key: stack[:, rows] for key, stack in timetabled.items()}
                if one == "transit"
                else self._by_road(one, *cells, clock)
                for one in modes
            }
            for key, matrix in _medians(by_mode).items():
                matrices[key][rows] = matrix
        return matrices

    def _modes(self, mode: str) -> tuple[Mode, ...]:
        if mode == "best":
            return MODES if self.transit else ("walk", "taxi")
        if mode == "transit" and not self.transit:
            raise InputError(
                "`mode`: this dataset has no public transport; build it with a feed, under `gtfs`"
            )
        if named := tuple(one for one in MODES if one == mode):
            return named
        known = (*get_args(Mode), "best")
        hint = suggestion(str(mode), known) or f"; choose from {', '.join(known)}"
        raise InputError(f"`mode`: {mode!r} is unknown{hint}")

    def moment(self, depart: object) -> datetime | None:
        if depart is None:
            return None
        moment = _parsed(depart) if isinstance(depart, str) else depart
        if isinstance(moment, time):
            day = self.transit.typical_departure().date() if self.transit else _A_WEDNESDAY
            moment = datetime.combine(day, moment)
        # pandas' NaT passes for a datetime, and alone differs from itself.
        if not isinstance(moment, datetime) or moment != moment:
            raise InputError(f'`depart`: write a time such as "2027-05-14 08:30", not {depart!r}')
        if moment.tzinfo:
            raise InputError("`depart`: give the city's local time, with no time zone")
        return moment

    def _leg(self, origin: int, destination: int, mode: Mode, moment: datetime | None) -> Leg:
        ends = self.ids[origin], self.ids[destination]
        if mode != "transit" or not self.transit:
            clock = None if moment is None else np.array(minute_of_week(moment))
            found = self._by_road(mode, np.array(origin), np.array(destination), clock)
            km, minutes, wait, cost, p90 = (float(found[key]) for key in FIGURES)
            return Leg(*ends, mode, km, minutes, cost, None, wait, p90)
        journey = self.transit.journey(
            origin, destination, moment or self.transit.typical_departure()
        )
        if journey is None:
            none = 0.0 if origin == destination else np.inf
            return Leg(*ends, mode, none, none, none, None, none, none)
        return Leg(
            *ends,
            mode,
            distance_km=journey.distance_km,
            duration_min=journey.duration_min,
            wait_min=journey.wait_min,
            cost=journey.fare,
            duration_p90_min=journey.duration_within(0.9),
            steps=journey.steps,
        )

    def _by_road(self, mode: Mode, i: Rows, j: Rows, clock: Floats | None) -> Figures:
        if mode == "walk":
            km, minutes = self.walking.km[i, j], self.walking.minutes[i, j]
            nothing = np.where(np.isfinite(minutes), 0, np.inf)
            return dict(zip(FIGURES, (km, minutes, nothing, nothing, minutes), strict=True))
        taxi = self.taxi
        minutes = taxi.minutes(i, j, clock)
        wait = np.where(i == j, 0, taxi.pickup_min)
        km, wait = (np.where(np.isfinite(minutes), one, np.inf) for one in (taxi.km[i, j], wait))
        found = km, minutes, wait, taxi.fare(i, j, clock), taxi.p90(i, j, clock)
        return dict(zip(FIGURES, found, strict=True))

    def _by_transit(self, moment: datetime | None, minutes: Floats) -> Figures:
        """Each figure by departure, origin and destination."""
        assert self.transit
        first = moment or self.transit.typical_departure()
        return self.transit.each_minute(first, len(minutes))._asdict()


def _parsed(text: str) -> datetime | time | None:
    day, _, clock = text.strip().replace("T", " ").rpartition(" ")
    try:
        at = time.fromisoformat(clock if clock.index(":") > 1 else f"0{clock}")
        return datetime.combine(date.fromisoformat(day.strip()), at) if day else at
    except ValueError:
        return None


def _window(window_min: int | None, moment: datetime | None) -> Floats:
    """Each departure, in minutes after the first."""
    if window_min is None:
        return np.zeros(1)
    if moment is None:
        raise InputError("`window_min` needs `depart`, the time at which the window opens")
    if window_min not in range(1, MAX_WINDOW_MIN + 1):
        raise InputError(
            f"`window_min`: give whole minutes from 1 to {MAX_WINDOW_MIN}, not {window_min!r}"
        )
    return np.arange(float(window_min))


def _best(by_mode: dict[int, Figures]) -> NDArray[np.int8]:
    """The rule's choice, and where it leaves no way, a walk of any length."""
    walk, transit, taxi = (
        by_mode[mode]["duration_min"] if mode in by_mode else np.inf
        for mode in (WALK, TRANSIT, TAXI)
    )
    return ModeRule().choose(by_mode[WALK]["distance_km"], walk, transit, taxi)


def _medians(by_mode: dict[int, Figures]) -> Figures:
    """The median over the departures, each by its best mode, and the mode that is most often so."""
    chosen = _best(by_mode) if len(by_mode) > 1 else np.full((1, 1, 1), min(by_mode))
    masks = [chosen == mode for mode in by_mode]
    medians = {
        key: np.median(np.select(masks, [figures[key] for figures in by_mode.values()]), axis=0)
        for key in FIGURES
    }
    times_chosen = [(chosen == mode).sum(axis=0) for mode in range(len(MODES))]
    return {**medians, "mode": np.argmax(times_chosen, axis=0)}
