"""The driving and walking figures of a city: from a provider, or from the user's own files."""

from datetime import UTC, datetime
from functools import partial

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.common.cache_dir import CachePolicy
from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.progress import Progress
from matrixbuild.errors import InputError
from matrixbuild.modes.taxi.tariffs import ModeFigures
from matrixbuild.modes.walk import WALK_KMH
from matrixbuild.places.own_matrices.reading import read_matrix
from matrixbuild.places.own_matrices.units import (
    KM_PER_UNIT,
    MINUTES_PER_UNIT,
    converted,
    doubt_units,
)
from matrixbuild.places.place import ListedPlace
from matrixbuild.roads.points import distinct_points
from matrixbuild.roads.providers import choose_routers
from matrixbuild.roads.providers.embedded import EmbeddedRouter
from matrixbuild.roads.providers.mock import usual_kmh
from matrixbuild.roads.survey import CityFigures, Survey, door_to_door
from matrixbuild.settings import City


def coordinates(places: tuple[ListedPlace, ...]) -> tuple[Floats, Floats]:
    """Latitudes and longitudes; NaN where a place has none."""
    lat, lon = np.array([(place.lat, place.lon) for place in places], float).reshape(-1, 2).T
    return lat.copy(), lon.copy()


def survey_of(
    city: City,
    places: tuple[ListedPlace, ...],
    policy: CachePolicy,
    progress: Progress,
    is_dry_run: bool = False,
) -> Survey:
    labels = [f"{place.name} (row {place.row})" for place in places]
    points, routing = distinct_points(*coordinates(places)), city.routing
    car, foot = choose_routers(routing, points.lat_lon, policy.folder, progress)
    if not (routing.reads_streets and isinstance(car, EmbeddedRouter)):
        return Survey(points, labels, routing, policy, progress, car, foot)
    if not is_dry_run:
        # First, since the streets are read and their libraries loaded while OSRM works.
        car.roads.prepared()
    from matrixbuild.roads.street_survey import StreetSurvey

    return StreetSurvey(points, labels, routing, policy, progress, car)


def own_figures(city: City, places: tuple[ListedPlace, ...]) -> CityFigures:
    own, assumed = city.matrices, list[str]()
    assert own
    read = partial(read_matrix, places=places, encoding=city.encoding, assumed=assumed)
    distance = read(own.distance, sheet=own.distance_sheet, unit=own.distance_unit)
    km, minutes = converted(distance, KM_PER_UNIT[own.distance_unit]), None
    if own.time:
        time = read(own.time, sheet=own.time_sheet, unit=own.time_unit)
        minutes = converted(time, MINUTES_PER_UNIT[own.time_unit])
    names = ", ".join(dict.fromkeys(file.name for file in (own.distance, own.time) if file))
    doubts = doubt_units(km, minutes, *coordinates(places), (own.distance_unit, own.time_unit))
    warnings = [f"{names}: {text}" for text, _ in doubts.values()]
    # Whoever names a unit is taken at their word.
    if any(clear and key not in own.model_fields_set for key, (_, clear) in doubts.items()):
        raise InputError("\n".join(warnings))
    if minutes is None:
        minutes = km / usual_kmh(np.nan_to_num(km, posinf=0)) * 60
        assumed.append("Travel times are estimated from your distances.")
    no_route = np.isinf(km) | np.isinf(minutes)
    km[no_route] = minutes[no_route] = np.inf
    provenance = {
        "provider": "own",
        "origin": names,
        "estimated": False,
        "estimated_times": own.time is None,
        "foot_router": False,
        "fetched_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "snap_m": [],
        "assumed": assumed,
    }
    return CityFigures(ModeFigures(km, minutes), None, True, provenance, (), warnings)


def on_foot(measured: CityFigures, city: City, lat: Floats, lon: Floats) -> ModeFigures:
    """The routed walks, or else those along the roads, at the city's walking speed."""
    kmh = city.tariff.walk_speed_kmh
    if measured.foot and kmh == WALK_KMH:
        return measured.foot
    km = (measured.foot or measured.drive).km
    if not (measured.foot or city.matrices or measured.provenance["estimated"]):
        kerb_km = np.array(measured.provenance.get("kerbs", {}).get("km", np.zeros(len(km))))
        km = km.copy()
        for row, along_roads in enumerate(km):
            straight = great_circle_km(lat[row], lon[row], lat, lon)
            routed = ModeFigures(along_roads, along_roads)
            km[row] = door_to_door(routed, kerb_km[row] + kerb_km, straight).km
    return ModeFigures(km, km * (60 / kmh))


def walks_to_keep(foot: ModeFigures, measured: CityFigures, city: City) -> ModeFigures:
    """A walk along the roads takes the shorter of the two directions."""
    if measured.foot:
        return foot
    km = np.minimum(foot.km, foot.km.T)
    km[km > city.walks_kept_km] = np.inf
    return ModeFigures(km, km * (60 / city.tariff.walk_speed_kmh))
