"""`matrixbuild calibrate`."""

import os
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from matrixbuild.cli.cache import CacheDir
from matrixbuild.common.console import note, print_json, print_text, show_progress, warn
from matrixbuild.common.flags import flags_from

EXAMPLE = [
    "matrixbuild calibrate rides.csv --provider embedded --osm city.osm.pbf --out traffic.json",
    "matrixbuild calibrate fleet.xlsx --column start=Hired --column seconds=Length --timezone UTC",
]


@flags_from("matrixbuild.calibration.settings:CalibrationSettings")
def command(
    rides: Annotated[Path, Argument(metavar="RIDES", help="A table with one taxi ride a row.")],
    out: Annotated[Path, Option(metavar="FILE", help="The file to write.")] = Path("traffic.json"),
    offline: Annotated[bool, Option("--offline", help="Ask no server; use the cache.")] = False,
    refresh: Annotated[bool, Option("--refresh", help="Fetch again what is cached.")] = False,
    cache_dir: CacheDir = None,
    as_json: Annotated[bool, Option("--json", help="Print the findings as JSON.")] = False,
    **settings: Any,
) -> None:
    """Learn a city's traffic and taxi tariff from observed rides."""
    # The matrices are thin, so more threads gain nothing, and on a busy machine they spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from matrixbuild.calibration import summary
    from matrixbuild.calibration.calibrate import calibrate, picture_beside

    settings |= {"offline": offline, "refresh": refresh, "cache_dir": cache_dir}
    found = calibrate(rides, out=out, progress=show_progress, **settings)
    picture = picture_beside(out)
    warn(found.warnings)
    if as_json:
        print_json({**summary.as_json(found), "file": str(out), "picture": str(picture)})
    else:
        print_text(summary.describe(found))
    note(f"Wrote {out} and {picture}.")
