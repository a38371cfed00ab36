"""What a city's trips need its dataset to hold, beyond what city.toml asks for.

What is wrong with a trip file is for the planner to say, so whatever cannot be read needs nothing.
"""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from matrixbuild.attributes.clock import parse_date
from matrixbuild.common.settings import read_toml
from matrixbuild.common.text import fold
from matrixbuild.modes.transit.settings import MAX_DATES
from matrixbuild.places.place import ListedPlace

_UNREADABLE = (ValueError, KeyError, TypeError, OverflowError)


class OwnPlace(NamedTuple):
    """A place that a trip adds to the city's list, for itself alone."""

    name: str
    lat: float
    lon: float

    @property
    def id(self) -> str:
        """The same whatever other trips add, and in whichever order."""
        text = f"{self.name} {self.lat:.6f} {self.lon:.6f}"
        return f"own-{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:8]}"


@dataclass(frozen=True)
class TripNeeds:
    """A plan with no date needs an `ordinary_week` of the timetable, whatever dates others have."""

    dates: tuple[date, ...] = ()
    places: tuple[OwnPlace, ...] = ()
    step_free: bool = False
    bicycle: bool = False
    ordinary_week: bool = False

    @classmethod
    def of_trip(cls, trip: Mapping[str, Any]) -> "TripNeeds":
        return cls(
            dates=_dates(trip),
            places=tuple(_places(trip)),
            step_free=trip.get("step_free") is True,
            bicycle="bicycle" in str(trip.get("modes")),
            ordinary_week="days" in trip and "date" not in trip,
        )

    @classmethod
    def of_folder(cls, folder: Path, without: Path | None = None) -> "TripNeeds":
        needs = cls()
        for file in (folder / "trip.toml", *folder.glob("trips/*.toml")):
            with suppress(*_UNREADABLE):
                needs |= cls() if file == without else cls.of_trip(read_toml(file))
        return needs

    def __or__(self, other: "TripNeeds") -> "TripNeeds":
        return TripNeeds(
            tuple(sorted({*self.dates, *other.dates})),
            tuple(sorted({*self.places, *other.places})),
            self.step_free or other.step_free,
            self.bicycle or other.bicycle,
            self.ordinary_week or other.ordinary_week,
        )

    def places_after(self, listed: Sequence[ListedPlace]) -> list[ListedPlace]:
        """Those that the list lacks. Their cells stay in the trips, which may differ on them."""
        taken = {fold(text) for place in listed for text in (place.id, place.name)}
        own = {place.id: place for place in self.places if fold(place.name) not in taken}
        return [
            ListedPlace(place.id, *place, row)
            for row, place in enumerate(own.values(), listed[-1].row + 1)
        ]


def _dates(trip: Mapping[str, Any]) -> tuple[date, ...]:
    with suppress(*_UNREADABLE):
        first = parse_date(str(trip["date"]).removesuffix(" 00:00:00"))
        listed = [len(trip[key]) for key in trip if key[:4] == "day_" and type(trip[key]) is list]
        days = min(int(trip.get("days") or max(listed, default=1)), MAX_DATES)
        return tuple(first + timedelta(day) for day in range(days))
    return ()


def _places(trip: Mapping[str, Any]) -> Iterator[OwnPlace]:
    tables = trip.get("places")
    for table in tables if isinstance(tables, list | tuple) else ():
        with suppress(*_UNREADABLE):
            place = OwnPlace(str(table["name"]), float(table["lat"]), float(table["lon"]))
            if place.name and abs(place.lat) <= 90 and abs(place.lon) <= 180:
                yield place
