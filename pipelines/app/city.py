"""A city that is being served: its files, and the dataset that each trip is planned on."""

import hashlib
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import matrixbuild
from gaopt.settings.places import tailored
from gaopt.settings.plan import PlanSettings
from matrixbuild import Dataset
from matrixbuild.building import build_city
from matrixbuild.common.cache_dir import cache_policy
from matrixbuild.common.files import link_or_copy
from matrixbuild.common.progress import Progress, silent
from matrixbuild.settings import City, city_name, read_city
from matrixbuild.trip_needs import TripNeeds
from pipelines.new.folder import free_folder, writing
from pipelines.run.city import CityJob, build_matrices

_MOST_VARIANTS = 4

_tailored = lru_cache(maxsize=8)(tailored)


class OpenCity:
    """Built when it is first used, and again when its files change. Hold `lock` to change them.

    It keeps nothing of any trip but datasets that could be built again.
    """

    def __init__(self, folder: Path, out: Path, is_saved: bool) -> None:
        self.name, self.folder, self.is_saved = city_name(folder), folder, is_saved
        self.lock = threading.RLock()
        self._out = out
        self._built: tuple[object, Dataset] | None = None
        self._variants: dict[TripNeeds, Dataset] = {}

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

    @property
    def version(self) -> str:
        """Of the list, the settings, the map and the feeds. Saving a trip does not change it."""
        sums = [it["sha256"] for it in self.stored().about.made_from.get("inputs", ())]
        return hashlib.sha256("".join(sums).encode()).hexdigest()[:16]

    def stored(self, progress: Progress = silent) -> Dataset:
        """The one that the commands use, with what the saved trips need."""
        with self.lock:
            city = self.settings
            files = [(at, at.stat()) for _, at in city.inputs if isinstance(at, Path)]
            state = city.needs, [(at, status.st_mtime_ns, status.st_size) for at, status in files]
            if self._built is None or self._built[0] != state:
                dataset = matrixbuild.load(build_matrices(self.job, progress).output)
                self._built, self._variants = (state, dataset), {}
            return self._built[1]

    def dataset(self, trip: PlanSettings, progress: Progress = silent) -> Dataset:
        """The city as this trip has it. The cache sees to it that only new legs are fetched."""
        with self.lock:
            dataset, saved = self.stored(progress), self.settings
            city = saved.for_trips(saved.needs | needs_of(trip, dataset))
            if city.needs != saved.needs:
                found = self._variants.pop(city.needs, None)
                dataset = found or build_city(city, cache_policy(None), progress=progress)
                variants = [*self._variants.items(), (city.needs, dataset)]
                self._variants = dict(variants[-_MOST_VARIANTS:])
        return _tailored(dataset, trip.places)

    @contextmanager
    def settling(self) -> Iterator[None]:
        """An unsaved city is in raw/ for the block, and stays there only if that succeeds."""
        if self.is_saved:
            yield
            return
        waiting, home = self.folder, free_folder(self.name)
        with writing(home) as draft:
            for file in filter(Path.is_file, waiting.rglob("*")):
                twin = draft / file.relative_to(waiting)
                twin.parent.mkdir(parents=True, exist_ok=True)
                link_or_copy(file, twin)
        self.folder, self.is_saved = home, True
        try:
            yield
        except BaseException:
            self.folder, self.is_saved = waiting, False
            shutil.rmtree(home, ignore_errors=True)
            raise
        remove_unsaved(waiting)


def needs_of(trip: PlanSettings, stored: Dataset) -> TripNeeds:
    """A timetable may have the trip's dates though no saved trip asked for them."""
    needs = TripNeeds.of_trip(trip.as_trip())
    if stored.transit and needs.dates and set(needs.dates) <= set(stored.transit.dates):
        return replace(needs, dates=())
    return needs


def remove_unsaved(folder: Path) -> None:
    """With its dataset, and the folders that held nothing else."""
    built = folder.parent / ".built"
    for own in (folder, built / folder.name):
        shutil.rmtree(own, ignore_errors=True)
    for shared in (built, folder.parent):
        with suppress(OSError):
            shared.rmdir()
