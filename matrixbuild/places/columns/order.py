"""Whether a whole list gives longitude before latitude. Sights are seldom at sea or on the ice."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from matrixbuild.common.geo import zone_at
from matrixbuild.common.tables import Row, Table
from matrixbuild.places.columns.layout import Layout
from matrixbuild.places.columns.roles import has_no_header
from matrixbuild.places.columns.titles import names_both_axes
from matrixbuild.places.coordinates import ListedPoint

_SAMPLE_ROWS = 9


def in_likely_order(table: Table, layout: Layout, chosen: bool) -> tuple[Layout, list[str]]:
    """An order that titles give, or that the user has `chosen`, is only doubted, never changed."""
    rows = [row for row in table.rows if layout.tells_of_a_place(row)]
    rows = rows[:: 1 + len(rows) // _SAMPLE_ROWS]
    exchanged = replace(layout, exchanged=True)
    as_written, other_way = _points(layout, rows), _points(exchanged, rows)
    if not other_way or as_written == other_way:
        return layout, []
    one_cell = None if layout.axes else layout.point
    if one_cell is None:
        is_said, advice = chosen or not has_no_header(table), "title the columns lat and lon"
    else:
        is_said, advice = names_both_axes(table.header[one_cell]), "title it lat/lon or lon/lat"
    if not _on_land(as_written) and _on_land(other_way):
        doubt = f"{table.path}: the coordinates look swapped: as written, no place is on land"
        if is_said:
            return layout, [f"{doubt}, but the other way round the first is {_at(other_way[0])}"]
        return exchanged, [f"{doubt}, so longitude is taken first: {_at(other_way[0])}"]
    # GeoJSON writes [longitude, latitude].
    bracketed = one_cell is not None and any(row.cells[one_cell][:1] == "[" for row in rows)
    if not is_said and (bracketed or one_cell is None) and as_written and _on_land(other_way):
        return layout, [
            f"{table.path}: latitude is taken to come first, which puts the first place "
            f"{_at(as_written[0])}, not {_at(other_way[0])}; if longitude is first, {advice}"
        ]
    return layout, []


def _points(layout: Layout, rows: Sequence[Row]) -> list[ListedPoint]:
    points: list[ListedPoint] = []
    for row in rows:
        with suppress(ValueError):
            points += filter(None, [layout.point_of(row)])
    return points


def _on_land(points: Sequence[ListedPoint]) -> bool:
    zones = (zone_at(point.lat, point.lon) for point in points if -60 < point.lat < 80)
    return any("/" in zone and not zone.startswith("Etc/") for zone in zones)


def _at(point: ListedPoint) -> str:
    north, east = "NS"[point.lat < 0], "EW"[point.lon < 0]
    zone = zone_at(point.lat, point.lon)
    return f"at {abs(point.lat):.2f} {north}, {abs(point.lon):.2f} {east} (time zone {zone})"
