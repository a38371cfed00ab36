"""A traveller's taste as scores for a plan: from a learned model, and from ratings on the way."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

import numpy as np

from gaopt.preferences.context import read_context
from gaopt.preferences.factors import Category, Factor, Number
from gaopt.preferences.model import Model, load_model
from gaopt.preferences.settings import PreferenceSettings
from gaopt.preferences.terms import TermPart
from gaopt.preferences.visits import (
    DateAndRain,
    attribute_named,
    day_fact_named,
    day_values,
    sight_cells,
)
from matrixbuild import Dataset, InputError
from matrixbuild.common.arrays import Floats
from matrixbuild.common.text import fold, listing

_STARS = Number(name="rating", low=1, high=5)
# The worst of sights keeps this share of a middling one's score, so it may still fill a gap.
_LEAST_APPEAL = 0.05
# What makes two ratings surprise alike, as variances: the same category, both indoors or both
# outdoors, both free or both not; a traveller who is generous to all; and the luck of one visit.
_SAME_CATEGORY, _SAME_SETTING, _SAME_PRICE, _GENEROSITY, _LUCK = 0.6, 0.15, 0.05, 0.3, 0.5

# The values that a factor may have for one sight or day, all taken as equally likely.
Choices = tuple[float | str, ...]


@dataclass(frozen=True)
class Taste:
    """`scores` holds a score for each day, by the sight's row in the dataset."""

    scores: dict[int, tuple[float, ...]]
    assumed: tuple[str, ...]
    warnings: tuple[str, ...]


def score_sights(
    dataset: Dataset,
    base: Mapping[int, float],
    days: Sequence[DateAndRain],
    preferences: PreferenceSettings | None,
    ratings: Mapping[int, float],
) -> Taste:
    """Scale the listed scores in `base` by the rating to be expected of each sight on each day.

    A rating in the middle of the scale keeps the score, and the highest doubles it. A model that
    has learned from the listed scores replaces them.
    """
    rows, assumed, warnings = [*base, *ratings], list[str](), list[str]()
    model = load_model(preferences.model) if preferences else None
    if model and not any(_is_of_sights(factor, dataset) for factor in model.factors):
        warnings.append("`preferences` is not used: no factor of the model describes a sight")
        model = None
    scale = model.target if model else _STARS
    _check_ratings(dataset, ratings, scale, strict=not model)
    middle = (scale.low + scale.high) / 2
    # The last day stands for those, unknown, on which the rated places were seen.
    expected: Floats = np.full((len(days) + 1, len(rows)), middle)
    if model and preferences:
        context, doubts = read_context(model, preferences.context)
        warnings += doubts
        expected = _predict(model, context, dataset, rows, [*days, (None, False)], assumed)
    if ratings:
        surprises = np.array(list(ratings.values())) - expected[-1, len(base) :]
        expected = expected + _shifts(dataset, rows, surprises)

    appeal: Floats = np.clip(
        (expected[:-1, : len(base)] - scale.low) / (middle - scale.low), _LEAST_APPEAL, 2
    )
    listed: Floats = np.array(list(base.values()), np.float64)
    if model and any(attribute_named(factor.name) == "score" for factor in model.used_factors):
        listed = np.where(listed > 0, middle - scale.low, 0.0)
    by_sight = (appeal.round(2) * listed).T.tolist()
    scores = {
        row: tuple(round(score, 9) for score in by_day)
        for row, by_day in zip(base, by_sight, strict=True)
    }
    return Taste(scores, tuple(assumed), tuple(warnings))


def _is_of_sights(factor: Factor, dataset: Dataset) -> bool:
    return sight_cells(dataset, factor.name, []) is not None


def _check_ratings(
    dataset: Dataset, ratings: Mapping[int, float], scale: Number, strict: bool
) -> None:
    """A model knows only the ratings that it saw, and their scale may reach a little further."""
    leeway = 0 if strict else (scale.high - scale.low) / 2
    for row, rating in ratings.items():
        if not scale.low - leeway <= rating <= scale.high + leeway:
            raise InputError(
                f"`ratings`: {dataset.label(row)} has {rating:g}, but ratings run from {scale.seen}"
            )


