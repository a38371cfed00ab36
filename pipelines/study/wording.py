"""How the study writes its numbers and headings."""

import math
import re
from typing import Any, NamedTuple

from gaopt.settings.paper import PaperSettings

_SMALLEST_P = 0.0001
# Stands for the decimals that give the best fitness four digits, so that a column lines up.
_FITNESS = "fitness"


class Column(NamedTuple):
    """A column without a number format holds text."""

    heading: str
    number_format: str = ""


COLUMNS = {
    "scenario": Column("Scenario"),
    "size": Column("Members, generations", "d"),
    "crossover": Column("Crossover"),
    "selection": Column("Selection"),
    "article": Column("Article's fitness", ".4f"),
    "mean": Column("Mean", _FITNESS),
    "sd": Column("SD", _FITNESS),
    "best": Column("Best", _FITNESS),
    "mean_gap_percent": Column("Mean gap, %", ".1f"),
    "hits": Column("Hits", "d"),
    "runs": Column("Runs", "d"),
    "comparison": Column("Gain in mean fitness"),
    "article_percent": Column("Article, %", ".2f"),
    "gain_percent": Column("Here, %", ".2f"),
    "low_percent": Column("95% interval from", ".1f"),
    "high_percent": Column("to", ".1f"),
    "found_by": Column("Found by"),
    "fitness": Column("Fitness", _FITNESS),
    "distance": Column("Distance", ",.2f"),
    "time": Column("Time, min", ",.0f"),
    "cost": Column("Cost", ",.2f"),
    "route": Column("Route"),
    "seconds": Column("Seconds a run", ".3f"),
    "article_seconds": Column("Article's seconds", ".1f"),
    "generation_of_best": Column("Best first reached in generation (median)", "g"),
    "article_generation": Column("Article's generation", "d"),
    "name": Column("Table 3"),
    "entropy": Column("Entropy", ".4f"),
    "article_entropy": Column("Article's entropy", ".4f"),
    "observations": Column("Observations"),
    "between_df": Column("df between", "d"),
    "within_df": Column("df within", "d"),
    "f": Column("F", ",.1f"),
    "p": Column("p", ".4f"),
    "article_f": Column("Article's F", ",.1f"),
    "first": Column("First"),
    "second": Column("Second"),
    "difference": Column("Difference of means", _FITNESS),
    "margin": Column("95% margin", _FITNESS),
    "winner": Column("Significantly better"),
}


def cell_text(value: Any, column: str, best_fitness: float) -> str:
    if value is None:
        return "–"
    if column == "p":
        return p_text(value).removeprefix("= ")
    number_format = COLUMNS[column].number_format
    if number_format == _FITNESS:
        number_format = f".{max(0, 3 - math.floor(math.log10(best_fitness)))}f"
    return format(value, number_format)


def fitness_text(fitness: float) -> str:
    return f"{fitness:.6g}"


def p_text(p: float) -> str:
    return f"< {_SMALLEST_P}" if p < _SMALLEST_P else f"= {p:.4f}"


def unbroken(text: str) -> str:
    """Keep each comparison, such as "S4 > S1", on one line."""
    return re.sub(" ([<>≈=]) ", "\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", text)


def operators_text(settings: PaperSettings) -> str:
    return f"{settings.crossover.upper()}, {settings.selection.replace('-', ' ')}"
