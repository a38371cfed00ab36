"""Synthetic trips, and their best plans by trying every one."""

from dataclasses import dataclass, replace
from itertools import pairwise, permutations, product
from math import inf

import numpy as np

from matrixbuild import Dataset
from matrixbuild.modes.taxi.rides import TaxiModel
from matrixbuild.modes.taxi.tariffs import Tariff
from matrixbuild.modes.taxi.traffic import Spread, Traffic
from tests.support import random_city

STEADY = Traffic(spread=Spread(at_10_min=0, power=0))


def town(*sights, ride=10.0, fare=0.0, legs=None, walks=None):
    """A hotel, "H", and sights "A", "B", ... with these cells, joined by taxis as in a real city.

    These come at once, and take the same time at any hour. `legs` maps "AB" to the minutes and the
    fare of a ride, and `walks` to the minutes of a walk.
    """
    rows = [{"category": "hotel"}, *sights]
    ids = tuple("HABCDEFGIJKLMNOPQRSTUVWXYZ"[: len(rows)])
    apart = 1 - np.eye(len(ids))
    duration, cost, on_foot = apart * ride, apart * fare, np.where(apart, inf, 0)
    for (origin, destination), figures in (legs or {}).items():
        cell = ids.index(origin), ids.index(destination)
        duration[cell], cost[cell] = figures
    for (origin, destination), minutes in (walks or {}).items():
        on_foot[ids.index(origin), ids.index(destination)] = minutes
    keys = {key for row in rows for key in row}
    columns = {key: [str(row.get(key, "")) for row in rows] for key in keys}
    # The fares in `cost` differ from this tariff's, and so count in its place.
    tariff = Tariff(currency="EUR", opening=1000, per_km=1)
    return replace(
        random_city(len(ids)),
        ids=ids,
        names=tuple(f"Place {place}" for place in ids),
        **dict.fromkeys(["distance_km", "drive_km"], apart),
        **dict.fromkeys(["duration_min", "drive_min"], duration),
        cost=cost,
        walk=np.zeros(apart.shape, bool),
        walk_km=on_foot / 12,
        walk_min=on_foot,
        meta={
            "source": "places.csv",
            "rows": list(range(2, len(ids) + 2)),
            "currency": "EUR",
            "taxi": TaxiModel(traffic=STEADY, tariff=tariff, pickup_min=0).model_dump(mode="json"),
            "columns": columns,
        },
    )


def visits(plan):
    return {visit.id: visit for day in plan.days for visit in day.visits}


def reasons(plan):
    return {place.id: place.reason for place in plan.skipped}


def clock(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


@dataclass
class Trip:
    """Row 0 is the hotel, if there is one. `spans` are by day and row."""

    city: Dataset
    settings: dict
    length: list
    score: list
    fee: list
    must_see: set
    spans: list
    hours: list
    meal: tuple | None
    hotel: bool


def random_trip(seed, count):
    """Legs break the triangle inequality, and some are missing."""
    rng = np.random.default_rng(seed)
    days, party, hotel = int(rng.integers(1, 4)), int(rng.integers(1, 4)), rng.random() < 0.8
    length = rng.integers(2, 24, count) * 5
    score = rng.integers(1, 10, count) * 10.0 ** rng.choice([-6, 0, 6])
    fee = rng.integers(0, 20, count) * (rng.random(count) < 0.6)
    must_see = {row for row in range(1, count) if rng.random() < 0.2}
    spans = [[_random_spans(rng) for _ in range(count)] for _ in range(days)]
    rules = [
        "; ".join(
            f"{weekday} {','.join(f'{clock(a)}-{clock(b)}' for a, b in day[row]) or 'off'}"
            for weekday, day in zip(("Mo", "Tu", "We"), spans, strict=False)
        )
        for row in range(count)
    ]
    hours = [(int(rng.integers(18, 22)) * 30, int(rng.integers(28, 36)) * 30) for _ in range(days)]
    meal = (720, 840, 45) if rng.random() < 0.5 else None
    columns = {"visit_min": length, "score": score, "fee": fee, "opening_hours": rules}
    columns["must_see"] = ["yes" if row in must_see else "" for row in range(count)]
    columns = {key: list(map(str, cells)) for key, cells in columns.items()}
    settings = {
        "aim": "score",
        "date": "2027-05-03",
        "day_start": [clock(start) for start, _ in hours],
        "day_end": [clock(end) for _, end in hours],
        "hotel": "1" if hotel else "none",
        "party": party,
        "even_days": False,
        "budget": int(rng.integers(0, 60 * count)) if rng.random() < 0.7 else None,
        **({"meal": "12:00-14:00", "meal_min": 45} if meal else {}),
    }
    city = random_city(count, seed, missing=rng.choice([0, 0, 0.2]), columns=columns)
    city = replace(city, meta={**city.meta, "mode": "taxi"})
    return Trip(city, settings, length, score, fee * party, must_see, spans, hours, meal, hotel)


def _random_spans(rng):
    times = sorted(rng.choice(range(480, 1140, 15), 4, replace=False).tolist())
    kinds = [[], [(times[0], times[3])], [tuple(times[:2]), tuple(times[2:])], [(0, 1440)]]
    return kinds[rng.choice(4, p=[0.1, 0.4, 0.3, 0.2])]


def enumerate_best(trip):
    """The highest score and its least travel, or nothing if there is no plan."""
    rows = range(trip.hotel, len(trip.city))
    orders = [order for size in range(len(rows) + 1) for order in permutations(rows, size)]
    plans = {(frozenset(), 0.0, 0.0)}
    budget = inf if trip.settings["budget"] is None else trip.settings["budget"] + 1e-9
    for day in range(len(trip.hours)):
        tours = [(frozenset(one), *_totals(trip, one)) for one in orders if _works(trip, day, one)]
        plans = {
            (seen | more, travel + minutes, spent + price)
            for (seen, travel, spent), (more, minutes, price) in product(plans, tours)
            if not seen & more and spent + price <= budget
        }
    results = [
        (sum(trip.score[row] for row in seen), travel)
        for seen, travel, _ in plans
        if seen >= trip.must_see
    ]
    top = max((score for score, _ in results), default=None)
    return () if top is None else (top, min(t for s, t in results if s >= top * (1 - 1e-9)))


def _totals(trip, order):
    legs = list(pairwise((0, *order, 0) if trip.hotel else order))
    fares = sum(trip.city.cost[leg] for leg in legs)
    return sum(trip.city.duration_min[leg] for leg in legs), fares + sum(trip.fee[list(order)])


def _works(trip, day, order):
    route = (0, *order, 0) if trip.hotel else order
    deeds = []
    for position, row in enumerate(route):
        if position:
            deeds.append((trip.city.duration_min[route[position - 1], row], [(0, inf)]))
        if row in order:
            deeds.append((trip.length[row], trip.spans[day][row]))
    if not trip.meal:
        return _in_time(deeds, *trip.hours[day])
    meal = trip.meal[2], [trip.meal[:2]]
    slots = range(len(deeds) + 1)
    return any(_in_time([*deeds[:slot], meal, *deeds[slot:]], *trip.hours[day]) for slot in slots)


def _in_time(deeds, time, end):
    for length, spans in deeds:
        ends = [(max(time, opens) + length, closes) for opens, closes in spans]
        time = min((done for done, closes in ends if done <= closes), default=inf)
        if time > end:
            return False
    return True
