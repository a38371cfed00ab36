"""A place as the user listed it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# The optional columns that Wayfare understands, under the names that datasets store.
KNOWN_COLUMNS = (
    "address",
    "best_time",
    "category",
    "child_fee",
    "closed",
    "cuisine",
    "description",
    "fee",
    "last_entry",
    "must_see",
    "neighbourhood",
    "opening_hours",
    "outdoor",
    "score",
    "url",
    "visit_min",
)


@dataclass(frozen=True)
class ListedPlace:
    """`lat` and `lon` are None until a row without coordinates is geocoded.

    `row` is the line of the file, or the feature's number; `columns` holds its other cells.
    """

    id: str
    name: str
    lat: float | None
    lon: float | None
    row: int
    columns: Mapping[str, str] = field(default_factory=dict)
