"""The passes on offer, and those that a trip has bought."""

from collections.abc import Iterable
from typing import NamedTuple

from gaopt.settings.plan import PlanSettings
from gaopt.settings.wishes import rows_named
from matrixbuild import Dataset, InputError
from matrixbuild.common.text import fold

TRANSIT = "transit"


class PassOffer(NamedTuple):
    """`price` is for the whole party. It gives free entry to the `rows` for `days` in a row."""

    name: str
    price: float
    days: int
    rows: frozenset[int]
    covers_transit: bool


class HeldPass(NamedTuple):
    """A pass from the day with the number `first_day`."""

    offer: PassOffer
    first_day: int
    already_paid: bool = False

    @property
    def days(self) -> range:
        return range(self.first_day, self.first_day + self.offer.days)

    @property
    def price(self) -> float:
        return 0.0 if self.already_paid else self.offer.price


def read_passes(dataset: Dataset, settings: PlanSettings) -> tuple[PassOffer, ...]:
    children, offers = len(settings.children), []
    for given in settings.passes:
        places = tuple(term for term in given.covers if fold(term) != TRANSIT)
        rows = frozenset(rows_named(dataset, "passes", places))
        if eateries := [row for row in sorted(rows) if dataset.places[row].kind == "restaurant"]:
            label = dataset.label(eateries[0])
            raise InputError(f"`passes`: {given.name} covers {label}, but a pass pays for no meal")
        child_price = given.price if given.child_price is None else given.child_price
        offers.append(
            PassOffer(
                given.name,
                price=given.price * (settings.people - children) + child_price * children,
                days=given.days or settings.day_count,
                rows=rows,
                covers_transit=len(places) < len(given.covers),
            )
        )
    return tuple(offers)


def cover_for(purchases: Iterable[HeldPass], day: int, row: int | None) -> HeldPass | None:
    """The first that admits to the row on the day of this number, or for None covers transit."""
    for purchase in purchases:
        offer = purchase.offer
        if day in purchase.days and (offer.covers_transit if row is None else row in offer.rows):
            return purchase
    return None
