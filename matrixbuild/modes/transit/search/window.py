"""What runs during some hours of one date, laid out for the kernels."""

from datetime import date
from typing import Any, NamedTuple

import numpy as np

from matrixbuild.common.arrays import offsets_of, ranges
from matrixbuild.errors import InputError
from matrixbuild.modes.transit.covered_dates import CoveredDates, day_start
from matrixbuild.modes.transit.feed_arrays import FeedArrays, Numbers

MAX_VISITS = 2**24 - 2
# A run that starts this much later is another day's.
_LONGEST_STAY = 4 * 3600


class ServiceWindow(NamedTuple):
    """A *visit* is one vehicle at one stop. Visits are numbered in the order of their departures,
    and timed in seconds from the window's start."""

    # For each visit:
    arrive: Numbers
    depart: Numbers
    on: Numbers  # the node at which one may board, or -1
    off: Numbers
    call: Numbers
    vehicle: Numbers
    seat: Numbers  # at either end of a run, its mark for staying aboard; else -1
    # For each vehicle:
    run: Numbers
    headway: Numbers
    # In the order of time: 2 * visit for getting off, and 2 * visit + 1 for getting on.
    events: Numbers
    # The visits at which one may board, by node and then time; their times; each node's first.
    boardings: Numbers
    boarding_times: Numbers
    node_offsets: Numbers


def stays_aboard(window: ServiceWindow, off: Any, on: Any) -> Any:
    """Whether one who changes between these visits stays in the vehicle. Both may be arrays."""
    is_soon = window.depart[on] - window.arrive[off] <= _LONGEST_STAY
    return (window.seat[off] >= 0) & (window.seat[off] == window.seat[on]) & is_soon


def window_of(
    network: FeedArrays, days: CoveredDates, day: date, start: int, end: int
) -> ServiceWindow:
    run, begins = vehicles_between(network, days, day, start, end)
    course = network.run_course[run]
    if network.course_calls[course].sum(dtype=np.int64) > MAX_VISITS:
        raise InputError(
            f"more than the limit of {MAX_VISITS:,} stop times fall within the hours to search; "
            "build the dataset from fewer feeds, or for places closer together"
        )
    vehicle, call = ranges(network.course_first[course], network.course_calls[course])
    arrive, depart = (t[call] + begins[vehicle] for t in (network.call_arrive, network.call_depart))
    seat, offsets = np.full(len(call), -1, np.int32), offsets_of(network.course_calls[course])
    seat[offsets[:-1]] = network.run_starts_seated[run]
    seat[offsets[1:] - 1] = network.run_ends_seated[run]
    inside = (depart >= 0) & (arrive <= end - start)
    vehicle, call, arrive, depart = vehicle[inside], call[inside], arrive[inside], depart[inside]
    on = np.where(depart <= end - start, network.call_on[call], -1)
    off = np.where(arrive >= 0, network.call_off[call], -1)

    # Within one second, vehicles come in, then make any hops that take no time, then pull out.
    instant = (arrive[1:] == depart[:-1]) & (vehicle[1:] == vehicle[:-1])
    ranks = np.column_stack([3 * arrive, 3 * depart + 2])
    ranks[1:, 0] += instant
    ranks[:-1, 1] -= instant
    events = _stable_order(ranks.ravel())
    order = events[events % 2 == 1] // 2
    number = np.empty_like(order)
    number[order] = np.arange(len(order))
    events = events[np.column_stack([off, on]).ravel()[events] >= 0]

    on, depart = on[order], depart[order]
    boardings = _stable_order(on)[np.count_nonzero(on < 0) :]
    columns = (
        *(arrive[order], depart, on, off[order], call[order], vehicle[order]),
        seat[inside][order],
        *(run, network.run_headway[run], 2 * number[events // 2] + events % 2),
        *(boardings, depart[boardings]),
        offsets_of(np.bincount(on[boardings], minlength=network.sizes["node"])),
    )
    return ServiceWindow(*(column.astype(np.int32) for column in columns))


def _stable_order(keys: np.ndarray) -> np.ndarray:
    """As `argsort(kind="stable")`, and several times as fast."""
    return np.sort(keys.astype(np.int64) << 32 | np.arange(len(keys))) & 0xFFFFFFFF


def vehicles_between(
    network: FeedArrays, days: CoveredDates, asked: date, start: int, end: int
) -> tuple[np.ndarray, np.ndarray]:
    """The runs that are on the road in these seconds, and when they begin, counted from `start`."""
    zones, zone = np.unique(network.service_time_zone, return_inverse=True)
    origin = day_start(asked, days.time_zone) + start
    latest = int(network.run_end.max(initial=0))
    runs, begins = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    for day, source in days.around(asked):
        shifts = np.array([day_start(day, network.texts[z]) - origin for z in zones], np.int64)
        if (shifts + latest < 0).all():
            continue
        running = np.zeros(len(zone), bool)
        running[network.active_service[network.active_day == source.toordinal()]] = True
        run = np.flatnonzero(running[network.run_service])
        shift = shifts[zone[network.run_service[run]]]
        begin = network.run_start[run] + shift
        on_the_road = (begin <= end - start) & (network.run_end[run] + shift >= 0)
        runs.append(run[on_the_road])
        begins.append(begin[on_the_road])
    return np.concatenate(runs), np.concatenate(begins)
