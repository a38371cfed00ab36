"""From rated trips to a model, with its error on rows that it has not seen."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gaopt.preferences import mars
from gaopt.preferences.cells import read_trips
from gaopt.preferences.factors import Category, Number
from gaopt.preferences.mars.knots import linear_parts
from gaopt.preferences.model import MAX_DEGREE, MODEL_VERSION, Accuracy, Model
from gaopt.preferences.ratings import Ratings, read_ratings
from gaopt.preferences.terms import Columns, Term, is_category, product_of, sum_of
from gaopt.preferences.visits import with_attributes
from matrixbuild import Dataset, InputError, load
from matrixbuild.common.arrays import Floats
from matrixbuild.common.progress import Progress, silent, working
from matrixbuild.common.tables import TableSource

FOLDS = 5
# A model must explain this share of the held-out variance to be worth routing by.
USEFUL_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Learned:
    model: Model
    warnings: tuple[str, ...]
    _ratings: Ratings = field(repr=False)

    def plot(self, path: str | Path) -> None:
        """Draw each factor's effect as a PNG file."""
        from gaopt.preferences.effects import plot_effects

        plot_effects(self.model, self._ratings.columns, Path(path))


def learn(
    ratings: TableSource,
    target: str,
    *,
    places: Dataset | str | Path | None = None,
    ignore: Sequence[str] = (),
    degree: int = 2,
    encoding: str | None = None,
    progress: Progress = silent,
) -> Learned:
    """Fit MARS to the column `target` of a file or frame. A term has at most `degree` factors.

    With `places`, each row is a visit to a place of that dataset, which gives its attributes.
    """
    if degree not in range(1, MAX_DEGREE + 1):
        raise InputError(f"`degree` must be 1 to {MAX_DEGREE}, not {degree!r}")
    if not isinstance(target, str | int):
        raise InputError(f"`target` takes the name of a column, not {type(target).__name__}")
    ignored = ignore if isinstance(ignore, Iterable) and not isinstance(ignore, str) else [ignore]
    names = [str(name) for name in ignored if name is not None]
    table = read_trips(ratings, [str(target)], encoding)
    if places is not None:
        table = with_attributes(table, places if isinstance(places, Dataset) else load(places))
    trips = read_ratings(table, str(target), names)
    fit = partial(mars.fit, degree=degree)
    accuracy = Accuracy(
        rows=len(trips.target),
        folds=FOLDS,
        mars_rmse=_held_out_error(trips, fit, progress),
        linear_rmse=_held_out_error(trips, _fit_linear),
        mean_rmse=_held_out_error(trips, lambda _, values: [Term(values.mean(), ())]),
    )
    with working(progress, "Fitting the model"):
        terms = fit(trips.columns, trips.target)
    columns = trips.columns.items()
    model = Model(
        format_version=MODEL_VERSION,
        target=_range_of(trips.target_name, trips.target),
        numbers=tuple(_range_of(name, cells) for name, cells in columns if not is_category(cells)),
        categories=tuple(
            Category(name=name, levels=tuple(np.unique(cells).tolist()))
            for name, cells in columns
            if is_category(cells)
        ),
        terms=terms,
        accuracy=accuracy,
    )
    return Learned(model, (*trips.warnings, *_verdict(accuracy, trips.target_name)), trips)


def _verdict(accuracy: Accuracy, target: str) -> Iterator[str]:
    ours, mean = accuracy.mars_rmse, accuracy.mean_rmse
    errors = f"in cross-validation (RMSE {ours:.4g} against {mean:.4g})"
    # A model with no terms is the mean, but for rounding.
    if ours >= mean or math.isclose(ours, mean):
        yield f"the model does not beat the mean {target} {errors}; do not plan or route by it"
    elif ours**2 > (1 - USEFUL_SHARE) * mean**2:
        yield f"the model predicts {target} little better than its mean {errors}"


def _range_of(name: str, values: Floats) -> Number:
    return Number(name=name, low=float(values.min()), high=float(values.max()))


def _held_out_error(
    trips: Ratings, fit: Callable[[Columns, Floats], Sequence[Term]], progress: Progress = silent
) -> float:
    """The whole fit, choice of knots included, is redone without each fold."""
    fold_of = np.random.default_rng(0).permutation(len(trips.target)) % FOLDS
    squares = 0.0
    for fold in range(FOLDS):
        progress("Cross-validating", fold, FOLDS)
        held = fold_of == fold
        terms = fit(_rows_of(trips.columns, ~held), trips.target[~held])
        errors = sum_of(terms, _rows_of(trips.columns, held), int(held.sum())) - trips.target[held]
        squares += float(errors @ errors)
    progress("Cross-validating", FOLDS, FOLDS)
    return float(np.sqrt(squares / len(fold_of)))


def _rows_of(columns: Columns, chosen: NDArray[np.bool_]) -> Columns:
    return {name: values[chosen] for name, values in columns.items()}


def _fit_linear(columns: Columns, target: Floats) -> list[Term]:
    bases = [(), *((part,) for part in linear_parts(columns))]
    design = np.column_stack([product_of(basis, columns, len(target)) for basis in bases])
    scales = design.max(axis=0)
    weights = np.linalg.lstsq(design / scales, target)[0] / scales
    return [Term(weight, basis) for weight, basis in zip(weights, bases, strict=True)]
