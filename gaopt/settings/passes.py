"""A pass that the traveller could buy, as a trip file or a flag gives it."""

from typing import Annotated

from pydantic import Field, field_validator

from gaopt.settings.tables import several_tables
from gaopt.settings.wishes import Names
from matrixbuild.common.settings import Section

EXAMPLE = '{ name = "Museum Pass", price = 60, days = 2, covers = ["museum", "transit"] }'


class PassSettings(Section):
    """`price` is for one person. Without `days` in a row, it lasts for the whole trip."""

    name: str = Field(min_length=1)
    price: float = Field(ge=0, le=1e12)
    child_price: float | None = Field(None, ge=0, le=1e12)
    days: int | None = Field(None, ge=1, le=366)
    covers: Names

    @field_validator("covers")
    @classmethod
    def _covers_something(cls, covers: tuple[str, ...]) -> tuple[str, ...]:
        if not covers:
            raise ValueError('name at least one place or category, or "transit"')
        return covers


Passes = Annotated[tuple[PassSettings, ...], Field(fail_fast=True), several_tables(EXAMPLE)]
