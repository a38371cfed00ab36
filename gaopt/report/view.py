"""One shape for routes and plans, so that every output is written once.

A route is a single day, whose times count from departure.
"""

import datetime
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from gaopt.report import palette
from gaopt.report.wording import Units, decimals_for, long_date, one_line, title_of
from gaopt.results.itinerary import Itinerary
from gaopt.results.plan import Plan
from matrixbuild import Dataset
from matrixbuild.modes.leg import Leg, Step

# Latitude and longitude.
Point = tuple[float, float]
Line = Sequence[Point]
# A mode or "step_free", from one point to another.
Way = tuple[str, Point, Point]


@dataclass(frozen=True)
class Backdrop:
    """Road geometry for the map. The caller fetches it, since this package has no network.

    `shapes` has the path that a way takes; other ways are drawn straight.
    `streets` maps "major", "minor", "path", "ferry" and "coast" to the lines of that kind.
    """

    shapes: Mapping[Way, Line] = field(default_factory=dict)
    streets: Mapping[str, Sequence[Line]] = field(default_factory=dict)
    credits: tuple[str, ...] = ()


class Stay(NamedTuple):
    """Time spent at a stop. `label` names a meal or a rest. `flags` mark a booking, and doubts.

    `cost` is NaN where it is unknown, as a leg's is. `url` is safe to link to.
    """

    kind: Literal["visit", "meal", "rest"]
    start: float
    end: float
    label: str = ""
    cost: float = 0.0
    flags: tuple[str, ...] = ()
    last_entry: float | None = None
    cuisine: str = ""
    hours: str = ""
    description: str = ""
    url: str = ""
    covered_by: str = ""
    best_time: str = ""
    best_time_met: bool | None = None

    @property
    def charge(self) -> str:
        return "fee" if self.kind == "visit" else "price"


@dataclass(frozen=True)
class StopView:
    """A place on the way, with the `leg` that arrives there and the `stays` there, in order.

    `role` is sight, restaurant, hotel, start or end. `mark` stands for the place on the map:
    a sight's number, or the role's letter.
    """

    mark: str
    role: str
    id: str
    name: str
    row: int
    lat: float
    lon: float
    leg: Leg | None
    arrive: float
    stays: tuple[Stay, ...] = ()

    @property
    def is_sight(self) -> bool:
        return self.role == "sight"

    @property
    def visit(self) -> Stay | None:
        return next((stay for stay in self.stays if stay.kind == "visit"), None)

    @property
    def meals(self) -> list[Stay]:
        return [stay for stay in self.stays if stay.kind == "meal"]

    @property
    def purpose(self) -> Stay | None:
        """The visit or the restaurant's meal. Any other stay is a break or a rest."""
        return self.stays[0] if self.role == "restaurant" else self.visit

    @property
    def about(self) -> dict[str, str]:
        """What the list says of the place, by the names that the exports use."""
        stay = self.purpose
        return {key: getattr(stay, key) if stay else "" for key in ("hours", "description", "url")}

    @property
    def leave(self) -> float:
        return self.stays[-1].end if self.stays else self.arrive

    def wait_for(self, stay: Stay) -> float:
        """The idle minutes before a stay."""
        earlier = self.stays[: self.stays.index(stay)]
        return stay.start - (earlier[-1].end if earlier else self.arrive)


@dataclass(frozen=True)
class DayView:
    """One day's stops in order. `number` is its place in the trip, from 1.

    `on_time` is the chance that the day runs to time, where delays are known.
    """

    number: int
    date: datetime.date | None
    stops: tuple[StopView, ...]
    on_time: float | None = None

    @property
    def title(self) -> str:
        return f"Day {self.number}" + (f", {long_date(self.date)}" if self.date else "")

    @property
    def hops(self) -> list[tuple[StopView, Leg, StopView]]:
        """Each leg between its origin and its destination."""
        return [(origin, stop.leg, stop) for origin, stop in pairwise(self.stops) if stop.leg]

    @property
    def sight_count(self) -> int:
        return len({stop.mark for stop in self.stops if stop.is_sight})

    @property
    def is_free(self) -> bool:
        return not (self.sight_count or self.hops)

    @property
    def has_transit(self) -> bool:
        return any(leg.rides for _, leg, _ in self.hops)

    def split(self, most_legs: int) -> list["DayView"]:
        """As few parts as can be, of even length; each starts where the last one ended."""
        legs = len(self.stops) - 1
        parts = math.ceil(legs / most_legs)
        cuts = [0, *(math.ceil(legs * (part + 1) / parts) for part in range(parts))]
        return [replace(self, stops=self.stops[start : end + 1]) for start, end in pairwise(cuts)]


class Spending(NamedTuple):
    """The sum of the costs that are `known`, and how many are `unknown` `out_of` all."""

    known: float
    unknown: int
    out_of: int

    @classmethod
    def of(cls, costs: Iterable[float]) -> "Spending":
        costs = list(costs)
        known = [cost for cost in costs if not math.isnan(cost)]
        return cls(sum(known), len(costs) - len(known), len(costs))


