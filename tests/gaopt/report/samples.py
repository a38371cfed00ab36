"""Results made by hand, so that the outputs are tested apart from the solvers."""

import datetime
import math
from dataclasses import replace

import numpy as np

from gaopt.report.files import write_files
from gaopt.report.presenter import view_of
from gaopt.results.days import Day, Meal, Rest, Visit
from gaopt.results.itinerary import Itinerary, legs_along
from gaopt.results.parts import Remedy, Skipped
from gaopt.results.plan import BoughtPass, Change, HotelChoice, Plan
from matrixbuild import Dataset
from matrixbuild.common.geo import great_circle_km
from matrixbuild.modes.leg import Leg, Step

AWKWARD = ('</script><b>&"', "=1+1", "[bold]x", "a, b; c\\d :smile:", "Topkapı $x^2$ 東京")
# Şehab and Turan 2024, in the order of their best route.
ISTANBUL = [
    ("Pelit Chocolate Museum", 41.0590, 28.6637),
    ("Panorama 1453 History Museum", 41.0182, 28.9202),
    ("Miniatürk", 41.0590, 28.9492),
    ("Museum of the History of Science and Technology in Islam", 41.0138, 28.9797),
    ("Topkapı Palace", 41.0115, 28.9834),
    ("Hagia Irene", 41.0097, 28.9793),
    ("Basilica Cistern", 41.0084, 28.9778),
    ("Hagia Sophia", 41.0089, 28.9803),
    ("Madame Tussauds", 41.0346, 28.9798),
    ("Dolmabahçe Palace", 41.0392, 29.0005),
    ("Yıldız Palace Museum", 41.0505, 29.0127),
    ("Polonezköy Open-Air Wooden Sculpture Museum", 41.1099, 29.2113),
]


def city(places=ISTANBUL, **meta):
    """Straight legs: up to 1 km on foot at 12 min/km, else by taxi at 2 min/km and 10 TRY/km."""
    names, lat, lon = zip(*places, strict=True)
    lat, lon = np.array(lat, float), np.array(lon, float)
    km = great_circle_km(lat[:, None], lon[:, None], lat, lon)
    walk = km <= 1
    minutes = km * np.where(walk, 12, 2)
    return Dataset(
        ids=tuple(f"p{row + 1}" for row in range(len(names))),
        names=names,
        lat=lat,
        lon=lon,
        distance_km=km,
        duration_min=minutes,
        cost=np.where(walk, 0, km * 10).round(2),
        walk=walk,
        drive_km=km,
        drive_min=minutes,
        meta={"name": "istanbul", "currency": "TRY", **meta},
    )


def renamed(*names):
    """Istanbul, with these names from its second place on."""
    places = list(ISTANBUL)
    for row, name in enumerate(names, 1):
        places[row] = (name, *places[row][1:])
    return places


def scattered(count, seed=0):
    points = np.random.default_rng(seed).normal((41, 29), (0.03, 0.05), (count, 2))
    return [(f"Sight {number + 1}", lat, lon) for number, (lat, lon) in enumerate(points)]


def route(dataset, rows=None, **fields):
    rows = range(len(dataset)) if rows is None else rows
    legs = legs_along(dataset, rows)
    cost = sum(leg.cost for leg in legs)
    itinerary = Itinerary(
        route=tuple(dataset.ids[row] for row in rows),
        names=tuple(dataset.names[row] for row in rows),
        legs=legs,
        distance_km=sum(leg.distance_km for leg in legs),
        duration_min=sum(leg.duration_min for leg in legs),
        cost=cost,
        currency=dataset.currency,
        estimated=dataset.estimated,
        objective="paper",
        value=0.13387712,
        budget=2000.0,
        budget_left=2000 - cost,
        optimal=True,
        solver="exact",
        dataset=dataset,
    )
    return replace(itinerary, **fields)


