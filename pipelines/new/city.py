"""A new city from the user's list or from an extract's sights."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matrixbuild.common.cache_dir import cache_policy
from matrixbuild.common.progress import Progress, silent
from matrixbuild.common.settings import validate_settings
from matrixbuild.errors import InputError
from matrixbuild.modes.taxi.settings import fitted_tariff
from matrixbuild.modes.transit.settings import is_url
from matrixbuild.net.address import parse_address
from matrixbuild.osm import OSM_CREDIT
from matrixbuild.places.geocoding.locating import locate
from matrixbuild.places.reading import PlaceList, read_places
from matrixbuild.places.writing import write_places
from matrixbuild.roads.settings import LOCAL_PROVIDERS
from matrixbuild.settings import CITY_FILE, CitySettings
from pipelines.new.extract import obtain_extract, settle_extract
from pipelines.new.folder import (
    RAW,
    TEMPLATES,
    NewCity,
    Tables,
    filled_in,
    free_folder,
    take_in,
    writing,
)
from pipelines.new.sights import SightChoice, name_or_point, sights_of


def new_city(
    name: str,
    *,
    places: Path | None = None,
    encoding: str | None = None,
    osm: str | None = None,
    checksum: str | None = None,
    categories: Sequence[str] = (),
    box: str | None = None,
    best: int | None = None,
    near: str | None = None,
    radius_km: float | None = None,
    geocoder: str | None = None,
    geocoder_url: str | None = None,
    provider: str | None = None,
    url: str | None = None,
    tariff: str | None = None,
    traffic: str | None = None,
    gtfs: Sequence[str] = (),
    dates: str | None = None,
    cache_dir: Path | None = None,
    root: Path = RAW,
    progress: Progress = silent,
) -> NewCity:
    """Write raw/NAME/ whole or not at all. With no source of places, it gets three to replace."""
    folder, title = free_folder(name, root), _title(name)
    wants_sights = bool(osm) and places is None
    if not wants_sights and (categories or box or best is not None):
        raise InputError("--category, --box and --best choose sights: give --osm and no --places")
    if checksum and not osm:
        raise InputError("--checksum belongs to an extract: give --osm")
    if encoding and not places:
        raise InputError("--encoding belongs to a list: give --places")
    if dates and not gtfs:
        raise InputError("--dates belongs to a timetable: give --gtfs")
    centre = name_or_point(near) if near else None
    choice = SightChoice(categories, box, centre, radius_km, best, city=title)
    routing = {"provider": provider or ("embedded" if osm else "mock"), "url": url}
    geocoding = {"geocoder": geocoder, "url": geocoder_url, "near": centre}
    tables: dict[str, dict[str, Any]] = {
        "routing": routing,
        "tariff": {"preset": tariff},
        "traffic": {"model": traffic},
        "transit": {"feeds": list(gtfs) or None, "dates": dates},
        "geocoding": {**geocoding, "radius_km": None if wants_sights else radius_km},
    }
    settings = _checked(tables, has_extract=bool(osm))
    has_fitted_fares = fitted_tariff(settings.traffic, settings.tariff) is not None

    def located(listed: PlaceList, extract: Path | None) -> PlaceList:
        return locate(
            listed,
            settings.geocoding,
            cache_policy(cache_dir),
            city=title,
            extract=extract,
            review_path=Path("processed", name, f"{name}.geocoded.csv"),
            progress=progress,
        )

    # A list that needs no extract is finished first, so that its faults cost no download.
    given = read_places(places or TEMPLATES / "places.csv", encoding=encoding)
    listed = given if geocoder == "extract" else located(given, None)
    extract = obtain_extract(osm, checksum, cache_dir, progress) if osm else None
    if extract and wants_sights:
        listed = sights_of(extract, choice, progress)
    else:
        listed = located(listed, extract)

    source = OSM_CREDIT if wants_sights else settings.geocoding.credit
    credits = [source] if listed.places != given.places else None
    with writing(folder) as draft:
        if osm and extract:
            routing["osm"] = settle_extract(osm, extract, draft)
        if settings.traffic.file:
            tables["traffic"]["model"] = take_in(settings.traffic.file, draft)
        if gtfs:
            feeds = [feed if is_url(feed) else take_in(Path(feed), draft) for feed in gtfs]
            tables["transit"]["feeds"] = feeds
        write_places(draft / "places.csv", listed.places)
        city = filled_in(CITY_FILE, {"": {"name": title, "credits": credits}, **tables})
        (draft / CITY_FILE).write_text(city, encoding="utf-8")
        (draft / "trip.toml").write_text(filled_in("trip.toml", {}), encoding="utf-8")

    warnings = list(listed.warnings)
    if not (places or osm):
        warnings.append(f"{folder / 'places.csv'} holds three examples; put your places there")
    if any(is_url(feed) and "?" in feed for feed in gtfs):
        warnings.append(
            f"{folder / CITY_FILE} holds the feed's URL; if that has a key, share neither"
        )
    if not (tariff or has_fitted_fares):
        warnings.append(f"fares are the paper's, in lira, until {folder / CITY_FILE} has a tariff")
    return NewCity(folder, len(listed.places), tuple(warnings))


def _title(name: str) -> str:
    spaced = " ".join(name.replace("-", " ").replace("_", " ").split())
    return spaced.title() if spaced.islower() else spaced


def _checked(tables: Tables, has_extract: bool) -> CitySettings:
    given = {
        table: {key: value for key, value in keys.items() if value is not None}
        for table, keys in tables.items()
    }
    settings = validate_settings(CitySettings, None, {}, given)
    routing, geocoding = settings.routing, settings.geocoding
    if routing.provider == "embedded" and not has_extract:
        raise InputError("the provider 'embedded' needs an OpenStreetMap extract: give --osm")
    if geocoding.geocoder == "extract" and not has_extract:
        raise InputError("the geocoder 'extract' needs an OpenStreetMap extract: give --osm")
    if routing.url and routing.provider in LOCAL_PROVIDERS:
        raise InputError("say what kind of server --url is, as in --provider osrm")
    if geocoding.url and geocoding.geocoder in (None, "extract"):
        raise InputError("say what kind of server --geocoder-url is, as in --geocoder nominatim")
    for feed in settings.transit.feeds:
        if not is_url(feed) and not Path(feed).exists():
            raise InputError(f"{feed}: no such file or folder")
        if is_url(feed) and parse_address(feed, "--gtfs").login:
            raise InputError(f"--gtfs would be saved in {CITY_FILE}, so leave out any login")
    for flag, url in (("--url", routing.url), ("--geocoder-url", geocoding.url)):
        if url and ((address := parse_address(url, flag)).login or address.query):
            raise InputError(f"{flag} would be saved in {CITY_FILE}, so leave out any login or key")
    return settings
