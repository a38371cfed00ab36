"""Origins and destinations, from a frame or a file. Their ids keep their type."""

import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from matrixbuild.common.arrays import Floats
from matrixbuild.common.numbers import are_numbers, decimal_mark, parse_number
from matrixbuild.common.tables import TableSource
from matrixbuild.common.tables.records import cell_text
from matrixbuild.common.text import fold, listing, suggestion
from matrixbuild.errors import InputError
from matrixbuild.places.columns.titles import columns_by_role
from matrixbuild.places.geodata import (
    GEO_SUFFIXES,
    as_frame,
    geometry_of,
    lat_lon_of,
    read_geo_file,
)
from matrixbuild.places.reading import PlaceList, read_places

MAX_POINTS = 1_000_000


@dataclass(frozen=True, eq=False)
class PointSet:
    """`label` is what messages call them, and `rows` where each stands in its file or frame.

    `cells` has all their columns, and `geometry` their own shapes, if they came with any.
    """

    label: str
    ids: "pd.Index[Any]"
    lat_lon: Floats
    rows: Sequence[int]
    cells: pd.DataFrame
    geometry: Any = None
    file: Path | None = None
    has_own_ids: bool = True
    warnings: tuple[str, ...] = ()
    # The columns that a place list's reader put together, such as hours from one for each day.
    joined: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def checksum(self) -> str:
        """Of the ids and the coordinates."""
        ids = pd.util.hash_pandas_object(self.ids, index=False).to_numpy()
        return hashlib.sha256(ids.tobytes() + self.lat_lon.tobytes()).hexdigest()

    def where(self, at: int) -> str:
        return f"{self.label}, row {self.rows[at]} (id {self.ids[at]})"

    def numbers(self, title: str) -> Floats:
        """A column, in which no cell may be blank."""
        values = self.cells.iloc[:, _position(self.cells, title, self.label)]
        return _numbers(values, self.label, self.rows)

    def texts(self, role: str) -> Sequence[str]:
        """The cells of the column with this role in a place list; none if there is no such."""
        if role in self.joined:
            return self.joined[role]
        found = columns_by_role(list(map(str, self.cells.columns))).get(role)
        return [cell_text(cell) for cell in self.cells.iloc[:, found[0]]] if found else ()


def read_points(source: TableSource, role: str, id_column: str | None) -> PointSet:
    """`id_column` counts where there is such a column."""
    file = Path(source) if isinstance(source, str | os.PathLike) else None
    label = str(file or f"the {role}")
    if file is None:
        frame = as_frame(source)
        points = _from_frame(
            _from_rows(source, label) if frame is None else frame, label, id_column
        )
    elif file.suffix.lower() in (*GEO_SUFFIXES, ".geojson"):
        frame = read_geo_file(file)
        if frame.index.equals(pd.RangeIndex(len(frame))):
            frame.index += 1
        points = _from_frame(frame, label, id_column, file)
    else:
        points = _from_list(read_places(file, most=MAX_POINTS), id_column)
    _refuse_faults(points)
    return points


def _from_rows(rows: Any, label: str) -> pd.DataFrame:
    if isinstance(rows, pd.Series):
        raise InputError(
            f"{label}: this is one row or column; give a frame, as `cells.iloc[[0]]` is"
        )
    try:
        return pd.DataFrame(rows)
    except (ValueError, TypeError):
        raise InputError(
            f"{label}: give a DataFrame, a GeoDataFrame or a file, not {type(rows).__name__}"
        ) from None


