"""What the user asks of a new city, checked before anything is fetched."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any

from matrixbuild.common.settings import validate_settings
from matrixbuild.errors import InputError
from matrixbuild.modes.transit.settings import is_url
from matrixbuild.net.address import parse_address
from matrixbuild.places.geocoding.locating import Review
from matrixbuild.roads.settings import LOCAL_PROVIDERS
from matrixbuild.settings import CITY_FILE, CitySettings
from pipelines.new.sights import Centre, SightChoice, name_or_point


@dataclass(frozen=True)
class CityOrder:
    """The flags of `wayfare new`, and from `called` on what only the app asks.

    Files that are `fleeting` go into the city however large they are.
    """

    name: str
    _: KW_ONLY
    find: bool = False
    extract_index: str | None = None
    feed_catalog: str | None = None
    guide: str | None = None
    places: Path | None = None
    encoding: str | None = None
    osm: str | None = None
    checksum: str | None = None
    categories: Sequence[str] = ()
    box: str | None = None
    best: int | None = None
    near: str | None = None
    radius_km: float | None = None
    geocoder: str | None = None
    geocoder_url: str | None = None
    provider: str | None = None
    url: str | None = None
    tariff: str | None = None
    traffic: str | None = None
    gtfs: Sequence[str] = ()
    dates: str | None = None
    cache_dir: Path | None = None
    called: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    currency: str | None = None
    taxi_prices: Mapping[str, float] = field(default_factory=dict)
    review: Review | None = None
    fleeting: bool = False

    @property
    def title(self) -> str:
        spaced = " ".join(self.name.replace("-", " ").replace("_", " ").split())
        return self.called or (spaced.title() if spaced.islower() else spaced)

    @property
    def has_extract(self) -> bool:
        return bool(self.osm or self.find)

    @property
    def wants_sights(self) -> bool:
        return self.places is None and bool(self.has_extract or self.guide)

    @property
    def centre(self) -> Centre | None:
        return name_or_point(self.near) if self.near else None

    def sight_choice(self) -> SightChoice:
        return SightChoice(
            self.categories, self.box, self.centre, self.radius_km, self.best, city=self.title
        )

    def tables(self) -> dict[str, dict[str, Any]]:
        """Those of city.toml, in which None stands for a key that is not set."""
        provider = self.provider or ("embedded" if self.has_extract else "mock")
        prices = {"currency": self.currency, **self.taxi_prices} if self.taxi_prices else {}
        return {
            "routing": {"provider": provider, "url": self.url},
            "tariff": {"preset": self.tariff} | prices,
            "traffic": {"model": self.traffic},
            "transit": {"feeds": list(self.gtfs) or None, "dates": self.dates},
            "geocoding": {
                "geocoder": self.geocoder,
                "url": self.geocoder_url,
                "near": self.centre,
                "radius_km": None if self.wants_sights else self.radius_km,
            },
        }

    def checked_settings(self) -> CitySettings:
        self._refuse_idle_flags()
        self.sight_choice()
        given = {
            table: {key: value for key, value in keys.items() if value is not None}
            for table, keys in self.tables().items()
        }
        settings = validate_settings(CitySettings, None, {}, given)
        _check_sources(settings, self.has_extract)
        return settings

    def _refuse_idle_flags(self) -> None:
        if not self.wants_sights and (self.categories or self.box or self.best is not None):
            raise InputError(
                "--category, --box and --best choose sights: give --osm or --find, and no --places"
            )
        if self.checksum and not self.osm:
            raise InputError("--checksum belongs to an extract: give --osm")
        if self.encoding and not self.places:
            raise InputError("--encoding belongs to a list: give --places")
        if self.dates and not (self.gtfs or self.find):
            raise InputError("--dates belongs to a timetable: give --gtfs or --find")
        if self.extract_index and (self.osm or not self.find):
            raise InputError("--extract-index is of use only with --find and without --osm")
        if self.feed_catalog and (self.gtfs or not self.find):
            raise InputError("--feed-catalog is of use only with --find and without --gtfs")
        if self.find and self.box:
            raise InputError("--find goes by --near and --radius, and takes no --box")


def _check_sources(settings: CitySettings, has_extract: bool) -> None:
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
