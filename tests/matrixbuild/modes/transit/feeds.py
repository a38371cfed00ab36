"""Small synthetic feeds for tests. Stops A to H lie 3 km apart on one street."""

import csv
import io
import zipfile
from datetime import datetime

from matrixbuild.modes.transit.building import build_timetable
from matrixbuild.modes.transit.settings import TransitSettings

TUESDAY = "2026-03-10"
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
STREET = {name: (0.5, 10 + 0.027 * at) for at, name in enumerate("ABCDEFGH")}


def service(name="daily", days="1111111", first="20260101", last="20261231"):
    weekdays = dict(zip(WEEKDAYS, days, strict=True))
    return {"service_id": name, **weekdays, "start_date": first, "end_date": last}


def feed(trips, *, positions=STREET, zone="Etc/UTC", services=None, **tables):
    """`trips` reads like {"t": "A 09:10, B, C 09:30"}. Each is on a route of the same name.

    The result has a list of rows for each table; `tables` adds some or replaces them.
    """
    calls = [
        {"trip_id": trip, "arrival_time": time, "departure_time": time}
        | {"stop_id": stop, "stop_sequence": sequence}
        for trip, text in trips.items()
        for sequence, call in enumerate(text.split(", "), 1)
        for stop, _, clock in [call.partition(" ")]
        for time in [clock and f"{clock}:00"]
    ]
    return {
        "agency": [{"agency_id": "1", "agency_name": "Buses", "agency_timezone": zone}],
        "stops": [
            {"stop_id": stop, "stop_name": f"Stop {stop}", "stop_lat": lat, "stop_lon": lon}
            for stop, (lat, lon) in positions.items()
        ],
        "routes": [{"route_id": trip, "route_short_name": trip, "route_type": 3} for trip in trips],
        "trips": [
            {"route_id": trip, "service_id": (services or {}).get(trip, "daily"), "trip_id": trip}
            for trip in trips
        ],
        "stop_times": calls,
        "calendar": [service()],
    } | tables


def rows(text):
    """A table from CSV with " / " between its lines."""
    return list(csv.DictReader(text.split(" / ")))


def files_of(tables, **dialect):
    files = {}
    for name, table in tables.items():
        if table:
            text = io.StringIO()
            columns = list(dict.fromkeys(column for row in table for column in row))
            writer = csv.DictWriter(text, columns, **{"lineterminator": "\n"} | dialect)
            writer.writeheader()
            writer.writerows(table)
            files[f"{name}.txt"] = text.getvalue()
    return files


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def write(path, tables):
    return zipped(path, files_of(tables))


def timetable_of(*feeds, places=STREET, walk=None, step_free_walk=None, trip_dates=(), **settings):
    lat, lon = zip(*places.values(), strict=True)
    settings = TransitSettings(**{"feeds": feeds, "dates": TUESDAY} | settings)
    finders = {"walk": walk, "step_free_walk": step_free_walk}
    return build_timetable(settings, lat, lon, list(places), **finders, trip_dates=trip_dates)


def journey(timetable, pair, depart="09:00"):
    """Between two of the places A to H, as "AC"; on the Tuesday unless a date is given."""
    moment = datetime.fromisoformat(depart if " " in depart else f"{TUESDAY} {depart}")
    return timetable.answers.journey(*map("ABCDEFGH".index, pair), moment)


def minutes(timetable, pair, depart="09:00"):
    found = journey(timetable, pair, depart)
    return found and found.duration_min


def trips_taken(found):
    return [step.trip_id for step in found.steps if step.mode != "walk"]
