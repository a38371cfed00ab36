"""The .npz file: NumPy's archive, uncompressed so that it is quick both ways."""

import math
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from matrixbuild.common.decoding import refusing_damage, require_honest_archive
from matrixbuild.common.files import MEGABYTE
from matrixbuild.dataset import MATRICES, OPTIONAL_MATRICES, Dataset
from matrixbuild.errors import InputError, naming
from matrixbuild.formats.variables import (
    ALL_KEYS,
    MAX_TEXT_BYTES,
    check_complete,
    check_shape,
    check_version,
    from_variables,
    to_variables,
)

MAX_BYTES = 7_000 * MEGABYTE
_SQUARE = (*MATRICES, *OPTIONAL_MATRICES)


def write_npz(dataset: Dataset, path: Path) -> None:
    arrays: dict[str, Any] = dict(to_variables(dataset))
    with path.open("wb") as file:
        np.savez(file, **arrays)


def read_npz(path: Path) -> Dataset:
    require_honest_archive(path, MAX_BYTES)
    with naming(path):
        with refusing_damage("the file is damaged"), zipfile.ZipFile(path) as archive:
            variables = _read_variables(archive)
        return from_variables(variables)


def _read_variables(archive: zipfile.ZipFile) -> dict[str, NDArray[Any]]:
    keys = [key for key in ALL_KEYS if f"{key}.npy" in archive.namelist()]
    check_version(_read_array(archive, "format_version") if "format_version" in keys else None)
    check_complete(keys)
    places = _read_array(archive, "ids").size
    return {key: _read_array(archive, key, places) for key in keys}


def _read_array(archive: zipfile.ZipFile, key: str, places: int = 0) -> NDArray[Any]:
    """Its header is checked before any memory is taken for it."""
    with archive.open(f"{key}.npy") as member:
        old = npy.read_magic(member) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(member)
        stored = archive.getinfo(member.name).file_size - member.tell()
    check_shape(key, shape)
    if dtype.hasobject:
        raise InputError(f"{key} holds pickled objects, which are never loaded")
    if math.prod(shape) * dtype.itemsize != stored:
        raise InputError(f"the file is damaged: {key} is not of the size that it declares")
    if key not in _SQUARE and stored > MAX_TEXT_BYTES:
        raise InputError(f"{key} unpacks to more than {MAX_TEXT_BYTES // MEGABYTE} MB")
    if key in _SQUARE and shape != (places, places):
        sides = " x ".join(map(str, shape)) or "one value"
        raise InputError(f"{key} must be square, {places} x {places}, but is {sides}")
    with archive.open(f"{key}.npy") as member:
        return npy.read_array(member, allow_pickle=False)
