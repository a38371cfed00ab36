"""A connection scan backwards in time, towards many places at once.

After Dibbelt, Pajor, Strasser and Wagner, "Connection Scan Algorithm" (2018). Each place to reach
has a *lane*, and every inner loop runs along the lanes, which the processor does several at a time.

A *label* packs the rest of a journey into one number, so that the smaller is the better:

    arrival | rides | effort | pointer

Effort is the seconds of walking, and a sixteenth of those from each boarding to the arrival.
Without that part, a journey would leave an hour early, or ride to the terminus and back, to save a
few paces. The pointer counts down from `POINTER` to the journey's next visit; 0 ends it on foot.
"""

from typing import NamedTuple

from matrixbuild.common.kernels import Flags, Ints, inlined, kernel, signed, subroutine
from matrixbuild.modes.transit.feed_arrays import Numbers
from matrixbuild.modes.transit.search.window import ServiceWindow

EFFORT, RIDES, ARRIVAL = 24, 40, 45
POINTER = (1 << EFFORT) - 1
NO_WAY = ((1 << 18) - 64) << ARRIVAL
_HURRY = 4


def rides_in(labels: Ints) -> Ints:
    return (labels & (1 << ARRIVAL) - 1) >> RIDES


class Links(NamedTuple):
    """The link arrays of the `FeedArrays`, and the first link of each point."""

    offsets: Ints
    target: Numbers
    walk: Numbers
    needs: Numbers
    metres: Numbers
    held: Numbers
    seated: Numbers


class ScanLabels(NamedTuple):
    """What the scan finds. Each array has a column for each lane."""

    best: Ints  # by visit: for one who waits at its node in time for it
    alight: Numbers  # by visit: the pointer to where one who boards here gets off
    onward: Numbers  # by visit: the pointer to where one who gets off here boards next
    exit: Numbers  # by node: the link to the lane's place, or -1


@kernel
def scan(
    window: ServiceWindow,
    links: Links,
    labels: ScanLabels,
    home: Ints,
    aboard: Ints,
    changing: Ints,
    scanned: Numbers,
    reached: Numbers,
) -> None:
    """Fill the labels. The links are only those between nodes.

    By lane, `home` has each node's label for walking to the place, timed from 0; `aboard` has each
    vehicle's label and `changing` each node's for one who gets off there, as of the scan's time.
    `scanned` has each node's earliest boarding so far, and `reached` each link's earliest that can
    be caught, both as positions in `window.boardings`.
    """
    for at in range(len(window.events) - 1, -1, -1):
        visit = window.events[at] >> 1
        vehicle = aboard[window.vehicle[visit]]
        if window.events[at] & 1:
            node = window.on[visit]
            scanned[node] -= 1
            following = scanned[node] + 1
            # The last row of `best` belongs to no visit, and has no way anywhere.
            later = window.boardings[following] if following < window.node_offsets[node + 1] else -1
            _board(visit, window.depart[visit], vehicle, labels.best[later], labels)
            continue
        node, now = window.off[visit], window.arrive[visit]
        for link in range(links.offsets[node], links.offsets[node + 1]):
            target = links.target[link]
            first, ready = reached[link], now + links.needs[link]
            while first > scanned[target] and window.boarding_times[first - 1] >= ready:
                first -= 1
            if first < reached[link]:
                reached[link] = first
                # To stay aboard is not one more ride.
                extra = (links.walk[link] << EFFORT) - (links.seated[link] << RIDES)
                improve(changing[node], labels.best[window.boardings[first]], extra)
        _alight(visit, now, vehicle, changing[node], home[node], labels.onward[visit])


@subroutine
def _board(visit: int, now: int, vehicle: Ints, later: Ints, labels: ScanLabels) -> None:
    best, alight = labels.best[visit], labels.alight[visit]
    for lane in range(len(vehicle)):
        label = vehicle[lane]
        alight[lane] = label & POINTER
        hurry = ((label >> ARRIVAL) - now) >> _HURRY
        label = (label | POINTER) - visit + (1 << RIDES) + (hurry << EFFORT)
        best[lane] = label if label < later[lane] else later[lane]


