"""Synthetic cities as `matrixbuild` builds them, and their best plans by trying every one.

The brute force asks `Dataset.leg` about every leg, and shares no code with the planner.
"""

import datetime
from dataclasses import dataclass
from functools import cache
from itertools import permutations, product
from math import inf

import numpy as np

import gaopt
import matrixbuild
from tests.gaopt.trip.trips import clock

MONDAY = datetime.datetime(2027, 5, 3)
TARIFF = {"currency": "EUR", "opening": 3, "per_km": 1.5, "per_slow_minute": 0.3}
START, END, LUNCH, LUNCH_MIN = 540, 960, (720, 870), 45
SIGHTS, RESTAURANTS, HOTELS = "ABCD", "RS", "HI"
BUS_FARE, BUS_EVERY_MIN = 1.5, 50


def place(name, km_east=0.0, km_north=0.0, **cells):
    return {"id": name, "name": f"Place {name}", "lat": km_north / 111.2 + 1} | {
        "lon": km_east / 111.2 + 10,
        **cells,
    }


def city_of(*places, **settings):
    return matrixbuild.build(list(places), **{"tariff": TARIFF} | settings)


@dataclass(eq=False)
class WholeTrip:
    """Four sights, two restaurants and two hotels, under traffic that changes by the hour.

    Some have a bus line each way, past every place.
    """

    city: matrixbuild.Dataset
    cells: dict
    hours: dict
    ends: list
    booked: dict
    eats: bool
    budget: float | None
    taxi_saves_min: float

    @property
    def settings(self):
        return {
            "aim": "score",
            "days": len(self.ends) - 1,
            "date": MONDAY.date(),
            "day_start": clock(START),
            "day_end": clock(END),
            "hotel": self.ends[1:],
            "booked": {id: f"day {day + 1} {clock(at)}" for id, (day, at) in self.booked.items()},
            "budget": self.budget,
            "on_time": 0.5,
            "taxi_saves_min": self.taxi_saves_min,
            "threads": 1,
            **({"meal": "-".join(map(clock, LUNCH)), "meal_min": LUNCH_MIN} if self.eats else {}),
        }


def bus_feed(folder, places):
    """A bus takes three minutes from each place to the next, west to east, and one comes back."""
    line = sorted(places, key=lambda place: place["lon"])
    trips = [
        (f"{way}{start}", start, stops)
        for way, stops in (("east", line), ("west", line[::-1]))
        for start in range(START, END, BUS_EVERY_MIN)
    ]
    calls = [
        f"{trip},{clock(start + 3 * at)}:00,{clock(start + 3 * at)}:00,{stop['id']},{at}"
        for trip, start, stops in trips
        for at, stop in enumerate(stops)
    ]
    tables = {
        "agency": ["agency_name,agency_url,agency_timezone", "Buses,http://localhost,UTC"],
        "stops": ["stop_id,stop_name,stop_lat,stop_lon"]
        + ["{id},{name},{lat},{lon}".format(**place) for place in places],
        "routes": ["route_id,route_short_name,route_type", "r,1,3"],
        "trips": ["route_id,service_id,trip_id"] + [f"r,s,{trip}" for trip, _, _ in trips],
        "calendar_dates": ["service_id,date,exception_type", "s,20270503,1", "s,20270504,1"],
        "stop_times": ["trip_id,arrival_time,departure_time,stop_id,stop_sequence", *calls],
    }
    for name, lines in tables.items():
        (folder / f"{name}.txt").write_text("\n".join(lines))
    dates = "2027-05-03..2027-05-04"
    return {"gtfs": [folder], "dates": dates, "transit_fare": BUS_FARE, "stop_walk_min": 5}


def random_whole_trip(seed, feed_folder=None):
    rng = np.random.default_rng(seed)
    days = int(rng.integers(1, 3))
    hours = {id: (30 * int(rng.integers(17, 25)), 30 * int(rng.integers(28, 36))) for id in SIGHTS}
    hours |= dict.fromkeys(RESTAURANTS, (660, 1320))
    cells = {id: {"category": "hotel"} for id in HOTELS}
    for id, span in hours.items():
        cells[id] = {"fee": int(rng.integers(12)), "opening_hours": "-".join(map(clock, span))}
        cells[id] |= (
            {"score": int(rng.integers(1, 9)), "visit_min": 15 * int(rng.integers(3, 7 * days))}
            if id in SIGHTS
            else {"category": "restaurant"}
        )
    places = [place(id, *rng.uniform(0, 3, 2), **own) for id, own in cells.items()]
    traffic = {"weekday": rng.uniform(1, 4, 24).tolist(), "weekend": [1] * 24}
    buses = bus_feed(feed_folder, places) if feed_folder else {}
    city = city_of(*places, traffic=traffic, **buses)
    nights = [HOTELS[at] for at in rng.integers(2, size=days)]
    booked = {}
    if rng.random() < 0.5 and (at := max(hours["A"][0], 600)) + cells["A"]["visit_min"] < 840:
        booked["A"] = int(rng.integers(days)), at
    budget = float(rng.integers(25, 55) * days) if rng.random() < 0.7 else None
    eats, saves = rng.random() < 0.6, rng.choice([10, 10, 3, 0])
    return WholeTrip(city, cells, hours, [nights[0], *nights], booked, eats, budget, saves)