def day(dataset, rows, date=None, start=540.0, meal_after=None):
    """From and back to `rows[0]`. Each visit starts on a quarter hour, lasts 45 min and costs 5."""
    rows = [*rows, rows[0]]
    legs = legs_along(dataset, rows)
    clock, visits, meal = start, [], None
    for row, leg in zip(rows[1:-1], legs, strict=False):
        arrive = clock + leg.duration_min
        begin = float(np.ceil(arrive / 15) * 15)
        clock = begin + 45
        visits.append(Visit(dataset.ids[row], dataset.names[row], arrive, begin, clock, 5.0, 1.0))
        if row == meal_after:
            meal = Meal(dataset.ids[row], clock, clock + 60)
            clock += 60
    end = clock + (legs[-1].duration_min if legs else 0)
    return Day(date, tuple(dataset.ids[row] for row in rows), start, end, tuple(visits), legs, meal)


def plan(dataset, days, **fields):
    legs = [leg for day in days for leg in day.legs]
    visits = [visit for day in days for visit in day.visits]
    fares, fees = sum(leg.cost for leg in legs), sum(visit.fee for visit in visits)
    result = Plan(
        score=float(len(visits)),
        days=tuple(days),
        skipped=(),
        distance_km=sum(leg.distance_km for leg in legs),
        duration_min=sum(leg.duration_min for leg in legs),
        fares=fares,
        fees=fees,
        cost=fares + fees,
        currency=dataset.currency,
        estimated=dataset.estimated,
        budget=500.0,
        budget_left=500 - fares - fees,
        seed=0,
        seconds=0.1,
        dataset=dataset,
    )
    return replace(result, **fields)


def two_days(dataset):
    """A weekend in a city of twelve places, from the ninth, without the first and the last."""
    days = [
        day(dataset, [8, 3, 4, 5, 6, 7], datetime.date(2027, 5, 1), meal_after=5),
        day(dataset, [8, 1, 2, 10, 9], datetime.date(2027, 5, 2)),
    ]
    skipped = (
        Skipped(dataset.ids[0], dataset.names[0], "closed", "It is closed at weekends."),
        Skipped(dataset.ids[11], dataset.names[11], "over budget", "It would cost 400 TRY more."),
    )
    return plan(dataset, days, skipped=skipped, assumed=("Visits last 45 minutes.",))


TOWN = [
    ("Central Station", 41.000, 29.000, "station"),
    ("Harbour Hotel", 41.012, 29.004, "hotel"),
    ("Hill Inn", 41.030, 28.990, "hotel"),
    ("Old Palace", 41.004, 29.006, "museum"),
    ("Fish House", 41.007, 29.008, "restaurant"),
    ("Lighthouse", 41.030, 29.030, "viewpoint"),
    ("Airport", 41.050, 28.970, "airport"),
    ("Casino", 41.010, 29.010, "attraction"),
]


