"""The choices of the published GA. The defaults are the article's best scenario, S6."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from matrixbuild.common.settings import Section, setting

SelectionName = Literal["random", "tournament", "modified-tournament"]
CrossoverName = Literal["cox", "cx", "cx-random", "pmx", "ox", "lox"]
MutationName = Literal["adaptive-swap", "swap"]


def _hyphenated(given: Any) -> Any:
    return "-".join(given.lower().replace("_", " ").split()) if isinstance(given, str) else given


class PaperSettings(Section):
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
