"""A leg, as a dataset answers it, a route or a plan holds it, and a page shows it."""

from dataclasses import dataclass, replace
from typing import Literal, Self, get_args

# From the humblest to the dearest: a later mode must save time over the earlier ones.
ModeName = Literal["walk", "bicycle", "transit", "taxi"]
MODE_NAMES: tuple[ModeName, ...] = get_args(ModeName)
# A leg with this many steps of stairs is worth a word.
LONG_STAIRS = 30
Point = tuple[float, float]


@dataclass(frozen=True)
class Step:
    """One walk or ride. `depart` and `arrive` are minutes after the day's midnight, by the clock.

    `path` has the latitude and longitude of both ends, and of the stops between. The stop and
    name of a walk's end are None at a place. `estimated` marks a walk that was not routed, and a
    ride whose times are not exact. `headway_min` is set where the feed promises only
    a vehicle every so many minutes, and not these very times.

    A ride with `stay_on_board` goes on in the vehicle of the ride before it, and `booking` says in
    a sentence how one that needs it is booked. `step_free` is None where that is unknown. `stairs`
    counts the steps of a walk's stairs, and `note` is anything else that the traveller must know.
    """

    mode: str
    depart: float
    arrive: float
    distance_km: float
    path: tuple[Point, ...] = ()
    estimated: bool = False
    from_name: str | None = None
    to_name: str | None = None
    from_stop: str | None = None
    to_stop: str | None = None
    line: str | None = None
    headsign: str | None = None
    trip_id: str | None = None
    colour: str | None = None
    platform: str | None = None
    stops: int | None = None
    headway_min: float | None = None
    stay_on_board: bool = False
    booking: str | None = None
    step_free: bool | None = None
    stairs: int | None = None
    note: str | None = None


@dataclass(frozen=True)
class Leg:
    """The way from one place to another, door to door. With no way, the figures are `inf`.

    In a plan it begins `depart` minutes after the day's midnight. It takes
    `duration_min`, of which `wait_min` is spent waiting for the taxi or at stops. Nine trips in ten
    stay within `duration_p90_min`. `cost` is NaN if it is unknown. A dataset gives it for one taxi
    or one passenger, and a plan for the whole party. `last_service` marks a leg of a plan after
    which no transit goes there that day.
    """

    origin: str
    destination: str
    mode: ModeName
    distance_km: float
    duration_min: float
    cost: float
    depart: float | None = None
    wait_min: float = 0.0
    duration_p90_min: float | None = None
    steps: tuple[Step, ...] = ()
    last_service: bool = False

    @property
    def rides(self) -> list[Step]:
        """Those by public transport."""
        return [step for step in self.steps if step.mode not in ("walk", "taxi")]

    @property
    def walk_km(self) -> float:
        """All that is walked, to and from stops too."""
        if self.mode == "walk" and not self.steps:
            return self.distance_km
        return sum(step.distance_km for step in self.steps if step.mode == "walk")

    @property
    def stairs(self) -> int:
        """The steps of all its stairs, as far as the map tells."""
        return sum(step.stairs or 0 for step in self.steps)

    def with_steps_from(self, minute: float) -> Self:
        """With its steps moved along the clock, so that the leg begins at this minute."""
        later = minute + self.duration_min - self.steps[-1].arrive if self.steps else 0
        steps = (
            replace(it, depart=it.depart + later, arrive=it.arrive + later) for it in self.steps
        )
        return replace(self, steps=tuple(steps))
