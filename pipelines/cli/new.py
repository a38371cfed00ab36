"""`wayfare new`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from matrixbuild.common.console import print_json, print_text, show_progress, warn
from matrixbuild.common.text import counted
from matrixbuild.errors import InputError

if TYPE_CHECKING:
    from pipelines.new.order import CityOrder

EXAMPLE = [
    "wayfare new porto --find --guide wikivoyage",
    'wayfare new newport --find --near "Newport, GB" --dry-run',
    "wayfare new riviera --example monaco",
    "wayfare new izmir --places sights.xlsx --osm turkey-latest.osm.pbf",
    "wayfare new berlin --osm berlin-latest.osm.pbf --category museum,park --best 15",
    "wayfare new newport --osm wales.osm.pbf --category usual,hotel,restaurant --gtfs buses.zip",
]


def _flag(metavar: str, text: str, *names: str) -> Any:
    return Option(*names, metavar=metavar, help=text)


def command(
    name: Annotated[str, Argument(metavar="NAME", help="The folder's name under raw/.")],
    find: Annotated[
        bool, Option("--find", help="Find the city's map and timetables, and download them.")
    ] = False,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Only say what --find would download.")
    ] = False,
    as_json: Annotated[bool, Option("--json", help="Print the dry run as JSON.")] = False,
    extract_index: Annotated[
        str | None, _flag("URL|FILE", "Where --find looks for maps. Default: Geofabrik.")
    ] = None,
    feed_catalog: Annotated[
        str | None, _flag("URL|FILE", "Where it looks for feeds. Default: the Mobility Database.")
    ] = None,
    guide: Annotated[
        str | None, _flag("wikivoyage|URL|FILE", "A guide that adds fame, hours, prices and text.")
    ] = None,
    places: Annotated[Path | None, _flag("FILE", "Your list of places.")] = None,
    encoding: Annotated[str | None, _flag("NAME", "The list's, if it is not recognised.")] = None,
    osm: Annotated[
        str | None,
        _flag("FILE|URL", "An OpenStreetMap extract: the roads and, without --places, the sights."),
    ] = None,
    checksum: Annotated[
        str | None, _flag("sha256:HEX", "The extract's. Default for a URL: that at URL.md5.")
    ] = None,
    category: Annotated[
        list[str] | None,
        _flag("KIND", "Sights to take, such as museum,park or usual,hotel. Default: usual."),
    ] = None,
    best: Annotated[int | None, _flag("N", "How many sights to take. Default: 20.")] = None,
    box: Annotated[str | None, _flag("S,W,N,E", "Take sights inside this box.")] = None,
    near: Annotated[
        str | None, _flag("NAME|LAT,LON", "The centre; with --find, as in 'Newport, GB'.")
    ] = None,
    radius: Annotated[
        float | None, _flag("KM", "From the centre. Default: 10 for sights, 50 for geocoding.")
    ] = None,
    geocoder: Annotated[
        str | None,
        _flag("NAME", "For rows without coordinates: extract, nominatim, photon, bing or azure."),
    ] = None,
    geocoder_url: Annotated[str | None, _flag("URL", "Your own geocoding server.")] = None,
    provider: Annotated[
        str | None, _flag("NAME", "Who routes. Default: embedded with --osm, else mock.")
    ] = None,
    url: Annotated[str | None, _flag("URL", "The provider's server.", "--url")] = None,
    tariff: Annotated[
        str | None, _flag("PRESET", "Such as berlin-2022-12. Default: paper.")
    ] = None,
    traffic: Annotated[
        str | None,
        _flag("FILE|PRESET", "From `matrixbuild calibrate`, or a preset. Default: city."),
    ] = None,
    gtfs: Annotated[
        list[str] | None, _flag("FEED", "A GTFS timetable: a zip file, folder or URL. Repeatable.")
    ] = None,
    dates: Annotated[
        str | None, _flag("FIRST[..LAST]", "Its days to keep. Default: those of the city's trips.")
    ] = None,
    cache_dir: Annotated[Path | None, _flag("DIR", "Where downloads and matches are kept.")] = None,
    copy_of: Annotated[
        str | None, _flag("CITY", "Copy istanbul, istanbul-visit or monaco.", "--example")
    ] = None,
) -> None:
    """Start a city in raw/NAME, from its name, your list, an extract or an example."""
    from pipelines.new.city import new_city
    from pipelines.new.examples import new_from_example
    from pipelines.new.order import CityOrder

    flags: dict[str, Any] = {
        "find": find or None,
        "extract_index": extract_index,
        "feed_catalog": feed_catalog,
        "guide": guide,
        "places": places,
        "encoding": encoding,
        "osm": osm,
        "checksum": checksum,
        "categories": category,
        "best": best,
        "box": box,
        "near": near,
        "radius_km": radius,
        "geocoder": geocoder,
        "geocoder_url": geocoder_url,
        "provider": provider,
        "url": url,
        "tariff": tariff,
        "traffic": traffic,
        "gtfs": gtfs,
        "dates": dates,
    }
    given = {key: value for key, value in flags.items() if value is not None}
    if copy_of and given:
        raise InputError("--example copies a city as it is, and takes no other flag; edit the copy")
    if (dry_run and not find) or (as_json and not dry_run):
        raise InputError("--dry-run goes with --find, and --json with both")
    order = CityOrder(name, cache_dir=cache_dir, **given)
    if dry_run:
        _show_search(order, as_json)
        return
    city = new_from_example(name, copy_of) if copy_of else new_city(order, progress=show_progress)

    warn(city.warnings)
    folder = city.folder.as_posix()
    parts = [counted(city.place_count, "place")]
    if city.trip:
        start = f" from {city.trip['date']:%A %Y-%m-%d}" if city.trip["date"] else ""
        parts.append(f"{counted(city.feed_count, 'feed')} and a trip of two days{start}")
    print_text(f"Wrote {folder} with {', '.join(parts)}.")
    by_make = f"   (or: make solve CITY={name})" if Path("Makefile").is_file() else ""
    print_text(f"Next: wayfare run {folder}{by_make}")


def _show_search(order: "CityOrder", as_json: bool) -> None:
    from pipelines.new.search import CitySearch

    order.checked_settings()
    search = CitySearch.of(order, show_progress)
    if as_json:
        print_json(search.as_json())
    else:
        lines = search.announcement(search.sizes(ask_anyone=False))
        print_text("\n".join([*lines, "This was a dry run: no map or feed was downloaded."]))
