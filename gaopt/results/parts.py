"""What routes and plans are both made of."""

from dataclasses import dataclass
from typing import Literal

from matrixbuild.dataset.modes import Mode
from matrixbuild.modes.transit.journeys import Step

ITINERARY_VERSION = 1

SkipReason = Literal["closed", "unreachable", "no time", "over budget", "excluded", "seen"]


@dataclass(frozen=True)
class Leg:
    """Travel between two places, given by id. `cost` is NaN where the fare is unknown.

    In a plan it begins at `depart` and takes `duration_min`, of which `wait_min` is spent waiting
    for the taxi or at stops. `last_service` means that no later transit goes there that day.
    """

    origin: str
    destination: str
    mode: Mode
    distance_km: float
    duration_min: float
    cost: float
    depart: float | None = None
    wait_min: float = 0.0
    duration_p90_min: float | None = None
    steps: tuple[Step, ...] = ()
    last_service: bool = False


@dataclass(frozen=True)
class Remedy:
    """What it would take to visit a skipped place, found by making that plan.

    The budget grows by `extra_budget`, and the visits `in_place_of` go. `text` says so.
    """

    text: str
    extra_budget: float = 0.0
    in_place_of: tuple[str, ...] = ()


@dataclass(frozen=True)
class Skipped:
    """A place left out. `detail` is a sentence for the traveller."""

    id: str
    name: str
    reason: SkipReason
    detail: str
    would_take: Remedy | None = None
