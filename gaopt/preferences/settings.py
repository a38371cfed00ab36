"""The `[preferences]` table of trip.toml."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, WrapValidator, model_validator

import gaopt.preferences
from matrixbuild.common.settings import Section, setting

Weight = Annotated[float, Field(ge=0, le=1e6)]


def _as_text(given: str | float | bool) -> str | float:
    """TOML lets people write `rain = true`."""
    return str(given).lower() if isinstance(given, bool) else given


def _file_or_model(
    given: "str | Path | gaopt.preferences.Model", as_path: Callable[[Any], Path]
) -> Any:
    """In Python a model may stand in for its file, as `load_model` takes either."""
    from gaopt.preferences.model import Model

    return given if isinstance(given, Model) else as_path(given)


class PreferenceWeights(Section):
    """The weights of the article's Eq. 32.

    Ratings already reflect cost, time and distance, so by default these only break near-ties.
    """

    satisfaction: Weight = 1.0
    cost: Weight = 0.0001
    time: Weight = 0.0001
    distance: Weight = 0.0001

    @model_validator(mode="after")
    def _something_counts(self) -> Self:
        if not (self.satisfaction or self.cost or self.time or self.distance):
            raise ValueError("at least one weight must be above 0")
        return self


class PreferenceSettings(Section):
    """`context` gives the model's columns that a route does not, such as the weather."""

    model: Annotated[Path, WrapValidator(_file_or_model)] = setting(
        ..., "MODEL", "Maximise a model from `gaopt learn`.", name="preferences"
    )
    context: dict[str, Annotated[str, BeforeValidator(_as_text)]] = setting(
        dict, "NAME=VALUE", "A value that the model needs.", name="context"
    )
    weights: PreferenceWeights = setting(
        PreferenceWeights,
        "NAME=X,...",
        "Weights of satisfaction, cost, time and distance.",
        name="preference_weights",
    )

    @model_validator(mode="before")
    @classmethod
    def _names_a_model(cls, given: object) -> object:
        if isinstance(given, dict) and "model" not in given:
            raise ValueError("`context` and `preference_weights` need a model; give `preferences`")
        return given
