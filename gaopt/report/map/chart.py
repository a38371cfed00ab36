"""What a map shows, in pixels, before anything is labelled."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaopt.report.map.frame import Frame
from gaopt.report.map.plane import Mercator, Points, Polylines, sketch
from gaopt.report.map.sea import join_shores, sea_rings
from gaopt.report.palette import INK, LINE_STYLES, day_colour, line_style
from gaopt.report.view import DayView, Line, StopView, View

# Each kind of street, bottom layer first, and the most metres to a pixel at which it is drawn.
STREET_SCALES = {"coast": np.inf, "ferry": 200, "path": 5, "minor": 30, "major": 500}
LEAST_SPAN_M = 250


@dataclass(frozen=True)
class Trail:
    """One day's legs of one colour and mode, as `DrawnLine` has it."""

    colour: str
    mode: str
    lines: list[Points]

    @property
    def style(self) -> str:
        return line_style(self.mode)

    def layers(self, dense: bool) -> list[list[Points]]:
        """Each walk covers the last, or the dots of a way there and back would run together."""
        if self.style == "walk" and not dense:
            return [[line] for line in self.lines]
        return [self.lines] if self.lines else []


@dataclass(frozen=True)
class Spot:
    """A stop in view. The map was framed on those `in_focus`."""

    stop: StopView
    colour: str
    point: Points
    in_focus: bool


@dataclass(frozen=True)
class Chart:
    """`metres_per_pixel` is None for places that are not on the globe."""

    frame: Frame
    sea: list[Points]
    streets: dict[str, list[Points]]
    trails: list[Trail]
    spots: list[Spot]
    metres_per_pixel: float | None

    @property
    def dense(self) -> bool:
        """Whether there are so many stops that the legs must be drawn fine."""
        return len(self.spots) > 150


class Atlas:
    """The days laid on the plane once, from which any number of maps are cut."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._globe = None
        self._streets: dict[str, Polylines] = {}
        self._shores: list[Points] = []
        stops, streets = view.stops, view.backdrop.streets
        if not view.geographic:
            self._points = sketch(view)
            return
        self._globe = globe = Mercator.around([stop.lon for stop in stops])
        points = globe.points([(stop.lat, stop.lon) for stop in stops])
        self._points = dict(zip((stop.row for stop in stops), points, strict=True))
        self._streets = {kind: globe.lines(streets.get(kind, ())) for kind in STREET_SCALES}
        self._shores = [globe.points(shore) for shore in join_shores(streets.get("coast", ()))]

    def chart(
        self, days: Sequence[DayView], heights: tuple[int, int], focus: Sequence[StopView] = ()
    ) -> Chart:
        """A map of the days, framed on the stops in `focus` or else on all of the way."""
        legs = self._legs(days)
        framed = focus or [stop for day in days for stop in day.stops]
        extent = self._locate(framed)
        if not focus:
            extent = np.concatenate([extent, *(lines.points for _, _, lines in legs)])
        metres = self._globe.metres_per_unit(extent[:, 1].mean()) if self._globe else None
        least_span = LEAST_SPAN_M / metres if metres else np.ptp(extent, axis=0).max() / 100 or 1.0
        frame = Frame.fitting(extent, least_span, heights)
        per_pixel = Mercator.metres_per_unit(frame.centre[1]) / frame.scale if metres else None
        return Chart(
            frame=frame,
            sea=sea_rings(self._shores, frame),
            streets={
                kind: frame.cut(lines)
                for kind, lines in self._streets.items()
                if per_pixel and per_pixel <= STREET_SCALES[kind]
            },
            trails=[Trail(colour, mode, frame.cut(lines)) for colour, mode, lines in legs],
            spots=self._spots(days, frame, {stop.row for stop in framed}),
            metres_per_pixel=per_pixel,
        )

    def _locate(self, stops: Sequence[StopView]) -> Points:
        return np.array([self._points[stop.row] for stop in stops]).reshape(-1, 2)

    def _legs(self, days: Sequence[DayView]) -> list[tuple[str, str, Polylines]]:
        """The lines of each colour and mode, bottom layer first."""
        paths = defaultdict(list)
        for day in days:
            for origin, leg, stop in day.hops:
                for mode, line, colour in self._view.stretches(origin, leg, stop):
                    drawn = line if self._globe else self._locate([origin, stop]).tolist()
                    paths[colour or day_colour(day.number), mode].append(drawn)
        flatten = self._globe.lines if self._globe else _flat
        legs = [(colour, mode, flatten(lines)) for (colour, mode), lines in paths.items()]
        return sorted(legs, key=lambda leg: LINE_STYLES.index(line_style(leg[1])))

    def _spots(self, days: Sequence[DayView], frame: Frame, focus: set[int]) -> list[Spot]:
        spots: dict[tuple[str, int], Spot] = {}
        for day in days:
            pixels = frame.pixels(self._locate(day.stops))
            for stop, point, shown in zip(day.stops, pixels, frame.shows(pixels), strict=True):
                if shown and (stop.mark, stop.row) not in spots:
                    colour = day_colour(day.number) if stop.is_sight or stop.purpose else INK
                    spots[stop.mark, stop.row] = Spot(stop, colour, point, stop.row in focus)
        return list(spots.values())


def _flat(pairs: Sequence[Line]) -> Polylines:
    return Polylines.of(np.reshape(pairs, (-1, 2)), [2] * len(pairs))
