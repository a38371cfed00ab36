"""The places that the labels round a matrix stand for."""

from collections.abc import Sequence

from matrixbuild.common.tables import Row
from matrixbuild.common.text import fold
from matrixbuild.places.place import ListedPlace


class PlaceLabels:
    """Finds a place by id, by name, or by both as our own exports give them."""

    def __init__(self, places: Sequence[ListedPlace]) -> None:
        self._by_text: dict[str, int] = {}
        self._by_folded: dict[str, list[int]] = {}
        for at, place in enumerate(places):
            self._by_text[place.id] = self._by_text[f"{place.name} (id {place.id})"] = at
            for text in {fold(place.id), fold(place.name)}:
                self._by_folded.setdefault(text, []).append(at)
        self._names = [place.name for place in places]

    def find(self, label: str) -> int | None:
        if label in self._by_text:
            return self._by_text[label]
        found = self._by_folded.get(fold(label), [])
        found = [at for at in found if self._names[at] == label] or found
        return found[0] if len(found) == 1 else None

    def columns(self, row: Row) -> dict[int, int]:
        """The last column of each place that a row names: the corner may repeat one."""
        found = ((self.find(cell), at) for at, cell in enumerate(row.cells) if cell)
        return {place: at for place, at in found if place is not None}

    def column_of_names(self, rows: Sequence[Row], figures: Sequence[int]) -> int | None:
        """A column, wherever it is, that names a different place in each row."""
        wanted = min(len(rows), len(self._names))
        others = {at for row in rows for at in range(len(row.cells))} - set(figures)
        for at in sorted(others):
            if len({self.find(row.cell(at)) for row in rows} - {None}) == wanted:
                return at
        return None
