"""A new city's places, chosen from the sights of an extract."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.progress import Progress
from matrixbuild.dataset import MAX_PLACES
from matrixbuild.errors import InputError
from matrixbuild.osm.box import Box, Circle
from matrixbuild.osm.categories import choose_categories
from matrixbuild.places.reading import PlaceList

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


def sights_of(extract: Path, choice: SightChoice, progress: Progress) -> PlaceList:
    from matrixbuild.sights.choosing import find_sights

    centre = choice.centre
    if isinstance(centre, str):
        centre = _look_up(centre, extract, progress)
    within = Circle(*centre, choice.radius_km) if centre else choice.box
    progress(f"Looking for sights in {extract.name}")
    sights = find_sights(extract, choice.categories, within=within, best=choice.best)
    if not sights:
        where = " in that area (latitude comes before longitude)" if within else ""
        kinds = ", ".join(category.name for category in choice.categories)
        raise InputError(f"{extract}: no named sights{where}. The categories were: {kinds}")
    warnings = ["scores and visit lengths are guessed from the map's tags; correct them to taste"]
    span_km = great_circle_km(*Box.around(*np.array([(s.lat, s.lon) for s in sights]).T))
    if within is None and span_km > _WIDER_THAN_A_CITY_KM:
        warnings.append(f"the sights span {span_km:,.0f} km; for one city, give --near or --box")
    return PlaceList(extract, tuple(sights), tuple(warnings))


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
