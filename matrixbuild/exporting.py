"""One mode at one hour, as a dataset of its own."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from matrixbuild.common.progress import Progress, silent
from matrixbuild.common.text import listing
from matrixbuild.dataset import Dataset
from matrixbuild.dataset.snapshot import snapshot
from matrixbuild.errors import InputError
from matrixbuild.formats import load, save
from matrixbuild.modes.leg import ModeName
from matrixbuild.modes.moments import Moment


def export(
    dataset: Dataset | Path | str,
    mode: ModeName | Literal["best"],
    depart: Moment | None = None,
    window_min: int | None = None,
    *,
    walk_kmh: float | None = None,
    step_free: bool = False,
    out: Path | str | None = None,
    formats: str | Sequence[str] | None = None,
    progress: Progress = silent,
) -> Dataset:
    """The door-to-door matrices of one mode and hour. Files are written only with `out`."""
    whole = dataset if isinstance(dataset, Dataset) else load(dataset)
    if out is not None and _holds(Path(out), dataset):
        raise InputError(f"`out`: the export would replace the dataset in {out}; choose another")
    part = snapshot(whole, mode, depart, window_min, walk_kmh, step_free)
    if out is None:
        return part
    saved = save(part, out, formats)
    progress(f"Wrote {listing([path.name for path in saved.paths], most=3)} in {out}")
    return part.noting(warnings=saved.warnings)


def _holds(folder: Path, dataset: Dataset | Path | str) -> bool:
    if isinstance(dataset, Dataset):
        namesakes = [folder / f"{dataset.name}.{suffix}" for suffix in ("npz", "mat")]
        return any(file.is_file() and not load(file).about.mode for file in namesakes)
    return folder.resolve() in (Path(dataset).resolve(), Path(dataset).resolve().parent)
