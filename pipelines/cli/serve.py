"""`wayfare serve`."""

import signal
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from matrixbuild.common.console import note, warn
from matrixbuild.errors import InputError
from pipelines.app.options import OSM_TILES, Options

EXAMPLE = ["wayfare serve", "wayfare serve raw/monaco --port 8080"]

_EXTRA = ("fastapi", "uvicorn", "tomlkit", "xstatic", "xstatic.pkg.leaflet")


def command(
    folders: Annotated[
        list[Path] | None,
        Argument(metavar="[CITY_FOLDER]...", help="Default: those in raw/, or else the examples."),
    ] = None,
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="0 takes a free one.")] = 8765,
    out: Annotated[Path, Option(metavar="DIR", help="Where results go.")] = Options.out,
    host: Annotated[
        str, Option(metavar="ADDRESS", help="Where to listen. The app has no login.")
    ] = Options.host,
    time_limit: Annotated[
        float, Option(metavar="S", min=0.01, help="The longest that one search may take.")
    ] = Options.time_limit,
    tiles: Annotated[
        str, Option(metavar="URL", help="Street tiles, fetched only if you turn them on.")
    ] = OSM_TILES,
    extract_index: Annotated[
        str | None, Option(metavar="URL|FILE", help="Where new cities' maps are looked for.")
    ] = None,
    feed_catalog: Annotated[
        str | None, Option(metavar="URL|FILE", help="Where their timetables are looked for.")
    ] = None,
    guide: Annotated[
        str, Option(metavar="wikivoyage|URL|FILE", help="Their guide, if you ask for one.")
    ] = Options.guide,
    browser: Annotated[bool, Option(help="Open the app, when run from a terminal.")] = True,
) -> None:
    """Plan a trip on a map, in your browser."""
    if not all(map(find_spec, _EXTRA)):
        raise InputError(
            "the app is an extra. Install it with: pip install 'wayfare[app]' "
            "or, in a checkout: pip install -e '.[app]'"
        )
    from pipelines.app.listening import Listener

    options = Options(
        tuple(folders or ()), out, host, time_limit, tiles, extract_index, feed_catalog, guide
    )
    with Listener(options, port) as listener:
        if not listener.is_private:
            warn([f"the app has no login: whoever can reach {host} can see and save your trips"])
        print(f"Wayfare is at {listener.url}", flush=True)
        note("Press Ctrl-C to stop.")
        # As for Ctrl-C, so that uploads and examples are cleared away.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        listener.serve(open_browser=browser)
