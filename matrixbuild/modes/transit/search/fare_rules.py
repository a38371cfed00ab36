"""What one rider pays under a feed's Fares V2: for a fare leg, and for several in a row."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from matrixbuild.modes.transit.fare_book import (
    FareBook,
    FareLegRule,
    FareStop,
    FareTransferRule,
    ProductPrice,
)

# The values of fare_transfer_type, for legs A and B and the transfer AB.
_A_PLUS_AB, _A_PLUS_AB_PLUS_B, _AB = range(3)
# For each duration_limit_type, the end of the first leg and of the last: 0 departs, 1 arrives.
DURATION_ENDS = {0: (0, 1), 1: (0, 0), 2: (1, 0), 3: (1, 1)}


class Purchase(NamedTuple):
    """One way to pay for a leg. A leg of another feed has no group, and so no transfers."""

    amount: float
    group: str | None
    medium: str


class _TicketHeld(NamedTuple):
    """All that bears on the next transfer.

    `groups` are those of the rule that led to this leg, which has held since the leg `since`.
    `replaceable` is the price of a leg that no transfer led to.
    """

    group: str | None
    medium: str
    since: int
    groups: tuple[str, str] | None = None
    replaceable: float = 0.0


class RiderFares:
    def __init__(self, book: FareBook, is_child: bool) -> None:
        self._book, self._prices = book, book.prices_for(is_child)
        self._named = [set(names) for names in book.named]
        self._joins = set(book.join_rules)
        self._leg_rules = defaultdict[tuple[str, ...], list[FareLegRule]](list)
        for rule in book.leg_rules:
            # A rule for other riders must not outrank one's own.
            if self._prices.get(rule.product) != []:
                self._leg_rules[rule[:3]].append(rule)
        self._transfer_rules = defaultdict[tuple[str, str], list[FareTransferRule]](list)
        for transfer in book.transfer_rules:
            self._transfer_rules[transfer[:2]].append(transfer)
        self._from_groups = {groups[0] for groups in self._transfer_rules}
        self._to_groups = {groups[1] for groups in self._transfer_rules}

    def are_joined(self, networks: tuple[str, str], off: str, on: str) -> bool:
        """Whether two rides with a change between these stops are one fare leg."""
        known = self._book.stops
        first, then = (known[stop].station if stop in known else stop for stop in (off, on))
        stops = [*product((off, first), (on, then)), *([("", "")] if first == then else [])]
        return any((*networks, *pair) in self._joins for pair in stops)

    def purchases(
        self,
        network: str,
        ends: tuple[FareStop, FareStop],
        timeframes: tuple[frozenset[str], frozenset[str]],
    ) -> frozenset[Purchase]:
        """The ways to pay for a leg; with a local card or app only if there is no other."""
        own = [network], ends[0].areas, ends[1].areas
        rules = [
            rule
            for key in product(*map(self._matching, own, self._named))
            for rule in self._leg_rules.get(key, ())
            if rule.from_timeframe in timeframes[0] and rule.to_timeframe in timeframes[1]
        ]
        top = max(map(self._rank, rules), default=0)
        found = {
            Purchase(price.amount, rule.group, price.medium)
            for rule in rules
            if self._rank(rule) == top
            for price in self._prices.get(rule.product, ())
            if price.amount >= 0
        }
        return frozenset({p for p in found if p.medium not in self._book.local_media} or found)

    def _matching(self, own: Sequence[str], named: set[str]) -> set[str]:
        """A blank stands for anything in a file with priorities, and else for what is not named."""
        is_blank_too = self._book.has_priorities or not own or not named.issuperset(own)
        return {*own, ""} if is_blank_too else {*own}

    def _rank(self, rule: FareLegRule) -> float:
        return rule.priority if self._book.has_priorities else -rule[:3].count("")

    def total(self, legs: Sequence[frozenset[Purchase]], times: Sequence[Sequence[int]]) -> float:
        """The least for a journey, or NaN. `times` has each leg's departure and arrival."""
        paid = {_TicketHeld(None, "", 0): 0.0}
        for leg, purchases in enumerate(legs):
            before, paid = paid, {}
            for (held, so_far), purchase in product(before.items(), purchases):
                for then, amount in self._onward(held, purchase, leg, times):
                    paid[then] = min(so_far + amount, paid.get(then, math.inf))
        # A discount cannot pay the rider.
        return round(max(min(paid.values()), 0.0), 6) if paid else math.nan

    def _onward(
        self, held: _TicketHeld, purchase: Purchase, leg: int, times: Sequence[Sequence[int]]
    ) -> Iterator[tuple[_TicketHeld, float]]:
        """What one may hold on this leg, and what that adds to the fare."""
        alone = _TicketHeld(purchase.group, purchase.medium, leg, None, purchase.amount)
        if held.group is None or purchase.group is None:
            yield alone, purchase.amount
            return
        groups = (
            held.group if held.group in self._from_groups else "",
            purchase.group if purchase.group in self._to_groups else "",
        )
        since = held.since if groups == held.groups and groups[0] == groups[1] else leg - 1
        transfers = self._transfers(groups, held.medium, times[since : leg + 1])
        if not transfers:
            yield alone, purchase.amount
        for rule, price in transfers:
            medium, amount = held.medium or price.medium, price.amount
            if rule.transfer_type == _AB:
                amount -= held.replaceable
            elif rule.transfer_type == _A_PLUS_AB_PLUS_B:
                amount += purchase.amount
            if not math.isnan(amount):
                yield _TicketHeld(purchase.group, medium, since, groups), amount

    def _transfers(
        self, groups: tuple[str, str], medium: str, times: Sequence[Sequence[int]]
    ) -> list[tuple[FareTransferRule, ProductPrice]]:
        """The rules and prices for the last transfer among legs with these times."""
        found = []
        for rule in self._transfer_rules.get(groups, ()):
            start, end = DURATION_ENDS[rule.duration_type]
            if (
                len(times) - 1 > rule.most_transfers
                or times[-1][end] - times[0][start] > rule.seconds
            ):
                continue
            unlisted = ProductPrice("", "", math.nan if rule.product else 0.0)
            for price in self._prices.get(rule.product, [unlisted]):
                is_usable = not medium and price.medium not in self._book.local_media
                if is_usable or price.medium in ("", medium):
                    found.append((rule, price))
        fewest = min((rule.most_transfers for rule, _ in found), default=0)
        return [(rule, price) for rule, price in found if rule.most_transfers == fewest]
