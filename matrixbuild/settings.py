"""A city as the user describes it: city.toml, changed by flags or keywords."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, model_validator

from matrixbuild.attributes.holidays import check_region
from matrixbuild.common.settings import (
    Section,
    SettingsFile,
    as_tables,
    keys_of,
    merged,
    read_toml,
    setting,
    validate_settings,
)
from matrixbuild.common.tables import TableSource
from matrixbuild.errors import InputError
from matrixbuild.modes.taxi.settings import TrafficSettings, fitted_tariff
from matrixbuild.modes.taxi.tariffs import WALKING_KEYS, Tariff
from matrixbuild.modes.transit.settings import TransitSettings, is_url
from matrixbuild.places.columns.roles import check_roles
from matrixbuild.places.geocoding.settings import GeocodingSettings
from matrixbuild.roads.settings import LOCAL_PROVIDERS, SERVER_KEYS, RoutingSettings
from matrixbuild.trip_needs import TripNeeds

CITY_FILE = "city.toml"

Tables = dict[str, Any]


class OwnMatrices(Section):
    """The `[matrices]` table: the user's own figures, which take the place of a provider."""

    distance: Path = setting(..., "FILE", "Your own distance matrix.", name="distances")
    time: Path | None = setting(
        None, "FILE", "Your own time matrix. Default: estimated.", name="times"
    )
    distance_sheet: str | None = setting(None, "NAME", "The distances' sheet in a workbook.")
    time_sheet: str | None = setting(None, "NAME", "The times' sheet in a workbook.")
    distance_unit: Literal["km", "m", "mi"] = setting("km", "UNIT", "km, m or mi.")
    time_unit: Literal["min", "s", "h"] = setting("min", "UNIT", "min, s or h.")


def currency_code(text: str) -> str:
    from babel.numbers import is_currency

    code = text.strip().upper()
    if not is_currency(code):
        raise ValueError(f"{text!r} is not a currency's ISO 4217 code, such as EUR, GBP or USD")
    return code


class CitySettings(SettingsFile):
    name: str | None = setting(None, "TITLE", "The city's title on pages.")
    credits: list[str] = setting(list)
    places: Path = Path("places.csv")
    encoding: str | None = setting(None, "NAME", "The place list's, such as cp1254.")
    columns: Annotated[dict[str, str], AfterValidator(check_roles)] = setting(
        dict, "ROLE=TITLE,...", "Say which column holds the name, hours, fee and so on."
    )
    country: str | None = setting(None, "CODE", "Whose public holidays hold. Default: by position.")
    region: str | None = setting(None, "CODE", "The state or province, for its own holidays.")
    currency: Annotated[str, AfterValidator(currency_code)] | None = setting(
        None, "CODE", "That of fees, budgets and plans, such as GBP. Default: the tariff's."
    )
    sources: dict[str, str] = setting(dict)
    routing: RoutingSettings = setting(RoutingSettings, name="")
    tariff: Tariff = setting(Tariff)
    traffic: TrafficSettings = setting(TrafficSettings)
    transit: TransitSettings = setting(TransitSettings)
    geocoding: GeocodingSettings = setting(GeocodingSettings)
    matrices: OwnMatrices | None = setting(None, name="")

    @model_validator(mode="after")
    def _has_a_calendar(self) -> Self:
        try:
            check_region(self.country, self.region)
        except ValueError as error:
            raise ValueError(f"`{'region' if self.region else 'country'}`: {error}") from None
        return self


