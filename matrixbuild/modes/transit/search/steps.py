"""A journey as a traveller reads it: its walks and rides."""

from collections.abc import Callable, Iterator

from matrixbuild.modes.leg import Step
from matrixbuild.modes.transit.feed_arrays import ACCESSIBLE, BARRED, FeedArrays
from matrixbuild.modes.transit.search.finder import TransitRide

# From a second of the search to minutes after midnight.
Clock = Callable[[float], float]


class StepWriter:
    def __init__(self, network: FeedArrays, walks_avoid_steps: bool) -> None:
        self._network, self._walks_avoid_steps = network, walks_avoid_steps

    def of(self, leave: int, link: int, rides: list[TransitRide], clock: Clock) -> Iterator[Step]:
        """The journey leaves the door at that second, by that link."""
        is_aboard = False
        for ride in (None, *rides):
            if ride:
                yield self._ride(ride, is_aboard, clock)
                leave, link, is_aboard = ride.arrive, ride.link, ride.stays_aboard
            if (seconds := int(self._network.link_walk[link])) and not is_aboard:
                yield self._walk(link, clock(leave), clock(leave + seconds))

    def _walk(self, link: int, depart: float, arrive: float) -> Step:
        network = self._network
        start, end = self._point(network.link_origin[link]), self._point(network.link_target[link])
        estimated, stairs = bool(network.link_estimated[link]), int(network.link_stairs[link])
        is_known = stairs > 0 or (self._walks_avoid_steps and not estimated)
        return Step(
            "walk",
            depart,
            arrive,
            distance_km=int(network.link_metres[link]) / 1000,
            path=(start[0], end[0]),
            estimated=estimated,
            from_name=start[1],
            to_name=end[1],
            step_free=stairs == 0 if is_known else None,
            stairs=stairs or None,
        )

    def _point(self, point: int) -> tuple[tuple[float, float], str | None]:
        network = self._network
        if (place := point - network.sizes["node"]) >= 0:
            return (float(network.place_lat[place]), float(network.place_lon[place])), None
        stop = network.node_stop[point]
        position = float(network.stop_lat[stop]), float(network.stop_lon[stop])
        return position, network.texts[network.stop_name[stop]]

    def _ride(self, ride: TransitRide, is_aboard: bool, clock: Clock) -> Step:
        network, texts = self._network, self._network.texts
        stops = network.call_stop[ride.board : ride.alight + 1]
        line = network.course_line[network.run_course[ride.run]]
        lat, lon = network.stop_lat[stops].tolist(), network.stop_lon[stops].tolist()
        access, bookings = {int(network.run_access[ride.run])}, ["", ""]
        for end, is_used, stop, booking in (
            (0, not is_aboard, stops[0], network.call_on_booking[ride.board]),
            (1, not ride.stays_aboard, stops[-1], network.call_off_booking[ride.alight]),
        ):
            if is_used:
                access.add(int(network.stop_access[stop]))
                bookings[end] = texts[booking] if booking >= 0 else ""
        return Step(
            texts[network.line_mode[line]],
            clock(ride.depart),
            clock(ride.arrive),
            int(network.call_metres[ride.alight] - network.call_metres[ride.board]) / 1000,
            path=tuple(zip(lat, lon, strict=True)),
            estimated=bool(network.call_estimated[[ride.board, ride.alight]].any()),
            from_name=texts[network.stop_name[stops[0]]],
            to_name=texts[network.stop_name[stops[-1]]],
            from_stop=texts[network.stop_id[stops[0]]],
            to_stop=texts[network.stop_id[stops[-1]]],
            line=texts[network.line_name[line]],
            headsign=texts[network.call_headsign[ride.board]],
            trip_id=texts[network.run_trip[ride.run]],
            colour=texts[network.line_colour[line]] or None,
            platform=texts[network.stop_platform[stops[0]]] or None,
            stops=len(stops) - 1,
            headway_min=int(network.run_headway[ride.run]) / 60 or None,
            stay_on_board=is_aboard,
            booking=_one_sentence(*bookings) or None,
            step_free=False if BARRED in access else (access == {ACCESSIBLE} or None),
        )


def _one_sentence(on: str, off: str) -> str:
    """One booking covers both ends, unless getting off has terms of its own."""
    if not on or not off or on == off or (on.startswith("Book") and off.startswith("Book ahead")):
        return on or off
    return f"{on.removesuffix('.')}; also {off[0].lower()}{off[1:]}"
