"""What routes and plans are both made of."""

from dataclasses import KW_ONLY, InitVar, dataclass, field
from typing import Literal

from gaopt.results.presentable import Presentable
from matrixbuild import Dataset

ITINERARY_VERSION = 1

SkipReason = Literal["closed", "unreachable", "no time", "over budget", "excluded", "seen"]


@dataclass
class Notes:
    """What a plan tells the traveller about how the trip was understood."""

    assumed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Remedy:
    """What it would take to visit a skipped place, found by making that plan.

    The budget grows by `extra_budget`, and the visits `in_place_of` go. `text` says so.
    """

    text: str
    extra_budget: float = 0.0
    in_place_of: tuple[str, ...] = ()


@dataclass(frozen=True)
class Skipped:
    """A place left out. `detail` is a sentence for the traveller."""

    id: str
    name: str
    reason: SkipReason
    detail: str
    would_take: Remedy | None = None


@dataclass(frozen=True)
class Result(Presentable):
    """`dataset` is no field: it stays out of equality, `repr` and JSON, and `replace` keeps it."""

    _: KW_ONLY
    dataset: InitVar[Dataset | None] = None

    def __post_init__(self, dataset: Dataset | None) -> None:
        object.__setattr__(self, "dataset", dataset)
