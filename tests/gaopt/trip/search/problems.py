"""Synthetic problems that mix every feature, and their best plans by trying every one.

The brute force shares no code with the planner: it times taxis through `Rides`, and scans lists.
"""

import datetime
from dataclasses import dataclass
from functools import cache
from itertools import permutations, product
from math import inf

import numpy as np

from gaopt.trip.problem.problem import (
    ANYWHERE,
    END,
    EVENNESS,
    MOVED_MIN,
    REORDERED_MIN,
    Call,
    DayLimits,
    TripProblem,
)
from gaopt.trip.request.stops import Window
from matrixbuild.modes.choice import ModeRule
from matrixbuild.modes.mode import DayHours, Outing, Party
from matrixbuild.modes.steady import SteadyMode
from matrixbuild.modes.taxi.rides import Rides, TaxiModel
from matrixbuild.modes.taxi.tariffs import Tariff
from matrixbuild.modes.taxi.taxi import Taxi
from matrixbuild.modes.taxi.traffic import Traffic
from matrixbuild.modes.transit.journeys import Profiles
from matrixbuild.modes.transit.transit import Transit
from matrixbuild.modes.travel import Travel

TARIFF = Tariff.model_validate(
    {
        "currency": "EUR",
        "opening": 2,
        "per_km": 1,
        "minimum": 4,
        "per_slow_minute": 0.2,
        "surcharges": [{"from_hour": 11, "to_hour": 13, "amount": 1.5, "percent": 20}],
    }
)
CARS = 2
SUNDAY = datetime.date(2027, 5, 2)
# No mode has to save any time, so the rule is to take whatever arrives first.
PARTY = Party(("walk", "transit", "taxi"), ModeRule(inf, {"transit": 0, "taxi": 0}), cars=CARS)


class TollWalk(SteadyMode):
    name = "walk"

    def __init__(self, minutes, tolls):
        self.minutes, self.tolls = minutes, tolls

    def table(self, origins, goals):
        return self.minutes, self.minutes, self.tolls


@dataclass
class ListedTimetable:
    buses: list
    currency = None

    @property
    def answers(self):
        return self

    def typical_departure(self):
        return datetime.datetime.combine(SUNDAY, datetime.time(10))

    def services_on(self, day, start, end):
        return day

    def profiles(self, origins, goals, day, start, end):
        pairs = [self.buses[(day - SUNDAY).days][i][j] for i in origins for j in goals]
        figures = np.reshape([journey for pair in pairs for journey in pair], (-1, 3)).T
        return Profiles(np.cumsum([0, *map(len, pairs)]), *figures, *np.zeros_like(figures))


@dataclass(eq=False)
class City:
    """`buses[day][i][j]` lists departure, arrival and fare."""

    walk: np.ndarray
    toll: np.ndarray
    rides: Rides | None
    days: int
    buses: list | None

    def travel(self):
        modes = [TollWalk(self.walk, self.toll)]
        if self.rides:
            modes.append(Taxi((), self.rides, "EUR"))
        if self.buses:
            modes.append(Transit((), ListedTimetable(self.buses)))
        days = [DayHours(SUNDAY + datetime.timedelta(n), 540, 1080) for n in range(self.days)]
        return Travel.of(modes, Outing(PARTY, np.arange(len(self.walk)), days))

    def __post_init__(self):
        self.ways = cache(self._ways)

    def _ways(self, day, i, j, time):
        """The arrival and fare by any mode, without a taxi, and on foot."""
        foot = bus = taxi = time + self.walk[i, j], self.toll[i, j]
        if self.buses:
            caught = [one[1:] for one in self.buses[day][i][j] if one[0] >= time]
            bus = taxi = min([foot, *caught[:1]], key=lambda one: one[0])
        if self.rides and i != j:
            moment = 1440 * (SUNDAY.weekday() + day) + time
            ride = self.rides.figures(i, j, moment)
            if (arrive := time + float(ride.duration_min)) < bus[0]:
                taxi = arrive, CARS * float(ride.cost)
        return taxi, bus, foot


