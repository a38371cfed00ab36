"""The folders that the paper's MATLAB program loads: one variable in each .mat file."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.dataset import Dataset
from matrixbuild.errors import InputError, naming
from matrixbuild.formats.mat5.reading import DESCRIPTION_BYTES, read_mat5
from matrixbuild.formats.mat5.writing import write_mat5
from matrixbuild.formats.variables import Files, Variables, degrees, numbers

_CREDIT = "Şehab and Turan, PeerJ Computer Science 10:e2340, 2024"
_OURS, _ESTIMATED = "written by Wayfare", "estimated from straight lines"


def paper_variables(dataset: Dataset) -> Variables:
    return {
        "Places": np.column_stack([np.arange(1, len(dataset) + 1), dataset.lon, dataset.lat]),
        "Travel_Dis": dataset.distance_km,
        "Travel_Times": dataset.duration_min,
        "Travel_Costs": dataset.cost,
    }


def description(dataset: Dataset) -> str:
    """A .mat file's opening text: the one spot where the paper's layout can mark an estimate."""
    return f"{_OURS}, {_ESTIMATED}" if dataset.estimated else _OURS


def paper_files(dataset: Dataset) -> Files:
    return {
        f"{name}.mat": partial(
            write_mat5, variables={name: array}, description=description(dataset)
        )
        for name, array in paper_variables(dataset).items()
    }


def is_paper_folder(folder: Path) -> bool:
    return any((folder / f"{name}.mat").exists() for name in ("Travel_Dis", "distance_matrix"))


def read_paper_folder(folder: Path) -> Dataset:
    if not (folder / "Travel_Dis.mat").exists():
        return _read_distances(folder)
    ids, lon, lat = _read_places(folder, "Places")
    km, minutes, cost = (
        _read_matrix(folder, name) for name in ("Travel_Dis", "Travel_Times", "Travel_Costs")
    )
    meta = _meta(folder, "Travel_Dis")
    if meta.get("paper_data"):
        meta["currency"] = "TRY"
    walk = cost == 0
    np.fill_diagonal(walk, False)
    with naming(folder):
        lat, lon = degrees(lat, "latitude", 90), degrees(lon, "longitude", 180)
        return Dataset(ids, ids, lat, lon, km, minutes, cost, walk, km, minutes, meta)


def _read_distances(folder: Path) -> Dataset:
    distances = _read_matrix(folder, "distance_matrix")
    places: dict[str, Any] = {}
    if (folder / "City.mat").exists():
        ids, lat, lon = _read_places(folder, "City")
        on_globe = (np.abs(lat) <= 90).all() and (np.abs(lon) <= 180).all()
        places = {"ids": ids, "lat": lat, "lon": lon} if on_globe else {"ids": ids}
    with naming(folder):
        return Dataset.from_distances(distances, **places, meta=_meta(folder, "distance_matrix"))


def _meta(folder: Path, variable: str) -> dict[str, Any]:
    with (folder / f"{variable}.mat").open("rb") as file:
        opening = file.read(DESCRIPTION_BYTES).decode("latin-1")
    meta = {"name": folder.resolve().name, "estimated": _ESTIMATED in opening}
    if _OURS in opening:
        return meta
    return {**meta, "provider": "paper", "paper_data": True, "attribution": [_CREDIT]}


def _read_places(folder: Path, name: str) -> tuple[tuple[str, ...], Floats, Floats]:
    table = _read_matrix(folder, name)
    if table.shape[1] != 3:
        raise InputError(f"{folder / name}.mat: expected 3 columns, an id and two coordinates")
    return tuple(f"{number:.15g}" for number in table[:, 0]), table[:, 1], table[:, 2]


def _read_matrix(folder: Path, name: str) -> Floats:
    path = folder / f"{name}.mat"
    variables = read_mat5(path, [name])
    with naming(path):
        if name not in variables or variables[name].ndim != 2:
            raise InputError(f"the file has no matrix named {name}")
        return numbers(variables, name)
