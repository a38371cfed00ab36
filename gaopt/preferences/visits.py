"""Which columns of a ratings table describe a visit: the sight's attributes, and its day."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from statistics import median

from gaopt.preferences.factors import Category, Factor, words_of
from matrixbuild import Dataset
from matrixbuild.common.tables import Row, Table
from matrixbuild.common.text import fold

# A day of the trip: its date if known, and whether it rains.
DateAndRain = tuple[datetime.date | None, bool]

_ATTRIBUTES = {
    "name": "place, name, sight, place name",
    "category": "category, kind, place type",
    "fee": "fee, entry fee, entrance fee, admission, ticket, ticket price",
    "visit_min": "visit min, visit minutes, visit length",
    "score": "score",
    "outdoor": "outdoor, outdoors",
}
_DAY_FACTS = {
    "rain": "rain, rainy, raining, weather",
    "weekday": "weekday, day of week",
    "weekend": "weekend",
}
_WET = frozenset({"rain", "rainy", "raining", "wet", "showers", "drizzle", "yes", "y", "true"})
_WINTRY = frozenset({"snow", "snowy", "storm", "stormy"})
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def attribute_named(title: str) -> str | None:
    return _named(title, _ATTRIBUTES)


def day_fact_named(title: str) -> str | None:
    return _named(title, _DAY_FACTS)


def sight_cells(dataset: Dataset, title: str, rows: list[int]) -> list[str] | None:
    """What the list says of each sight under a title, as text; None if it has no such column."""
    if attribute := attribute_named(title):
        places = [dataset.places[row] for row in rows]
        if attribute == "outdoor":
            return ["yes" if place.is_outdoor else "no" for place in places]
        values = (getattr(place, attribute) for place in places)
        # As in a plan, a place with no fee listed is free.
        blank = "0" if attribute == "fee" else ""
        return [blank if value is None else str(value) for value in values]
    for column, cells in dataset.about.columns.items():
        if words_of(column) == words_of(title):
            return [cells[row].strip() for row in rows]
    return None


def day_values(factor: Factor, day: DateAndRain) -> tuple[str, ...]:
    """The values that a factor may have on a day; none if that is unknown."""
    (date, rain), fact = day, day_fact_named(factor.name)
    if fact == "rain":
        if isinstance(factor, Category):
            levels = [level for level in factor.levels if fold(level) not in _WINTRY]
            return tuple(level for level in levels if (fold(level) in _WET) == rain)
        return ("yes" if rain else "no",) if factor.is_switch else ()
    if date is None:
        return ()
    if fact == "weekend":
        return ("yes" if date.weekday() >= 5 else "no",)
    levels = list(factor.levels) if isinstance(factor, Category) else []
    return tuple(level for level in levels if _WEEKDAYS[date.weekday()][:3] == fold(level)[:3])


def with_attributes(visits: Table, dataset: Dataset) -> Table:
    """Put the attributes of each visit's place where the table has only its name or id."""
    titles = [*filter(lambda title: attribute_named(title) == "name", visits.header), "place"]
    at = visits.index(titles[0], words_of)
    rows = visits.read(at, dataset.index)
    held = set(map(attribute_named, visits.header))
    added, warnings = {}, list(visits.warnings)
    for attribute in (name for name in _ATTRIBUTES if name not in held):
        cells = sight_cells(dataset, attribute, rows) or []
        known = [cell for cell in cells if cell]
        if len(set(known)) > 1:
            if blanks := len(cells) - len(known):
                usual = "other" if attribute == "category" else str(median(map(float, known)))
                cells = [cell or usual for cell in cells]
                warnings.append(
                    f"no {attribute} is listed for {blanks} of the visits; took {usual}"
                )
            added[attribute] = cells
    header = (*visits.header[:at], *visits.header[at + 1 :], *added)
    joined = (
        Row(number, (*cells[:at], *cells[at + 1 :], *more))
        for (number, cells), *more in zip(visits.rows, *added.values(), strict=True)
    )
    return replace(visits, header=header, rows=tuple(joined), warnings=tuple(warnings))


def _named(title: str, spellings: Mapping[str, str]) -> str | None:
    words = " ".join(words_of(title))
    return next((name for name, titles in spellings.items() if words in titles.split(", ")), None)
