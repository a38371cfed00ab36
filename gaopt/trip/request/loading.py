"""Opening whatever `plan` accepts as a dataset."""

from os import PathLike
from pathlib import Path

import matrixbuild
from gaopt.trip.request.orienteering import is_orienteering, read_orienteering
from matrixbuild import Dataset, InputError


def load_for_planning(source: Dataset | str | Path) -> Dataset:
    """Any dataset that `matrixbuild.load` opens, or an orienteering file."""
    if isinstance(source, Dataset):
        return source
    if not isinstance(source, str | PathLike):
        raise InputError(
            f"a plan needs a Dataset or its path, not {type(source).__name__}: "
            "`matrixbuild.build` makes one from places, and `gaopt.solve` takes bare distances"
        )
    file = Path(source)
    return read_orienteering(file) if is_orienteering(file) else matrixbuild.load(file)
