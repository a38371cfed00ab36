"""The areas within some minutes of each origin.

Points along the streets are timed as any destinations are, and a line is drawn round those that
are reached in time. So every mode and setting holds, as it does for a table.
"""

from dataclasses import replace
from typing import Any

import geopandas
import numpy as np
import shapely
from contourpy import contour_generator

from matrixbuild.common.arrays import Floats
from matrixbuild.common.cores import slices
from matrixbuild.modes.bicycle import BICYCLE_KMH
from matrixbuild.modes.walk import WALK_KMH
from matrixbuild.network.job import EndPoints, answers_to
from matrixbuild.network.maps import DrawsItself
from matrixbuild.network.question import PairQuestion
from matrixbuild.network.study import Study
from matrixbuild.streets.plane import FlatMap, Spots, east_north, samples_of, tree_of

# One point is timed in each square of this side, which grows where there would be too many.
_SPACING_M, _MOST_TIMED = 40, 40_000
# The ground within this many spacings of a street is reached from it.
_BESIDE = 2.5
_MOST_PIXELS_A_SIDE = 2_000
_ORIGINS_AT_ONCE = 50
_TAXI_KMH = 130
_CUT_SHORT = (
    "an isochrone reaches the edge of the map, and may be cut short there; "
    "use a larger extract, or on a large one raise `margin_km`"
)


class IsochroneFrame(DrawsItself, geopandas.GeoDataFrame):  # type: ignore[misc]
    """`from_id`, `minutes` and `geometry`. An area holds those of fewer minutes."""


def isochrones_of(study: Study, minutes: tuple[float, ...]) -> IsochroneFrame:
    plane, origins, areas = study.snapper.map.plane, study.job.origins, []
    asked = study.job.question
    along_streets = samples_of(study.snapper.path_segments, _SPACING_M / 2)[1]
    for rows in slices(len(origins.lat_lon), _ORIGINS_AT_ONCE):
        some = origins.only(rows)
        spots, spacing_m = _thinned(along_streets[_may_be_reached(study, some, along_streets)])
        lat_lon = plane.lat_lon(spots)
        # One who walks may start far from the streets. And a job needs some destination.
        if "walk" in asked.modes or not len(spots):
            lat_lon = np.concatenate([some.lat_lon, lat_lon])
            spots = plane.spots(lat_lon)
        for is_far, times in zip(some.is_far, _minutes(study, some, lat_lon, asked), strict=True):
            times = np.where(np.isnan(times) | is_far, np.inf, times)
            areas += _areas(plane, spots, times, spacing_m, asked.kmh, minutes)
    west, south, east, north = shapely.total_bounds(areas)
    if any(areas) and not study.mapped.holds_each(np.array([[south, west], [north, east]])).all():
        study.about["warnings"].append(_CUT_SHORT)
    own = study.origins.geometry
    shapes = geopandas.GeoSeries(areas, crs=4326).to_crs(4326 if own is None else own.crs)
    columns = {"from_id": study.origins.ids.array.repeat(len(minutes))}
    return IsochroneFrame(
        columns | {"minutes": np.tile(minutes, len(study.origins))}, geometry=shapes.make_valid()
    )


def _minutes(study: Study, origins: EndPoints, lat_lon: Floats, question: PairQuestion) -> Floats:
    """[origin, point]"""
    job = study.job._replace(
        origins=origins,
        destinations=EndPoints(lat_lon, np.zeros(len(lat_lon), bool)),
        question=question,
    )
    return np.concatenate([found[0] for _, found in answers_to(job, study.groundwork)])


def _may_be_reached(study: Study, origins: EndPoints, spots: Spots) -> Any:
    """A journey stays near its origin, or ends with a walk from a stop or a landing."""
    question, plane = study.job.question, study.snapper.map.plane
    speeds = {"bicycle": BICYCLE_KMH, "taxi": _TAXI_KMH}
    kmh = max(speeds.get(mode, question.kmh) for mode in question.modes)
    walk_m = 1000 * question.kmh * question.max_min / 60
    from_stop_m = min(walk_m, 1000 * WALK_KMH * study.job.settings.transit.stop_walk_min / 60)
    is_near = _within(spots, plane.spots(origins.lat_lon), walk_m * kmh / question.kmh)
    stops, landings = study.stops_and_landings
    if len(ends := np.concatenate([stops, landings])):
        at_best = replace(question, percentiles=(0,))
        is_reached = ~np.isnan(_minutes(study, origins, ends, at_best)).all(axis=0)
        for points, kept, metres in zip(
            (stops, landings),
            np.split(is_reached, [len(stops)]),
            (from_stop_m, walk_m),
            strict=True,
        ):
            is_near |= _within(spots, plane.spots(points[kept]), metres)
    return is_near


def _within(spots: Spots, centres: Spots, metres: float) -> Any:
    return _nearest(centres, spots, 1, metres + _SPACING_M)[0][:, 0] < np.inf


def _nearest(spots: Spots, asked: Spots, count: int, metres: float) -> tuple[Floats, Any]:
    """[asked, count]: the distances, `inf` beyond the metres, and the positions of the spots."""
    points, ranks = east_north(asked), list(range(1, count + 1))
    away, at = tree_of(spots).query(points, ranks, distance_upper_bound=metres, workers=-1)
    return away, at


def _thinned(spots: Spots) -> tuple[Spots, float]:
    spacing_m = float(_SPACING_M)
    while True:
        squares = (spots / spacing_m).round()
        central_first = np.argsort(abs(spots - squares * spacing_m))
        kept = central_first[np.unique(squares[central_first], return_index=True)[1]]
        if len(kept) <= _MOST_TIMED:
            return spots[kept], spacing_m
        spacing_m *= 1.25


def _areas(
    plane: FlatMap,
    spots: Spots,
    times: Floats,
    spacing_m: float,
    kmh: float,
    minutes: tuple[float, ...],
) -> list[Any]:
    """Each pixel is walked to from the nearest timed points, and the areas are its contours.

    Those that are not reached count too, so that an area does not spill onto a river's far bank.
    """
    reached, beside_m = spots[times < np.inf], _BESIDE * spacing_m
    if not len(reached):
        return [shapely.MultiPolygon() for _ in minutes]
    step = max(spacing_m / 2, max(np.ptp(reached.real), np.ptp(reached.imag)) / _MOST_PIXELS_A_SIDE)
    margin = beside_m + 2 * step
    east, north = (
        np.arange(axis.min() - margin, axis.max() + margin + step, step)
        for axis in (reached.real, reached.imag)
    )
    away, at = _nearest(spots, (east + 1j * north[:, None]).ravel(), 3, margin)
    walked = np.append(times, np.inf)[at] + away * 0.06 / kmh
    walked = walked.min(axis=1, where=away <= away[:, :1] + spacing_m / 2, initial=np.inf)
    areas = []
    for limit in minutes:
        # Both are metres past a border, so that the contour finds either between two pixels.
        beyond = np.maximum((walked - limit) * kmh / 0.06, away[:, 0] - beside_m).clip(max=step)
        contours = contour_generator(east, north, beyond.reshape(len(north), -1))
        parts = zip(*contours.filled(beyond.min() - 1, 0), strict=True) if beyond.min() < 0 else ()
        rings = [np.split(_lon_lat(plane, line), firsts[1:-1]) for line, firsts in parts]
        areas.append(shapely.MultiPolygon([(shell, holes) for shell, *holes in rings]))
    return areas


def _lon_lat(plane: FlatMap, line: Any) -> Floats:
    return plane.lat_lon(line[:, 0] + 1j * line[:, 1])[:, ::-1]
