"""What a build would ask for, worked out without asking."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from matrixbuild.building import locate_city
from matrixbuild.common.arrays import Mask
from matrixbuild.common.cache_dir import CachePolicy
from matrixbuild.common.progress import silent
from matrixbuild.errors import ServiceError
from matrixbuild.measuring import survey_of
from matrixbuild.places.reading import read_places
from matrixbuild.roads.router import Service
from matrixbuild.roads.tiling import plan_tiles
from matrixbuild.settings import City


class Demand(NamedTuple):
    service: Service
    cached: int
    cells: int
    requests: int


class Estimate(NamedTuple):
    """The places that are still to be geocoded count as new, and as near to all others."""

    places: int
    to_geocode: int
    demands: list[Demand]


def estimate(city: City, policy: CachePolicy) -> Estimate:
    place_list = read_places(city.places, encoding=city.encoding, columns=city.columns)
    if not policy.refresh:
        with suppress(ServiceError):
            place_list = locate_city(city, policy._replace(offline=True))
    listed = (*place_list.places, *city.needs.places_after(place_list.places))
    places = tuple(place for place in listed if place.lat is not None)
    unlocated = len(listed) - len(places)
    if city.matrices:
        return Estimate(len(place_list.places), unlocated if city.geocoding.geocoder else 0, [])

    def demand(service: Service, wanted: Mask, known: Mask) -> Demand:
        wanted = np.pad(wanted, (0, unlocated), constant_values=True)
        known = np.pad(known, (0, unlocated))
        tiles = plan_tiles(wanted & ~known, known, service.limits)
        cells = sum(tile.cells for tile in tiles)
        return Demand(service, int((wanted & known).sum()), cells, len(tiles) * service.remote)

    survey = survey_of(city, places, policy, silent, is_dry_run=True)
    driven = survey.cached(survey.car.service)
    demands = [demand(survey.car.service, np.ones_like(driven.known()), driven.known())]
    if survey.foot:
        near = survey.walkable(city.walks_kept_km, driven.snap_m)
        demands.append(
            demand(survey.foot.service, near, survey.cached(survey.foot.service).known())
        )
    return Estimate(len(listed), unlocated, demands)
