"""Many cities at once. One that fails never stops the others."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from matrixbuild import InputError, WayfareError
from matrixbuild.common.cores import available_cores
from matrixbuild.common.progress import Progress, silent
from matrixbuild.common.text import listing
from pipelines.run.city import (
    CityJob,
    StageResult,
    build_matrices,
    geocoded_here,
    make_trip,
    trips_of,
)
from pipelines.workers import map_jobs


@dataclass(frozen=True)
class CityOutcome:
    """What became of a city: the steps that succeeded, and the errors of those that did not."""

    name: str
    steps: tuple[StageResult, ...] = ()
    errors: tuple[str, ...] = ()
    exit_code: int = 0

    @property
    def status(self) -> str:
        if self.errors:
            return "failed"
        return "current" if all(step.current for step in self.steps) else "done"


def run_cities(
    jobs: Sequence[CityJob],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Iterator[CityOutcome]:
    """Yield each city's outcome, in the order of the jobs."""
    if shared := [name for name, count in Counter(job.name for job in jobs).items() if count > 1]:
        raise InputError(f"cities of the same name would overwrite each other: {listing(shared)}")
    side_by_side = min(workers or available_cores(), len(jobs))
    if side_by_side <= 1 and not scheduler:
        return map(partial(run_city, progress=progress), jobs)
    threads = max(1, available_cores() // side_by_side)
    jobs = [replace(job, threads=threads) for job in jobs]
    send = partial(map_jobs, run_city, workers=workers, scheduler=scheduler, if_fatal=_worker_died)
    if not scheduler:
        return send(jobs)
    ready = [_for_cluster(job, progress) for job in jobs]
    outcomes = send([job for job in ready if isinstance(job, CityJob)])
    return (job if isinstance(job, CityOutcome) else next(outcomes) for job in ready)


def _for_cluster(job: CityJob, progress: Progress) -> CityJob | CityOutcome:
    try:
        return geocoded_here(job, progress)
    except WayfareError as error:
        return CityOutcome(job.name, errors=(str(error),), exit_code=error.exit_code)


def run_city(job: CityJob, progress: Progress = silent) -> CityOutcome:
    steps: list[StageResult] = []
    failures: list[Exception] = []
    # A fault of ours is caught too: it must cost one city, not the batch.
    try:
        steps.append(build_matrices(job, progress))
        for trip, folder in trips_of(job):
            try:
                steps.append(make_trip(job, trip, folder, progress))
            except WayfareError as error:
                failures.append(error)
    except Exception as error:
        failures.append(error)
    exit_code = getattr(failures[0], "exit_code", WayfareError.exit_code) if failures else 0
    return CityOutcome(job.name, tuple(steps), tuple(map(_message, failures)), exit_code)


def _message(error: Exception) -> str:
    return str(error) if isinstance(error, WayfareError) else f"{type(error).__name__}: {error}"


def _worker_died(job: CityJob) -> CityOutcome:
    cause = "its worker died each time; it may lack memory"
    return CityOutcome(job.name, errors=(cause,), exit_code=WayfareError.exit_code)
