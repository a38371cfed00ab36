"""The two days that a found city starts with."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date, timedelta
from typing import Any

from matrixbuild.attributes.holidays import Locality
from matrixbuild.places.place import ListedPlace

_DAYS = 2
_SUNDAY, _MONDAY = 6, 0
LUNCH = "12:00-14:30"
# Or a taxi, whose fare is unknown and so counts for nothing, would win over every bus.
TAXI_SAVES_MIN = 20


def coming_days(today: date, lat: float, lon: float) -> list[date]:
    """The next on which most sights are open. Timetables may reach only a week or two ahead."""
    locality = Locality.of(lat, lon, None, None)
    days = _from(today + timedelta(1))
    while any(day.weekday() in (_SUNDAY, _MONDAY) or locality.is_holiday(day) for day in days):
        days = _from(days[1])
    return days


def first_trip(places: Sequence[ListedPlace], dates: Collection[date]) -> dict[str, Any]:
    """The keys of trip.toml. It has no date unless two of `dates` follow one another."""
    first = next((day for day in sorted(dates) if {*_from(day)} <= {*dates}), None)
    hotels = (place.id for place in places if place.columns.get("category") == "hotel")
    return {"days": _DAYS, "date": first, "hotel": next(hotels, None), "meal": LUNCH}


def days_of(trip: Mapping[str, Any]) -> list[date]:
    return _from(trip["date"]) if trip.get("date") else []


def _from(first: date) -> list[date]:
    return [first + timedelta(days) for days in range(_DAYS)]
