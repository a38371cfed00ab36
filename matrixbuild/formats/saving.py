"""Writing a dataset in several formats: every file, or none."""

import os
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from zipfile import is_zipfile

from matrixbuild.common.files import atomic_path
from matrixbuild.common.text import listing, suggestion
from matrixbuild.dataset import Dataset
from matrixbuild.errors import InputError
from matrixbuild.formats.mat import write_mat
from matrixbuild.formats.npz import write_npz
from matrixbuild.formats.paper import paper_files
from matrixbuild.formats.sheets import csv_files
from matrixbuild.formats.tsplib.writing import write_asymmetric, write_symmetric
from matrixbuild.formats.variables import Files
from matrixbuild.formats.xlsx.reading import is_dataset_workbook
from matrixbuild.formats.xlsx.writing import write_xlsx


def _one_file(suffix: str, write: Callable[[Dataset, Path], None]) -> Callable[[Dataset], Files]:
    return lambda dataset: {f"{dataset.name}.{suffix}": partial(write, dataset)}


FORMATS: dict[str, Callable[[Dataset], Files]] = {
    "npz": _one_file("npz", write_npz),
    "mat": _one_file("mat", write_mat),
    "xlsx": _one_file("xlsx", write_xlsx),
    "csv": csv_files,
    "paper-mat": paper_files,
    "tsplib": _one_file("atsp", write_asymmetric),
    "concorde": _one_file("tsp", write_symmetric),
}
QUICK_FORMATS = ("npz", "mat")
SPREADSHEET_FORMATS = ("xlsx", "csv")
SPREADSHEETS_UP_TO = 100


@dataclass(frozen=True)
class Saved:
    paths: tuple[Path, ...]
    warnings: tuple[str, ...]


def check_formats(names: str | Iterable[str]) -> tuple[str, ...]:
    """Tidy a list of format names, or a text like "npz,mat", and refuse unknown ones."""
    typed = names.split(",") if isinstance(names, str) else names
    formats = tuple(dict.fromkeys(filter(None, (name.strip(" .").lower() for name in typed))))
    choices = f"; choose from {', '.join(FORMATS)}"
    if not formats:
        raise InputError(f"no format is named{choices}")
    for name in formats:
        if name not in FORMATS:
            raise InputError(f"unknown format {name!r}{suggestion(name, FORMATS) or choices}")
    return formats


def save(
    dataset: Dataset, folder: str | os.PathLike[str], formats: str | Iterable[str] | None = None
) -> Saved:
    """Write files named after the dataset. If one fails, earlier files stay as they were.

    The default is npz and mat, with xlsx and csv for up to 100 places.
    """
    folder = Path(folder)
    if Path(dataset.name).name != dataset.name or not dataset.name or "\0" in dataset.name:
        raise InputError(f"the dataset's name {dataset.name!r} cannot be a file name")
    too_large = formats is None and len(dataset) > SPREADSHEETS_UP_TO
    default = QUICK_FORMATS if too_large else QUICK_FORMATS + SPREADSHEET_FORMATS
    files = _files(dataset, default if formats is None else check_formats(formats))
    _write_together(folder, files)

    warnings = []
    if too_large:
        for path in _earlier_outputs(dataset, folder, SPREADSHEET_FORMATS):
            path.unlink()
        warnings.append(
            f"the workbook (xlsx) and the CSV files are left out above {SPREADSHEETS_UP_TO} "
            "places, because they are slow to write; ask for them with `formats`"
        )
    earlier = _earlier_outputs(dataset, folder, FORMATS)
    if stale := [path.name for path in earlier if path.name not in files]:
        warnings.append(f"{folder} still holds {listing(stale)} from an earlier build")
    return Saved(tuple(folder / name for name in files), tuple(warnings))


def _files(dataset: Dataset, formats: Iterable[str]) -> Files:
    return {name: write for key in formats for name, write in FORMATS[key](dataset).items()}


def _write_together(folder: Path, files: Files) -> None:
    with ExitStack() as staged:
        for name, write in files.items():
            scratch = staged.enter_context(atomic_path(folder / name))
            _require_replaceable(folder / name)
            write(scratch)


def _require_replaceable(target: Path) -> None:
    if not target.exists():
        return
    # Fails now, not half way through the renames, on a folder or a workbook that Excel holds.
    target.open("rb+").close()
    if target.suffix == ".xlsx" and is_zipfile(target) and not is_dataset_workbook(target):
        raise InputError(f"{target}: this would overwrite your own workbook; choose another `out`")


def _earlier_outputs(dataset: Dataset, folder: Path, formats: Iterable[str]) -> list[Path]:
    paths = [folder / name for name in _files(dataset, formats)]
    return [
        path
        for path in paths
        if path.is_file() and (path.suffix != ".xlsx" or is_dataset_workbook(path))
    ]
