"""The choices of the published GA. The defaults are the article's best scenario, S6."""

from importlib import import_module
from typing import Annotated

from pydantic import AfterValidator

from matrixbuild.common.settings import Section, setting


def _one_of(family: str) -> AfterValidator:
    def known(typed: str) -> str:
        # Imported late, so that `--help` does not wait for NumPy.
        operators = getattr(import_module(f"gaopt.route.paper.{family}"), f"{family.upper()}S")
        name = "-".join(typed.lower().replace("_", " ").split())
        if name not in operators:
            raise ValueError(f"{typed!r} is unknown; choose from {', '.join(operators)}")
        return name

    return AfterValidator(known)


class PaperSettings(Section):
    selection: Annotated[str, _one_of("selection")] = setting(
        "modified-tournament", "NAME", "Paper GA: random, tournament or modified-tournament."
    )
    crossover: Annotated[str, _one_of("crossover")] = setting(
        "cox", "NAME", "Paper GA: cox, cx, cx-random, pmx, ox or lox."
    )
    mutation: Annotated[str, _one_of("mutation")] = setting(
        "adaptive-swap", "NAME", "Paper GA: adaptive-swap or swap."
    )
    mutation_rate: float = setting(0.1, "X", "Paper GA: the chance of a mutation.", ge=0, le=1)
    population: int = setting(100, "N", "Paper GA: routes in a generation.", ge=2, le=2000)
    generations: int = setting(100, "N", "Paper GA: how long it runs.", ge=0)