def random_city(rng, places, days, taxis, transit):
    """Legs break the triangle inequality, and some are missing."""
    shape, apart = (places, places), 1 - np.eye(places)
    walk = np.where(
        rng.random(shape) * apart > rng.choice([1, 0.8]), inf, rng.uniform(5, 70, shape)
    )
    walk *= apart
    toll = np.zeros(shape) if taxis else rng.integers(0, 12, shape) * apart
    factors = rng.uniform(1, 3, 168)
    model = TaxiModel(traffic=Traffic(factors=tuple(factors.tolist())), tariff=TARIFF, pickup_min=5)
    nowhere = np.full(places, np.nan)
    rides = Rides(model, rng.uniform(1, 6, shape), rng.uniform(2, 14, shape), nowhere, nowhere)

    def services(i, j):
        departs = np.sort(rng.integers(540 * 60, 900 * 60, rng.integers(9) * (i != j)))
        arrives = np.maximum.accumulate(departs + rng.integers(240, 1500, len(departs)))
        return list(zip(departs / 60, arrives / 60, rng.integers(1, 4, len(departs)), strict=True))

    buses = [[[services(i, j) for j in range(places)] for i in range(places)] for _ in range(days)]
    return City(walk, toll, rides if taxis else None, days, buses if transit else None)


def random_problem(seed, sights):
    """Places are the sights, two restaurants and two hotels."""
    rng = np.random.default_rng(seed)
    days = int(rng.integers(1, 4))
    city = random_city(rng, sights + 4, days, rng.random() < 0.5, rng.random() < 0.4)
    menus = [
        [],
        [],
        [[ANYWHERE]],
        [[sights, sights + 1]],
        [[sights, ANYWHERE], [sights, sights + 1]],
    ]
    meals = menus[rng.integers(len(menus))]
    place = np.array([*range(sights), *(one for meal in meals for one in meal)])
    kind = np.array([0] * sights + [k for k, meal in enumerate(meals, 1) for _ in meal])
    hotels = (sights + 2 + rng.integers(2, size=days + 1)).tolist()
    limits = tuple(
        DayLimits(
            *hotels[day : day + 2],
            start=30.0 * rng.integers(18, 22),
            end=(end := 30.0 * rng.integers(30, 36)),
            deadline=end,
            windows=tuple(
                tuple(Window(a, b, b) for a, b in _random_windows(rng, meal)) for meal in kind
            ),
        )
        for day in range(days)
    )
    score = rng.integers(1, 6, (rng.choice([1, days]), len(kind))) * 10.0 ** rng.choice([-6, 0, 6])
    earlier = [[] for _ in limits]
    for sight in rng.permutation(sights)[1:].tolist():
        earlier[rng.integers(days)].append(Call(sight, sight))
    for tour, day in zip(earlier, limits, strict=True):
        tour.append(Call(END, day.destination))
    return city, TripProblem(
        travel=city.travel(),
        place=place,
        kind=kind,
        visit=np.where(kind, 45.0, 5.0 * rng.integers(2, 24, len(kind))),
        fee=np.tile(1.0 * rng.integers(0, 20, len(kind)) * (place != ANYWHERE), (days, 1)),
        relief=np.zeros((days, len(kind))),
        must_see=(rng.random(len(kind)) < 0.15) & (place != ANYWHERE),
        score=np.broadcast_to(score * (kind == 0), (days, len(kind))),
        days=limits,
        budget=rng.uniform(5, 22) * len(kind) + 15 * days if rng.random() < 0.6 else inf,
        even=bool(rng.random() < 0.7),
        earlier=earlier if rng.random() < 0.3 else None,
    )


def _random_windows(rng, meal):
    """Closed, open, closed for lunch, or booked with time to spare."""
    if meal:
        return ((590.0 + 110 * meal, 660.0 + 110 * meal),) if rng.random() < 0.9 else ()
    a, b, c, d = np.sort(rng.uniform(480, 1080, 4)).tolist()
    kinds = [(), ((a, d),), ((a, b), (c, d)), ((0.0, 1440.0),), ((c, c - 10),)]
    return kinds[rng.choice(5, p=[0.1, 0.3, 0.25, 0.25, 0.1])]


def _outcomes(city, problem, day, route, ways=None):
    """The travel and money of each way to make the legs of a route of stops and places."""
    limits = problem.days[day]
    states, last = {(limits.start, 0.0, 0.0)}, limits.origin
    for position, (stop, place) in enumerate(route):
        windows = [(0, limits.end)] if stop == END else limits.windows[stop]
        length, fee = (0, 0) if stop == END else (problem.visit[stop], problem.fee[day, stop])
        allowed = [ways[position]] if ways else range(3 if problem.budget < inf else 1)
        states = {
            (min(starts) + length, travel + arrive - time, spent + fare + fee)
            for time, travel, spent in states
            for arrive, fare in (city.ways(day, last, place, time)[way] for way in allowed)
            if (starts := [max(arrive, a) for a, b, *_ in windows if arrive <= b])
        }
        last = place
    return {state[1:] for state in states}