@dataclass(frozen=True)
class City:
    """All that a build needs to know. `name` names the files; `title` is shown to people.

    `folder` is None for a bare list of places. `settings` are all those in effect, as one model.
    """

    name: str
    title: str
    credits: tuple[str, ...]
    places: TableSource
    encoding: str | None
    columns: Mapping[str, str]
    country: str | None
    region: str | None
    currency: str | None
    sources: Mapping[str, str]
    routing: RoutingSettings
    tariff: Tariff
    traffic: TrafficSettings
    transit: TransitSettings
    geocoding: GeocodingSettings
    matrices: OwnMatrices | None
    warnings: tuple[str, ...]
    folder: Path | None
    settings: CitySettings
    needs: TripNeeds = field(default_factory=TripNeeds)

    def for_trips(self, needs: TripNeeds) -> "City":
        """With those of the needs that the city can meet, and that its settings leave open."""
        stated = self.settings.routing
        ways = {
            key: True
            for key in ("step_free", "bicycle")
            if getattr(needs, key) and self.may_keep(key) and not getattr(stated, key)
        }
        dates = needs.dates if self.transit.feeds and not self.transit.dates else ()
        # Where no date is asked for, an ordinary week is kept anyway.
        week = bool(dates) and needs.ordinary_week
        met = TripNeeds(dates, () if self.matrices else needs.places, ordinary_week=week, **ways)
        return replace(self, needs=met, routing=stated.model_copy(update=ways))

    def may_keep(self, ways: str) -> bool:
        """Whether the dataset can have the ways of `step_free` or of `bicycle`."""
        stated = self.settings.routing
        is_refused = ways in stated.model_fields_set and not getattr(stated, ways)
        return _has_streets(self.settings) and not is_refused

    @property
    def inputs(self) -> list[tuple[str, Path | str]]:
        """Each file that the city names, with its role. A feed may be a folder, or a URL."""
        named = [
            ("settings", self.folder and self.folder / CITY_FILE),
            ("places", self.places),
            ("extract", self.routing.osm),
            ("traffic", self.traffic.file),
            ("distances", self.matrices and self.matrices.distance),
            ("times", self.matrices and self.matrices.time),
            *(("feed", Path(feed)) for feed in self.transit.feeds if not is_url(feed)),
        ]
        files = [(role, at) for role, at in named if isinstance(at, Path) and at.exists()]
        urls = [("feed", feed) for feed in self.transit.feeds if is_url(feed)]
        return list(dict.fromkeys([*files, *urls]))

    @property
    def reads_extract(self) -> bool:
        is_routed_on = self.routing.provider == "embedded" and not self.matrices
        return is_routed_on or self.geocoding.geocoder == "extract"

    @property
    def walks_kept_km(self) -> float:
        return max(self.routing.walk_km, self.tariff.walk_limit_km)


def city_name(source: Path | str) -> str:
    """The name of a city's files: that of its folder, or of the bare place list."""
    source = _city_path(source)
    # Not `resolve`: a link to a folder names the city as the user typed it.
    return Path(os.path.normpath(source.absolute())).name if source.is_dir() else source.stem


def read_city(source: TableSource, **keywords: Any) -> City:
    """Read a city folder, or take a bare list of places. Keywords beat city.toml."""
    path = _city_path(source) if isinstance(source, str | os.PathLike) else None
    if path and not path.exists():
        raise InputError(f"{path}: no such file or folder")
    folder = path if path and path.is_dir() else None
    stored, given = _read_folder(folder) if folder else {}, as_tables(CitySettings, keywords)
    tables = _without_overruled(stored, given)
    settings = validate_settings(CitySettings, None, tables, given)
    _refuse_unused_urls(settings.routing, given.get("routing", {}))
    _refuse_ways_without_streets(settings)

    tariff = settings.tariff
    if merged(tables, given).get("tariff", {}).keys() <= WALKING_KEYS:
        tariff = fitted_tariff(settings.traffic, tariff) or tariff
    name = city_name(path) if path else settings.name or "places"
    list_file = settings.places if folder else path
    # The rows are read twice: for the places, and for their checksum.
    rows = list(source) if isinstance(source, Iterator) else source
    city = City(
        name=name,
        title=settings.name or name,
        credits=tuple(settings.credits),
        places=list_file or rows,
        encoding=settings.encoding,
        columns=settings.columns,
        country=settings.country,
        region=settings.region,
        currency=settings.currency,
        sources=settings.sources,
        routing=settings.routing,
        tariff=tariff,
        traffic=settings.traffic,
        transit=settings.transit,
        geocoding=settings.geocoding,
        matrices=settings.matrices,
        warnings=tuple(_unused(settings, given)),
        folder=folder,
        settings=settings.model_copy(update={"tariff": tariff, "places": list_file}),
    )
    return city.for_trips(TripNeeds.of_folder(folder)) if folder else city


def input_files(source: Path | str, **keywords: Any) -> list[Path]:
    """Every file that a build of this city reads. A feed may be a folder."""
    inputs = read_city(source, **keywords).inputs
    return list(dict.fromkeys(at for _, at in inputs if isinstance(at, Path)))


def stated_settings(folder: Path) -> CitySettings:
    """What the folder's city.toml gives alone, with no flag."""
    return validate_settings(CitySettings, folder / CITY_FILE, _read_folder(folder), {})


