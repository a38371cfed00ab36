"""Geocoders' answers on disk, one small JSON file for each question.

Files are replaced whole, so builds can share the folder and a killed one loses nothing.
"""

import hashlib
import json
import time
from dataclasses import asdict, replace
from pathlib import Path

from matrixbuild.common.cache_dir import GEOCODING_FOLDER, CachePolicy
from matrixbuild.common.files import MEGABYTE, read_bytes, write_atomically
from matrixbuild.errors import InputError, ServiceError
from matrixbuild.places.geocoding.match import Geocoder, Match, SearchArea

FORMAT_VERSION = 1


class NotCachedError(ServiceError):
    """An offline build needs an answer that was never fetched."""

    def __init__(self, what: str) -> None:
        super().__init__(f"{what}: not in the geocoding cache")


class CachedGeocoder:
    """Asks `geocoder` only what the cache cannot answer. Offline, an answer of any age will do."""

    def __init__(self, geocoder: Geocoder, policy: CachePolicy, cache_days: float) -> None:
        self.reads_name_with_address = geocoder.reads_name_with_address
        self._geocoder = geocoder
        self._folder = policy.folder / GEOCODING_FOLDER
        self._offline = policy.offline
        self._oldest = policy.stale_before(cache_days)

    def search(self, query: str, area: SearchArea | None) -> list[Match]:
        area = _coarse(area) if area else None
        question = [self._geocoder.source, query, area and [area.lat, area.lon, area.radius_km]]
        file = (
            self._folder / f"{hashlib.sha256(json.dumps(question).encode()).hexdigest()[:32]}.json"
        )
        matches = self._read(file)
        if matches is None:
            if self._offline:
                raise NotCachedError(repr(query))
            matches = self._geocoder.search(query, area)
            entry = {
                "format_version": FORMAT_VERSION,
                "query": query,
                "fetched_at": time.time(),
                "matches": [asdict(match) for match in matches],
            }
            write_atomically(file, json.dumps(entry))
        return matches

    def _read(self, file: Path) -> list[Match] | None:
        """The stored matches, or None if they are absent, stale or damaged."""
        try:
            entry = json.loads(read_bytes(file, MEGABYTE))
            version = entry["format_version"]
            if version <= FORMAT_VERSION:
                usable = self._offline or entry["fetched_at"] >= self._oldest
                return [Match(**match) for match in entry["matches"]] if usable else None
        except (ValueError, KeyError, TypeError, RecursionError):
            return None
        raise InputError(
            f"{file}: format version {version} is unknown to this Wayfare, which reads up to "
            f"{FORMAT_VERSION}; upgrade, or use another --cache-dir"
        )


def _coarse(area: SearchArea) -> SearchArea:
    """A slightly larger area on a grid, so that editing the list seldom changes the question."""
    lat, lon = round(area.lat, 1) + 0.0, round(area.lon, 1) + 0.0  # Adding 0 turns -0 into 0.
    return replace(area, lat=lat, lon=lon, radius_km=area.radius_km + 8.0)
