"""The modes of `matrixbuild.modes`, made for some origins and destinations as they are needed."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import product
from typing import Any, TypeVar, cast

import numpy as np

from matrixbuild.common.arrays import Floats, Mask, Rows
from matrixbuild.common.cores import slices
from matrixbuild.errors import InputError
from matrixbuild.modes.bicycle import BICYCLE_ASSUMED, Bicycle, bicycle_matrices
from matrixbuild.modes.boats import BOAT_SAVES_MIN, BOATS_ASSUMED, BoatTrips, Crossing
from matrixbuild.modes.questions import step_free_assumed
from matrixbuild.modes.taxi.kerbs import KerbWalks
from matrixbuild.modes.taxi.rides import Rides, TaxiModel
from matrixbuild.modes.taxi.settings import check_city, choose_traffic, taxi_model
from matrixbuild.modes.taxi.taxi import Taxi
from matrixbuild.modes.transit.building import FeedsAsRead, with_places
from matrixbuild.modes.transit.journeys import ASSUMED_PUNCTUALITY
from matrixbuild.modes.transit.street_walks import reach_km
from matrixbuild.modes.transit.timetable import Timetable
from matrixbuild.modes.walk import Walk
from matrixbuild.network.offers import ByMode, BySchedule, Staying, WayThere
from matrixbuild.network.question import PairQuestion
from matrixbuild.network.settings import NetworkSettings
from matrixbuild.network.stop_walks import FromStops, distinct
from matrixbuild.osm import OSM_CREDIT
from matrixbuild.roads.kerbs import KerbRouter
from matrixbuild.roads.providers.embedded import EmbeddedRouter
from matrixbuild.roads.providers.embedded_map import RoadMap
from matrixbuild.streets.dijkstra import METRES, PUSHED
from matrixbuild.streets.ferries import crossings_of, landing_walks, quickest_crossings
from matrixbuild.streets.paths import BY_BICYCLE, ON_FOOT, WITHOUT_STEPS, Gait, StreetPaths

_DRIVES_A_SIDE = 500
_FARE_ASSUMED = (
    "Within a fare means by the quickest journey, or the quickest of one or two rides. "
    "A journey of unknown fare does not count."
)


Method = TypeVar("Method", bound=Callable[..., Any])


def _once(method: Method) -> Method:
    """Keep the results on the object. Unlike `functools.cache`, this lets them go with it."""

    def remembering(ways: "Ways", *arguments: object) -> Any:
        if (method, arguments) not in ways.kept:
            ways.kept[method, arguments] = method(ways, *arguments)
        return ways.kept[method, arguments]

    return cast(Method, remembering)


class Ways:
    """Origins and goals are rows of the distinct `points`. `roles` says which may be either.

    A `Mode` is made for a block: its matrices have a row for each origin and a column for each
    goal, and its lists have the origins and then the goals. So it finds a goal in both by
    counting from the end.
    """

    def __init__(
        self,
        settings: NetworkSettings,
        roads: RoadMap,
        feeds: FeedsAsRead | None,
        points: Floats,
        roles: tuple[Mask, Mask],
    ) -> None:
        self._settings, self.roads, self.feeds, self.points = settings, roads, feeds, points
        stops = (feeds.network.stop_lat, feeds.network.stop_lon) if feeds else ((), ())
        self._stops = np.column_stack(stops)
        # One graph serves the walks between the points, and those to and between the stops.
        self._spots, rows = distinct(np.concatenate([points, self._stops]))
        self._roles, self._stop_rows = roles, np.unique(rows[len(points) :])
        self.kept: dict[object, Any] = {}
        self._limited = lru_cache(4)(Timetable.limited)

    def serves(self, points: Floats, roles: tuple[Mask, Mask]) -> bool:
        if not np.array_equal(self.points, points):
            return False
        return bool(np.greater_equal(self._roles, roles).all())

    def stops_and_landings(self, question: PairQuestion) -> tuple[Floats, Floats]:
        """Where a walk at the end of a journey may begin."""
        none = np.zeros((0, 2))
        landings, crossings = self._boats(self._timetable(question))
        has_boats = "walk" in question.modes and crossings
        return self._stops if question.dates else none, landings if has_boats else none

    def between(self, origins: Rows, goals: Rows, question: PairQuestion) -> Iterator[WayThere]:
        """From the humblest to the dearest."""
        yield Staying(origins, goals)
        makers = {"walk": self._walk, "bicycle": self._bicycle, "taxi": self._taxi}
        for name in question.modes:
            if name == "transit":
                for timetable in self._timetables(question):
                    yield BySchedule(timetable, origins, goals, question)
                continue
            mode = cast(Walk | Bicycle | Taxi, makers[name](origins, goals, question))
            yield ByMode(mode, len(origins), len(goals), question)
            # No ride matters that takes longer than every walk. Only a boat could be too dear.
            if isinstance(mode, Walk) and not mode.boats:
                longest_walk_min = mode.km.max() * 60 / question.kmh
                question = replace(question, max_min=min(question.max_min, longest_walk_min))

    def notes(self, question: PairQuestion) -> dict[str, list[str]]:
        """What the answers rest on, the warnings about them, and whom to credit."""
        modes, moment, step_free = question.modes, question.moment, question.walker.step_free
        assumed, warnings, credits = list[str](), list[str](), [OSM_CREDIT]
        if "walk" in modes and self._boats(self._timetable(question))[1]:
            assumed.append(BOATS_ASSUMED)
        if "bicycle" in modes:
            assumed.append(BICYCLE_ASSUMED)
        if (timetable := self._timetable(question)) and moment:
            assumed += [line for line in timetable.assumed if line != ASSUMED_PUNCTUALITY]
            assumed += filter(
                None, ["Every vehicle is on time.", timetable.date_note(moment.date())]
            )
            warnings += timetable.lack_of_service(moment, question.minutes, question.arrives)
            credits += timetable.credits
        if "taxi" in modes:
            model, doubts, sources = self._taxi_model
            assumed += [*model.assumed, *([] if model.tariff else ["Taxi fares are unknown."])]
            warnings += doubts
            credits += ["Routes by OSRM", *sources]
        if step_free:
            assumed.append(step_free_assumed(is_estimated=False))
        if question.max_fare is not None:
            self._require_fares(question)
            assumed.append(_FARE_ASSUMED)
        return {"assumed": assumed, "warnings": warnings, "attribution": credits}

    def currency(self, question: PairQuestion) -> str | None:
        tariff = self._taxi_model[0].tariff if "taxi" in question.modes else None
        timetable = self._timetable(question)
        own = tariff.currency if tariff else timetable.currency if timetable else None
        return self._settings.currency or own

    def _require_fares(self, question: PairQuestion) -> None:
        if (timetable := self._timetable(question)) and not timetable.has_fares:
            raise InputError("`max_fare`: the feed's fares are unknown; `transit_fare` sets one")
        if "taxi" in question.modes and not self._taxi_model[0].tariff:
            raise InputError("`max_fare`: taxi fares are unknown; give a `tariff` in its currency")

    @_once
    def _paths(self, gait: Gait) -> StreetPaths:
        origins, goals = map(np.flatnonzero, self._roles)
        asked = [(origins, goals), (self._stop_rows, np.arange(len(self._spots)))]
        return StreetPaths(self.roads.streets(), self._spots, self._spots, gait, asked)

    def _walk(self, origins: Rows, goals: Rows, question: PairQuestion) -> Walk:
        step_free, ends = question.walker.step_free, np.append(origins, goals)
        # Whether a boat is worth its wait depends on a walk that is a little too long.
        limit_m = (question.max_min + BOAT_SAVES_MIN) * question.kmh * 1000 / 60
        km = self._paths(ON_FOOT).metres(limit_m, origins, goals)
        if step_free:
            np.maximum(km, self._paths(WITHOUT_STEPS).metres(limit_m, origins, goals), out=km)
        km /= 1000
        walk = Walk((), self.points[ends], km, None, question.kmh)
        timetable = self._timetable(question)
        if crossings := self._boats(timetable)[1]:
            on_foot, own = (
                self._to_landings(timetable, gait)[ends]
                for gait in (ON_FOOT, WITHOUT_STEPS if step_free else ON_FOOT)
            )
            taken = quickest_crossings(
                crossings, on_foot, *np.split(np.arange(len(ends)), [len(km)])
            )
            walk.boats = BoatTrips(crossings, taken, own, step_free)
        return walk

    @_once
    def _boats(self, timetable: Timetable | None) -> tuple[Floats, list[Crossing]]:
        timed = timetable.ferry_stops if timetable else np.zeros((0, 2))
        return crossings_of(self.roads.streets(), timed)

    @_once
    def _to_landings(self, timetable: Timetable | None, gait: Gait) -> Floats:
        return landing_walks(self.roads.streets(), self._boats(timetable)[0], self.points, gait)

    def _bicycle(self, origins: Rows, goals: Rows, question: PairQuestion) -> Bicycle:
        table = self._paths(BY_BICYCLE).table(np.inf, origins, goals)
        return Bicycle((), *bicycle_matrices(table[METRES] / 1000, table[PUSHED] / 1000).values())

    def _timetables(self, question: PairQuestion) -> Iterator[Timetable]:
        """The quickest journey may be too dear where one of fewer rides is not."""
        if timetable := self._timetable(question):
            most, fare = question.max_rides, question.max_fare
            fewer = [] if fare is None else [rides for rides in (1, 2) if rides < (most or 3)]
            for rides in (*fewer, most):
                yield self._limited(timetable, rides, fare)

    def _timetable(self, question: PairQuestion) -> Timetable | None:
        if not (self.feeds and question.dates):
            return None
        walker = question.walker
        return self._linked(walker.step_free).for_walker(walker.kmh, walker.step_free)

    @_once
    def _linked(self, with_step_free: bool) -> Timetable:
        assert self.feeds
        transit, (lat, lon) = self._settings.transit, self.points.T
        limit_km = reach_km(transit.stop_walk_min)

        def finder(gait: Gait) -> FromStops:
            paths = self._paths(gait)
            return FromStops(paths, self._spots, self._stop_rows, limit_km, with_step_free)

        walks = finder(ON_FOOT), finder(WITHOUT_STEPS) if with_step_free else None
        return Timetable(*with_places(self.feeds, lat, lon, transit, *walks, self._roles))

    def _taxi(self, origins: Rows, goals: Rows, question: PairQuestion) -> Taxi:
        step_free, ends = question.walker.step_free, np.append(origins, goals)
        km, minutes = np.empty((2, len(origins), len(goals)))
        sides = (slices(len(side), _DRIVES_A_SIDE) for side in (origins, goals))
        with closing(self._kerb_router) as router:
            kerbs = router.kerbs(ends, step_free)
            for rows, columns in product(*sides):
                table = router.table(self._rounded[origins[rows]], self._rounded[goals[columns]])
                km[rows, columns], minutes[rows, columns] = table.metres / 1000, table.seconds / 60
        for figure in (km, minutes):
            np.nan_to_num(figure.clip(0, out=figure), copy=False, nan=np.inf, posinf=np.inf)
        kerb_km = np.array(kerbs.step_free_km if step_free else kerbs.km, float)
        kerb_km[np.isnan(kerb_km)] = np.inf
        rides = Rides(self._taxi_model[0], km, minutes, *self.points[ends].T)
        return Taxi((), rides, "", KerbWalks(kerb_km, kerb_km * (60 / question.kmh)))

    @cached_property
    def _rounded(self) -> Floats:
        """The points as a dataset's router gets them."""
        return self.points.round(6)

    @cached_property
    def _kerb_router(self) -> KerbRouter:
        return KerbRouter(EmbeddedRouter(self.roads), self._rounded)

    @cached_property
    def _taxi_model(self) -> tuple[TaxiModel, tuple[str, ...], tuple[str, ...]]:
        """With its warnings and credits."""
        settings, (lat, lon) = self._settings, self.points.T
        check_city(settings.traffic, lat, lon)
        choice = choose_traffic(
            settings.traffic, lat, lon, provider="embedded", holds_traffic=False
        )
        tariff = settings.tariff
        tariff = tariff if tariff and tariff.is_in(settings.currency) else None
        model = taxi_model(settings.traffic, choice, tariff, lat, lon)
        return model, choice.warnings, choice.credits
