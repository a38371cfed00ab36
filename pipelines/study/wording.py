"""How the study writes its numbers and headings."""

import math
import re
from typing import Any, NamedTuple

from gaopt.settings.solve import PaperSettings

_SMALLEST_P = 0.0001
# Stands for the decimals that give the best fitness four digits, so that a column lines up.
_FITNESS = "fitness"


class StudyColumn(NamedTuple):
    """A column without a number format holds text."""

    heading: str
    number_format: str = ""


COLUMNS = {
    "scenario": StudyColumn("Scenario"),
    "size": StudyColumn("Members, generations", "d"),
    "crossover": StudyColumn("Crossover"),
    "selection": StudyColumn("Selection"),
    "article": StudyColumn("Article's fitness", ".4f"),
    "mean": StudyColumn("Mean", _FITNESS),
    "sd": StudyColumn("SD", _FITNESS),
    "best": StudyColumn("Best", _FITNESS),
    "mean_gap_percent": StudyColumn("Mean gap, %", ".1f"),
    "hits": StudyColumn("Hits", "d"),
    "runs": StudyColumn("Runs", "d"),
    "comparison": StudyColumn("Gain in mean fitness"),
    "article_percent": StudyColumn("Article, %", ".2f"),
    "gain_percent": StudyColumn("Here, %", ".2f"),
    "low_percent": StudyColumn("95% interval from", ".1f"),
    "high_percent": StudyColumn("to", ".1f"),
    "found_by": StudyColumn("Found by"),
    "fitness": StudyColumn("Fitness", _FITNESS),
    "distance": StudyColumn("Distance", ",.2f"),
    "time": StudyColumn("Time, min", ",.0f"),
    "cost": StudyColumn("Cost", ",.2f"),
    "route": StudyColumn("Route"),
    "seconds": StudyColumn("Seconds a run", ".3f"),
    "article_seconds": StudyColumn("Article's seconds", ".1f"),
    "generation_of_best": StudyColumn("Best first reached in generation (median)", "g"),
    "article_generation": StudyColumn("Article's generation", "d"),
    "name": StudyColumn("Table 3"),
    "entropy": StudyColumn("Entropy", ".4f"),
    "article_entropy": StudyColumn("Article's entropy", ".4f"),
    "observations": StudyColumn("Observations"),
    "between_df": StudyColumn("df between", "d"),
    "within_df": StudyColumn("df within", "d"),
    "f": StudyColumn("F", ",.1f"),
    "p": StudyColumn("p", ".4f"),
    "article_f": StudyColumn("Article's F", ",.1f"),
    "first": StudyColumn("First"),
    "second": StudyColumn("Second"),
    "difference": StudyColumn("Difference of means", _FITNESS),
    "margin": StudyColumn("95% margin", _FITNESS),
    "winner": StudyColumn("Significantly better"),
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
