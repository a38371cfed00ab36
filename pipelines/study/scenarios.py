"""The settings that the study runs."""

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

# S6 with one operator exchanged.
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
