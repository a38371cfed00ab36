"""`matrixbuild cache`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from matrixbuild.common.console import note, print_text
from matrixbuild.errors import InputError

EXAMPLE = ["matrixbuild cache", "matrixbuild cache clear --provider osrm"]
CacheDir = Annotated[
    Path | None,
    Option(metavar="DIR", help="Default: $WAYFARE_CACHE_DIR, else the user's cache folder."),
]


class CacheAction(StrEnum):
    INFO = "info"
    CLEAR = "clear"


def command(
    action: Annotated[CacheAction, Argument(help="What to do.")] = CacheAction.INFO,
    provider: Annotated[
        str | None, Option(metavar="NAME", help="Clear only this provider's answers.")
    ] = None,
    older_than: Annotated[
        float | None, Option(metavar="DAYS", min=0, help="Clear only what is older.")
    ] = None,
    cache_dir: CacheDir = None,
) -> None:
    """Show what the cache holds, or clear it."""
    from matrixbuild.cli import summaries
    from matrixbuild.common.cache_dir import cache_folder
    from matrixbuild.common.settings import validate_settings
    from matrixbuild.roads.cache import clear, holdings
    from matrixbuild.roads.settings import RoutingSettings

    folder = cache_folder(cache_dir)
    if provider is not None:
        provider = validate_settings(RoutingSettings, None, {}, {"provider": provider}).provider
    if action is CacheAction.CLEAR:
        clear(folder, provider, older_than)
        note("Cleared.")
    elif provider or older_than is not None:
        raise InputError("--provider and --older-than go with `matrixbuild cache clear`")
    print_text(summaries.of_cache(folder, holdings(folder)))
