"""Where a user's matrix lies in its sheet, and which place each row and column stands for."""

from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import islice

from matrixbuild.common.numbers import is_number
from matrixbuild.common.tables import Row
from matrixbuild.common.text import fold, listing
from matrixbuild.errors import InputError
from matrixbuild.places.place import ListedPlace

NO_ROUTE = ("inf", "infinity", "∞", "no route", "-", "–", "—", "x", "n/a", "na", "#n/a", "nan")

# The column of each place, and each row of figures after the position of its place.
ColumnsAndRows = tuple[list[int], Iterator[tuple[int, Row]]]


class PlaceLabels:
    """Finds a place by id, by name, or by both as our own exports give them."""

    def __init__(self, places: Sequence[ListedPlace]) -> None:
        self._by_text: dict[str, int] = {}
        self._by_folded: dict[str, list[int]] = {}
        for at, place in enumerate(places):
            self._by_text[place.id] = self._by_text[f"{place.name} (id {place.id})"] = at
            for text in {fold(place.id), fold(place.name)}:
                self._by_folded.setdefault(text, []).append(at)
        self.names = [place.name for place in places]

    def find(self, label: str) -> int | None:
        if label in self._by_text:
            return self._by_text[label]
        found = self._by_folded.get(fold(label), [])
        found = [at for at in found if self.names[at] == label] or found
        return found[0] if len(found) == 1 else None

    def columns(self, row: Row) -> dict[int, int]:
        """The last column of each place that a row names: the corner may repeat one."""
        found = ((self.find(cell), at) for at, cell in enumerate(row.cells) if cell)
        return {place: at for place, at in found if place is not None}

    def missing(self, found: Container[int]) -> list[str]:
        return [name for at, name in enumerate(self.names) if at not in found]

    def column_of_names(self, rows: Sequence[Row], figures: Sequence[int]) -> int | None:
        """A column, wherever it is, that names a different place in each row."""
        wanted = min(len(rows), len(self.names))
        others = {at for row in rows for at in range(len(row.cells))} - set(figures)
        for at in sorted(others):
            if len({self.find(row.cell(at)) for row in rows} - {None}) == wanted:
                return at
        return None


def find_grid(
    where: str, top: list[Row], rows: Iterable[Row], places: Sequence[ListedPlace]
) -> ColumnsAndRows:
    labels, size = PlaceLabels(places), len(places)
    for header in top:
        columns = labels.columns(header)
        # Ids are often numbers too, but a bare matrix opens with its diagonal, not with an id.
        if len(columns) == size and not _opens_bare_matrix(header, top, size):
            return _labelled(where, header, top, rows, labels)
        if _figures(header) >= max(size - 1, 1):
            break
        if 2 * len(columns) > size or len(header.filled) >= size > 1 < len(columns):
            unknown = [
                repr(cell) for cell in header.cells[1:] if cell and labels.find(cell) is None
            ]
            hint = f"; no single place is called {listing(unknown)}" if unknown else ""
            missing = listing(labels.missing(columns))
            raise InputError(f"{where}, row {header.number}: no column for {missing}{hint}")
    return _without_header(where, top, rows, labels)


def _figures(row: Row) -> int:
    return sum(
        is_number(cell) or cell.lower() in NO_ROUTE or _is_clock(cell) for cell in row.filled
    )


def first_figures(rows: list[Row], size: int) -> Row | None:
    """The first row with figures enough to be one of the matrix."""
    return next((row for row in rows if _figures(row) >= max(size - 1, 1)), None)


def _is_clock(cell: str) -> bool:
    return ":" in cell and cell.replace(":", "").isdigit()


def _opens_bare_matrix(row: Row, top: list[Row], size: int) -> bool:
    rest = [each for each in top if each.number >= row.number and _figures(each) >= size - 1]
    return len(row.filled) == _figures(row) == size == len(rest)


def _labelled(
    where: str, header: Row, top: list[Row], rows: Iterable[Row], labels: PlaceLabels
) -> ColumnsAndRows:
    columns = labels.columns(header)
    first = min(columns.values())
    for at, cell in enumerate(header.cells[first:], first):
        if (place := labels.find(cell)) is not None and columns[place] != at:
            raise InputError(f"{where}, row {header.number}: {cell} heads two columns")
    positions = [columns[place] for place in range(len(labels.names))]
    below = (row for row in rows if row.number > header.number)
    if first > 0:
        return positions, _rows_by_label(where, below, range(first), labels)
    sample = [row for row in top if row.number > header.number]
    if (names := labels.column_of_names(sample, positions)) is not None:
        return positions, _rows_by_label(where, below, [names], labels)
    return positions, _rows_in_order(where, below, list(map(labels.find, header.cells)))


def _without_header(
    where: str, top: list[Row], rows: Iterable[Row], labels: PlaceLabels
) -> ColumnsAndRows:
    size = len(labels.names)
    start = _tip_of_triangle(top, size) or first_figures(top, size)
    if start is None:
        raise InputError(f"{where}: found no matrix of {size} x {size} numbers, a row per place")
    above = [row for row in top if row.number < start.number]
    if above and len(above[-1].filled) >= size > 2:
        raise InputError(
            f"{where}, row {above[-1].number}: {listing(above[-1].filled)} "
            "are not the names or ids of the places"
        )
    body = (row for row in rows if row.number >= start.number)
    sample = [row for row in top if row.number >= start.number][:size]
    used = {at for row in sample for at, cell in enumerate(row.cells) if cell}
    positions = list(range(min(used), max(used) + 1))
    if _figures(start) == 1 < size - 1:
        positions = list(range(min(used), start.cells.index(start.filled[-1]) + size))
    if len(positions) == size:
        return positions, _rows_in_order(where, body, range(size))
    named = [labels.find(row.cell(positions[0])) for row in sample]
    if len(positions) == size + 1 and named == list(range(len(sample))):
        return positions[1:], _rows_by_label(where, body, positions[:1], labels)
    raise InputError(
        f"{where}, row {start.number}: {len(positions)} columns for {size} places; the matrix "
        "must be square, or have the places' names or ids above its columns and beside its rows"
    )


def _tip_of_triangle(top: list[Row], size: int) -> Row | None:
    counts = list(map(_figures, top))
    tips = (row for at, row in enumerate(top) if counts[at : at + 3] == [1, 2, 3])
    return next(tips, None) if size > 2 else None


def _rows_in_order(
    where: str, rows: Iterator[Row], order: Sequence[int | None]
) -> Iterator[tuple[int, Row]]:
    count = 0
    for place, row in zip(order, rows, strict=False):
        count += 1
        if place is not None:
            yield place, row
    surplus = [row for row in islice(rows, 1) if 2 * _figures(row) > len(order)]
    if any(place is not None for place in order[count:]) or surplus:
        found = "more" if surplus else count
        raise InputError(f"{where}: the matrix must have {len(order)} rows, but has {found}")


def _rows_by_label(
    where: str, rows: Iterator[Row], beside: Sequence[int], labels: PlaceLabels
) -> Iterator[tuple[int, Row]]:
    seen: dict[int, int] = {}
    for row in rows:
        found = (labels.find(row.cell(at)) for at in reversed(beside) if row.cell(at))
        place = next((place for place in found if place is not None), None)
        if place is None:
            continue
        if seen.setdefault(place, row.number) != row.number:
            raise InputError(
                f"{where}: rows {seen[place]} and {row.number} are both {labels.names[place]}"
            )
        yield place, row
    if missing := labels.missing(seen):
        raise InputError(f"{where}: no row is labelled {listing(missing)}")