@subroutine
def _alight(
    visit: int, now: int, vehicle: Ints, changing: Ints, home: Ints, onward: Numbers
) -> None:
    for lane in range(len(vehicle)):
        label = home[lane] + (now << ARRIVAL) if home[lane] < NO_WAY else NO_WAY
        label = label if label < changing[lane] else changing[lane]
        onward[lane] = label & POINTER
        label = (label | POINTER) - visit
        vehicle[lane] = label if label < vehicle[lane] else vehicle[lane]


@inlined
def improve(labels: Ints, others: Ints, extra: int) -> None:
    for lane in range(len(labels)):
        label = others[lane] + extra
        labels[lane] = label if label < labels[lane] else labels[lane]


@subroutine
def first_boarding(window: ServiceWindow, node: int, ready: int) -> int:
    """The first visit that one can board at the node from that second on, or -1."""
    at = boarding_from(window, node, ready)
    return window.boardings[at] if at < window.node_offsets[node + 1] else -1


@subroutine
def boarding_from(window: ServiceWindow, node: int, ready: int) -> int:
    """Where the node's boardings from that second on begin, in `window.boardings`."""
    low, high = signed(window.node_offsets[node]), signed(window.node_offsets[node + 1])
    while low < high:
        middle = (low + high) >> 1
        if window.boarding_times[middle] < ready:
            low = middle + 1
        else:
            high = middle
    return low


class Departures(NamedTuple):
    """Every way to leave some places for a vehicle: by place, and then the latest first."""

    point: Ints  # by place
    offsets: Ints  # by place
    link: Numbers
    visit: Numbers


@kernel
def choose(
    window: ServiceWindow,
    links: Links,
    best: Ints,
    starts: Departures,
    origin: int,
    until: int,
    latest: int,
    apart: Flags,
    state: Ints,
    found: Ints,
    counts: Ints,
    chosen: Ints,
) -> tuple[int, int]:
    """List the useful journeys from the places from `origin` on, by place, lane and departure.

    `starts` has the departures before `until`; of the later ones only the best counts. A journey
    must arrive by `latest`, and there is none unless its place and lane are `apart`. Each goes to
    `chosen` as its first link << 32 | its first visit, and `counts` has their number by place and
    lane. `state` (two rows) and `found` are scratch. Returns the place at which `chosen` became
    too full to go on, and how much of it is filled.
    """
    lanes, filled = best.shape[1], 0
    label, count = state[0], state[1]
    for place in range(origin, len(starts.point)):
        first, last = starts.offsets[place], starts.offsets[place + 1]
        if filled + lanes * (last - first + 1) > len(chosen):
            return place, filled
        for lane in range(lanes):
            label[lane], count[lane] = (latest + 1) << ARRIVAL, 0
        point = starts.point[place]
        for link in range(links.offsets[point], links.offsets[point + 1]):
            visit = first_boarding(window, links.target[link], until + links.walk[link])
            _offer(best[visit], link, links.walk[link], True, label, count, found)
        for at in range(first, last):
            link = int(starts.link[at])
            _offer(best[starts.visit[at]], link, links.walk[link], False, label, count, found)
        for lane in range(lanes):
            before, left = filled, -1
            for k in range(count[lane] - 1, -1, -1):
                offered, link = found[lane, k, 0], found[lane, k, 1]
                visit = POINTER - (offered & POINTER)
                leave = window.depart[visit] - links.walk[link]
                if leave > left and apart[place, lane]:
                    chosen[filled] = link << 32 | visit
                    filled += 1
                left = leave
            counts[place, lane] = filled - before
    return len(starts.point), filled


@subroutine
def _offer(
    best: Ints, link: int, walk: int, alone: bool, label: Ints, count: Ints, found: Ints
) -> None:
    """Note the lanes in which leaving by this link beats every later departure."""
    extra, gains = walk << EFFORT, 0
    for lane in range(len(label)):
        gains += best[lane] + extra < label[lane]
    if gains:
        for lane in range(len(label)):
            if best[lane] + extra < label[lane]:
                k = 0 if alone else count[lane]
                label[lane] = found[lane, k, 0] = best[lane] + extra
                found[lane, k, 1] = link
                count[lane] = k + 1
