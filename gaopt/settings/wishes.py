"""The settings that `solve` and `plan` share."""

import math
import threading
import time
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator

from gaopt.effort import Effort
from gaopt.settings.places import TripPlaces
from matrixbuild.common.cores import available_cores
from matrixbuild.common.progress import Progress
from matrixbuild.common.settings import SettingsFile, setting
from matrixbuild.common.text import fold, suggestion
from matrixbuild.errors import InputError, blaming

if TYPE_CHECKING:
    from matrixbuild import Dataset


def _several(given: str | int | Sequence[str | int]) -> Sequence[str | int]:
    return (given,) if isinstance(given, str | int) else given


Names = Annotated[tuple[str, ...], BeforeValidator(_several)]


class Wishes(SettingsFile):
    budget: float | None = setting(None, "X", "The most that the trip may cost.", ge=0)
    only: Names = setting((), "PLACE", "Visit only these ids, names or categories.")
    skip: Names = setting((), "PLACE", "Leave out these ids, names or categories.")
    places: TripPlaces = setting(
        (), "TABLE", 'Cells that hold for this trip alone: {name="Old Fort", score=9, fee=12}.'
    )
    seed: int = setting(0, "N", "Seed of the search.", ge=0, lt=2**63)
    time_limit: float | None = setting(
        None, "S", "Stop after this many seconds with the best so far.", gt=0
    )
    threads: int | None = setting(None, "N", "Default: every core.", ge=1, le=1024)

    @classmethod
    def overruled_by(cls, given: Mapping[str, Any]) -> set[str]:
        """The keys of a trip file that would contradict what the caller gave."""
        return set()

    def effort(self, progress: Progress, cancel: threading.Event | None = None) -> Effort:
        """Start the clock."""
        if not callable(progress):
            raise InputError("`progress` takes a function of (message, done=None, total=None)")
        if cancel is not None and not hasattr(cancel, "is_set"):
            raise InputError("`cancel` takes a threading.Event")
        deadline = time.monotonic() + (self.time_limit or math.inf)
        threads = self.threads or available_cores()
        return Effort(self.seed, threads, deadline, progress, cancel or threading.Event())

    def unwanted_rows(self, dataset: "Dataset") -> set[int]:
        rows = set(range(len(dataset)))
        wanted = rows_named(dataset, "only", self.only) if self.only else rows
        return (rows - wanted) | rows_named(dataset, "skip", self.skip)


def row_of(dataset: "Dataset", key: str, place: str) -> int:
    with blaming(key):
        return dataset.index(place)


def rows_named(dataset: "Dataset", key: str, terms: tuple[str, ...]) -> set[int]:
    """The places that a key's terms name: each an id, a name, a category or a comma list."""
    with blaming(key):
        return {row for term in dict.fromkeys(terms) for row in _rows_for(dataset, term)}


def _rows_for(dataset: "Dataset", term: str) -> set[int]:
    categories = dataset.column("category")
    if term in dataset.ids:
        return {dataset.index(term)}
    in_category = {row for row, text in enumerate(categories) if text and fold(text) == fold(term)}
    if in_category:
        return in_category
    if fold(term) in map(fold, (*dataset.ids, *dataset.names)):
        return {dataset.index(term)}
    if "," in term:
        parts = [part.strip() for part in term.split(",") if part.strip()]
        return {row for part in dict.fromkeys(parts) for row in _rows_for(dataset, part)}
    hint = suggestion(term, [*dataset.names, *categories])
    raise InputError(f"no place has the id, name or category {term!r}{hint}")
