"""Random trips with every key of the aim `worth`, and their best plans by trying every one.

The worth of a plan is worked out here from the manual's words, with no code of the planner's.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import pairwise, permutations, product
from math import ceil, inf
from statistics import median

import numpy as np

import matrixbuild
from tests.gaopt.trip.cities import MONDAY, city_of, place
from tests.gaopt.trip.trips import clock

SIGHTS, LUNCH, LUNCH_MIN, REST_MIN = "ABCD", (720, 870), 45, 20
# At 1° N, 10° E in early May.
SUNSET = 18 * 60 + 21
KEYS = ("none", "pace", "walking", "children", "passes", "best_time", "daylight", "meals", "all")


@dataclass(eq=False)
class WorthyTrip:
    city: matrixbuild.Dataset
    cells: dict
    settings: dict
    end: int

    def __post_init__(self):
        self.ways = cache(self._ways)
        scores = [self.cells[id]["score"] for id in SIGHTS]
        self.best_score, self.scale = max(scores), min(max(scores), 2 * median(scores))
        self.children = len(self.settings.get("children", ()))
        self.is_easy = self.settings.get("pace") == "easy"
        self.day_km = self.settings.get("max_walk_day_km", 6 if self.is_easy else 12)

    def _ways(self, origin, goal):
        """The minutes, fare, walking and mode of each. No time depends on the hour."""
        walk, taxi = (self.city.leg(origin, goal, mode) for mode in ("walk", "taxi"))
        found = [(walk.duration_min, 0, walk.distance_km, "walk")] if walk.distance_km <= 2 else []
        if taxi.duration_min + 10 <= (found[0][0] if found else inf):
            found.append((taxi.duration_min, taxi.cost, 0, "taxi"))
        return found if "budget" in self.settings else found[-1:]

    def worth(self, id):
        return 300 * (self.cells[id]["score"] / self.scale) ** 3

    def length(self, id):
        return self.cells[id]["visit_min"] * (1.25 if self.is_easy else 1)

    def fee(self, id):
        own = self.cells[id]
        adults = self.settings["party"] - self.children
        return adults * own["fee"] + self.children * own.get("child_fee", own["fee"])


def random_worthy_trip(seed, key):
    rng = np.random.default_rng([seed, KEYS.index(key)])
    days, end = int(rng.integers(1, 3)), 1260 if key in ("daylight", "all") else 960
    cells = {"H": {"category": "hotel"}}
    for id in SIGHTS:
        opens = 30 * int(rng.integers(18, 24)) + (360 if end > 960 and rng.random() < 0.6 else 0)
        cells[id] = {
            "score": int(rng.integers(3, 11)),
            "visit_min": 10 * int(rng.integers(2, 12)),
            "fee": int(rng.integers(4, 20)),
            "category": str(rng.choice(["museum", "museum", "park", ""])),
            "opening_hours": f"{clock(opens)}-{clock(end)}",
            "opens": opens,
        }
    settings = {"days": days, "date": MONDAY.date(), "day_end": clock(end), "party": 1}
    settings |= {"on_time": 0.5, "max_walk_km": 2, "remedies": 0, "threads": 1}
    if key in ("pace", "all"):
        settings["pace"] = "easy"
    if key in ("walking", "all"):
        settings["max_walk_day_km"] = round(rng.uniform(1, 4), 1)
    if key in ("children", "all"):
        settings |= {"party": 3, "children": [4, 9], "pace": settings.get("pace", "steady")}
        for id in SIGHTS[:3]:
            cells[id]["child_fee"] = int(rng.integers(4))
    if key in ("passes", "all"):
        price = int(rng.integers(4, 25))
        settings["passes"] = [{"name": "Pass", "price": price, "days": 1, "covers": list("ABC")}]
    if key in ("best_time", "all"):
        cells["A"]["best_time"] = "13:00-15:00"
    if key in ("meals", "all"):
        cells["R"] = {"category": "restaurant", "fee": 12, "opening_hours": "24/7"}
        settings |= {"meal": "-".join(map(clock, LUNCH)), "meal_min": LUNCH_MIN}
    if key == "children" or (key != "none" and rng.random() < 0.5):
        settings["budget"] = int(rng.integers(20, 60) * settings["party"] ** 0.5)
    places = [place(id, *rng.uniform(0, 2.2, 2), **own) for id, own in cells.items()]
    tariff = {"currency": "EUR", "opening": 3, "per_km": 1.5}
    return WorthyTrip(city_of(*places, traffic="free-flow", tariff=tariff), cells, settings, end)


def _wished(trip, id):
    """The earliest and latest start that meet the wish."""
    return sorted((780, 900 - trip.length(id)))


def _days(trip, order):
    """The visits' starts, legs and fares of each way through a day.

    A dash is a break at the place before it, and a plus one at the place after it. A small letter
    is a visit that waits for its wish.
    """
    route = [*order, "H"]
    goals = []
    for at, stop in enumerate(route):
        before = goals[-1] if goals else "H"
        goals.append({"-": before, "+": route[min(at + 1, len(order))]}.get(stop, stop).upper())
    hops = zip(["H", *goals], goals, strict=False)
    for legs in product(*(trip.ways(*hop) for hop in hops)):
        time, since, starts = 540, None, {}
        for stop, (minutes, *_) in zip(route, legs, strict=True):
            id = stop.upper()
            if id not in SIGHTS:
                opens, closes, length = (0, trip.end, 0) if id == "H" else (*LUNCH, LUNCH_MIN)
                since = time = max(time + minutes, opens) + length
            else:
                opens, closes, length = trip.cells[id]["opens"], trip.end, trip.length(id)
                if (
                    trip.is_easy
                    and since is not None
                    and time - since + min(length, 120) / 2 >= 120
                ):
                    since = time = time + REST_MIN
                if stop != id:
                    first, last = _wished(trip, id)
                    opens, closes = max(opens, first), min(closes, last + length)
                elif trip.cells[id]["category"] == "park":
                    closes = min(closes, SUNSET)
                starts[id] = max(time + minutes, opens)
                if since is None or starts[id] - time - minutes >= REST_MIN:
                    since = starts[id]
                time = starts[id] + length
            if time > closes + 1e-7:
                break
        else:
            if sum(leg[2] for leg in legs) <= trip.day_km:
                real = [(goal, *leg) for goal, leg in zip(goals, legs, strict=True) if leg[0]]
                yield starts, real


def _own_worth(trip, starts, legs):
    """That of one day, by its times and legs."""
    total = 0.0
    for id in starts:
        if "best_time" in trip.cells[id]:
            first, last = _wished(trip, id)
            total += 45 * (first - 1e-6 <= starts[id] <= last + 1e-6)
    total -= sum(minutes * (1.5 if mode == "taxi" else 1) for _, minutes, _, _, mode in legs)
    for there, onward in pairwise(legs):
        id = there[0]
        is_minor = id in starts and trip.cells[id]["score"] < trip.best_score * 2 / 3
        if is_minor and there[4] == onward[4] == "taxi" and there[1] + onward[1] > trip.length(id):
            total -= trip.worth(id) + 600
    return total if starts else total - 120


def _trip_worth(trip, days, lunches, pass_days):
    """What only the whole trip tells, and its cost without fares. `days` are sets of sights."""
    total, cost = 0.0, trip.fee("R") * lunches.count("R") if "R" in lunches else 0
    day_of = {id: day for day, sights in enumerate(days) for id in sights}
    before = Counter()
    for id in sorted(day_of, key=trip.worth, reverse=True):
        day = day_of[id]
        category = "" if day in pass_days and id in "ABC" else trip.cells[id]["category"]
        total += trip.worth(id) * 0.85 ** before[day, category]
        before[day, category] += bool(category)
        near = [it for it in SIGHTS if trip.city.leg(id, it, "walk").duration_min <= 8]
        if day_of.get(max(near, key=trip.worth), day) != day:
            total -= 0.3 * trip.worth(id)
    loads = np.array([sum(map(trip.length, sights)) for sights in days])
    total -= 0.375 * ((loads - loads.mean()) ** 2).sum() / (trip.end - 540)
    if "R" in trip.cells:
        meals = min(ceil(max(map(trip.fee, SIGHTS)) / trip.fee("R")), len(days))
        restaurant = min(40, 100 / meals) if "budget" in trip.settings else 40
        tables = lunches.count("R")
        total -= restaurant * (len(days) - tables + max(tables - 1, 0) / 2)
    cost += sum(map(trip.fee, day_of))
    for day in pass_days:
        saving = sum(trip.fee(id) for id in days[day] if id in "ABC")
        saving -= trip.settings["passes"][0]["price"] * trip.settings["party"]
        total += 30 * saving / median(map(trip.fee, SIGHTS)) if saving > 0 else -inf
        cost -= saving
    return total, cost


def best_worth(trip):
    lunches = "R-+" if "R" in trip.cells else [""]
    forms = [("", id, id.lower()) if "best_time" in trip.cells[id] else ("", id) for id in SIGHTS]
    options = {}
    for chosen, lunch in product(product(*forms), lunches):
        for order in permutations("".join(chosen) + lunch):
            for starts, legs in _days(trip, order):
                figures = _own_worth(trip, starts, legs), sum(leg[2] for leg in legs)
                key = frozenset(starts), "R" if lunch == "R" else "-"
                options.setdefault(key, set()).add(figures)
    count, best, without_passes = trip.settings["days"], -inf, (-inf, inf, 0)
    choices = product((0, 1) if "passes" in trip.settings else (0,), repeat=count)
    for bought, keys in product(list(choices), product(options, repeat=count)):
        days = [sights for sights, _ in keys]
        if sum(map(len, days)) == len(frozenset().union(*days)):
            meals, pass_days = [lunch for _, lunch in keys], np.flatnonzero(bought)
            total, cost = _trip_worth(trip, days, meals, pass_days)
            for figures in product(*(options[key] for key in keys)):
                worth, fares = np.sum(figures, axis=0)
                found = (
                    total + worth,
                    cost + fares,
                    sum(map(trip.worth, sorted(set().union(*days)))),
                )
                is_false_saving = found[1] > without_passes[1] and found[2] <= without_passes[2]
                if found[1] > trip.settings.get("budget", inf) + 1e-6:
                    continue
                if not any(bought):
                    without_passes = max(without_passes, found)
                if not (any(bought) and is_false_saving):
                    best = max(best, found[0])
    return best


def worth_of(trip, plan):
    total = 0.0
    for day in plan.days:
        legs = [(leg.destination, leg.duration_min, leg.cost, 0, leg.mode) for leg in day.legs]
        total += _own_worth(trip, {visit.id: visit.start for visit in day.visits}, legs)
    days = [{visit.id for visit in day.visits} for day in plan.days]
    lunches = ["R" if day.meal and day.meal.restaurant else "-" for day in plan.days]
    pass_days = [bought.first_day - 1 for bought in plan.passes]
    return total + _trip_worth(trip, days, lunches, pass_days)[0]
