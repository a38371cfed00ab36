"""The places of one trip: the city's list, as the trip changes it and adds to it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field, model_validator

from gaopt.settings.tables import several_tables
from matrixbuild import Dataset, InputError
from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.settings import Section
from matrixbuild.errors import blaming
from matrixbuild.trip_needs import OwnPlace

MOST_PLACES = 1000
SAME_PLACE_KM = 0.5
EXAMPLE = '{ name = "Old Fort", score = 9, fee = 12 }'

Amount = Annotated[float, Field(ge=0, le=1e12)]
Text = Annotated[str, Field(max_length=1000, pattern=r"^\P{Cc}*$")]


class PlaceSettings(Section):
    """Cells that beat the list's for the place of this name or id. With a position, it is new."""

    name: Text = Field(min_length=1)
    lat: float | None = Field(None, ge=-90, le=90)
    lon: float | None = Field(None, ge=-180, le=180)
    category: Text | None = None
    score: Amount | None = None
    visit_min: float | None = Field(None, ge=0, le=1440)
    fee: Amount | None = None
    child_fee: Amount | None = None
    opening_hours: Text | None = None
    outdoor: bool | None = None
    description: Text | None = None

    @model_validator(mode="after")
    def _has_a_whole_position(self) -> Self:
        if (self.lat is None) != (self.lon is None):
            raise ValueError(f"{self.name!r} needs both lat and lon")
        return self

    @property
    def own(self) -> OwnPlace | None:
        if self.lat is None or self.lon is None:
            return None
        return OwnPlace(self.name, self.lat, self.lon)

    @property
    def cells(self) -> dict[str, str]:
        """Hours that a trip gives are all there is to them."""
        given = self.model_dump(exclude={"name", "lat", "lon"}, exclude_none=True)
        cells = {column: _as_text(cell) for column, cell in given.items()}
        return cells | ({"closed": "", "last_entry": ""} if "opening_hours" in cells else {})


def _as_text(cell: str | float | bool) -> str:
    """An amount never gets three decimals, which could be taken for thousands."""
    return f"{cell:.4f}".removesuffix(".0000") if type(cell) is float else str(cell)


TripPlaces = Annotated[
    tuple[PlaceSettings, ...],
    Field(fail_fast=True, max_length=MOST_PLACES),
    several_tables(EXAMPLE),
]


def tailored(dataset: Dataset, places: Sequence[PlaceSettings]) -> Dataset:
    """Without the places that other trips have added, and with this trip's cells."""
    own = {place.own.id for place in places if place.own}
    if foreign := set(dataset.about.trip_places) - own:
        from matrixbuild.dataset.subset import subset

        dataset = subset(dataset, [row for row, it in enumerate(dataset.ids) if it not in foreign])
    if not places:
        return dataset
    with blaming("places"):
        if dataset.given_places:
            raise InputError("this file has no cells that a trip could change")
        return _with_cells(dataset, [(_row_of(dataset, place), place.cells) for place in places])


def _row_of(dataset: Dataset, place: PlaceSettings) -> int:
    """One that a trip added may since have been put into the list."""
    if not (own := place.own):
        return dataset.index(place.name)
    if own.id in dataset.ids:
        return dataset.index(own.id)
    listed = None
    with suppress(InputError):
        listed = dataset.index(own.name)
    if listed is None:
        raise InputError(
            f"the dataset has no legs to {own.name!r}; "
            "keep the trip's file in the city's folder, and build the city again"
        )
    if great_circle_km(own.lat, own.lon, dataset.lat[listed], dataset.lon[listed]) > SAME_PLACE_KM:
        raise InputError(f"the list has another {own.name!r} elsewhere; give this one another name")
    return listed


def _with_cells(dataset: Dataset, changes: Sequence[tuple[int, dict[str, str]]]) -> Dataset:
    columns = {title: list(cells) for title, cells in dataset.about.columns.items()}
    for row, cells in changes:
        for title, cell in cells.items():
            if cell or title in columns:
                columns.setdefault(title, [""] * len(dataset))[row] = cell
    if any(tuple(cells) != dataset.column(title) for title, cells in columns.items()):
        dataset = replace(dataset, meta={**dataset.meta, "columns": columns})
    for row, cells in changes:
        for title, cause in dataset.places[row].unread.items():
            if title in cells:
                raise InputError(f"{dataset.names[row]}, {title}: {cause}")
    return dataset
