"""A new city's places, chosen from the sights of an extract and a guide."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.progress import Progress
from matrixbuild.dataset import MAX_PLACES
from matrixbuild.errors import InputError
from matrixbuild.osm.box import Box, Circle
from matrixbuild.osm.categories import choose_categories
from matrixbuild.places.place import ListedPlace
from matrixbuild.places.reading import PlaceList

if TYPE_CHECKING:
    from matrixbuild.sights.guide.travel_guide import TravelGuide

_USUAL_COUNT = 20
_USUAL_RADIUS_KM = 10
_WIDER_THAN_A_CITY_KM = 100

Centre = str | tuple[float, float]


class SightChoice:
    """What the user typed, checked. A radius with no centre is taken round the `city`."""

    def __init__(
        self,
        categories: Sequence[str],
        box: str | None,
        centre: Centre | None,
        radius_km: float | None,
        best: int | None,
        *,
        city: str,
    ) -> None:
        self.centre = centre or (city if radius_km else None)
        if box and self.centre:
            raise InputError("give either --box, or --near and --radius, not both")
        if radius_km is not None and not 0 < radius_km < math.inf:
            raise InputError(f"--radius must be above 0 km, not {radius_km:g}")
        if best is not None and not 1 <= best < MAX_PLACES:
            raise InputError(f"--best must be from 1 to {MAX_PLACES - 1:,}, not {best:,}")
        self.categories = choose_categories(categories)
        self.box = _parse_box(box) if box else None
        self.radius_km = radius_km or _USUAL_RADIUS_KM
        self.best = best or _USUAL_COUNT


def name_or_point(text: str) -> Centre:
    match _numbers(text):
        case []:
            return text
        case [lat, lon] if abs(lat) <= 90 and abs(lon) <= 180:
            return lat, lon
    raise InputError(f"--near takes a name or LAT,LON, such as 43.74,7.42, not {text!r}")


def sights_of(
    extract: Path | None, choice: SightChoice, guide: "TravelGuide | None", progress: Progress
) -> PlaceList:
    from matrixbuild.sights.choosing import find_sights

    centre = choice.centre
    if isinstance(centre, str):
        if extract is None:
            raise InputError("without an extract, give the centre as --near LAT,LON")
        centre = _look_up(centre, extract, progress)
    within = Circle(*centre, choice.radius_km) if centre else choice.box
    if extract:
        progress(f"Looking for sights in {extract.name}")
    informant = guide.inform if guide else None
    sights = find_sights(
        extract, choice.categories, within=within, best=choice.best, guide=informant
    )
    if guide and not (sights or extract):
        causes = "; ".join(["the guide has no sights with a position", *guide.warnings])
        raise InputError(f"{causes}. Give --osm or --find too")
    if not sights:
        where = " in that area (latitude comes before longitude)" if within else ""
        kinds = ", ".join(category.name for category in choice.categories)
        raise InputError(f"{extract}: no named sights{where}. The categories were: {kinds}")
    warnings = ["scores, visit lengths and free entry to public ground are guessed from the map"]
    span_km = great_circle_km(*Box.around(*np.array([(s.lat, s.lon) for s in sights]).T))
    if within is None and span_km > _WIDER_THAN_A_CITY_KM:
        warnings.append(f"the sights span {span_km:,.0f} km; for one city, give --near or --box")
    return PlaceList(extract or Path("guide"), tuple(sights), tuple(warnings))


def with_a_start(places: Sequence[ListedPlace]) -> list[ListedPlace]:
    """A stand-in for a hotel, by the most central place, where there is sure to be a way."""
    centre, ids = most_central(places), {place.id for place in places}
    free_id = next(str(number) for number in count(len(places) + 1) if str(number) not in ids)
    cells = {"category": "hotel", "visit_min": "0", "score": "0"}
    return [*places, replace(centre, id=free_id, name="The centre", columns=cells)]


def most_central(places: Sequence[ListedPlace]) -> ListedPlace:
    points = np.array([(place.lat, place.lon) for place in places], float)
    return places[int(np.abs(points - np.median(points, axis=0)).sum(axis=1).argmin())]


def _look_up(name: str, extract: Path, progress: Progress) -> tuple[float, float]:
    from matrixbuild.places.geocoding.extract import ExtractGeocoder

    matches = ExtractGeocoder(extract, [name], progress).search(name, None)
    if not matches:
        raise InputError(
            f"{extract}: nothing is called {name!r}; give the centre as --near LAT,LON"
        )
    centre = matches[0]
    progress(f"The centre is {centre.label}, at {centre.lat:.4f},{centre.lon:.4f}")
    return centre.lat, centre.lon


def _parse_box(text: str) -> Box:
    match _numbers(text):
        case [south, west, north, east] if (
            -90 <= south < north <= 90 and -180 <= west < east <= 180
        ):
            return Box(south, west, north, east)
    raise InputError(
        f"--box takes SOUTH,WEST,NORTH,EAST, such as 43.72,7.4,43.75,7.44, not {text!r}"
    )


def _numbers(text: str) -> list[float]:
    """Empty unless the text is nothing but numbers."""
    try:
        return [float(part) for part in text.replace(",", " ").split()]
    except ValueError:
        return []
