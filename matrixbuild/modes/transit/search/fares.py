"""The cheapest tickets that cover a journey's rides."""

import math
from typing import NamedTuple

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.common.kernels import Flags, Ints, compiled_copy, kernel, subroutine
from matrixbuild.modes.transit.feed_arrays import MAX_FARE_ZONES, FeedArrays, Numbers
from matrixbuild.modes.transit.search.scan import POINTER, ScanLabels
from matrixbuild.modes.transit.search.window import ServiceWindow, stays_aboard


class FareRules(NamedTuple):
    """A set of zones is a bit for each that a rule names, and one for all the others."""

    # For each rule, by the zone that it starts from, and then the cheapest first:
    price: Floats
    changes: Numbers
    seconds: Numbers
    to_zone: Numbers
    passed: Ints
    ticket: Numbers
    # Where the rules from any zone start, and then those from each zone.
    offsets: Ints
    valid: Flags  # by ticket and line
    # For each call:
    line: Numbers
    zone: Numbers
    zone_bit: Ints


def tickets_of(network: FeedArrays) -> FareRules:
    named = np.unique(network.passed_zone)
    bits = np.full(len(network.texts), 1 << MAX_FARE_ZONES)
    bits[named] = 1 << np.arange(len(named))
    # A stop in no zone asks for no ticket of its own.
    bits[[at for at, text in enumerate(network.texts) if not text]] = 0
    passed = np.zeros(len(network.rule_ticket), np.int64)
    np.bitwise_or.at(passed, network.passed_rule, bits[network.passed_zone])
    order = np.lexsort((network.ticket_price[network.rule_ticket], network.rule_from_zone))
    ticket, zone = network.rule_ticket[order], network.stop_zone[network.call_stop]
    valid = np.zeros((network.sizes["ticket"], network.sizes["line"]), bool)
    valid[network.valid_ticket, network.valid_line] = True
    return FareRules(
        network.ticket_price[ticket],
        network.ticket_changes[ticket],
        network.ticket_seconds[ticket],
        network.rule_to_zone[order],
        passed[order],
        ticket,
        np.searchsorted(network.rule_from_zone[order], np.arange(-1, len(bits) + 1)),
        valid,
        network.course_line.repeat(network.course_calls),
        zone,
        bits[zone],
    )


# The columns of a ride. It lasts while one stays aboard, and so may end on another line.
RIDE_COLUMNS = 6
_LINE, _LAST_LINE, _FROM, _TO, _ZONES, _DEPART = range(RIDE_COLUMNS)
_stays_aboard = compiled_copy(stays_aboard)


@kernel
def price(
    window: ServiceWindow,
    labels: ScanLabels,
    tickets: FareRules,
    tails: Ints,
    rides: Ints,
    paid: Floats,
    fares: Floats,
) -> None:
    """Fill `fares` for `tails`, as in `summarise`; NaN where some ride has no ticket.

    `rides` and `paid` are scratch: a journey's rides, and the least that its first few cost.
    """
    for at in range(len(tails)):
        visit, lane = divmod(tails[at], labels.best.shape[1])
        last, paid[0] = 0, 0.0
        is_seated = changes_line = False
        while visit != POINTER:
            off = POINTER - labels.alight[visit, lane]
            board, alight = window.call[visit], window.call[off]
            ride = rides[last]
            if not is_seated:
                ride[_LINE], ride[_FROM] = tickets.line[board], tickets.zone[board]
                ride[_DEPART], ride[_ZONES] = window.depart[visit], 0
            ride[_LAST_LINE], ride[_TO] = tickets.line[board], tickets.zone[alight]
            changes_line = changes_line or ride[_LINE] != ride[_LAST_LINE]
            for call in range(board, alight + 1):
                ride[_ZONES] |= tickets.zone_bit[call]
            visit = POINTER - labels.onward[off, lane]
            is_seated = visit != POINTER and _stays_aboard(window, off, visit)
            if is_seated:
                continue
            paid[last + 1] = math.inf
            for first in range(last + 1):
                # Of a ride's two lines, the dearer counts.
                dearer = 0.0
                for column in range(_LINE, _LAST_LINE + changes_line):
                    ticket = _one_ticket(tickets, rides, first, last, column)
                    dearer = ticket if ticket > dearer else dearer
                if paid[first] + dearer < paid[last + 1]:
                    paid[last + 1] = paid[first] + dearer
            last += 1
        fares[at] = paid[last] if paid[last] < math.inf else math.nan


@subroutine
def _one_ticket(tickets: FareRules, rides: Ints, first: int, last: int, line: int) -> float:
    """The price of the cheapest ticket for all of these rides, on the lines in that column.

    A rule that names zones is for passing exactly those. Where no rule fits, one for more zones
    serves: Helsinki's feed, for one, has only an AB ticket for a ride within A.
    """
    zones, exact, wider = 0, math.inf, math.inf
    for ride in range(first, last + 1):
        zones |= rides[ride, _ZONES]
    for side in range(2):
        group = side * (rides[first, _FROM] + 1)
        for rule in range(tickets.offsets[group], tickets.offsets[group + 1]):
            if tickets.price[rule] >= exact:
                break
            passed, to_zone = tickets.passed[rule], tickets.to_zone[rule]
            fits = (
                (to_zone < 0 or to_zone == rides[last, _TO])
                and (passed == 0 or (zones != 0 and zones & ~passed == 0))
                and last - first <= tickets.changes[rule]
                and rides[last, _DEPART] - rides[first, _DEPART] <= tickets.seconds[rule]
            )
            for ride in range(first, last + 1):
                fits = fits and tickets.valid[tickets.ticket[rule], rides[ride, line]]
            if fits and (passed == 0 or passed == zones):
                exact = tickets.price[rule]
            elif fits and tickets.price[rule] < wider:
                wider = tickets.price[rule]
    return exact if exact < math.inf else wider
