"""The fares of fare_products.txt and fare_leg_rules.txt, which GTFS calls Fares V2.

Where the price depends on the hour or on the way of paying, the highest is taken. A change is free
where a leg group gives free changes to itself; any other costs a new ticket.
"""

from collections import defaultdict
from itertools import product
from typing import NamedTuple

import numpy as np

from matrixbuild.modes.transit.gtfs.fares.offers import UNLIMITED, Offer, Ticket, limits
from matrixbuild.modes.transit.gtfs.files import Feed, FeedTable, decimal
from matrixbuild.modes.transit.gtfs.stops import FeedStops

_KEYS = ("network_id", "from_area_id", "to_area_id")
_MOST_CASES = 500_000


class _Price(NamedTuple):
    amount: float
    currency: str


class _LegRule(NamedTuple):
    price: _Price
    group: str
    priority: float
    hours: tuple[str, str]


def offers_by_products(
    feed: Feed, lines: FeedTable, stops: FeedStops, kept: list[int]
) -> tuple[list[Offer], list[str]]:
    """The offers, and the zone of each kept stop: its areas, joined into one name."""
    prices = _read_prices(feed)
    rules, ranked = _read_leg_rules(feed, prices)
    free_changes = _read_free_changes(feed, prices)
    listed = [{key[part] for key in rules} - {""} for part in range(len(_KEYS))]
    areas = [own & (listed[1] | listed[2]) for own in _areas(feed, stops, kept)]
    stop_zones = [repr(sorted(own)) for own in areas]
    zones = dict(zip(stop_zones, areas, strict=True))
    networks = _networks(feed, lines)

    def choices(own: set[str], part: int) -> set[str]:
        """A blank stands for anything in a file with priorities, and else for what is not named."""
        named = own & listed[part]
        return named | {""} if ranked or not named else named

    sold: dict[tuple[_Price, str, str, str], set[int]] = defaultdict(set)
    if len(networks) * len(zones) ** 2 <= _MOST_CASES:
        for network, origin, destination in product(networks, zones, zones):
            keys = product(*map(choices, ({network}, zones[origin], zones[destination]), range(3)))
            if fitting := [rule for key in keys for rule in rules.get(key, ())]:
                price, group, *_ = _chosen(fitting)
                sold[price, group, origin, destination] |= networks[network]
    offers = [
        Offer(Ticket(*price, *free_changes.get(group, (0, UNLIMITED)), frozenset(valid)), a, b)
        for (price, group, a, b), valid in sold.items()
    ]
    return offers, stop_zones


def _chosen(fitting: list[_LegRule]) -> _LegRule:
    """Of the rules with most priority, the cheapest at the dearest hours: a single, not a pass."""
    top = max(rule.priority for rule in fitting)
    by_hours = defaultdict(list)
    for rule in fitting:
        if rule.priority == top:
            by_hours[rule.hours].append(rule)
    always = by_hours.pop(("", ""), [])
    return max(min(rules + always) for rules in by_hours.values() or [[]])


def _read_prices(feed: Feed) -> dict[str, _Price]:
    """Each product's price for an ordinary adult."""
    riders = feed.table("rider_categories", optional="rider_category_id is_default_fare_category")
    usual = {"", *riders.texts("rider_category_id")[riders.numbers("is_default_fare_category") > 0]}
    table = feed.table("fare_products", "fare_product_id amount", "currency rider_category_id")
    amounts = table.numbers("amount", decimal)
    table.refuse(~(abs(amounts) < 1e12), "amount", "is not an amount")
    prices: dict[str, _Price] = {}
    columns = map(table.texts, ("fare_product_id", "currency", "rider_category_id"))
    for amount, name, currency, rider in zip(amounts.tolist(), *columns, strict=True):
        if rider in usual or len(usual) == 1:
            price = _Price(amount, currency.upper())
            prices[name] = max(price, prices.get(name, price))
    return prices


def _read_leg_rules(
    feed: Feed, prices: dict[str, _Price]
) -> tuple[dict[tuple[str, ...], list[_LegRule]], bool]:
    """The rules for each network and two areas, and whether they have priorities."""
    hours = "from_timeframe_group_id", "to_timeframe_group_id"
    optional = " ".join([*_KEYS, *hours, "leg_group_id rule_priority transfer_only"])
    table = feed.table("fare_leg_rules", "fare_product_id", optional)
    rules = defaultdict(list)
    for name, group, after_change, priority, when, key in zip(
        *map(table.texts, ("fare_product_id", "leg_group_id", "transfer_only")),
        np.nan_to_num(table.numbers("rule_priority")).tolist(),
        zip(*map(table.texts, hours), strict=True),
        zip(*map(table.texts, _KEYS), strict=True),
        strict=True,
    ):
        if name in prices and prices[name].amount >= 0 and after_change != "1":
            rules[key].append(_LegRule(prices[name], group, priority, when))
    return rules, "rule_priority" in table.columns


def _read_free_changes(feed: Feed, prices: dict[str, _Price]) -> dict[str, tuple[int, int]]:
    """For each leg group that has them, how many changes are free, and for how many seconds."""
    table = feed.table(
        "fare_transfer_rules",
        optional="from_leg_group_id to_leg_group_id transfer_count duration_limit "
        "fare_transfer_type fare_product_id",
    )
    group = table.texts("from_leg_group_id")
    free = table.mapped(
        "fare_product_id", lambda name: not name or prices.get(name, [1])[0] == 0, bool
    )
    free &= (group == table.texts("to_leg_group_id")) & (table.numbers("fare_transfer_type") == 0)
    counts, seconds = limits(table, "transfer_count"), limits(table, "duration_limit")
    return {group[at]: (int(counts[at]), int(seconds[at])) for at in np.flatnonzero(free)}


def _areas(feed: Feed, stops: FeedStops, kept: list[int]) -> list[set[str]]:
    """A stop that is in no area of its own is in those of its station."""
    table, areas = feed.table("stop_areas", "area_id stop_id"), defaultdict(set)
    for stop, area in zip(
        table.lookup("stop_id", stops.index), table.texts("area_id"), strict=True
    ):
        if stop >= 0:
            areas[stop].add(area)
    return [areas[stop] or areas[stops.station[stop]] for stop in kept]


def _networks(feed: Feed, lines: FeedTable) -> dict[str, set[int]]:
    table, networks = feed.table("route_networks", "network_id route_id"), defaultdict(set)
    listed = dict(zip(table.texts("route_id"), table.texts("network_id"), strict=True))
    columns = map(lines.texts, ("route_id", "network_id"))
    for line, (route, own) in enumerate(zip(*columns, strict=True)):
        networks[listed.get(route, own)].add(line)
    return networks