class Totals(NamedTuple):
    distance_km: float
    duration_min: float
    walk_km: float
    fares: Spending
    fees: Spending
    meals: Spending

    @classmethod
    def of(cls, stops: Sequence[StopView]) -> "Totals":
        legs = [stop.leg for stop in stops if stop.leg]
        return cls(
            sum(leg.distance_km for leg in legs),
            sum(leg.duration_min for leg in legs),
            sum(leg.walk_km for leg in legs),
            Spending.of(leg.cost for leg in legs),
            Spending.of(stop.visit.cost for stop in stops if stop.visit),
            Spending.of(meal.cost for stop in stops for meal in stop.meals),
        )


class DrawnLine(NamedTuple):
    """A part of a leg as it is drawn. `mode` is "ride" for transit, which has a `colour`."""

    mode: str
    line: Line
    colour: str | None = None


@dataclass(frozen=True)
class View:
    """A result, day by day and stop by stop."""

    result: Itinerary | Plan
    dataset: Dataset
    days: tuple[DayView, ...]
    backdrop: Backdrop = field(default_factory=Backdrop)
    estimate_sign: str = "≈\N{NO-BREAK SPACE}"

    @property
    def timed(self) -> bool:
        """Tells a plan, whose times are on the clock, from a route."""
        return isinstance(self.result, Plan)

    @property
    def assumed(self) -> Sequence[str]:
        return self.result.assumed if isinstance(self.result, Plan) else self.dataset.about.assumed

    @property
    def title(self) -> str:
        about = self.dataset.about
        return title_of(about.name) if about.title in ("", about.name) else one_line(about.title)

    @cached_property
    def stops(self) -> list[StopView]:
        return [stop for day in self.days for stop in day.stops]

    @cached_property
    def totals(self) -> Totals:
        return Totals.of(self.stops)

    @cached_property
    def located(self) -> bool:
        return all(math.isfinite(stop.lat + stop.lon) for stop in self.stops)

    @cached_property
    def geographic(self) -> bool:
        """Whether there are stops, and each is a known point on the globe."""
        on_globe = all(abs(stop.lat) <= 90 and abs(stop.lon) <= 180 for stop in self.stops)
        return bool(self.stops) and on_globe and not self.units.bare

    @cached_property
    def units(self) -> Units:
        amounts = [self.result.budget or 0.0, *(stop.leg.cost for stop in self.stops if stop.leg)]
        amounts += [stay.cost for stop in self.stops for stay in stop.stays]
        if isinstance(self.result, Plan):
            amounts += [bought.price for bought in self.result.passes]
        about = self.dataset.about
        sign = self.estimate_sign if self.result.estimated else ""
        bare = about.distance_only or about.abstract
        return Units(one_line(self.result.currency), decimals_for(amounts), bare, sign)

    @property
    def credits(self) -> list[str]:
        lines = (*self.dataset.about.attribution, *self.backdrop.credits)
        return list(dict.fromkeys(map(one_line, lines)))

    def over(self, backdrop: Backdrop | None) -> "View":
        return replace(self, backdrop=backdrop or Backdrop())

    def ways(self, days: Sequence[DayView]) -> list[Way]:
        """Every part of a leg but a ride, for which a backdrop may have the shape."""
        parts = (part for day in days for hop in day.hops for part in self._parts(*hop))
        return [self._way(mode, line) for mode, line, _ in parts if mode != "ride"]

    def stretches(self, origin: StopView, leg: Leg, destination: StopView) -> list[DrawnLine]:
        """From door to door, by road where the shape is known."""
        stretches = []
        for mode, line, colour in self._parts(origin, leg, destination):
            road = self.backdrop.shapes.get(self._way(mode, line))
            stretches.append(DrawnLine(mode, [line[0], *road, line[-1]] if road else line, colour))
        return stretches

    def path(self, origin: StopView, leg: Leg, destination: StopView) -> Line:
        return [point for part in self.stretches(origin, leg, destination) for point in part.line]

    def colour_of(self, ride: Step) -> str:
        return self._line_colours[ride.mode, ride.line, ride.colour]

    def _way(self, mode: str, line: Line) -> Way:
        asked = self.result.trip if isinstance(self.result, Plan) else {}
        is_step_free = mode == "walk" and (asked.get("step_free") or self.dataset.about.step_free)
        return "step_free" if is_step_free else mode, line[0], line[-1]

    def _parts(self, origin: StopView, leg: Leg, destination: StopView) -> list[DrawnLine]:
        if not leg.steps or not all(step.path for step in leg.steps):
            ends = [(origin.lat, origin.lon), (destination.lat, destination.lon)]
            return [DrawnLine("ride" if leg.mode == "transit" else leg.mode, ends)]
        return [
            DrawnLine("ride", step.path, self.colour_of(step))
            if step in leg.rides
            else DrawnLine(step.mode, step.path)
            for step in leg.steps
        ]

    @cached_property
    def _line_colours(self) -> dict[tuple[str, str | None, str | None], str]:
        rides = (ride for stop in self.stops if stop.leg for ride in stop.leg.rides)
        lines = dict.fromkeys((ride.mode, ride.line, ride.colour) for ride in rides)
        return {line: palette.line_colour(line[2], number) for number, line in enumerate(lines)}
