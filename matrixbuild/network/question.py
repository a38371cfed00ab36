"""What is asked about every pair, with nothing left to a default."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.common.geo import zone_at
from matrixbuild.errors import InputError
from matrixbuild.modes.leg import ModeName
from matrixbuild.modes.moments import by_local_clock
from matrixbuild.modes.walk import WALK_KMH, Walker
from matrixbuild.network.settings import JourneySettings, NetworkSettings

DETAILS = ("distance_km", "cost", "wait_min", "walk_min", "rides")
# Two sums of the same seconds, or of the same fares, may differ by this.
ROUNDING = 1e-6


class OpenSpans(NamedTuple):
    """[span, goal]: when each lets one in, as seconds after the question's moment."""

    first: Floats
    last: Floats


@dataclass(frozen=True)
class PairQuestion:
    """One leaves at `moment`, by the local clock, or `arrives` by it; and so for each later minute.

    The answer has the minutes at each of `percentiles`, and then any `details` of the first.
    """

    modes: tuple[ModeName, ...]
    walker: Walker
    moment: datetime | None
    arrives: bool
    minutes: int
    max_min: float
    max_rides: int | None
    percentiles: tuple[float, ...] = (50,)
    details: bool = False
    max_fare: float | None = None
    open_on_arrival: bool = False

    def __str__(self) -> str:
        """As in "by walk or transit, leaving Tue 2023-06-13 08:00 to 08:59"."""
        text = f"by {' or '.join(self.modes)}"
        if self.moment:
            text += f", {'arriving' if self.arrives else 'leaving'} {self.moment:%a %Y-%m-%d %H:%M}"
        if self.moment and self.minutes > 1:
            text += f" to {self.moment + timedelta(minutes=self.minutes - 1):%H:%M}"
        return text

    @property
    def needs_each_minute(self) -> bool:
        """Whether it is not enough to know the ranks of the times by public transport."""
        is_filtered = self.max_fare is not None or self.open_on_arrival
        return is_filtered or self.details or "taxi" in self.modes

    @property
    def columns(self) -> int:
        return len(self.percentiles) + (len(DETAILS) if self.details else 0)

    @property
    def kmh(self) -> float:
        return self.walker.kmh or WALK_KMH

    @property
    def dates(self) -> tuple[date, ...]:
        """Those on which one may set out by public transport."""
        if self.moment is None or "transit" not in self.modes:
            return ()
        first = self.moment - timedelta(minutes=self.max_min if self.arrives else 0)
        last = self.moment + timedelta(minutes=self.minutes - 1)
        return tuple(sorted({first.date(), self.moment.date(), last.date()}))


def question_of(
    asked: JourneySettings, network: NetworkSettings, max_min: float, lat_lon: Floats
) -> PairQuestion:
    """The points tell the city's time zone."""
    has_feed, moment = bool(network.transit.feeds), asked.depart or asked.arrive
    modes = asked.mode or (("walk", "transit") if has_feed else ("walk",))
    if "transit" in modes and not has_feed:
        raise InputError("`mode`: public transport needs a timetable; name one under `gtfs`")
    if "transit" in modes and not moment:
        raise InputError(
            'public transport needs `depart` or `arrive`, such as "2027-05-14 08:30"; '
            "or choose `mode='walk'`"
        )
    if moment:
        middle = lat_lon[np.argsort(lat_lon[:, 0])[len(lat_lon) // 2]].tolist()
        moment = by_local_clock(moment, lambda: zone_at(*middle))
    step_free = asked.step_free if "step_free" in asked.model_fields_set else network.step_free
    return PairQuestion(
        modes=modes,
        walker=Walker(asked.walk_kmh or network.walk_kmh, step_free),
        moment=moment,
        arrives=bool(asked.arrive),
        minutes=asked.window_min or 1,
        max_min=max_min,
        max_rides=asked.max_rides,
    )
