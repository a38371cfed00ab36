"""What a timetable stores as JSON, beside its arrays."""

from pydantic import Field

from matrixbuild.modes.transit.covered_dates import CoveredDates
from matrixbuild.modes.transit.fare_book import FareBook

VERSION = 2


class TimetableFacts(CoveredDates):
    version: int = VERSION
    fare: float | None = Field(ge=0)
    currency: str | None
    credits: tuple[str, ...]
    warnings: tuple[str, ...]
    fare_books: tuple[FareBook, ...] = ()
    has_step_free_walks: bool = False
