"""The first stage: read the places, route them, time and price the legs, write the files."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from matrixbuild.cell_review import cell_warnings, write_hours
from matrixbuild.common.cache_dir import CachePolicy, cache_policy
from matrixbuild.common.files import require_writable
from matrixbuild.common.geo import shared_zone
from matrixbuild.common.memory import room_for
from matrixbuild.common.progress import Progress, silent
from matrixbuild.common.settings import keywords_from
from matrixbuild.common.tables import TableSource
from matrixbuild.common.text import listing
from matrixbuild.dataset import Dataset
from matrixbuild.formats import check_formats, save
from matrixbuild.keywords import CityKeywords
from matrixbuild.measuring import coordinates, on_foot, own_figures, survey_of, walks_to_keep
from matrixbuild.modes.bicycle import bicycle_matrices
from matrixbuild.modes.boats import BOATS_ASSUMED
from matrixbuild.modes.taxi.settings import check_city, choose_traffic, taxi_model
from matrixbuild.modes.taxi.tariffs import price_legs, tariff_advice
from matrixbuild.net.download import cached_download
from matrixbuild.places.geocoding.locating import locate
from matrixbuild.places.place import ListedPlace
from matrixbuild.places.reading import PlaceList, read_places
from matrixbuild.provenance.record import record_of
from matrixbuild.roads.checks import describe_gaps
from matrixbuild.roads.survey import CityFigures, Survey
from matrixbuild.settings import City, read_city

if TYPE_CHECKING:
    from matrixbuild.modes.transit.timetable import Timetable

# Eight matrices of floats and one of flags, and a little to work in.
_BYTES_PER_PAIR = 70


@keywords_from(CityKeywords)
def build(
    source: TableSource,
    *,
    out: Path | str | None = None,
    formats: str | Sequence[str] | None = None,
    offline: bool = False,
    refresh: bool = False,
    cache_dir: Path | str | None = None,
    progress: Progress = silent,
    **settings: Unpack[CityKeywords],
) -> Dataset:
    """Turn a city folder, a place list, a DataFrame or a list of dicts into a dataset.

    `settings` are the keys of city.toml, and beat that file. Files are written only with `out`.
    """
    city, policy = read_city(source, **settings), cache_policy(cache_dir, offline, refresh)
    return build_city(city, policy, None if out is None else Path(out), formats, progress)


def build_city(
    city: City,
    policy: CachePolicy,
    folder: Path | None = None,
    formats: str | Sequence[str] | None = None,
    progress: Progress = silent,
    located: PlaceList | None = None,
) -> Dataset:
    formats = None if formats is None else check_formats(formats)
    if folder:
        require_writable(folder)
    located = located or locate_city(city, policy, folder, progress)
    own = city.needs.places_after(located.places)
    places = (*located.places, *own)
    check_city(city.traffic, *coordinates(places))

    with room_for(f"{len(places):,} places", _BYTES_PER_PAIR * len(places) ** 2):
        survey = None if city.matrices else survey_of(city, places, policy, progress)
        measured = (
            survey.measure(city.tariff.walk_limit_km) if survey else own_figures(city, places)
        )
        timetable = _timetable(city, places, survey, progress, policy)
        if survey:
            stops = timetable.ferry_stops if timetable else np.zeros((0, 2))
            measured = survey.with_boats(measured, city.walks_kept_km, stops)
        made_from = record_of(city, policy, folder, survey.car.version if survey else None)
        dataset = _assemble(city, replace(located, places=places), measured, made_from)
    if own:
        dataset = dataset.noting(trip_places=[place.id for place in own])
    if timetable:
        dataset = _with_transit(dataset, timetable)

    if folder is None:
        return dataset
    saved = save(dataset, folder, formats)
    progress(f"Wrote {listing([path.name for path in saved.paths], most=3)} in {folder}")
    if review := write_hours(dataset, folder):
        progress(f"Wrote {review}, with the opening hours as they were understood")
    return dataset.noting(warnings=saved.warnings)


def locate_city(
    city: City, policy: CachePolicy, folder: Path | None = None, progress: Progress = silent
) -> PlaceList:
    """Read the places and geocode those without coordinates, which own matrices can do without."""
    listed = read_places(city.places, encoding=city.encoding, columns=city.columns)
    if city.matrices and not city.geocoding.geocoder:
        return listed
    return locate(
        listed,
        city.geocoding,
        policy,
        city=city.title,
        extract=city.routing.osm,
        review_path=folder / f"{city.name}.geocoded.csv" if folder else None,
        progress=progress,
    )


def _assemble(
    city: City, place_list: PlaceList, measured: CityFigures, made_from: dict[str, Any]
) -> Dataset:
    places, drive = place_list.places, measured.drive
    lat, lon = coordinates(places)
    foot = on_foot(measured, city, lat, lon)
    more: dict[str, Any] = dict(measured.more)
    walks = walks_to_keep(foot, measured, city)
    legs = price_legs(city.tariff, drive, foot, measured.by_boat)
    del foot
    if city.routing.step_free and not city.routing.reads_streets:
        more["step_free_km"] = walks.km
    if city.routing.bicycle and not city.routing.reads_streets:
        more |= bicycle_matrices(drive.km, 0)
    provider = measured.provenance["provider"]
    choice = choose_traffic(
        city.traffic, lat, lon, provider=provider, holds_traffic=measured.holds_traffic
    )
    tariff = city.tariff if city.tariff.is_in(city.currency) else None
    taxis = taxi_model(city.traffic, choice, tariff, lat, lon)
    columns = dict.fromkeys(column for place in places for column in place.columns)
    dataset = Dataset(
        ids=tuple(place.id for place in places),
        names=tuple(place.name for place in places),
        lat=lat,
        lon=lon,
        **legs._asdict(),
        drive_km=drive.km,
        drive_min=drive.minutes,
        walk_km=walks.km,
        walk_min=walks.minutes,
        **more,
        meta={
            "name": city.name,
            "title": city.title,
            **measured.provenance,
            "estimated_walks": not measured.foot or measured.provenance["estimated"],
            "walks_kept_km": city.walks_kept_km,
            "walk_kmh": city.tariff.walk_speed_kmh,
            "tariff": city.tariff.model_dump(mode="json", exclude_none=True),
            "currency": city.tariff.currency,
            "city_currency": city.currency,
            "taxi": taxis.model_dump(mode="json"),
            "source": place_list.path.name,
            "understood": [list(column) for column in place_list.understood],
            "country": city.country,
            "region": city.region,
            "time_zone": shared_zone(lat, lon),
            "rows": [place.row for place in places],
            "columns": {key: [place.columns.get(key, "") for place in places] for key in columns},
            "made_from": made_from,
        },
    )
    gaps = describe_gaps(legs.distance_km, [f"{place.name} (id {place.id})" for place in places])
    if city.transit.feeds:
        gaps = [f"but for public transport, {gap}" for gap in gaps]
    geocoder = [city.geocoding.credit] if place_list.geocoded else []
    return dataset.noting(
        attribution=[*city.credits, *measured.credits, *geocoder, *choice.credits],
        assumed=[*city.tariff.assumed_at(lat, lon), *[BOATS_ASSUMED] * bool(measured.by_boat)],
        warnings=[
            *city.warnings,
            *place_list.warnings,
            *measured.warnings,
            *gaps,
            *choice.warnings,
            *_lack_of_tariff(city),
            *cell_warnings(dataset),
        ],
    )


def _lack_of_tariff(city: City) -> Iterator[str]:
    if city.currency and not city.tariff.is_in(city.currency):
        yield (
            f"taxi fares are unknown in plans, since there is no tariff in {city.currency}; "
            f"{tariff_advice(city.currency)}"
        )


def _timetable(
    city: City,
    places: tuple[ListedPlace, ...],
    survey: Survey | None,
    progress: Progress,
    policy: CachePolicy,
) -> "Timetable | None":
    if not city.transit.feeds:
        return None
    from matrixbuild.modes.transit.building import build_timetable

    knows_steps = city.routing.step_free and city.routing.reads_streets
    return build_timetable(
        city.transit,
        *coordinates(places),
        [place.name for place in places],
        walk=survey.walks if survey else None,
        step_free_walk=partial(survey.walks, step_free=True) if survey and knows_steps else None,
        download=partial(cached_download, policy=policy, progress=progress),
        trip_dates=(*city.needs.dates, None) if city.needs.ordinary_week else city.needs.dates,
        currency=city.currency,
        progress=progress,
    )


def _with_transit(dataset: Dataset, timetable: "Timetable") -> Dataset:
    warnings = list(timetable.warnings)
    if not dataset.about.city_currency and timetable.currency not in (None, dataset.currency):
        warnings.append(
            f"the feed's fares are in {timetable.currency} and the taxi's in {dataset.currency}, "
            f"so a plan cannot add them up; choose a `tariff` in {timetable.currency}"
        )
    return replace(dataset, transit=timetable).noting(
        attribution=timetable.credits, warnings=warnings
    )
