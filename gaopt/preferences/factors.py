"""The columns that a model learned from, and how new values of them are read."""

import re
from typing import Annotated, Self

from pydantic import Field, model_validator

from matrixbuild.common.numbers import parse_number
from matrixbuild.common.settings import Section
from matrixbuild.common.text import fold, folded_words, listing

LARGEST_VALUE = 1e15
SMALLEST_VALUE = 1e-30
_TRUTHS = {"yes": 1, "y": 1, "true": 1, "1": 1, "no": 0, "n": 0, "false": 0, "0": 0}

Value = Annotated[float, Field(ge=-LARGEST_VALUE, le=LARGEST_VALUE)]


def words_of(name: str) -> tuple[str, ...]:
    """A column's name without its styling: "Cost (TL)", "cost_tl" and "costTL" are the same."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return tuple(folded_words(spaced))


def bounded(number: float) -> float:
    """Keep to magnitudes whose products neither overflow nor vanish."""
    if not abs(number) <= LARGEST_VALUE:
        raise ValueError(f"{number:g} is too large")
    return number if abs(number) >= SMALLEST_VALUE else 0.0


class Number(Section):
    name: str
    low: Value
    high: Value

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.low > self.high:
            raise ValueError("low is above high")
        return self

    @property
    def seen(self) -> str:
        return f"{self.low:,.6g} to {self.high:,.6g}"

    @property
    def is_switch(self) -> bool:
        """A column that runs from 0 to 1 also takes no and yes."""
        return (self.low, self.high) == (0, 1)

    def read(self, text: str) -> float:
        """Raises ValueError with the cause."""
        if self.is_switch and fold(text) in _TRUTHS:
            return float(_TRUTHS[fold(text)])
        return bounded(parse_number(text))

    def outside(self, value: float) -> bool:
        rounding = 1e-9 * max(abs(self.low), abs(self.high))
        return not self.low - rounding <= value <= self.high + rounding


class Category(Section):
    name: str
    levels: tuple[str, ...] = Field(min_length=1)

    @property
    def seen(self) -> str:
        return listing(self.levels, most=12)

    def read(self, text: str) -> str:
        """The level meant, whatever its case and accents. Raises ValueError with the cause."""
        typed = fold(text)
        for meaning in (lambda word: word, lambda word: _TRUTHS.get(word, word)):
            for level in self.levels:
                if meaning(fold(level)) == meaning(typed):
                    return level
        cause = f"{text!r} is not in the ratings" if typed else "it is empty"
        raise ValueError(f"{cause}; the model knows {self.seen}")


Factor = Number | Category
