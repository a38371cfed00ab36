"""What transfers.txt, blocks and stations say about changing, as rules between nodes."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from matrixbuild.common.text import listing
from matrixbuild.errors import InputError
from matrixbuild.modes.transit.feed_arrays import Numbers
from matrixbuild.modes.transit.gtfs.files import UNREADABLE, Feed
from matrixbuild.modes.transit.gtfs.stops import FeedStops
from matrixbuild.modes.transit.gtfs.trips import StopTimes
from matrixbuild.modes.transit.links import MAX_LINKS, Changes, TransferType

_ANY = -1
_ALIGHT_AND_BOARD = 5
# Each trip that is singled out at a station needs a link to every other.
MAX_NAMED_TRIPS = 300
# After a longer pause between two trips of a block, one might as well change in the usual way.
_LONGEST_PAUSE_S = 150
# Each such trip needs links to all others at its stop. Beyond this, one changes there as usual.
_MOST_AT_A_STOP = 100

# The stop, the trip that ends there, and the trip that it becomes.
Through = tuple[int, int, int]


class _End(NamedTuple):
    """One side of a rule. The stop may be a station."""

    stop: int
    route: int
    trip: int


class _TransferRule(NamedTuple):
    origin: _End
    target: _End
    kind: TransferType
    seconds: int


def nodes_and_changes(
    feed: Feed,
    calls: StopTimes,
    stops: FeedStops,
    trips: dict[str, int],
    routes: dict[str, int],
    route_of_trip: Numbers,
    through: Iterable[Through],
) -> tuple[Numbers, Numbers, Changes]:
    """The stop of each node, the node of each call, and the rules between nodes.

    A call that is open only to those who stay aboard is opened here, and its node is sealed.
    """
    platforms = defaultdict(list)
    for stop in np.unique(calls.stop).tolist():
        platforms[stop].append(stop)
        if stops.station[stop] not in (-1, stop):
            platforms[int(stops.station[stop])].append(stop)
    stations = [_End(stop, _ANY, _ANY) for stop in platforms if len(platforms[stop]) > 1]
    rules = [_TransferRule(station, station, TransferType.POSSIBLE, 0) for station in stations]
    stated, must_alight = _read_rules(feed, calls, stops, trips, routes)
    rules += [
        _TransferRule(_End(stop, _ANY, first), _End(stop, _ANY, then), TransferType.IN_SEAT, 0)
        for stop, first, then in through
        if (first, then) not in must_alight
    ]
    rules += stated
    rules = [r for r in rules if r.origin.stop in platforms and r.target.stop in platforms]
    rules = _few_enough(rules, calls, stops, feed)

    seated = [rule for rule in rules if rule.kind == TransferType.IN_SEAT]
    off = calls.lasts() & ~calls.alights & np.isin(calls.trip, [r.origin.trip for r in seated])
    on = calls.firsts() & ~calls.boards & np.isin(calls.trip, [r.target.trip for r in seated])
    calls.alights, calls.boards = calls.alights | off, calls.boards | on

    # A call's kind is its trip if a rule names that here, else its route if one names that.
    ends = [(s, end) for rule in rules for end in rule[:2] for s in platforms[end.stop]]
    trip_count = len(route_of_trip)
    width = 1 + trip_count + int(route_of_trip.max()) + 1
    base = calls.stop.astype(np.int64) * width
    by_trip, by_route = base + 1 + calls.trip, base + 1 + trip_count + route_of_trip[calls.trip]
    named = [
        stop * width + 1 + (end.trip if end.trip != _ANY else trip_count + end.route)
        for stop, end in ends
        if end.trip != _ANY or _ANY < end.route <= route_of_trip.max()
    ]
    keys = np.where(np.isin(by_route, named), by_route, base)
    keys = np.where(np.isin(by_trip, named), by_trip, keys) * 2 + (on | off)
    distinct = np.unique(keys)
    node_stop, kind = np.divmod(distinct // 2, width)

    matching: dict[_End, list[int]] = defaultdict(list)
    for node, (stop, which) in enumerate(zip(node_stop.tolist(), kind.tolist(), strict=True)):
        matching[_End(stop, _ANY, _ANY)].append(node)
        if which > trip_count:
            matching[_End(stop, which - 1 - trip_count, _ANY)].append(node)
        elif which:
            matching[_End(stop, int(route_of_trip[which - 1]), _ANY)].append(node)
            matching[_End(stop, _ANY, which - 1)].append(node)

    sealed = set(np.flatnonzero(distinct % 2).tolist())
    found: dict[tuple[int, int], tuple[TransferType, int]] = {}
    for rule in sorted(rules, key=lambda rule: _precedence(rule, platforms)):
        origins, targets = (
            [node for s in platforms[end.stop] for node in matching[end._replace(stop=s)]]
            for end in (rule.origin, rule.target)
        )
        if len(found) + len(origins) * len(targets) > MAX_LINKS:
            raise InputError(f"{feed.name_of('transfers')}: over {MAX_LINKS:,} ways to change")
        for pair in product(origins, targets):
            if rule.kind == TransferType.IN_SEAT or sealed.isdisjoint(pair):
                found[pair] = rule.kind, rule.seconds
    table = np.array([(*pair, *rule) for pair, rule in found.items()], np.int64).reshape(-1, 4)
    changes = Changes(table[:, 0], table[:, 1], table[:, 2], table[:, 3], distinct % 2 == 1)
    return node_stop.astype(np.int32), np.searchsorted(distinct, keys).astype(np.int32), changes


def _few_enough(
    rules: list[_TransferRule], calls: StopTimes, stops: FeedStops, feed: Feed
) -> list[_TransferRule]:
    """Leave out the rules for trips that are not kept, and those at stations that have too many.

    Rules that only make a change easier are the first to go.
    """
    kept = {_ANY, *np.unique(calls.trip).tolist()}
    rules = [rule for rule in rules if {rule.origin.trip, rule.target.trip} <= kept]
    station = np.where(stops.station >= 0, stops.station, np.arange(len(stops.ids))).tolist()
    crowded: set[int] = set()
    for spared in ({TransferType.FORBIDDEN, TransferType.TIMED}, set()):
        named = {(station[e.stop], e.trip) for rule in rules for e in rule[:2] if e.trip != _ANY}
        counts = Counter(stop for stop, _ in named)
        full = {stop for stop in counts if counts[stop] > MAX_NAMED_TRIPS}
        rules = [
            rule
            for rule in rules
            if rule.kind in spared
            or not any(end.trip != _ANY and station[end.stop] in full for end in rule[:2])
        ]
        crowded |= full
    if crowded:
        feed.warnings.append(
            f"{feed.name_of('transfers')} names over {MAX_NAMED_TRIPS} trips at "
            f"{listing(sorted({*stops.name[[*crowded]]}))}, so the usual time to change applies "
            "there in place of its rules for single trips"
        )
    return rules


def _precedence(rule: _TransferRule, platforms: dict[int, list[int]]) -> tuple[int, int]:
    """The specification ranks trips above routes above stops; a stop also beats its station."""
    ends = rule.origin, rule.target
    named = sum(3 if end.trip != _ANY else end.route != _ANY for end in ends)
    return named, sum(platforms[end.stop] == [end.stop] for end in ends)


def _read_rules(
    feed: Feed, calls: StopTimes, stops: FeedStops, trips: dict[str, int], routes: dict[str, int]
) -> tuple[list[_TransferRule], set[tuple[int, int]]]:
    """The rules, and the pairs of trips between which one may not stay aboard."""
    table = feed.table(
        "transfers",
        optional="from_stop_id to_stop_id transfer_type min_transfer_time "
        "from_route_id to_route_id from_trip_id to_trip_id",
    )
    kind, least = np.nan_to_num(table.numbers("transfer_type")), table.numbers("min_transfer_time")
    table.refuse(~np.isin(kind, range(6)), "transfer_type", "is not a number from 0 to 5")
    bad = (least == UNREADABLE) | (least < 0)
    table.refuse(bad, "min_transfer_time", "is not a number of seconds")
    usable, sides = kind != _ALIGHT_AND_BOARD, []
    for side, terminal in (("from", calls.lasts()), ("to", calls.firsts())):
        columns = {f"{side}_stop_id": stops.index, f"{side}_route_id": routes}
        columns[f"{side}_trip_id"] = trips
        stop, route, trip = found = [table.lookup(*column) for column in columns.items()]
        # Feeds that are cut from a larger one keep rules about what they no longer have.
        for column, rows in zip(columns, found, strict=True):
            usable &= (rows >= 0) | ~table.mapped(column, bool, bool)
        terminals = dict(zip(calls.trip[terminal], calls.stop[terminal].tolist(), strict=True))
        for at in np.flatnonzero((kind == TransferType.IN_SEAT) & (stop < 0)):
            stop[at] = terminals.get(trip[at], _ANY)
        sides.append(np.column_stack([stop, np.where(trip >= 0, _ANY, route), trip]))
    kind = np.where((kind == TransferType.TIMED) & np.isnan(least), TransferType.POSSIBLE, kind)
    rows = np.column_stack([*sides, kind, np.nan_to_num(least)])[usable].astype(np.int64)
    rules = [
        _TransferRule(_End(*r[:3]), _End(*r[3:6]), TransferType(r[6]), r[7]) for r in rows.tolist()
    ]
    first, then = (side[kind == _ALIGHT_AND_BOARD, 2].tolist() for side in sides)
    return rules, set(zip(first, then, strict=True))


def running_on(block_of_trip: NDArray[Any], calls: StopTimes, runs: Numbers) -> list[Through]:
    """Trips of one block, which one vehicle runs in turn, so that a passenger can stay aboard.

    `runs` has rows of trips and their starts, from which the calls are timed.
    """
    starts = pd.Series(runs[1], runs[0])
    starts = starts[~starts.index.duplicated(keep=False)]

    def terminals(which: NDArray[np.bool_], times: Numbers) -> pd.DataFrame:
        trip = calls.trip[which]
        time = times[which] + starts.reindex(trip).to_numpy(float)
        columns = {"block": block_of_trip[trip], "stop": calls.stop[which]}
        table = pd.DataFrame(columns | {"trip": trip, "time": time})
        return table[table["block"] != ""].dropna().sort_values("time")

    ends, begins = terminals(calls.lasts(), calls.arrive), terminals(calls.firsts(), calls.depart)
    pairs = pd.merge_asof(
        ends,
        begins,
        on="time",
        by=["block", "stop"],
        direction="forward",
        tolerance=_LONGEST_PAUSE_S,
    ).dropna()
    pairs = pairs[pairs.groupby("stop")["stop"].transform("size") <= _MOST_AT_A_STOP]
    rows = pairs[["stop", "trip_x", "trip_y"]].astype(int).itertuples(index=False)
    return [(stop, first, then) for stop, first, then in rows if first != then]
