"""`matrixbuild build`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from matrixbuild.cli.cache import CacheDir
from matrixbuild.common.console import print_text, show_progress, warn
from matrixbuild.common.flags import flags_from

EXAMPLE = [
    "matrixbuild build raw/monaco",
    "matrixbuild build places.csv --provider embedded --osm city.osm.pbf --gtfs feed.zip",
    "matrixbuild build places.csv --provider osrm --url http://localhost:5000 --dry-run",
    "matrixbuild build places.csv --distances km.xlsx --times minutes.xlsx",
]
Formats = Annotated[str | None, Option(metavar="LIST", help="Such as npz,mat,xlsx,csv,paper-mat.")]


@flags_from("matrixbuild.settings:CitySettings", without=("places", "sources"))
def command(
    source: Annotated[Path, Argument(metavar="SOURCE", help="A city folder or a place list.")],
    offline: Annotated[bool, Option("--offline", help="Ask no server; use the cache.")] = False,
    refresh: Annotated[bool, Option("--refresh", help="Fetch again what is cached.")] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Only count cells and requests.")] = False,
    cache_dir: CacheDir = None,
    formats: Formats = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="Default: processed/<name>.")] = None,
    **settings: Any,
) -> None:
    """Build a city's dataset. Flags beat city.toml."""
    from matrixbuild.building import build_city
    from matrixbuild.cli import summaries
    from matrixbuild.common.cache_dir import cache_policy
    from matrixbuild.dry_run import estimate
    from matrixbuild.settings import read_city

    city, policy = read_city(source, **settings), cache_policy(cache_dir, offline, refresh)
    if dry_run:
        print_text(summaries.of_estimate(estimate(city, policy)))
        return
    dataset = build_city(city, policy, out or Path("processed") / city.name, formats, show_progress)
    warn(dataset.about.warnings)
    print_text(summaries.of_dataset(dataset))