def _routes(problem, day):
    limits, stops = problem.days[day], range(len(problem))
    groups = [
        [stop for stop in stops if problem.kind[stop] == meal and limits.windows[stop]]
        for meal in set(problem.kind) - {0}
    ]
    sights = [stop for stop in stops if not problem.kind[stop] and limits.windows[stop]]
    for meals, taken in product(
        product(*filter(None, groups)), product((0, 1), repeat=len(sights))
    ):
        for order in permutations([*meals, *(s for s, t in zip(sights, taken, strict=True) if t)]):
            places = [limits.origin, *problem.place[list(order)].tolist(), limits.destination]
            choices = [
                {places[k - 1], places[k + 1]} if places[k] == ANYWHERE else {places[k]}
                for k in range(1, len(order) + 1)
            ]
            for chosen in product(*choices):
                yield (*zip(order, chosen, strict=True), (END, limits.destination))


def _changes(problem, day, stops):
    if not problem.earlier:
        return 0.0
    old = [END, *(call.stop for call in problem.earlier[day][:-1])]
    new = [END, *(stop for stop in stops if not problem.kind[stop])]
    moved = sum(stop not in old for stop in stops)
    kept = [stop for stop in new[1:] if stop in old]
    reordered = sum(old[old.index(stop) - 1] != new[new.index(stop) - 1] for stop in kept)
    return MOVED_MIN * moved + REORDERED_MIN * reordered


def _merit(problem, days, minutes):
    """The score negated, repeats, empty days and strain of the stops of each day, or None."""
    places = [problem.place[stop] for stops in days for stop in stops]
    if not set(places) >= set(problem.place[problem.must_see]):
        return None
    repeats = len(places) - len(set(places) - {ANYWHERE}) + places.count(ANYWHERE)
    score = sum(problem.score[day, stop] for day, stops in enumerate(days) for stop in stops)
    loads = np.array(
        [sum(problem.visit[s] for s in stops if not problem.kind[s]) for stops in days]
    )
    hours = np.array([day.end - day.start for day in problem.days])
    uneven = EVENNESS * ((loads - loads.sum() * hours / hours.sum()) ** 2 / hours).sum()
    empty = problem.even * np.count_nonzero(loads == 0)
    return -float(f"{score:.10g}"), repeats, empty, minutes + problem.even * uneven


def merit_of(city, problem, tours):
    """Replay a plan, which must work."""
    if tours is None:
        return None
    days, minutes, money = [[call.stop for call in tour[:-1]] for tour in tours], 0, 0
    for day, tour in enumerate(tours):
        route = tuple(call[:2] for call in tour)
        assert problem.sights > 5 or route in _routes(problem, day)
        ((travel, spent),) = _outcomes(
            city, problem, day, route, [2 - min(call.way, 2) for call in tour]
        )
        minutes, money = minutes + travel + _changes(problem, day, days[day]), money + spent
    sights = [stop for stops in days for stop in stops if not problem.kind[stop]]
    assert money <= problem.budget
    assert len(sights) == len(set(sights))
    return _merit(problem, days, minutes)


def best_merit(city, problem):
    plans = {(): [(0.0, 0.0)]}
    for day in range(len(problem.days)):
        options = {}
        for route in _routes(problem, day):
            stops = [stop for stop, _ in route[:-1]]
            for travel, spent in _outcomes(city, problem, day, route):
                figures = travel + _changes(problem, day, stops), spent
                options.setdefault(frozenset(stops), []).append(figures)
        options = {stops: _front(figures) for stops, figures in options.items()}
        plans = {
            (*days, stops): _front((a + c, b + d) for a, b in old for c, d in new)
            for (days, old), (stops, new) in product(plans.items(), options.items())
            if all(problem.kind[stop] for before in days for stop in before & stops)
        }
    merits = (
        _merit(problem, days, minutes)
        for days, figures in plans.items()
        for minutes, money in figures
        if money <= problem.budget
    )
    return min(filter(None, merits), default=None)


def _front(pairs):
    front = []
    for minutes, money in sorted(pairs):
        if not front or money < front[-1][1]:
            front.append((minutes, money))
    return front
