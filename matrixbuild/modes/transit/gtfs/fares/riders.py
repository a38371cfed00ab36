"""Which of a feed's rider categories are an ordinary adult's and a child's.

GTFS marks only the default category, and many feeds mark none, so the names must tell.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from matrixbuild.modes.transit.fare_book import ProductPrice
from matrixbuild.modes.transit.gtfs.files import Feed

_ADULT = re.compile(r"\b(adult|regular|full|standard|general|normal|erwachsen|plein|aikui|tam\b)")
_NOT_ORDINARY = re.compile(r"young|old|senior|student|disab|reduc|discount|income")
_CHILD = re.compile(r"\b(child|kid|enfant|kind|niñ|infantil|bambin|crian|çocuk|laps|barn|dziec)")
_YOUTH = re.compile(r"\b(youth|junior)")


def read_riders(
    feed: Feed, sold: Sequence[ProductPrice]
) -> tuple[dict[str, str], tuple[str, ...], tuple[str, ...]]:
    """The name of each category, those of an adult, and that of a child if there is one.

    Where several might be meant, as with children of two ages, the dearest is taken.
    """
    table = feed.table(
        "rider_categories", "rider_category_id", "rider_category_name is_default_fare_category"
    )
    amounts = defaultdict(list)
    for price in sorted(sold):
        amounts[price.rider].append(price.amount)
    names = {rider: rider for rider in amounts if rider}
    names |= dict(table.records("rider_category_id", "rider_category_name"))

    def called(pattern: re.Pattern[str]) -> list[str]:
        words = {
            rider: f"{rider} {name}".lower().replace("_", " ") for rider, name in names.items()
        }
        return [rider for rider in names if pattern.search(words[rider])]

    def dearest(riders: list[str]) -> tuple[str, ...]:
        priced = [rider for rider in riders if rider in amounts]
        return tuple(sorted(priced, key=lambda rider: fmean(amounts[rider]))[-1:])

    children = called(_CHILD) or called(_YOUTH)
    special = {*children, *called(_NOT_ORDINARY)}
    adults = tuple(table.texts("rider_category_id")[table.numbers("is_default_fare_category") == 1])
    adults = adults or dearest([rider for rider in called(_ADULT) if rider not in special])
    if not adults and "" not in amounts:
        adults = dearest([rider for rider in names if rider not in special])
        feed.warnings += [
            f"{table.label} names no default category, so an adult is assumed to pay as the "
            f"dearest, {names[rider] or rider!r}"
            for rider in adults
        ]
    return names, adults, dearest(children)
