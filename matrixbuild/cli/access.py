"""`matrixbuild access`."""

from typing import Any

from matrixbuild.cli.cache import CacheDir
from matrixbuild.cli.times import (
    Destinations,
    Offline,
    Origins,
    Refresh,
    ResultFile,
    Scheduler,
    network_for,
)
from matrixbuild.common.console import print_text
from matrixbuild.common.flags import flags_from

EXAMPLE = [
    "matrixbuild access cells.gpkg --to schools.csv --weight places --within-min 30 \\",
    "    --osm city.osm.pbf --gtfs feed.zip --depart '2027-05-14 08:00' --out access.gpkg",
]


@flags_from("matrixbuild.network.settings:NetworkSettings")
@flags_from("matrixbuild.network.settings:AccessSettings")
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
    """Write what each origin can reach, and the time to the nearest destination."""
    with network_for(settings, offline, refresh, cache_dir) as (network, question):
        frame = network.access(origins, to, out=out, scheduler=scheduler, **question)
    access = frame["access"].dropna()
    lines = [
        f"Wrote {out}",
        f"Access of {len(access):,} origins: median {access.median():,.6g}, "
        f"highest {access.max():,.6g}; {(access == 0).sum():,} reach nothing",
        *(f"Assumed: {sentence}" for sentence in frame.attrs["assumed"]),
    ]
    print_text("\n".join(lines))
