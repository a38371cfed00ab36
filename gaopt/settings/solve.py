"""The settings of `solve`, `evaluate` and `pareto`."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from gaopt.preferences.settings import PreferenceSettings
from gaopt.settings.wishes import Wishes
from matrixbuild.common.settings import Section, setting

# What the caller gives on the left overrules the file's keys on the right.
_RIVALS = {
    "end": ("round_trip",),
    "round_trip": ("end",),
    "objective": ("weights", "preferences"),
    "weights": ("objective", "preferences"),
    "preferences": ("objective", "weights"),
}

Objective = Literal["paper", "balanced", "distance", "time", "cost"]
SelectionName = Literal["random", "tournament", "modified-tournament"]
CrossoverName = Literal["cox", "cx", "cx-random", "pmx", "ox", "lox"]
MutationName = Literal["adaptive-swap", "swap"]


def _hyphenated(given: Any) -> Any:
    return "-".join(given.lower().replace("_", " ").split()) if isinstance(given, str) else given


class PaperSettings(Section):
    """The choices of the published GA. The defaults are the article's best scenario, S6."""

    selection: Annotated[SelectionName, BeforeValidator(_hyphenated)] = setting(
        "modified-tournament", "NAME", "Paper GA: random, tournament or modified-tournament."
    )
    crossover: Annotated[CrossoverName, BeforeValidator(_hyphenated)] = setting(
        "cox", "NAME", "Paper GA: cox, cx, cx-random, pmx, ox or lox."
    )
    mutation: Annotated[MutationName, BeforeValidator(_hyphenated)] = setting(
        "adaptive-swap", "NAME", "Paper GA: adaptive-swap or swap."
    )
    mutation_rate: float = setting(0.1, "X", "Paper GA: the chance of a mutation.", ge=0, le=1)
    population: int = setting(100, "N", "Paper GA: routes in a generation.", ge=2, le=2000)
    generations: int = setting(100, "N", "Paper GA: how long it runs.", ge=0)


class Weights(Section):
    """How much each factor counts in the `balanced` objective."""

    distance: float = Field(default=1.0, ge=0, le=1e9)
    time: float = Field(default=1.0, ge=0, le=1e9)
    cost: float = Field(default=1.0, ge=0, le=1e9)

    @model_validator(mode="after")
    def _something_counts(self) -> Self:
        if not (self.distance or self.time or self.cost):
            raise ValueError("at least one weight must be above 0")
        return self


class SolveSettings(Wishes):
    """None leaves the choice to the dataset."""

    start: str | None = setting(
        None, "ID", "An id or name, or 'any' to leave it free. Default: the first place."
    )
    end: str | None = setting(None, "ID", "An id or name. Default: free.")
    round_trip: bool | None = setting(
        None,
        text="Return to the start. Default: open, but for TSPLIB files.",
        flag="--round-trip/--open",
    )
    objective: Objective | None = setting(
        None,
        "NAME",
        "paper (default with a budget), balanced (default without), distance, time or cost.",
    )
    weights: Weights | None = setting(
        None, "NAME=X,...", "Weights of distance, time and cost in balanced; each 1."
    )
    skip_unreachable: bool = setting(False, text="Leave out places that no road reaches.")
    solver: Literal["auto", "exact", "eax", "paper"] = setting(
        "auto", "NAME", "auto (exact up to 20 places, then eax), exact, eax or paper."
    )
    prove: bool = setting(False, text="Go on until the route is proved optimal.")
    paper: PaperSettings = setting(PaperSettings, name="")
    preferences: PreferenceSettings | None = None

    @classmethod
    def overruled_by(cls, given: Mapping[str, Any]) -> set[str]:
        rivals = dict(_RIVALS)
        if given.get("objective") == "balanced":
            rivals["objective"] = ("preferences",)
        return {rival for key in given if given[key] is not False for rival in rivals.get(key, ())}

    @model_validator(mode="after")
    def _choices_agree(self) -> Self:
        if self.end is not None and self.round_trip:
            raise ValueError("a round trip ends at its start; give `end` or `round_trip`, not both")
        if self.weights and self.objective not in (None, "balanced"):
            raise ValueError(
                f"`weights` belong to the objective 'balanced', not {self.objective!r}"
            )
        if self.preferences and (self.objective or self.weights):
            raise ValueError("`preferences` is an objective itself; give no other")
        if self.preferences and self.solver == "paper":
            raise ValueError("the published GA cannot use a preference model; leave out `solver`")
        return self
