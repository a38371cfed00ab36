"""The answer to a Wikidata query, which repeats an item for each of its types and positions."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from matrixbuild.attributes.categories import usual_for
from matrixbuild.common.tables import Row, Table
from matrixbuild.places.columns.titles import role_name

_ENTITY = re.compile(r"<?https?://www\.wikidata\.org/entity/Q\d+>?")


def as_records(bindings: list[Any]) -> Iterator[dict[str, Any]]:
    """SPARQL's own JSON wraps every value."""
    for binding in bindings:
        if not isinstance(binding, dict) or not all(isinstance(v, dict) for v in binding.values()):
            raise ValueError("a result is not a JSON object of values")
        yield {name: value.get("value") for name, value in binding.items()}


def with_items_once(table: Table) -> Table:
    """The item's label becomes the name. Of several types, one that is a known category wins."""
    first = table.rows[0].cells if table.rows else ()
    entities = [at for at, cell in enumerate(first) if _ENTITY.fullmatch(cell)]
    items = [at for at in entities if all(_ENTITY.fullmatch(r.cells[at]) for r in table.rows)]
    item = next((at for at in items if _stands_for_places(table, at)), None)
    if item is None:
        return table
    groups: dict[str, list[Row]] = {}
    for row in table.rows:
        groups.setdefault(row.cells[item], []).append(row)
    rows = (_merged(table.header, group) for group in groups.values())
    label = f"{table.header[item]}Label"
    renamed = {label: "name", table.header[item]: "wikidata"} if "name" not in table.header else {}
    header = tuple(renamed.get(title, title) for title in table.header)
    return replace(table, header=header, rows=tuple(rows))


def _stands_for_places(table: Table, at: int) -> bool:
    """Unlike a type or a town, an item seldom has many positions."""
    located = [
        column
        for column, title in enumerate(table.header)
        if role_name(title) in ("lat", "lon", "point")
        or table.rows[0].cells[column].startswith("Point(")
    ]
    positions = {tuple(row.cells[column] for column in located) for row in table.rows}
    entities = set(table.column(at))
    is_type = role_name(table.header[at]) == "category"
    return not is_type and len(positions) <= 2 * len(entities)


def _merged(header: tuple[str, ...], group: list[Row]) -> Row:
    columns = zip(*(row.cells for row in group), strict=True)
    return Row(group[0].number, tuple(map(_best, header, columns)))


def _best(title: str, cells: tuple[str, ...]) -> str:
    filled = [cell for cell in cells if cell] or [""]
    is_category = role_name(title) == "category"
    return next((cell for cell in filled if is_category and usual_for(cell).words), filled[0])
