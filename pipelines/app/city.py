"""A city that is being served: its dataset, and the variants of it that unsaved changes need."""

import shutil
import threading
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

import matrixbuild
from matrixbuild import Dataset, InputError
from matrixbuild.building import build_city, locate_city
from matrixbuild.common.cache_dir import cache_policy
from matrixbuild.common.progress import Progress, silent
from matrixbuild.settings import City, city_name, input_files, read_city
from pipelines.app.new_places import NewPlace, listed_after
from pipelines.new.folder import free_folder, writing
from pipelines.run.city import CityJob, build_matrices

_MOST_VARIANTS = 4

Variant = tuple[tuple[NewPlace, ...], tuple[date, ...]]


class OpenCity:
    """Built when it is first used, and again when its files change. Hold `lock` to change them."""

    def __init__(self, folder: Path, out: Path, is_saved: bool) -> None:
        self.name, self.folder, self.is_saved = city_name(folder), folder, is_saved
        self.lock = threading.RLock()
        self._out = out
        self._built: tuple[object, Dataset] | None = None
        self._variants: dict[Variant, Dataset] = {}

    @property
    def settings(self) -> City:
        return read_city(self.folder)

    @property
    def extract(self) -> Path | None:
        extract = self.settings.routing.osm
        return extract if extract and extract.is_file() else None

    @property
    def job(self) -> CityJob:
        """An unsaved city must not replace the results of a saved one with its name."""
        return CityJob(self.folder, self._out if self.is_saved else self.folder.parent / ".built")

    def dataset(
        self,
        added: Sequence[NewPlace] = (),
        dates: Sequence[date] = (),
        progress: Progress = silent,
    ) -> Dataset:
        """With the places that were added, and the timetable of these dates.

        The cache of legs sees to it that only the new places' own are fetched.
        """
        with self.lock:
            stored = self._stored(progress)
            added = tuple(place for place in added if not place.is_in(stored))
            has_dates = not stored.transit or set(dates) <= set(stored.transit.dates)
            if not added and has_dates:
                return stored
            variant = added, () if has_dates else tuple(dates)
            found = self._variants.pop(variant, None) or self._build(*variant, progress)
            self._variants = dict([*self._variants.items(), (variant, found)][-_MOST_VARIANTS:])
            return found

    def settle(self) -> None:
        """Move a new city into raw/."""
        if not self.is_saved:
            home = free_folder(self.name)
            with writing(home) as draft:
                shutil.copytree(self.folder, draft, dirs_exist_ok=True)
            self.folder, self.is_saved = home, True

    def _stored(self, progress: Progress) -> Dataset:
        files = [(file, file.stat()) for file in input_files(self.folder)]
        state = [(file, status.st_mtime_ns, status.st_size) for file, status in files]
        if self._built is None or self._built[0] != (state, self.settings.trip_dates):
            dataset = matrixbuild.load(build_matrices(self.job, progress).output)
            self._built, self._variants = ((state, self.settings.trip_dates), dataset), {}
        return self._built[1]

    def _build(
        self, added: Sequence[NewPlace], dates: tuple[date, ...], progress: Progress
    ) -> Dataset:
        city, policy = self.settings, cache_policy(None)
        if added and city.matrices:
            raise InputError("this city has matrices of your own, with no legs to a new place")
        listed = locate_city(city, policy, progress=progress)
        listed = replace(listed, places=(*listed.places, *listed_after(listed.places, added)))
        city = replace(city, trip_dates=dates or city.trip_dates)
        return build_city(city, policy, progress=progress, located=listed)
