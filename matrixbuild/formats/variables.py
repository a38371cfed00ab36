"""The named variables that every stored dataset consists of, and their checks on loading."""

import json
from collections.abc import Callable, Container, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats
from matrixbuild.common.decoding import refusing_damage
from matrixbuild.common.files import MEGABYTE
from matrixbuild.common.frozen import frozen
from matrixbuild.dataset import FORMAT_VERSION, MATRICES, MAX_PLACES, OPTIONAL_MATRICES, Dataset
from matrixbuild.errors import InputError
from matrixbuild.formats.timetable_bytes import packed, unpacked

KEYS = ("format_version", "ids", "names", "lat", "lon", *MATRICES, "meta")
TRANSIT = "transit"
ALL_KEYS = (*KEYS, *OPTIONAL_MATRICES, TRANSIT)
MAX_TEXT_BYTES = 200 * MEGABYTE

Variables = Mapping[str, NDArray[Any]]
# What a format makes of a dataset: each file's name, and the function that writes it to a path.
Files = dict[str, Callable[[Path], None]]


def to_variables(dataset: Dataset) -> Variables:
    return {
        "format_version": np.array(FORMAT_VERSION),
        "ids": np.array(dataset.ids),
        "names": np.array(dataset.names),
        **{key: getattr(dataset, key) for key in ("lat", "lon", *dataset.matrix_keys)},
        "meta": np.array(meta_to_json(dataset.meta)),
        **({TRANSIT: packed(dataset.transit)} if dataset.transit else {}),
    }


def from_variables(variables: Variables) -> Dataset:
    check_version(variables.get("format_version"))
    check_complete(variables)
    ids = _texts(variables, "ids")
    keys = [key for key in (*MATRICES, *OPTIONAL_MATRICES) if key in variables and key != "walk"]
    matrices: dict[str, Any] = {key: numbers(variables, key) for key in keys}
    return Dataset(
        ids=ids,
        names=_texts(variables, "names"),
        lat=degrees(numbers(variables, "lat"), "lat", 90),
        lon=degrees(numbers(variables, "lon"), "lon", 180),
        walk=_flags(variables, "walk"),
        meta=_json_object(variables, "meta"),
        transit=unpacked(variables[TRANSIT], len(ids)) if TRANSIT in variables else None,
        **matrices,
    )


def meta_to_json(meta: Mapping[str, Any]) -> str:
    try:
        return json.dumps(meta, ensure_ascii=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"meta cannot be stored as JSON: {error}") from error


def _json_object(variables: Variables, key: str) -> dict[str, Any]:
    text = "".join(_texts(variables, key))
    with refusing_damage(f"{key} is not valid JSON"):
        content = json.loads(text)
        json.dumps(content, ensure_ascii=False).encode()  # An escape may hide half a character.
        content = frozen(content)
    if not isinstance(content, dict):
        raise InputError(f"{key} must be a JSON object")
    return content


def check_complete(keys: Container[str]) -> None:
    if missing := [key for key in KEYS if key not in keys]:
        raise InputError(f"the dataset lacks {', '.join(missing)}")


def check_version(stored: NDArray[Any] | None) -> None:
    if stored is None:
        raise InputError("not a Wayfare dataset: it has no format_version")
    if stored.size != 1 or stored.dtype.kind not in "iuf":
        raise InputError("format_version is not a number")
    if stored.item() != FORMAT_VERSION:
        raise InputError(
            f"format version {stored.item():g} is unknown to this Wayfare, which reads version "
            f"{FORMAT_VERSION}; upgrade Wayfare or build the dataset again"
        )


def check_shape(key: str, shape: tuple[int, ...]) -> None:
    """Refuse a declared shape that no dataset has, before memory is taken for it."""
    if key == TRANSIT and shape[1:] in ((), (1,)) and sum(shape) <= MAX_TEXT_BYTES:
        return
    if len(shape) > 2 or not all(0 <= side <= MAX_PLACES for side in shape):
        declared = " x ".join(f"{side:,}" for side in shape[:4])
        raise InputError(f"{key} declares a size of {declared}; the limit is {MAX_PLACES:,} places")


def numbers(variables: Variables, key: str) -> Floats:
    if variables[key].dtype.kind not in "biuf":
        raise InputError(f"{key} must hold numbers")
    with np.errstate(all="ignore"):
        return np.asarray(variables[key], dtype=np.float64, order="C")


def degrees(values: Floats, key: str, limit: int) -> Floats:
    if (outside := np.abs(values.ravel()) > limit).any():
        raise InputError(f"{key}, row {outside.argmax() + 1}: not between -{limit} and {limit}")
    return values.ravel()


def _flags(variables: Variables, key: str) -> NDArray[np.bool_]:
    if variables[key].dtype.kind not in "biuf":
        raise InputError(f"{key} must hold true or false")
    return np.asarray(variables[key] != 0, order="C")


def _texts(variables: Variables, key: str) -> tuple[str, ...]:
    stored = variables[key]
    if stored.dtype.kind not in "UOiu" or stored.size > MAX_PLACES:
        raise InputError(f"{key} must hold text, one entry per place")
    try:
        if stored.dtype.kind == "U":
            # NumPy would make broken strings of numbers that are no characters.
            stored.astype(stored.dtype.newbyteorder("<")).tobytes().decode("utf-32-le")
    except UnicodeError as error:
        raise InputError(f"{key} holds damaged text") from error
    return tuple(map(str, stored.ravel().tolist()))
