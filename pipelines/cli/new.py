"""`wayfare new`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from matrixbuild.common.console import print_text, show_progress, warn
from matrixbuild.common.text import counted
from matrixbuild.errors import InputError

EXAMPLE = [
    "wayfare new riviera --example monaco",
    "wayfare new izmir --places sights.xlsx --osm turkey-latest.osm.pbf",
    "wayfare new berlin --osm berlin-latest.osm.pbf --category museum,park --best 15",
    "wayfare new newport --osm wales.osm.pbf --category usual,hotel,restaurant --gtfs buses.zip",
]


def _flag(metavar: str, text: str, *names: str) -> Any:
    return Option(*names, metavar=metavar, help=text)


def command(
    name: Annotated[str, Argument(metavar="NAME", help="The folder's name under raw/.")],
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
        str | None, _flag("NAME|LAT,LON", "The centre, for sights and for geocoding.")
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
    """Start a city in raw/NAME, from your list, an extract's sights or an example."""
    from pipelines.new.city import new_city
    from pipelines.new.examples import new_from_example

    flags: dict[str, Any] = {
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
    if copy_of is None:
        city = new_city(name, cache_dir=cache_dir, progress=show_progress, **given)
    elif given:
        raise InputError("--example copies a city as it is, and takes no other flag; edit the copy")
    else:
        city = new_from_example(name, copy_of)

    warn(city.warnings)
    folder = city.folder.as_posix()
    print_text(f"Wrote {folder} with {counted(city.place_count, 'place')}.")
    by_make = f"   (or: make solve CITY={name})" if Path("Makefile").is_file() else ""
    print_text(f"Next: wayfare run {folder}{by_make}")
