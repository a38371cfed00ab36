"""The days of a plan, with their visits, meals and rests.

Times are minutes after the midnight that begins the day, so a late evening can pass 1440.
"""

import datetime
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from matrixbuild.modes.leg import Leg

DayPart = Literal["leg", "visit", "meal"]


@dataclass(frozen=True)
class Visit:
    """The traveller waits from `arrive` to `start` and is inside until `leave`.

    `check_hours` marks hours that are assumed or in doubt, and `check_fee` a fee that is.
    `last_entry` is given only where it comes before the place closes. `hours` are that day's, and
    None where the list has none. `fee` is what the party pays at the door: 0 with the pass that it
    is `covered_by`, and 0 too if `fee_unknown`. `best_time` is the list's wish.
    """

    id: str
    name: str
    arrive: float
    start: float
    leave: float
    fee: float
    score: float
    booked: bool = False
    last_entry: float | None = None
    check_hours: bool = False
    check_fee: bool = False
    fee_unknown: bool = False
    covered_by: str | None = None
    hours: str | None = None
    description: str | None = None
    url: str | None = None
    best_time: str | None = None
    best_time_met: bool | None = None


@dataclass(frozen=True)
class Meal:
    """A meal at the `restaurant` with the id `at`, or else a break at that stop of the day.

    `label` is Breakfast, Lunch or Dinner, by the hour. `cost` is for the whole party, and 0 if
    `fee_unknown`. `hours`, `description` and `url` are a restaurant's.
    """

    at: str
    start: float
    end: float
    label: str = "Meal"
    name: str = ""
    restaurant: bool = False
    cuisine: str | None = None
    cost: float = 0.0
    check_hours: bool = False
    check_fee: bool = False
    booked: bool = False
    fee_unknown: bool = False
    hours: str | None = None
    description: str | None = None
    url: str | None = None


@dataclass(frozen=True)
class Rest:
    """A pause before going on from the stop with the id `at`."""

    at: str
    start: float
    end: float


@dataclass(frozen=True)
class Day:
    """`route` runs from the day's `origin`, through visits and restaurants, to its `destination`.

    Without these ends it runs from the first stop to the last, and is empty on a free day.
    `meal` is the first of `meals`. `on_time` is the chance of keeping every closing time and
    booking and the day's end, or None where the dataset knows of no delays. `order` says from which
    of `legs`, `visits` and `meals` each next part of the day comes. Each of the `rests` follows a
    visit. `walk_km` is worked out from the legs, with the walks to and from stops.
    """

    date: datetime.date | None
    route: tuple[str, ...]
    start: float
    end: float
    visits: tuple[Visit, ...]
    legs: tuple[Leg, ...]
    meal: Meal | None = None
    meals: tuple[Meal, ...] = ()
    origin: str | None = None
    destination: str | None = None
    on_time: float | None = None
    order: tuple[DayPart, ...] = ()
    rests: tuple[Rest, ...] = ()
    walk_km: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "walk_km", math.fsum(leg.walk_km for leg in self.legs))
        meals = self.meals or ((self.meal,) if self.meal else ())
        object.__setattr__(self, "meals", meals)
        object.__setattr__(self, "meal", meals[0] if meals else None)
        if Counter(self.order) != Counter(
            leg=len(self.legs), visit=len(self.visits), meal=len(meals)
        ):
            object.__setattr__(self, "order", self._order_by_the_clock())

    def in_order(self) -> Iterator[Leg | Visit | Meal]:
        parts: dict[DayPart, Iterator[Leg | Visit | Meal]]
        parts = {"leg": iter(self.legs), "visit": iter(self.visits), "meal": iter(self.meals)}
        return (next(parts[kind]) for kind in self.order)

    def _order_by_the_clock(self) -> tuple[DayPart, ...]:
        """For a day that was stored without its order, or that has been edited since."""
        stays: list[tuple[float, DayPart, str]]
        stays = [(visit.start + visit.leave, "visit", visit.id) for visit in self.visits]
        stays += [(meal.start + meal.end, "meal", meal.at) for meal in self.meals]
        order: list[DayPart] = []
        ahead = list(self.legs)
        for _, kind, place in sorted(stays, key=lambda stay: round(stay[0], 6)):
            while ahead and ahead[0].origin != place:
                order.append("leg")
                if ahead.pop(0).destination == place:
                    break
            order.append(kind)
        for _ in ahead:
            order.append("leg")
        return tuple(order)
