"""What `solve` accepts in place of a dataset: a file, an array or a labelled frame."""

from collections import Counter
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

import matrixbuild
from matrixbuild import Dataset, InputError
from matrixbuild.common.text import listing

DatasetSource: TypeAlias = Dataset | str | PathLike[str] | ArrayLike


def as_dataset(source: DatasetSource) -> Dataset:
    if isinstance(source, Dataset):
        return source
    if isinstance(source, str | PathLike):
        return matrixbuild.load(Path(source))
    if hasattr(source, "columns") and hasattr(source, "iloc"):
        return _from_frame(source)
    if not isinstance(source, list | tuple) and not hasattr(source, "__array__"):
        raise InputError(
            "give a Dataset, its file's path, or a square array or frame of distances, "
            f"not {type(source).__name__}"
        )
    return Dataset.from_distances(source)


def _from_frame(frame: Any) -> Dataset:
    """The labels are the ids. They are compared as text: a CSV's header has no numbers."""
    import pandas as pd

    ids, columns = list(map(str, frame.index)), list(map(str, frame.columns))
    for axis, labels in (("rows", ids), ("columns", columns)):
        if repeated := [label for label, count in Counter(labels).items() if count > 1]:
            raise InputError(f"the frame's {axis} repeat the label {listing(repeated)}")
    if lone := sorted(set(ids) ^ set(columns)):
        raise InputError(
            "a frame of distances needs the same labels on its rows and its columns, but only one "
            f"of them has {listing(lone)}; if a column holds the labels, use set_index"
        )
    position = {label: at for at, label in enumerate(columns)}
    cells = frame.iloc[:, [position[label] for label in ids]]
    numbers = cells.apply(lambda column: pd.to_numeric(column, errors="coerce"))
    if any(kind.kind in "mM" for kind in cells.dtypes):
        raise InputError("the frame holds dates or time spans; give numbers, such as minutes")
    distances = numbers.to_numpy(np.float64, copy=True, na_value=np.nan)
    np.fill_diagonal(distances, 0)
    for row, column in np.argwhere(~(distances >= 0))[:1]:
        raise InputError(
            f"the frame, row {ids[row]!r}, column {ids[column]!r}: {cells.iat[row, column]} is "
            "not a distance; give a number from 0 up, or inf where there is no way"
        )
    return Dataset.from_distances(distances, ids=ids)