def _from_frame(
    frame: pd.DataFrame, label: str, id_column: str | None, file: Path | None = None
) -> PointSet:
    if not 0 < len(frame) <= MAX_POINTS:
        cause = f"more than {MAX_POINTS:,} points" if len(frame) else "no points: it is empty"
        raise InputError(f"{label}: the table has {cause}")
    titles, rows = list(map(str, frame.columns)), range(1, len(frame) + 1)
    roles, geometry = columns_by_role(titles), geometry_of(frame, label)
    if geometry is not None:
        lat_lon = lat_lon_of(geometry, label)
    elif {"lat", "lon"} <= roles.keys():
        axes = (frame.iloc[:, roles[axis][0]] for axis in ("lat", "lon"))
        lat_lon = np.column_stack([_numbers(axis, label, rows, blank=np.nan) for axis in axes])
    else:
        raise InputError(
            f"{label}: the coordinates are missing; give the columns lat and lon, or a "
            f"GeoDataFrame. The columns are {listing(titles, 12)}"
        )
    at = titles.index(id_column) if id_column in titles else next(iter(roles.get("id", ())), None)
    ids = frame.index.to_flat_index() if at is None else pd.Index(frame.iloc[:, at])
    has_own_ids = at is not None or frame.index.name is not None
    return PointSet(label, ids, lat_lon, rows, frame, geometry, file, has_own_ids)


def _from_list(listed: PlaceList, id_column: str | None) -> PointSet:
    """Ids that are all plain numbers become numbers, as they do when pandas reads the file."""
    places, table = listed.places, listed.table
    assert table
    cells_of = {row.number: row.cells for row in (*table.rows, *table.footer)}
    cells = pd.DataFrame([cells_of[place.row] for place in places], columns=list(table.header))
    is_named = id_column in table.header
    texts = table.header.index(id_column or "") if is_named else None
    ids = [place.id for place in places] if texts is None else cells.iloc[:, texts].tolist()
    return PointSet(
        label=str(listed.path),
        ids=pd.Index(pd.to_numeric(ids) if are_numbers(ids) else [one or None for one in ids]),
        lat_lon=np.array([(place.lat, place.lon) for place in places], float),
        rows=[place.row for place in places],
        cells=cells,
        file=listed.path,
        has_own_ids=is_named or any(role == "id" for _, role in listed.understood),
        warnings=listed.warnings,
        joined={title: [place.columns[title] for place in places] for title in places[0].columns},
    )


def _refuse_faults(points: PointSet) -> None:
    label, ids, rows = points.label, points.ids, points.rows
    if len(blank := np.flatnonzero(ids.isna())):
        raise InputError(f"{label}, row {rows[blank[0]]}: the id is missing")
    if len(repeats := np.flatnonzero(ids.duplicated())):
        first = ids.tolist().index(ids[repeats[0]])
        raise InputError(
            f"{label}: id {ids[first]} is repeated, in row {rows[first]} and row "
            f"{rows[repeats[0]]}{_others(repeats)}; each point needs an id of its own"
        )
    if len(blank := np.flatnonzero(np.isnan(points.lat_lon).any(axis=1))):
        raise InputError(f"{points.where(blank[0])}: its coordinates are missing{_others(blank)}")
    if len(wrong := np.flatnonzero((abs(points.lat_lon) > (90, 180)).any(axis=1))):
        lat, lon = points.lat_lon[wrong[0]]
        raise InputError(
            f"{points.where(wrong[0])}: {lat:.10g}, {lon:.10g} is no latitude and longitude; "
            "give projected coordinates as a GeoDataFrame with their CRS"
        )


def _others(faulty: Any) -> str:
    return f", as in {len(faulty) - 1:,} more" if len(faulty) > 1 else ""


def _position(cells: pd.DataFrame, title: str, label: str) -> int:
    titles = list(map(str, cells.columns))
    for style in (str, fold):
        if style(title) in (styled := list(map(style, titles))):
            return styled.index(style(title))
    hint = suggestion(title, titles) or f"; the columns are {listing(titles, 12)}"
    raise InputError(f"{label}: no column is named {title!r}{hint}")


def _numbers(
    values: "pd.Series[Any]", label: str, rows: Sequence[int], blank: float | None = None
) -> Floats:
    if pd.api.types.is_numeric_dtype(values):
        numbers = values.to_numpy(float, na_value=np.nan)
        if blank is not None or np.isfinite(numbers).all():
            return numbers
    texts = [cell_text(value) for value in values]
    decimal, numbers = decimal_mark(texts, "."), np.empty(len(texts))
    for at, text in enumerate(texts):
        try:
            numbers[at] = parse_number(text, decimal) if text or blank is None else blank
        except ValueError as error:
            raise InputError(f"{label}, row {rows[at]}, column {values.name!r}: {error}") from None
    return numbers
