"""One feed's Fares V2, as a dataset stores them. A blank text means what it does in the feed."""

from datetime import date
from typing import Annotated, NamedTuple

from pydantic import Field

from matrixbuild.common.settings import Section
from matrixbuild.modes.transit.feed_arrays import DAY


class ProductPrice(NamedTuple):
    rider: str
    medium: str
    amount: float


class FareLegRule(NamedTuple):
    network: str
    from_area: str
    to_area: str
    from_timeframe: str
    to_timeframe: str
    priority: float
    group: str
    product: str


class FareJoinRule(NamedTuple):
    from_network: str
    to_network: str
    from_stop: str
    to_stop: str


class FareTransferRule(NamedTuple):
    from_group: str
    to_group: str
    most_transfers: int
    seconds: int
    duration_type: Annotated[int, Field(ge=0, le=3)]
    transfer_type: Annotated[int, Field(ge=0, le=2)]
    product: str


class Timeframe(NamedTuple):
    """From and before some seconds of the local day, on the days of a service."""

    group: str
    start: Annotated[int, Field(ge=0, le=DAY)]
    end: Annotated[int, Field(ge=0, le=DAY)]
    service: str


class FareStop(NamedTuple):
    """A stop without a station is its own."""

    station: str
    time_zone: str
    areas: tuple[str, ...]


class FareBook(Section):
    """The rules that bear on the kept lines and stops.

    The feed's lines are those of the timetable from `first_line` on, and `networks` has the
    network of each.
    """

    first_line: int = 0
    networks: tuple[str, ...]
    stops: dict[str, FareStop]
    products: dict[str, list[ProductPrice]]
    # The media that a visitor lacks: the city's own cards and apps.
    local_media: tuple[str, ...]
    # The name of each rider category, and which of them are an adult's and a child's.
    riders: dict[str, str]
    adults: tuple[str, ...]
    children: tuple[str, ...]
    leg_rules: tuple[FareLegRule, ...]
    has_priorities: bool
    # The networks, first areas and last areas that the whole file names, kept or not.
    named: tuple[tuple[str, ...], tuple[str, ...], tuple[str, ...]]
    join_rules: tuple[FareJoinRule, ...]
    transfer_rules: tuple[FareTransferRule, ...]
    timeframes: tuple[Timeframe, ...]
    service_days: dict[str, tuple[date, ...]]

    def prices_for(self, is_child: bool) -> dict[str, list[ProductPrice]]:
        """What an adult or a child may buy. A child may pay as an adult."""
        eligible = {"", *self.adults, *(self.children if is_child else ())}
        return {
            product: [price for price in prices if price.rider in eligible]
            for product, prices in self.products.items()
        }

    @property
    def needs_local_media(self) -> bool:
        """Whether an adult can pay for some ride in no other way."""
        prices, is_open = self.prices_for(is_child=False), dict[tuple[object, ...], bool]()
        for rule in self.leg_rules:
            for price in prices.get(rule.product, ()):
                case = rule[: FareLegRule._fields.index("group")]
                is_open[case] = is_open.get(case, False) or price.medium not in self.local_media
        return not all(is_open.values())