def leg_oracle(trip):
    """The minutes and the cost of each way to make a leg, by the manual's rule for modes."""

    def leg(origin, goal, mode, day, time):
        depart = MONDAY + datetime.timedelta(days=day, minutes=time)
        return trip.city.leg(origin, goal, mode, depart)

    @cache
    def buses(origin, goal, day):
        """Each journey's departure, arrival and walking."""
        found, time = [], START
        while time < END and (journey := leg(origin, goal, "transit", day, time)).steps:
            found.append((journey.steps[0].depart, time + journey.duration_min, journey.walk_km))
            time = found[-1][0] + 1 / 60
        return found

    @cache
    def walk_min(origin, goal):
        walk = trip.city.leg(origin, goal, "walk")
        return walk.duration_min if walk.distance_km <= 2 else inf

    @cache
    def ways(origin, goal, day, time):
        walk, bus, taxi = walk_min(origin, goal), inf, leg(origin, goal, "taxi", day, time)
        for depart, arrive, walked in buses(origin, goal, day) if trip.city.transit else ():
            if depart >= time - 1e-7 and walked <= 2:
                bus = min(bus, arrive - time)
        found = [(walk, 0)]
        if bus + 5 <= walk:
            found.append((bus, BUS_FARE))
        if taxi.duration_min + trip.taxi_saves_min <= min(walk, bus):
            found.append((taxi.duration_min, taxi.cost))
        return found[-1:] if trip.budget is None else found

    return ways


def possible_plans(trip):
    """The least cost of each set of sights that can be visited, by how often a lunch repeats."""
    ways = leg_oracle(trip)

    def cheapest(day, order):
        """A dash is a break, at the place before it; a plus is one at the place after it."""
        states, here, route = [(START, 0.0)], trip.ends[day], [*order, trip.ends[day + 1]]
        for at, stop in enumerate(route):
            goal = {"-": here, "+": route[min(at + 1, len(order))]}.get(stop, stop)
            opens, closes, length = _terms(trip, day, stop)
            fee = trip.cells.get(stop, {}).get("fee", 0)
            states = [
                (done, spent + fare + fee)
                for time, spent in states
                for minutes, fare in ways(here, goal, day, time)
                if (done := max(time + minutes, opens) + length) <= closes + 1e-7
            ]
            here = goal
        return min((spent for _, spent in states), default=inf)

    options = []
    for day in range(len(trip.ends) - 1):
        costs = {}
        for taken, lunch in product(product((0, 1), repeat=4), "RS-+" if trip.eats else [""]):
            sights = "".join(id for id, yes in zip(SIGHTS, taken, strict=True) if yes)
            costs[sights, lunch] = min(cheapest(day, way) for way in permutations(sights + lunch))
        options.append([(*key, cost) for key, cost in costs.items() if cost < inf])
    plans = {}
    for days in product(*options):
        sights, lunches = ("".join(day[part] for day in days) for part in (0, 1))
        if len(set(sights)) == len(sights) and set(sights) >= trip.booked.keys():
            tables = [lunch for lunch in lunches if lunch in RESTAURANTS]
            key = 2 * len(lunches) - len(tables) - len(set(tables)), frozenset(sights)
            plans[key] = min(plans.get(key, inf), sum(day[2] for day in days))
    return plans


def _terms(trip, day, stop):
    """The earliest start, the latest end and the length."""
    if stop in HOTELS:
        return 0, END, 0
    if stop not in SIGHTS:
        return *LUNCH, LUNCH_MIN
    length = trip.cells[stop]["visit_min"]
    if stop in trip.booked:
        booked_day, at = trip.booked[stop]
        return at, at + length if booked_day == day else 0, length
    return *trip.hours[stop], length


def best_rank(trip, plans):
    """The highest score and, negated, its fewest repeats; None if there is no plan."""
    budget = inf if trip.budget is None else trip.budget + 1e-6
    ranks = [
        (sum(trip.cells[id]["score"] for id in sights), -repeats)
        for (repeats, sights), cost in plans.items()
        if cost <= budget
    ]
    return max(ranks, default=None)


def rank_of(trip, **settings):
    try:
        plan = gaopt.plan(trip.city, **trip.settings | {"remedies": 0} | settings)
    except matrixbuild.InfeasibleError:
        return None
    meals = [meal for day in plan.days for meal in day.meals]
    # A day that goes nowhere shows no break.
    breaks = len(plan.days) * trip.eats - sum(meal.restaurant for meal in meals)
    tables = [meal.at for meal in meals if meal.restaurant]
    return plan.score, -(2 * breaks + len(tables) - len(set(tables)))
