"""Save: the only thing in the app that changes a city's folder. It is all or nothing."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from gaopt.report.files import files_of
from gaopt.report.presenter import view_of
from matrixbuild import InputError
from matrixbuild.common.files import write_all
from matrixbuild.trip_needs import TripNeeds
from pipelines.app.city import OpenCity
from pipelines.app.draft import TripDraft
from pipelines.app.trip_files import PLAN_SUFFIX, trip_file, trip_with_plan, version_of
from pipelines.run.backdrop import backdrop_for
from pipelines.run.city import CityJob, build_matrices, has_current_matrices


class SaveRequest(TripDraft):
    """`trip_version` is that of the file when the page read it."""

    name: str
    trip_version: str | None = None


def save(city: OpenCity, draft: SaveRequest) -> dict[str, Any]:
    """The trip, its plan, its results and, if it needs more than that has, the city's dataset."""
    with city.lock:
        target = trip_file(city.folder, draft.name)
        _refuse_overwriting(target, draft)
        plan = draft.plan_on(city, target)
        view, opened = view_of(plan), draft.file_in(city)
        view = view.over(backdrop_for(city.folder, {}, view)[0])
        like = opened if opened and opened.parent == target.parent else None
        trip, stored_plan = trip_with_plan(target, draft.keys, plan, city, like)
        with city.settling():
            file, job = trip_file(city.folder, draft.name), city.job
            needs = TripNeeds.of_folder(city.folder, without=file)
            needs |= TripNeeds.of_trip(draft.settings.as_trip())
            results = job.folder if file.parent == city.folder else job.folder / file.stem
            contents = files_of(view, results) | _dataset_files(replace(job, needs=needs))
            write_all(contents | {file.with_suffix(PLAN_SUFFIX): stored_plan, file.resolve(): trip})
        return {"version": version_of(file), "file": file.as_posix(), "results": results.as_posix()}


def _refuse_overwriting(file: Path, draft: SaveRequest) -> None:
    if file.exists() and draft.name != draft.opened:
        raise InputError(f"there is a trip {draft.name!r} already; choose another name", "name")
    if file.exists() and version_of(file) != draft.trip_version:
        raise InputError(
            f"{draft.name!r} has changed since you opened it, so nothing was saved. "
            "Save under another name, or discard your changes to take the saved trip",
            "name",
        )


def _dataset_files(job: CityJob) -> dict[Path, bytes | None]:
    """Built aside, so that they can be written with the rest."""
    if has_current_matrices(job):
        return {}
    try:
        job.out.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".save-", dir=job.out) as aside:
            built = build_matrices(replace(job, out=Path(aside))).output.parent
            files = filter(Path.is_file, built.rglob("*"))
            return {job.folder / file.relative_to(built): file.read_bytes() for file in files}
    except OSError as error:
        raise InputError(f"{job.out}: cannot be written: {error.strerror or error}") from error
