"""The scenarios and figures of Şehab and Turan, PeerJ Computer Science 10:e2340, 2024 (CC BY)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product

from gaopt.settings.solve import CrossoverName, PaperSettings, SelectionName

_CROSSOVERS: tuple[CrossoverName, ...] = "cx", "cox"
_SELECTIONS: tuple[SelectionName, ...] = "random", "tournament", "modified-tournament"
# The article's Table 6.
SCENARIOS = {
    f"S{number}": PaperSettings(
        population=size, generations=size, crossover=crossover, selection=selection
    )
    for number, (size, crossover, selection) in enumerate(
        product((100, 50), _CROSSOVERS, _SELECTIONS), start=1
    )
}

# Ours, beside them: S6 with one operator exchanged.
VARIANTS = {
    "S6 random CX": PaperSettings(crossover="cx-random"),
    "S6 PMX": PaperSettings(crossover="pmx"),
    "S6 OX": PaperSettings(crossover="ox"),
    "S6 LOX": PaperSettings(crossover="lox"),
    "S6 fixed rate": PaperSettings(mutation="swap"),
}
TRIALS = SCENARIOS | VARIANTS

# The trial in which each crossover stands in S6's setting.
CROSSOVER_TRIALS = {
    "COX": "S6",
    "CX": "S3",
    "Random-cycle CX": "S6 random CX",
    "PMX": "S6 PMX",
    "OX": "S6 OX",
    "LOX": "S6 LOX",
}

# The article's gain is the mean of these: its proposal over the traditional GA, at both sizes.
GAIN_PAIRS = (("S6", "S2"), ("S12", "S8"))


@dataclass(frozen=True)
class PrintedRoute:
    """A row of Table 3."""

    name: str
    places: str
    fitness: float
    entropy: float


@dataclass(frozen=True)
class Published:
    """The article's figures for one dataset: a single run of each scenario that it prints."""

    gain_percent: float
    fitness: Mapping[str, float]
    generation_of_best: Mapping[str, int] = field(default_factory=dict)
    seconds: Mapping[str, float] = field(default_factory=dict)
    anova_f: float | None = None
    shortest: float | None = None
    routes: tuple[PrintedRoute, ...] = ()


# Best fitness, the generation that first reached it, and seconds in MATLAB.
_TABLE_7 = {
    "S1": (0.0893, 6, 17.1621),
    "S2": (0.0942, 3, 16.7899),
    "S3": (0.1195, 24, 18.6036),
    "S4": (0.1251, 12, 17.3668),
    "S5": (0.1238, 4, 18.3003),
    "S6": (0.1339, 7, 19.4983),
    "S7": (0.0870, 7, 7.5322),
    "S8": (0.0870, 2, 7.3873),
    "S9": (0.0959, 10, 6.9225),
    "S10": (0.1089, 13, 6.8489),
    "S11": (0.1139, 5, 7.7401),
    "S12": (0.1267, 18, 7.9080),
}

_TABLE_3 = (
    PrintedRoute("R1", "6 12 4 10 9 7 11 8 5 1 2 3", 0.1286, 2.2213),
    PrintedRoute("R2", "6 4 12 10 9 8 7 11 5 1 2 3", 0.1168, 2.2213),
    PrintedRoute("R3", "6 12 10 9 7 11 8 5 1 2 4 3", 0.1189, 2.2213),
    PrintedRoute("R4", "6 4 10 9 7 11 8 12 5 1 2 3", 0.1044, 2.2213),
    PrintedRoute("R5", "6 12 10 9 7 11 8 4 5 1 2 3", 0.1248, 2.2213),
    PrintedRoute("R6", "6 7 3 8 2 12 1 9 5 10 4 11", 0.0089, 3.5850),
    PrintedRoute("R7", "6 10 3 9 2 12 1 11 5 7 4 8", 0.0107, 3.5850),
    PrintedRoute("R8", "6 7 5 9 2 12 1 8 3 10 4 11", 0.0093, 3.5850),
    PrintedRoute("R9", "6 9 12 2 10 3 7 4 1 11 5 8", 0.0127, 3.5850),
    PrintedRoute("R10", "6 1 9 3 7 4 10 2 11 5 8 12", 0.0082, 3.5850),
    PrintedRoute("R11", "6 3 11 7 8 5 1 2 4 9 10 12", 0.0513, 2.6258),
    PrintedRoute("R12", "6 9 2 4 5 11 10 12 1 7 8 3", 0.0434, 3.2516),
    PrintedRoute("R13", "6 10 11 8 9 4 5 1 7 3 2 12", 0.0333, 2.7516),
    PrintedRoute("R14", "6 4 5 2 9 7 3 11 10 12 1 8", 0.0225, 3.0850),
    PrintedRoute("R15", "6 7 8 9 10 11 5 4 1 3 2 12", 0.0539, 2.6175),
)

ISTANBUL_START, ISTANBUL_BUDGET = "6", 2000.0
ISTANBUL = Published(
    gain_percent=43.89,
    fitness={name: row[0] for name, row in _TABLE_7.items()},
    generation_of_best={name: row[1] for name, row in _TABLE_7.items()},
    seconds={name: row[2] for name, row in _TABLE_7.items()},
    anova_f=751.475,
    routes=_TABLE_3,
)
BURMA = Published(gain_percent=56.60, fitness={"S6": 0.0368, "S12": 0.0368}, shortest=27.1739)
