"""`matrixbuild times`."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from matrixbuild.cli.cache import CacheDir
from matrixbuild.common.console import print_text, show_progress, warn
from matrixbuild.common.flags import flags_from
from matrixbuild.errors import WayfareWarning

if TYPE_CHECKING:
    from matrixbuild import Network

EXAMPLE = [
    "matrixbuild times cells.gpkg --to schools.csv --osm city.osm.pbf --gtfs feed.zip \\",
    "    --mode walk,transit --depart '2027-05-14 08:00' --window-min 60 --out times.parquet",
]
Origins = Annotated[Path, Argument(metavar="ORIGINS", help="A list of points, or a GIS file.")]
Destinations = Annotated[
    Path | None, Option("--to", metavar="FILE", help="The destinations. Default: the origins.")
]
ResultFile = Annotated[Path, Option(metavar="FILE", help="A .parquet, .gpkg or .csv file.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Offline = Annotated[bool, Option("--offline", help="Take a feed's URL from the cache.")]
Refresh = Annotated[bool, Option("--refresh", help="Download a feed's URL again.")]


@flags_from("matrixbuild.network.settings:NetworkSettings")
@flags_from("matrixbuild.network.settings:TimesSettings")
def command(
    origins: Origins,
    out: ResultFile,
    to: Destinations = None,
    scheduler: Scheduler = None,
    offline: Offline = False,
    refresh: Refresh = False,
    cache_dir: CacheDir = None,
    **settings: Any,
) -> None:
    """Write the travel time from each origin to each destination.

    A run that was cut short goes on from where it stopped.
    """
    with network_for(settings, offline, refresh, cache_dir) as (network, question):
        network.travel_times(origins, to, out=out, scheduler=scheduler, **question)
    print_text(f"Wrote {out}")


@contextmanager
def network_for(
    settings: dict[str, Any], offline: bool, refresh: bool, cache_dir: Path | None
) -> Iterator[tuple["Network", dict[str, Any]]]:
    """The network and the flags that are not its own. Warnings go to standard error."""
    from matrixbuild import Network
    from matrixbuild.keywords import NetworkKeywords

    own = {key: settings[key] for key in settings.keys() & NetworkKeywords.__annotations__.keys()}
    network = Network(
        **own, offline=offline, refresh=refresh, cache_dir=cache_dir, progress=show_progress
    )
    with warnings.catch_warnings():
        warnings.simplefilter("always", WayfareWarning)
        warnings.showwarning = lambda message, *where, **more: warn([str(message)])
        yield network, {key: settings[key] for key in settings.keys() - own.keys()}