def _city_path(source: str | os.PathLike[str]) -> Path:
    path = Path(source)
    return path.parent if path.name == CITY_FILE and path.is_file() else path


def _read_folder(folder: Path) -> Tables:
    """The tables of the folder's city.toml, checked, with paths that no longer depend on it."""
    file = folder / CITY_FILE
    tables = read_toml(file) if file.exists() else {}
    stored = validate_settings(CitySettings, file, tables, {})
    if not file.exists() and not (folder / stored.places).exists():
        raise InputError(f"{folder}: not a city folder: it has no {CITY_FILE} or {stored.places}")

    feeds = [feed if is_url(feed) else _inside(folder, Path(feed)) for feed in stored.transit.feeds]
    anchored: Tables = {"gtfs": feeds or None}
    for key in keys_of(CitySettings):
        if isinstance(value := key.value_in(stored), Path):
            anchored[key.keyword] = _inside(folder, value)
    return merged(tables, as_tables(CitySettings, anchored))


def _inside(folder: Path, path: Path) -> Path:
    # TOML reads the backslash of "maps\turkey.pbf" as the start of a tab.
    if any(letter < " " for letter in str(path)):
        raise InputError(
            f"{folder / CITY_FILE}: {str(path)!r} is not a file name; write paths with /"
        )
    return folder / (path.expanduser() if path.parts[:1] == ("~",) else path)


def _without_overruled(stored: Tables, given: Tables) -> Tables:
    """Drop what the file says about a provider, a tariff or a model that the caller replaces."""
    kept = dict(stored)

    def asked(table: str) -> Mapping[str, Any]:
        return given[table] if isinstance(given.get(table), Mapping) else {}

    def forget(table: str, keys: Any) -> None:
        kept[table] = {key: value for key, value in kept.get(table, {}).items() if key not in keys}

    def replaces(table: str, key: str) -> bool:
        names = stored.get(table, {}).get(key), asked(table).get(key)
        return all(names) and len({str(name).strip().lower() for name in names}) > 1

    if "provider" in asked("routing"):
        if asked("matrices"):
            raise InputError("give either `provider` or your own matrices, not both")
        kept.pop("matrices", None)
    if "matrices" in given and not given["matrices"]:
        del given["matrices"]
    if replaces("routing", "provider"):
        forget("routing", SERVER_KEYS)
    if replaces("geocoding", "geocoder"):
        forget("geocoding", ("url",))
    if asked("tariff").keys() & {"preset", "currency"}:
        forget("tariff", Tariff.model_fields.keys() - WALKING_KEYS)
    if asked("traffic").keys() & {"model", "weekday", "weekend"}:
        forget("traffic", ("model", "weekday", "weekend"))
    return kept


def _refuse_unused_urls(routing: RoutingSettings, asked: Mapping[str, Any]) -> None:
    unnamed = "provider" not in routing.model_fields_set
    has_url = asked.keys() & {"url", "foot_url"} or (unnamed and (routing.url or routing.foot_url))
    if routing.provider in LOCAL_PROVIDERS and has_url:
        raise InputError(
            f"a URL is given, but the provider is {routing.provider!r}, which uses no server; "
            "say what kind of server it is, as in `provider='osrm'`"
        )


def _has_streets(settings: CitySettings) -> bool:
    routing = settings.routing
    return not settings.matrices and (routing.reads_streets or routing.provider == "mock")


def _refuse_ways_without_streets(settings: CitySettings) -> None:
    for key in ("step_free", "bicycle"):
        if getattr(settings.routing, key) and not _has_streets(settings):
            raise InputError(
                f"`{key}` needs the streets of an extract: choose `provider='embedded'`, "
                "give `osm`, and leave `foot` on"
            )


def _unused(settings: CitySettings, given: Tables) -> Iterator[str]:
    reads_extract = (
        settings.routing.provider == "embedded" or settings.geocoding.geocoder == "extract"
    )
    if "osm" in given.get("routing", {}) and not reads_extract:
        yield "the extract is not used for routing; for that, choose `provider='embedded'`"
    if settings.routing.step_free and settings.routing.provider == "mock":
        yield "the mock provider knows of no stairs; to avoid them, choose `provider='embedded'`"
    if given.get("transit") and not settings.transit.feeds:
        yield "there is no public transport without a feed; name one under `gtfs`"
