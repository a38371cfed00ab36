"""What a dataset is asked: a leg or a matrix, by one mode or the best, at any hour."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.cores import slices
from matrixbuild.common.text import suggestion
from matrixbuild.errors import InputError
from matrixbuild.modes.choice import NO_MODE, ModeRule, Option
from matrixbuild.modes.leg import MODE_NAMES, Leg
from matrixbuild.modes.mode import Mode
from matrixbuild.modes.moments import Moment, by_local_clock, read_moment

FIGURES = ("distance_km", "duration_min", "wait_min", "cost", "duration_p90_min")
MAX_WINDOW_MIN = 24 * 60
# Stands for any weekday where no mode has a date of its own.
_A_WEDNESDAY = date(2025, 1, 15)
_CELLS_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class DatasetModes:
    """A dataset's modes. Where their currencies or their dates differ, the earlier mode's hold.

    Places that `share_a_spot` are no way apart by any mode, as a place is from itself.
    """

    modes: Sequence[Mode]
    city_zone: Callable[[], str]
    share_a_spot: Callable[[Any, Any], Any]

    def asked_for(self, name: str) -> list[Mode]:
        """The mode of that name, or for "best" the usual ones, from the humblest to the dearest."""
        usual = [mode for mode in self.modes if name == "best" and not mode.must_be_named]
        if found := usual or [mode for mode in self.modes if mode.name == name]:
            return sorted(found, key=lambda mode: MODE_NAMES.index(mode.name))
        if name in MODE_NAMES:
            raise InputError(f"`mode`: {lack_of(name)}")
        known = (*MODE_NAMES, "best")
        hint = suggestion(str(name), known) or f"; choose from {', '.join(known)}"
        raise InputError(f"`mode`: {name!r} is unknown{hint}")

    def leg(self, origin: int, goal: int, name: str, depart: Moment | None) -> Leg:
        moment = self.moment(depart)
        end = origin if self.share_a_spot(origin, goal) else goal
        legs = [mode.leg(origin, end, moment) for mode in self.asked_for(name)]
        leg = legs[int(_best([Option(leg.mode, leg.duration_min, leg.walk_km) for leg in legs]))]
        return replace(leg, destination=self.modes[0].ids[goal])

    def matrices(
        self, name: str, depart: Moment | None, window_min: int | None = None
    ) -> dict[str, NDArray[Any]]:
        """Each of FIGURES for every pair, and under "mode" its mode's position in MODE_NAMES.

        Over a window a figure is the median, and the mode is the one most often taken. Of two
        middle fares the dearer counts, since no ticket costs their mean.
        """
        modes, moment = self.asked_for(name), self.moment(depart)
        departures, rows = _departures(window_min, moment), np.arange(len(modes[0].ids))
        matrices: dict[str, NDArray[Any]] = {key: np.empty((len(rows),) * 2) for key in FIGURES}
        matrices["mode"] = np.empty((len(rows), len(rows)), np.int8)
        codes = np.array([MODE_NAMES.index(mode.name) for mode in modes])
        pairs = _CELLS_AT_ONCE // departures
        for cells in product(slices(len(rows), pairs), slices(len(rows), pairs // len(rows))):
            origins, goals = (rows[part] for part in cells)
            found = [mode.figures(origins, goals, moment, departures) for mode in modes]
            options = [
                Option(mode.name, figures.duration_min, figures.walk_km)
                for mode, figures in zip(modes, found, strict=True)
            ]
            chosen = np.array(_best(options), ndmin=3)
            is_here = self.share_a_spot(origins[:, None], goals)
            for key in FIGURES:
                taken = np.choose(chosen, [getattr(figures, key) for figures in found])
                middle = _middle_fare if key == "cost" else np.median
                matrices[key][cells] = middle(taken, axis=0) if taken[1:].size else taken[0]
                matrices[key][cells][is_here] = 0
            times_chosen = [(chosen == position).sum(axis=0) for position in range(len(modes))]
            matrices["mode"][cells] = codes[np.argmax(times_chosen, axis=0)]
        return matrices

    def moment(self, depart: object) -> datetime | None:
        if depart is None:
            return None
        try:
            moment = read_moment(depart)
        except ValueError as error:
            raise InputError(f"`depart`: {error}") from None
        if isinstance(moment, time):
            moment = datetime.combine(usual_date(self.modes), moment)
        return by_local_clock(moment, self.city_zone)

    def warnings(self, name: str, depart: Moment | None, window_min: int | None) -> list[str]:
        moment = self.moment(depart)
        departures = _departures(window_min, moment)
        return [line for mode in self.asked_for(name) for line in mode.doubts(moment, departures)]


def usual_date(modes: Iterable[Mode]) -> date:
    """The date that stands in where none is given."""
    return next((mode.usual_date for mode in modes if mode.usual_date), _A_WEDNESDAY)


def lack_of(name: str) -> str:
    if name == "transit":
        return "this dataset has no public transport; build it with a feed: `--gtfs FEED`"
    if name in ("step_free", "bicycle"):
        flag = name.replace("_", "-")
        return (
            f"this dataset has no {flag} ways; build it with `--{flag}`, "
            f"or with {name} = true under [routing] in city.toml"
        )
    return f"this dataset has no legs by {name}"


def step_free_assumed(is_estimated: bool) -> str:
    if is_estimated:
        return "Step-free access is unknown for every walk, since no map was read."
    return (
        "Step-free walks avoid the stairs and barriers that the map shows. Slopes, unmapped steps, "
        "the taxis and boats, and access within the places are unknown."
    )


def _best(options: list[Option]) -> Any:
    """The rule's choice, and where it leaves no way, the quickest however far it walks."""
    if len(options) == 1:
        return 0
    chosen = ModeRule().choose(options)
    quickest = np.argmin(np.broadcast_arrays(*(option.minutes for option in options)), axis=0)
    return np.where(chosen == NO_MODE, quickest, chosen)


def _middle_fare(fares: NDArray[Any], axis: int) -> Any:
    return np.quantile(fares, 0.5, axis=axis, method="higher")


def _departures(window_min: int | None, moment: datetime | None) -> int:
    if window_min is None:
        return 1
    if moment is None:
        raise InputError("`window_min` needs `depart`, the time at which the window opens")
    if window_min not in range(1, MAX_WINDOW_MIN + 1):
        raise InputError(
            f"`window_min`: give whole minutes from 1 to {MAX_WINDOW_MIN}, not {window_min!r}"
        )
    return int(window_min)
