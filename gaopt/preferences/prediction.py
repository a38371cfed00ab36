"""Applying a model to a table of trips."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gaopt.preferences.cells import numbers_in, read_trips
from gaopt.preferences.factors import Factor, Number, words_of
from gaopt.preferences.model import Model, load_model
from gaopt.preferences.terms import sum_of
from matrixbuild import InputError
from matrixbuild.common.tables import Table, TableSource
from matrixbuild.common.text import listing


@dataclass(frozen=True)
class Predictions:
    """One value per trip; `rows` are the trips' rows in the file, or from 1 in a frame."""

    values: tuple[float, ...]
    rows: tuple[int, ...]
    warnings: tuple[str, ...]


def predict(
    model: Model | str | Path, table: TableSource, *, encoding: str | None = None
) -> Predictions:
    """The table needs a column for each factor that the model's terms use."""
    model = load_model(model)
    trips = read_trips(table, [factor.name for factor in model.factors], encoding)
    if not trips.rows:
        raise InputError(f"{trips.path}: there are no rows under the header")
    columns = {factor.name: _values_of(factor, trips) for factor in model.used_factors}

    warnings = list(trips.warnings)
    for factor in model.used_factors:
        if isinstance(factor, Number):
            cells = zip(trips.rows, columns[factor.name].tolist(), strict=True)
            if rows := [str(row.number) for row, value in cells if factor.outside(value)]:
                warnings.append(
                    f"{trips.path}, row {listing(rows)}: {factor.name} is outside the ratings that "
                    f"the model saw ({factor.seen}), so the prediction is an extrapolation"
                )
    values = sum_of(model.terms, columns, len(trips.rows)).tolist()
    return Predictions(tuple(values), tuple(row.number for row in trips.rows), tuple(warnings))


def _values_of(factor: Factor, trips: Table) -> NDArray[Any]:
    try:
        at = trips.index(factor.name, words_of)
    except InputError as error:
        raise InputError(f"{error} (the model needs {factor.name})") from None
    if isinstance(factor, Number) and not factor.is_switch:
        return numbers_in(trips, at)
    return np.array(trips.read(at, factor.read))
