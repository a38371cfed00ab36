"""How to get a place's id, name, coordinates and other cells from a row of a table."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from matrixbuild.common.tables import Row, Table
from matrixbuild.common.text import listing
from matrixbuild.errors import InputError
from matrixbuild.places.columns.axes import Axis, find_axis, is_given
from matrixbuild.places.columns.contents import holds, is_unique, sample
from matrixbuild.places.columns.doubts import column_doubts
from matrixbuild.places.columns.hours import Cell, HoursColumn, closed_cell, hours_cell
from matrixbuild.places.columns.names import name_columns
from matrixbuild.places.columns.prices import price_cell
from matrixbuild.places.columns.roles import (
    Roles,
    find_roles,
    has_no_header,
    refuse_rivals,
    spare_roles,
)
from matrixbuild.places.columns.titles import says_longitude_first
from matrixbuild.places.columns.visit_lengths import visit_cell
from matrixbuild.places.coordinates import (
    ListedPoint,
    is_line,
    is_link,
    looks_like_point,
    name_in_link,
    parse_point,
    to_point,
)
from matrixbuild.places.place import KNOWN_COLUMNS

# The roles that may be read from several columns.
_JOINED = ("opening_hours", "closed", "fee", "child_fee")


@dataclass(frozen=True)
class Layout:
    """Positions in `header`. Of `names`, the first that a row fills counts.

    `others` reads the remaining columns, under the names to store. `sources` has the columns that
    each role was read from. With `exchanged`, the coordinates are read the other way round.
    """

    header: tuple[str, ...]
    id: int | None
    names: list[int]
    axes: tuple[Axis, Axis] | None
    point: int | None
    others: dict[str, Cell]
    sources: Roles
    warnings: list[str]
    exchanged: bool = False

    def name_of(self, row: Row) -> str:
        columns = (*self.names, *self.sources.get("address", ()))
        named = next((row.cells[at] for at in columns if row.cells[at]), "")
        return named or next(filter(None, map(name_in_link, row.cells)), "")

    def tells_of_a_place(self, row: Row) -> bool:
        """Whether the row has a name, an address or a coordinate, and is not a line on a map."""
        if self.point is not None and is_line(row.cells[self.point]):
            return False
        figures = (self.point, *(axis.column for axis in self.axes or ()))
        located = any(is_given(row.cells[at]) for at in figures if at is not None)
        return bool(located or self.name_of(row) or any(map(_is_map_link, row.cells)))

    def point_of(self, row: Row) -> ListedPoint | None:
        """None if the row gives no coordinates, or 0, 0; ValueError if it gives bad ones."""
        return next((point for point in self._points(row) if point[:2] != (0, 0)), None)

    def _points(self, row: Row) -> Iterator[ListedPoint]:
        if self.axes and any(is_given(row.cells[axis.column]) for axis in self.axes):
            angles = [axis.angle(row) for axis in self.axes]
            yield to_point(*(reversed(angles) if self.exchanged else angles))
        if self.point is not None and is_given(cell := row.cells[self.point]) and not is_link(cell):
            lon_first = says_longitude_first(self.header[self.point])
            yield parse_point(cell, lon_first=lon_first or self.exchanged)
        # A link without coordinates leaves the place to a geocoder.
        for link in filter(is_link, row.cells):
            with suppress(ValueError):
                yield parse_point(link)


def find_layout(table: Table, columns: Mapping[str, str]) -> Layout:
    """`columns` gives the titles that the user has chosen, by role."""
    roles, hours = find_roles(table, columns)
    for role in ("id", "name"):
        refuse_rivals(table, roles.get(role, []))
    axes, point = _coordinates(table, roles)
    sources = {role: roles[role][:1] for role in ("id", *KNOWN_COLUMNS) if roles.get(role)}
    if "id" not in roles and "number" in roles and is_unique(table, roles["number"][0]):
        sources["id"] = roles["number"][:1]
    for axis in axes or ():
        sources[axis.role] = [at for at in (axis.column, axis.side) if at is not None]
    if point is not None:
        sources["coordinates"] = [point]
    sources |= {role: roles[role] for role in _JOINED if roles.get(role)}

    taken = {at for positions in sources.values() for at in positions}
    names = roles["name"] if "name" in columns else name_columns(table, taken)
    if location := [at for at in roles.get("location", ()) if at not in taken][:1]:
        if "name" in roles or (names and names[0] < location[0]):
            sources.setdefault("address", location)
        else:
            names = location
    if not (axes or point is not None):
        _require_searchable(table, roles, names)
    sources |= {"name": names[:1]} if names else {}
    sources |= spare_roles(table, roles, {*taken, *names, *location})

    others, warnings = (
        _other_cells(table, sources),
        list(column_doubts(table, sources, set(columns))),
    )
    for role, join in (("closed", closed_cell), ("fee", price_cell), ("child_fee", price_cell)):
        if len(sources.get(role, ())) > 1:
            others[role] = join(sources[role])
    if hours and hours != [HoursColumn(hours[0].at, "opening_hours")]:
        others["opening_hours"] = hours_cell(hours)
    if "visit_min" in sources:
        others["visit_min"], doubt = visit_cell(table, sources["visit_min"][0])
        warnings += [doubt] if doubt else []
    for title in ("layer", "description"):
        # It is still worth reading as it stands, though hours or a price were found in it.
        is_left = title in table.header and title not in (*columns, *columns.values())
        if is_left and (at := table.header.index(title)) not in names:
            others.setdefault(title, _cell_at(at))
    place_id = sources["id"][0] if "id" in sources else None
    return Layout(table.header, place_id, names, axes, point, others, sources, warnings)


def _coordinates(table: Table, roles: Roles) -> tuple[tuple[Axis, Axis] | None, int | None]:
    point = roles["point"][0] if roles.get("point") else None
    if roles.get("lat") and roles.get("lon"):
        axes = find_axis(table, "lat", roles["lat"]), find_axis(table, "lon", roles["lon"])
        return axes, point if point is not None and holds(table, point, "point") else None
    if "point" in roles:
        return None, point
    every = range(len(table.header))
    linked = (at for at in every if any(map(_is_map_link, sample(table, at))))
    return None, next((at for at in every if holds(table, at, "point")), next(linked, None))


def _is_map_link(cell: str) -> bool:
    return is_link(cell) and looks_like_point(cell)


def _other_cells(table: Table, sources: Roles) -> dict[str, Cell]:
    role_at = {at: role for role, positions in sources.items() for at in positions}
    others: dict[str, Cell] = {}
    for at, title in enumerate(table.header):
        if at in role_at and role_at[at] not in KNOWN_COLUMNS:
            continue
        # An unused column must not be stored under a name that gives it a meaning.
        clashes = title in others or title in KNOWN_COLUMNS
        others[role_at.get(at) or (f"{title} ({at + 1})" if clashes else title)] = _cell_at(at)
    return others


def _cell_at(at: int) -> Cell:
    return lambda row: row.cells[at]


def _require_searchable(table: Table, roles: Roles, names: list[int]) -> None:
    """Without coordinates, a list must have names or addresses for a geocoder to look up."""
    found = f"its columns are {listing([repr(title[:30]) for title in table.header], 8)}"
    for has, lacks in (("lat", "longitude"), ("lon", "latitude")):
        if roles.get(has):
            raise InputError(f"{table.path}: no column is named {lacks}; {found}")
    titled = roles.keys() & {"name", "address", "location"} or (
        names and sum(map(bool, roles.values())) > 1
    )
    if has_no_header(table) or not titled:
        raise InputError(
            f"{table.path}: no header names the columns; the list needs a row of titles such as "
            f"name,lat,lon, or `columns` to say which is which, but {found}"
        )