def whole_trip(headsign="North Pier", colour="#d6083b"):
    """Three days with two hotels, a restaurant, a booking, and a tram and a bus of unknown fare."""
    town = city(
        [place[:3] for place in TOWN],
        name="nyc",
        title="New York City",
        columns={"category": [place[3] for place in TOWN]},
    )

    def leg(origin, destination, mode, depart, minutes, cost=0.0, **more):
        km = float(town.distance_km[origin - 1, destination - 1])
        return Leg(f"p{origin}", f"p{destination}", mode, km, minutes, cost, depart, **more)

    hotel, quay, square, pier, light = (
        TOWN[1][1:3],
        (41.013, 29.006),
        (41.018, 29.020),
        (41.028, 29.028),
        TOWN[5][1:3],
    )
    steps = (
        Step("walk", 602.7, 605.7, 0.2, (hotel, quay), to_name="Quay"),
        Step(
            *("tram", 605.7, 612, 1.4, (quay, (41.013, 29.015), square)),
            **{"from_name": "Quay", "to_name": "Market Square", "platform": "2", "stops": 2},
            **{"line": "T1", "headsign": headsign, "colour": colour},
        ),
        Step(
            *("bus", 617, 625, 1.3, (square, pier)),
            **{"from_name": "Market Square", "to_name": "Pier Head", "stops": 1},
            **{"line": "27", "headsign": "Cliffs", "headway_min": 10.0},
        ),
        Step("walk", 625, 629, 0.3, (pier, light), estimated=True, from_name="Pier Head"),
    )
    palace = Visit("p4", "Old Palace", 610, 630, 720, 40.0, 9.0, booked=True, last_entry=960)
    lunch = Meal("p5", 725, 785, "Lunch", "Fish House", True, "seafood;ice_cream", 55.0, True)
    lighthouse = Visit("p6", "Lighthouse", 629, 690, 750, 0, 5.0, check_hours=True, check_fee=True)
    first = datetime.date(2027, 5, 1)
    days = [
        Day(
            *(first, ("p1", "p4", "p5", "p2"), 600, 795, (palace,)),
            (leg(1, 4, "walk", 600, 10), leg(4, 5, "walk", 720, 5), leg(5, 2, "walk", 785, 10)),
            **{"meals": (lunch,), "origin": "p1", "destination": "p2", "on_time": 1.0},
        ),
        Day(
            *(first + datetime.timedelta(1), ("p2", "p6", "p3"), 600, 770, (lighthouse,)),
            (
                leg(
                    2,
                    6,
                    "transit",
                    602.7,
                    26.3,
                    math.nan,
                    wait_min=5,
                    steps=steps,
                    last_service=True,
                ),
                leg(6, 3, "taxi", 750, 20, 30.0, wait_min=5),
            ),
            **{"meals": (Meal("p6", 630, 690),), "origin": "p2", "destination": "p3"},
            on_time=0.84,
        ),
        Day(
            *(first + datetime.timedelta(2), ("p3", "p7"), 540, 560, ()),
            (leg(3, 7, "taxi", 540, 20, 25.0, wait_min=5),),
            **{"origin": "p3", "destination": "p7"},
        ),
    ]
    remedy = Remedy("Fits with 36 TRY more.", 36.0)
    return plan(
        town,
        days,
        **{"fares": 55.0, "meal_cost": 55.0, "cost": 150.0, "budget_left": 350.0},
        unknown_fares=1,
        skipped=(Skipped("p8", "Casino", "over budget", "Its fee is too high.", remedy),),
        assumed=("Traffic is that of the preset 'city'.",),
        hotel_choices=(
            HotelChoice("p2", "Harbour Hotel", 14, 91, 150),
            HotelChoice("p3", "Hill Inn", 12.5, 116, 150),
        ),
    )


def guided(description="Tiles, jewels and a view of the strait.", url="https://www.example.org/a"):
    """A weekend for two, with all that a guide would add. Its first day has one of each fee."""
    priced = city(columns={"fee": ["0"] * len(ISTANBUL)})
    weekend = two_days(priced)
    first, second = weekend.days
    told = [
        {"description": description, "url": url, "hours": "09:00-12:30, 14:00-18:00"},
        {"fee": 0.0, "hours": "all day", "best_time": "morning", "best_time_met": True},
        {"fee": 0.0, "fee_unknown": True, "best_time": "sunset", "best_time_met": False},
        {"fee": 0.0, "covered_by": "Museum Pass"},
        {},
    ]
    visits = [replace(visit, **more) for visit, more in zip(first.visits, told, strict=True)]
    last = visits[-1]
    legs = (*first.legs[:-1], replace(first.legs[-1], depart=last.leave + 20))
    rests = (Rest(last.id, last.leave, last.leave + 20),)
    first = replace(first, visits=tuple(visits), legs=legs, rests=rests, end=first.end + 20)
    not_worth = "There is time, but it is not worth {} more minutes of travel."
    return plan(
        priced,
        [first, second],
        party=2,
        unknown_fees=1,
        passes=(
            BoughtPass("Museum Pass", 120.0, 1, 2, 35.0),
            BoughtPass("City Card", 30.0, 2, 2, 0.0, covers_transit=True, already_paid=True),
        ),
        pass_cost=120.0,
        changes=(Change("moved", "p3", "Miniatürk moves from day 1 to day 2."),),
        alternatives=(replace(weekend, days=(second,), difference="no taxis, 38 TRY less"),),
        skipped=tuple(
            Skipped(f"x{minutes}", f"Far {minutes}", "excluded", not_worth.format(minutes))
            for minutes in (45, 120, 20, 30)
        ),
    )


def written(result, dataset, folder, backdrop=None):
    """The report's files by their suffix."""
    view = view_of(replace(result, dataset=dataset)).over(backdrop)
    return {path.suffix[1:]: path for path in write_files(view, folder)}
