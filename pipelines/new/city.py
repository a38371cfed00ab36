"""A new city: from the user's list, an extract's sights or a guide, or from its name alone."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from matrixbuild.common.cache_dir import cache_policy
from matrixbuild.common.countries import country_at, currency_of
from matrixbuild.common.progress import Progress, silent
from matrixbuild.modes.taxi.settings import fitted_tariff
from matrixbuild.modes.taxi.tariffs import tariff_advice
from matrixbuild.modes.transit.settings import is_url
from matrixbuild.osm import OSM_CREDIT
from matrixbuild.places.geocoding.locating import locate
from matrixbuild.places.place import ListedPlace
from matrixbuild.places.reading import PlaceList, read_places
from matrixbuild.places.writing import write_places
from matrixbuild.provenance.addresses import shown_url
from matrixbuild.settings import CITY_FILE, CitySettings
from pipelines.new.extract import obtain_extract
from pipelines.new.first_trip import TAXI_SAVES_MIN, coming_days, days_of, first_trip
from pipelines.new.folder import (
    RAW,
    TEMPLATES,
    CityFile,
    NewCity,
    filled_in,
    free_folder,
    take_in,
    writing,
)
from pipelines.new.order import CityOrder
from pipelines.new.sights import most_central, sights_of, with_a_start

if TYPE_CHECKING:
    from matrixbuild.sights.guide.travel_guide import TravelGuide
    from pipelines.new.search import CitySearch


@dataclass
class _Makings:
    """All that goes into the city's folder. A feed of the user's may stay a URL."""

    title: str
    feeds: list[CityFile | str]
    places: Sequence[ListedPlace] = ()
    extract: CityFile | None = None
    currency: str | None = None
    trip: dict[str, Any] = field(default_factory=dict)
    credits: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def new_city(order: CityOrder, *, root: Path = RAW, progress: Progress = silent) -> NewCity:
    """Write raw/NAME/ whole or not at all. With no source of places, it gets three to replace."""
    folder, settings = free_folder(order.name, root), order.checked_settings()
    feeds: list[CityFile | str] = [it if is_url(it) else _own(Path(it), order) for it in order.gtfs]
    made = _Makings(order.title, feeds)

    # A list that needs no extract is finished first, so that its faults cost no download.
    source = order.places or TEMPLATES / "places.csv"
    given = listed = read_places(source, encoding=order.encoding, columns=order.columns)
    if order.geocoder != "extract":
        listed = _located(given, order, settings, None, progress)
    guide, search = _guide(order, progress), None
    if order.find:
        from pipelines.new.search import CitySearch

        search = CitySearch.of(order, progress)
        order = _centred(order, search)
        made.title = order.called or search.town.name
        if guide:
            guide.look_for(search.town.name, search.town.lat, search.town.lon)

    with TemporaryDirectory(prefix="wayfare-") as scratch:
        made.extract = _extract(order, search, Path(scratch), progress)
        extract = made.extract.path if made.extract else None
        if order.wants_sights:
            listed = sights_of(extract, order.sight_choice(), guide, progress)
            made.credits += [OSM_CREDIT] if extract else []
        else:
            listed = _located(listed, order, settings, extract, progress)
            made.credits += [settings.geocoding.credit] if listed.places != given.places else []
        made.places = listed.places
        made.warnings += listed.warnings
        if guide:
            made.places = listed.places if order.wants_sights else guide.fill_in(listed.places)
            made.credits += guide.credits
            made.warnings += guide.warnings
        if search:
            _add_feeds_and_trip(made, search, settings)
        _add_currency(made, order, settings, folder)
        _write(made, order, settings, folder)

    if not (order.places or order.wants_sights):
        made.warnings.append(f"{folder / 'places.csv'} holds three examples; put your places there")
    if any(is_url(feed) and "?" in feed for feed in order.gtfs):
        made.warnings.append(
            f"{folder / CITY_FILE} holds the feed's URL; if that has a key, share neither"
        )
    return NewCity(folder, len(made.places), tuple(made.warnings), len(made.feeds), made.trip)


def _own(path: Path, order: CityOrder) -> CityFile:
    return CityFile(path, path.name if order.fleeting else "")


def _guide(order: CityOrder, progress: Progress) -> "TravelGuide | None":
    if not order.guide:
        return None
    from matrixbuild.sights.guide.travel_guide import TravelGuide

    return TravelGuide(order.guide, order.title, cache_policy(order.cache_dir), progress)


def _located(
    listed: PlaceList,
    order: CityOrder,
    settings: CitySettings,
    extract: Path | None,
    progress: Progress,
) -> PlaceList:
    review_path = Path("processed", order.name, f"{order.name}.geocoded.csv")
    return locate(
        listed,
        settings.geocoding,
        cache_policy(order.cache_dir),
        city=order.title,
        extract=extract,
        review_path=None if order.review else review_path,
        progress=progress,
        review=order.review,
    )


def _centred(order: CityOrder, search: "CitySearch") -> CityOrder:
    """The order as the user would have typed it, knowing where the town is."""
    lat, lon, radius_km = search.area
    order = replace(order, near=f"{lat},{lon}")
    if not order.wants_sights:
        return order
    return replace(
        order,
        radius_km=radius_km,
        categories=[*(order.categories or ["usual"]), "hotel", "restaurant"],
    )


def _extract(
    order: CityOrder, search: "CitySearch | None", scratch: Path, progress: Progress
) -> CityFile | None:
    if search:
        sizes = search.sizes(ask_anyone=True)
        progress("\n".join(search.announcement(sizes)))
        if search.regions:
            region = search.region_for(sizes)
            part = search.fetch_extract(region, scratch / f"{order.name}.osm.pbf")
            return CityFile(part, f"{order.name}.osm.pbf", region.url.partition("?")[0])
    if not order.osm:
        return None
    path = obtain_extract(order.osm, order.checksum, cache_policy(order.cache_dir), progress)
    return (
        CityFile(path, path.name, shown_url(order.osm)) if is_url(order.osm) else _own(path, order)
    )


def _add_feeds_and_trip(made: _Makings, search: "CitySearch", settings: CitySettings) -> None:
    town = search.town
    dates = settings.transit.dates or coming_days(date.today(), town.lat, town.lon)
    feeds, warnings = search.fetch_feeds(dates)
    for feed in feeds:
        made.feeds.append(CityFile(feed.file, f"{feed.listed.id}.zip", feed.url.partition("?")[0]))
        if feed.listed.licence:
            made.credits.append(f"Timetable of {feed.listed.label}: {feed.listed.licence}")
    made.warnings += warnings
    if not any(place.columns.get("category") == "hotel" for place in made.places):
        made.places = with_a_start(made.places)
        made.warnings.append(f"no hotel is known, so the days start at {made.places[-1].name!r}")
    served = {day for feed in feeds for day in feed.dates}
    made.trip = first_trip(made.places, served or dates)
    if made.feeds:
        made.trip["taxi_saves_min"] = TAXI_SAVES_MIN
    if not made.trip["date"]:
        made.warnings.append(
            "the trip has no date, since the timetable lacks two days in a row; one day stands in"
        )


def _add_currency(made: _Makings, order: CityOrder, settings: CitySettings, folder: Path) -> None:
    """A tariff that the user chose is never made idle by a currency that they did not."""
    is_chosen = order.tariff or order.taxi_prices
    tariff = settings.tariff if is_chosen else fitted_tariff(settings.traffic, settings.tariff)
    made.currency = order.currency
    if not made.currency and (order.places or order.wants_sights):
        centre = most_central(made.places)
        assert centre.lat is not None and centre.lon is not None
        made.currency = currency_of(country_at(centre.lat, centre.lon))
    if tariff and not tariff.is_in(made.currency):
        made.warnings.append(
            f"plans are in the tariff's {tariff.currency}, not the country's {made.currency}"
        )
        made.currency = None
    elif not tariff and made.currency and not settings.tariff.is_in(made.currency):
        made.warnings.append(f"taxi fares are unknown; {tariff_advice(made.currency)}")
    elif not tariff:
        made.warnings.append(
            f"fares are the paper's, in lira, until {folder / CITY_FILE} has a tariff"
        )


def _write(made: _Makings, order: CityOrder, settings: CitySettings, folder: Path) -> None:
    tables, sources = order.tables(), {}
    with writing(folder) as draft:

        def settle(file: CityFile) -> str:
            setting = file.put_in(draft)
            if file.source:
                sources[setting] = file.source
            return setting

        if made.extract:
            tables["routing"]["osm"] = settle(made.extract)
        if settings.traffic.file:
            tables["traffic"]["model"] = take_in(settings.traffic.file, draft)
        if made.feeds:
            tables["transit"]["feeds"] = [
                feed if isinstance(feed, str) else settle(feed) for feed in made.feeds
            ]
        # Where the trip has the same days, the timetable is left to follow the trip.
        if not made.feeds or list(settings.transit.dates or ()) == days_of(made.trip):
            tables["transit"]["dates"] = None
        tables[""] = {
            "name": made.title,
            "credits": made.credits or None,
            "currency": made.currency,
            "sources": sources or None,
            # The list is written with each role as its title, so only a refusal needs repeating.
            "columns": {role: "" for role, title in order.columns.items() if not title} or None,
        }
        write_places(draft / "places.csv", made.places)
        (draft / CITY_FILE).write_text(filled_in(CITY_FILE, tables), encoding="utf-8")
        (draft / "trip.toml").write_text(filled_in("trip.toml", {"": made.trip}), encoding="utf-8")
