"""Where answers that cost time or money are kept between runs, and when they may be used."""

import os
import time
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_cache_path

from matrixbuild.errors import InputError

MAPS_FOLDER = "maps"
DOWNLOADS_FOLDER = "downloads"
GEOCODING_FOLDER = "geocoding"
SECONDS_PER_DAY = 86_400


def cache_folder(given: Path | str | None = None) -> Path:
    """The folder given, else WAYFARE_CACHE_DIR, else the user's cache. It may not exist yet."""
    chosen = given or os.environ.get("WAYFARE_CACHE_DIR")
    return Path(chosen).expanduser() if chosen else user_cache_path("wayfare", appauthor=False)


class CachePolicy(NamedTuple):
    """Where the cache is, and whether to use nothing else (`offline`) or none of it (`refresh`)."""

    folder: Path
    offline: bool
    refresh: bool

    def stale_before(self, cache_days: float, expires: bool = True) -> float:
        """Routes on an extract never expire, as the extract is known by its content."""
        if self.refresh:
            return time.time()
        return time.time() - cache_days * SECONDS_PER_DAY if expires else 0

    def usable_since(self, cache_days: float, expires: bool) -> float:
        return 0 if self.offline else self.stale_before(cache_days, expires)


def cache_policy(
    cache_dir: Path | str | None, offline: bool = False, refresh: bool = False
) -> CachePolicy:
    if offline and refresh:
        raise InputError("`offline` uses only the cache and `refresh` ignores it; choose one")
    return CachePolicy(cache_folder(cache_dir), offline, refresh)
