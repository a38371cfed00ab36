"""A learned model of satisfaction, and its JSON file."""

import json
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from gaopt.preferences.factors import LARGEST_VALUE, Category, Factor, Number
from gaopt.preferences.terms import Hinge, Term, TermPart
from matrixbuild import InputError
from matrixbuild.common.decoding import refusing_damage
from matrixbuild.common.files import MEGABYTE, read_bytes, write_atomically
from matrixbuild.common.settings import Section, SettingsFile, validate_settings

MODEL_VERSION = 1
MAX_DEGREE = 3
MAX_TERMS = 500
# With values and knots within LARGEST_VALUE, no prediction can overflow.
LARGEST_COEFFICIENT = 1e200


class Accuracy(Section):
    """Root mean square errors on held-out rows: of MARS, a linear model and the mean rating."""

    rows: int = Field(ge=1)
    folds: int = Field(ge=2)
    mars_rmse: float = Field(ge=0)
    linear_rmse: float = Field(ge=0)
    mean_rmse: float = Field(ge=0)


class Model(SettingsFile):
    """The target is the sum of `terms`. `numbers` and `categories` are what the ratings held."""

    newest_version = MODEL_VERSION
    format_version: int
    target: Number
    numbers: tuple[Number, ...]
    categories: tuple[Category, ...]
    terms: tuple[Term, ...] = Field(min_length=1, max_length=MAX_TERMS)
    accuracy: Accuracy

    @property
    def factors(self) -> tuple[Factor, ...]:
        return (*self.numbers, *self.categories)

    @property
    def used_factors(self) -> tuple[Factor, ...]:
        used = {part.factor for part in self.parts()}
        return tuple(factor for factor in self.factors if factor.name in used)

    def parts(self) -> Iterator[TermPart]:
        return (part for term in self.terms for part in term.parts)

    def save(self, path: str | Path) -> None:
        write_atomically(Path(path), self.model_dump_json(indent=2) + "\n")

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        by_name = {factor.name: factor for factor in self.factors}
        if len(by_name) < len(self.factors):
            raise ValueError("two factors have the same name")
        if self.target.low == self.target.high:
            raise ValueError("the target has only one value")
        for number, term in enumerate(self.terms, 1):
            if not len(term.parts) == len({part.factor for part in term.parts}) <= MAX_DEGREE:
                raise ValueError(f"term {number} must have at most {MAX_DEGREE} different factors")
            if not abs(term.coefficient) <= LARGEST_COEFFICIENT:
                raise ValueError(f"term {number} has the coefficient {term.coefficient}")
            for part in term.parts:
                if not _suits(part, by_name.get(part.factor)):
                    raise ValueError(f"term {number} does not match the factor {part.factor!r}")
        return self


def _suits(part: TermPart, factor: Factor | None) -> bool:
    if isinstance(part, Hinge):
        return isinstance(factor, Number) and abs(part.knot) <= LARGEST_VALUE
    return isinstance(factor, Category) and part.level in factor.levels


def load_model(path: str | Path | Model) -> Model:
    """Read and check a file written by `gaopt learn` or `Model.save`. A model passes through."""
    if isinstance(path, Model):
        return path
    if not isinstance(path, str | PathLike):
        raise InputError(
            f"give a model's file, or the `.model` that `learn` returns, not {type(path).__name__}"
        )
    path = Path(path)
    with refusing_damage(f"{path}: not a model from `gaopt learn`: bad JSON"):
        stored = json.loads(read_bytes(path, 5 * MEGABYTE))
    if not isinstance(stored, dict) or not ("terms" in stored or _is_newer(stored)):
        raise InputError(f"{path}: not a model from `gaopt learn`: it has no terms")
    return validate_settings(Model, path, stored, {})


def _is_newer(stored: dict[str, object]) -> bool:
    version = stored.get("format_version")
    return isinstance(version, int) and version > MODEL_VERSION