def _predict(
    model: Model,
    context: Mapping[str, float | str],
    dataset: Dataset,
    rows: list[int],
    days: Sequence[DateAndRain],
    assumed: list[str],
) -> Floats:
    """The rating at [day, sight], averaged over the values that an unknown factor may have."""
    choices: dict[str, tuple[list[Choices], tuple[int, int]]] = {}
    for factor in model.used_factors:
        if factor.name in context:
            choices[factor.name] = [(context[factor.name],)], (1, 1)
        elif (cells := sight_cells(dataset, factor.name, rows)) is not None:
            names = [dataset.names[row] for row in rows]
            choices[factor.name] = _of_sights(factor, cells, names, assumed), (1, -1)
        elif day_fact_named(factor.name):
            choices[factor.name] = _of_days(factor, days, assumed), (-1, 1)
        else:
            raise InputError(
                f"`preferences`: the model needs {factor.name} ({factor.seen}), which neither the "
                f"places nor the days give; add {factor.name}=VALUE to `context`"
            )

    @cache
    def mean(part: TermPart, values: Choices) -> float:
        return float(part({part.factor: np.array(values)}).mean())

    def averaged(part: TermPart) -> Floats:
        each, shape = choices[part.factor]
        return np.reshape([mean(part, values) for values in each], shape)

    total = np.zeros((len(days), len(rows)))
    for term in model.terms:
        total += term.coefficient * math.prod(map(averaged, term.parts))
    return total


def _of_sights(
    factor: Factor, cells: list[str], names: list[str], assumed: list[str]
) -> list[Choices]:
    values = [_read(factor, (cell,)) for cell in cells]
    unknown = list(dict.fromkeys(name for at, name in enumerate(names) if not values[at]))
    if unknown:
        assumed.append(
            f"the preference model does not know the {factor.name} of {listing(unknown, 3)}, "
            "and takes an average one"
        )
    return [value or _any_value(factor) for value in values]


def _of_days(factor: Factor, days: Sequence[DateAndRain], assumed: list[str]) -> list[Choices]:
    values = [_read(factor, day_values(factor, day)) for day in days]
    if not all(values[:-1]):
        assumed.append(
            f"the preference model does not know each day's {factor.name}, and takes an average one"
        )
    return [value or _any_value(factor) for value in values]


def _read(factor: Factor, texts: tuple[str, ...]) -> Choices:
    """Numbers are held to the range of the ratings: beyond it the model knows nothing."""
    with suppress(ValueError):
        if isinstance(factor, Category):
            return tuple(map(factor.read, texts))
        return tuple(min(max(factor.read(text), factor.low), factor.high) for text in texts)
    return ()


def _any_value(factor: Factor) -> Choices:
    if isinstance(factor, Category):
        return factor.levels
    return tuple(np.linspace(factor.low, factor.high, 2 if factor.is_switch else 9).tolist())


def _shifts(dataset: Dataset, rows: list[int], surprises: Floats) -> Floats:
    """How far each place's rating should move, given the surprises at the last of `rows`.

    This is the mean of a Gaussian process. Generosity explains surprises but moves no score.
    """
    places, rated = [dataset.places[row] for row in rows], slice(-len(surprises), None)

    def same(values: Sequence[object]) -> Floats:
        traits = np.array(values)
        return np.asarray(traits[:, None] == traits[rated], np.float64)

    # A place without a category is like no other in that.
    likeness = (
        _SAME_CATEGORY * same([fold(place.category or f"#{place.id}") for place in places])
        + _SAME_SETTING * same([place.is_outdoor for place in places])
        + _SAME_PRICE * same([bool(place.fee) for place in places])
    )
    among_rated = likeness[rated] + _GENEROSITY + _LUCK * np.eye(len(surprises))
    return np.asarray(likeness @ np.linalg.solve(among_rated, surprises))
