"""The figures of a place list on an extract: drives by OSRM, and all else by its own streets."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial
from itertools import compress

import numpy as np

from matrixbuild.common.arrays import Floats, Mask
from matrixbuild.common.cache_dir import CachePolicy
from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.progress import Progress, working
from matrixbuild.common.text import listing
from matrixbuild.modes.bicycle import bicycle_matrices
from matrixbuild.modes.boats import BOAT_SAVES_MIN, Boats, BoatTrips
from matrixbuild.modes.taxi.tariffs import ModeFigures
from matrixbuild.modes.transit.street_walks import Walks
from matrixbuild.modes.walk import WALK_KMH
from matrixbuild.roads.kerbs import KerbRouter, stored_km
from matrixbuild.roads.points import DistinctPoints
from matrixbuild.roads.providers.embedded import EmbeddedRouter
from matrixbuild.roads.settings import RoutingSettings
from matrixbuild.roads.survey import CityFigures, Survey
from matrixbuild.streets.dijkstra import METRES, PUSHED, STEPS
from matrixbuild.streets.ferries import crossings_of, landing_walks, quickest_crossings
from matrixbuild.streets.paths import BY_BICYCLE, ON_FOOT, WITHOUT_STEPS, Gait, StreetPaths

_ROWS_AT_ONCE = 256


class StreetSurvey(Survey):
    def __init__(
        self,
        points: DistinctPoints,
        labels: Sequence[str],
        settings: RoutingSettings,
        policy: CachePolicy,
        progress: Progress,
        car: EmbeddedRouter,
    ) -> None:
        self._taxis = KerbRouter(car, points.lat_lon)
        super().__init__(points, labels, settings, policy, progress, self._taxis)
        self._labels, self._roads = labels, car.roads
        self._places = points.lat_lon[points.row_of_place]

    def measure(self, walk_limit_km: float) -> CityFigures:
        with closing(self._taxis):
            driven = super().measure(walk_limit_km)
            kerbs = self._taxis.kerbs(self._points.row_of_place, self._settings.step_free)
        reach_km, no_car = max(walk_limit_km, self._settings.walk_km), np.isinf(driven.drive.km)
        with working(self._progress, "Walking between the places"):
            km, stairs = self._between_places(ON_FOOT, reach_km, no_car)
            more = {"walk_stairs": stairs} if stairs.any() else {}
            if self._settings.step_free:
                # The way round the stairs may start on another path, and so seem shorter.
                step_free_km = self._between_places(WITHOUT_STEPS, reach_km, no_car)[0]
                more["step_free_km"] = np.maximum(step_free_km, km)
        if self._settings.bicycle:
            with working(self._progress, "Cycling between the places"):
                paths = StreetPaths(self._roads.streets(), self._places, self._places, BY_BICYCLE)
                more |= bicycle_matrices(*paths.table()[[METRES, PUSHED]] / 1000)
        warnings = list(driven.warnings)
        lacks_kerb = np.isinf(self._taxis.choice.metres[self._points.row_of_place])
        if unserved := list(compress(self._labels, lacks_kerb)):
            warnings.append(f"no taxi goes to {listing(unserved)}: no road is reached on foot")
        snap_m = 1000 * great_circle_km(*self._places.T, *np.transpose(kerbs.points))
        about = {"snap_m": snap_m.round(1).tolist(), "kerbs": kerbs.model_dump(mode="json")}
        return driven._replace(
            foot=ModeFigures(km, km * (60 / WALK_KMH)),
            provenance=driven.provenance | about | {"foot_router": True},
            warnings=warnings,
            more=more,
        )

    def walks(
        self, origins: Floats, destinations: Floats, limit_km: float, step_free: bool = False
    ) -> Walks:
        snapper = self._roads.streets()
        paths = StreetPaths(snapper, origins, destinations, WITHOUT_STEPS if step_free else ON_FOOT)
        return paths.walks(limit_km, np.arange(len(origins)), np.arange(len(destinations)))

    def with_boats(self, figures: CityFigures, reach_km: float, timed_stops: Floats) -> CityFigures:
        """Add the boats that spare a long walk, but for those that a feed has, by their stops."""
        snapper, places = self._roads.streets(), self._places
        landings, crossings = crossings_of(snapper, timed_stops)
        if not crossings:
            return figures

        km_to_landings = partial(landing_walks, snapper, landings, places)
        assert figures.foot
        landing_km, every = km_to_landings(ON_FOOT), np.arange(len(places))
        taken, km, minutes = (np.zeros(figures.foot.km.shape) for _ in range(3))
        trips = BoatTrips(crossings, taken, landing_km)
        for rows in np.split(every, range(_ROWS_AT_ONCE, len(every), _ROWS_AT_ONCE)):
            taken[rows] = quickest_crossings(crossings, landing_km, rows, every)
            found = trips.figures(rows, every, WALK_KMH)
            is_near = (found.walk_km <= reach_km) | np.isinf(figures.drive.km[rows])
            is_worth = is_near & (found.duration_min + BOAT_SAVES_MIN < figures.foot.minutes[rows])
            taken[rows] *= is_worth
            if is_worth.any():
                km[rows], minutes[rows] = found.distance_km, found.duration_min
        # The walk round may be better although it is too long to have been kept.
        if (unsure := (taken > 0) & np.isinf(figures.foot.km)).any():
            round_km = self._between_places(ON_FOOT, 0, unsure)[0]
            taken[unsure & (round_km <= (minutes + BOAT_SAVES_MIN) * (WALK_KMH / 60))] = 0
        if not taken.any():
            return figures
        km[taken == 0] = minutes[taken == 0] = np.inf
        used = np.unique(np.append(taken, 0))
        boats = Boats(
            crossings=tuple(crossings[int(number) - 1] for number in used[1:]),
            walk_km=stored_km(landing_km),
            step_free_km=stored_km(km_to_landings(WITHOUT_STEPS))
            if self._settings.step_free
            else (),
        )
        return figures._replace(
            provenance=figures.provenance | {"boats": boats.model_dump(mode="json")},
            more={**figures.more, "walk_boat": used.searchsorted(taken).astype(float)},
            by_boat=ModeFigures(km, minutes),
        )

    def _between_places(self, gait: Gait, reach_km: float, any_length: Mask) -> Floats:
        """The kilometres and stairs of the walks within reach, and of some others however long."""
        paths = StreetPaths(self._roads.streets(), self._places, self._places, gait)
        km, stairs = both = np.zeros((2, *any_length.shape))
        # A walk is the same both ways, so only the end with more long ones is searched from.
        far = any_length | any_length.T
        counts = far.sum(axis=1)
        searches_far = (far & (counts[:, None] >= counts)).any(axis=1)
        limits_m = np.where(searches_far, np.inf, 1000 * reach_km)
        for row, sums in enumerate(paths.each_origin(limits_m)):
            km[row], stairs[row] = sums[:, METRES] / 1000, sums[:, STEPS].round()
        for row in np.flatnonzero(searches_far).tolist():
            both[:, far[row], row] = both[:, row, far[row]]
        lat, lon = self._places.T
        for row in range(len(km)):
            km[row] = np.maximum(km[row], great_circle_km(lat[row], lon[row], lat, lon))
            km[row, (km[row] > reach_km) & ~any_length[row]] = np.inf
        stairs[np.isinf(km)] = 0
        return both
