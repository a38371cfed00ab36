"""One city from raw/ to its pages: build the matrices, then solve or plan each trip."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import gaopt
import matrixbuild
from gaopt import Itinerary, Plan
from gaopt.report.files import chosen_outputs, write_files
from gaopt.report.presenter import view_of
from gaopt.settings.trip_file import id_of_trip
from matrixbuild import InputError
from matrixbuild.building import build_city, locate_city
from matrixbuild.common.progress import Progress, silent
from matrixbuild.common.settings import read_toml
from matrixbuild.formats.saving import FORMATS, QUICK_FORMATS, SPREADSHEET_FORMATS
from matrixbuild.net.download import cached_download
from matrixbuild.places.reading import PlaceList
from matrixbuild.settings import city_name
from matrixbuild.trip_needs import TripNeeds
from pipelines.run.backdrop import backdrop_for, city_and_cache
from pipelines.run.stamps import Recalled, Stamp


@dataclass(frozen=True)
class CityJob:
    """`routing` holds the flags that choose the roads; `trip_flags` beat the trip files.

    `needs` stand in for those of the city's trips.
    """

    source: Path
    out: Path
    routing: Mapping[str, Any] = field(default_factory=dict)
    geocoder: str | None = None
    trip: Path | None = None
    trip_flags: Mapping[str, Any] = field(default_factory=dict)
    threads: int | None = None
    matrices_only: bool = False
    force: bool = False
    outputs: str | None = None
    located: PlaceList | None = None
    needs: TripNeeds | None = None

    @property
    def name(self) -> str:
        return city_name(self.source)

    @property
    def folder(self) -> Path:
        return self.out / self.name

    @property
    def dataset(self) -> Path:
        return self.folder / f"{self.name}.npz"


@dataclass(frozen=True)
class StageResult:
    """The matrices or one trip. `result` is set for a trip that was worked out in this run."""

    output: Path
    summary: Mapping[str, Any]
    current: bool
    warnings: tuple[str, ...] = ()
    result: Itinerary | Plan | None = None


def geocoded_here(job: CityJob, progress: Progress = silent) -> CityJob:
    """A public geocoder allows one machine, so a cluster's workers are handed the coordinates."""
    city, policy = city_and_cache(job.source, geocoder=job.geocoder, **job.routing)
    if not city.geocoding.geocoder or _recall(job, _stamp_of_matrices(job, progress)):
        return job
    return replace(job, located=locate_city(city, policy, job.folder, progress))


def build_matrices(job: CityJob, progress: Progress = silent) -> StageResult:
    stamp = _stamp_of_matrices(job, progress)
    if recalled := _recall(job, stamp):
        return StageResult(job.dataset, recalled.summary, True, recalled.warnings)

    city, policy = city_and_cache(job.source, geocoder=job.geocoder, **job.routing)
    dataset = build_city(
        city.for_trips(job.needs or city.needs), policy, job.folder, None, progress, job.located
    )
    summary = {
        "places": len(dataset),
        "provider": dataset.about.provider,
        "estimated": dataset.estimated,
    }
    exports = [
        job.folder / name
        for key in QUICK_FORMATS + SPREADSHEET_FORMATS
        for name in FORMATS[key](dataset)
    ]
    if dataset.about.incomplete:
        stamp.forget()
    else:
        stamp.record(exports, summary, dataset.about.warnings)
    return StageResult(job.dataset, summary, current=False, warnings=tuple(dataset.about.warnings))


def has_current_matrices(job: CityJob) -> bool:
    return _recall(job, _stamp_of_matrices(job, silent)) is not None


def _stamp_of_matrices(job: CityJob, progress: Progress) -> Stamp:
    """A feed's server is asked whether the feed has changed."""
    city, policy = city_and_cache(job.source, **job.routing)
    roads = {key: job.routing.get(key) for key in ("provider", "url", "osm")}
    download = partial(cached_download, policy=policy._replace(refresh=False), progress=progress)
    inputs = [download(at) if isinstance(at, str) else at for _, at in city.inputs]
    needs = city.for_trips(job.needs or city.needs).needs
    return Stamp.of(job.folder / ".matrices.stamp", inputs, [roads, job.geocoder, needs])


def _recall(job: CityJob, stamp: Stamp) -> Recalled | None:
    return None if job.force else stamp.recall()


def trips_of(job: CityJob) -> list[tuple[Path | None, Path]]:
    """Each trip file with the folder of its results: trip.toml, then any in trips/."""
    if job.matrices_only:
        return []
    if job.trip:
        return [(job.trip, job.folder)]
    main = job.source / "trip.toml"
    others = sorted((job.source / "trips").glob("*.toml"))
    return [(main if main.is_file() else None, job.folder)] + [
        (trip, job.folder / trip.stem) for trip in others
    ]


def make_trip(
    job: CityJob, trip: Path | None, folder: Path, progress: Progress = silent
) -> StageResult:
    """Plan a trip that has `days`; solve any other."""
    keys = read_toml(trip) if trip else {}
    inputs = [job.dataset, *_files_of(trip, keys)]
    kinds = chosen_outputs(job.outputs)
    stamp = Stamp.of(folder / ".trip.stamp", inputs, [job.trip_flags, kinds])
    page = folder / "itinerary.html" if "html" in kinds else folder
    if recalled := _recall(job, stamp):
        return StageResult(page, recalled.summary, True, recalled.warnings)

    dataset = matrixbuild.load(job.dataset)
    flags = dict(job.trip_flags)
    work = gaopt.plan if "days" in {*keys, *flags} else gaopt.solve
    if work is gaopt.plan and not job.trip and "trip_id" not in keys:
        # Each of a city's files is a trip of its own, even if one starts from another's plan.
        flags["trip_id"] = id_of_trip(trip)
    try:
        result = work(dataset, trip=trip, threads=job.threads, progress=progress, **flags)
    except InputError as error:
        if trip is None or str(trip) in str(error):
            raise
        raise InputError(f"{error} (for {trip})") from None
    view = view_of(result)
    backdrop, warnings = backdrop_for(job.source, job.routing, view)
    summary = _summary(result)
    written = write_files(view.over(backdrop), folder, job.outputs)
    if not warnings and not any("interrupted" in warning.lower() for warning in result.warnings):
        stamp.record(written, summary, result.warnings)
    # A worker sends the result back, but not the matrices with it.
    return StageResult(
        page, summary, False, result.warnings + warnings, replace(result, dataset=None)
    )


def _files_of(trip: Path | None, keys: Mapping[str, Any]) -> list[Path]:
    """The trip file, and every file that one of its values names, such as a model."""
    if trip is None:
        return []
    tables = [keys, *(value for value in keys.values() if isinstance(value, dict))]
    texts = [value for table in tables for value in table.values() if isinstance(value, str)]
    return [trip, *(trip.parent / text for text in texts if os.path.isfile(trip.parent / text))]  # noqa: PTH113


def _summary(result: Itinerary | Plan) -> dict[str, Any]:
    keys = ("distance_km", "duration_min", "cost", "currency", "estimated")
    summary = {key: getattr(result, key) for key in keys}
    if isinstance(result, Plan):
        visits = sum(len(day.visits) for day in result.days)
        summary |= {"unknown_fares": result.unknown_fares, "unknown_fees": result.unknown_fees}
        return summary | {"places": visits, "days": len(result.days), "score": result.score}
    return summary | {"places": len(set(result.route)), "optimal": result.optimal}
