"""Fetching the roads that a page draws, which the second stage cannot do by itself."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gaopt.report.view import Backdrop, View
from matrixbuild import ServiceError
from matrixbuild.common.cache_dir import CachePolicy, cache_policy
from matrixbuild.osm import OSM_CREDIT
from matrixbuild.osm.box import Box
from matrixbuild.roads.shapes import way_shapes
from matrixbuild.settings import City, read_city

# Room round the route, as a share of its size, so that the streets fill a map of any shape.
_MARGIN = 0.6
_LEAST_MARGIN_DEGREES = 0.01


def city_and_cache(
    source: Path,
    *,
    cache_dir: Path | None = None,
    offline: bool = False,
    refresh: bool = False,
    **keywords: Any,
) -> tuple[City, CachePolicy]:
    return read_city(source, **keywords), cache_policy(cache_dir, offline, refresh)


def backdrop_for(
    source: Path, routing: Mapping[str, Any], view: View
) -> tuple[Backdrop, tuple[str, ...]]:
    """The backdrop, and a warning if the legs have to be drawn straight after all.

    `routing` holds the keywords of `matrixbuild.build` that the dataset was built with.
    """
    city, policy = city_and_cache(source, **routing)
    settings = city.routing
    warnings: tuple[str, ...] = ()
    try:
        shapes = way_shapes(view.dataset, view.ways(view.days), settings, policy)
    except ServiceError as error:
        shapes = {}
        warnings = (f"the map draws straight legs, as their shapes are missing: {error}",)

    if not (settings.osm and settings.osm.is_file() and view.geographic):
        return Backdrop(shapes), warnings
    from matrixbuild.osm.streets import streets_of

    points = np.array([(stop.lat, stop.lon) for stop in view.stops])
    margin = max(_LEAST_MARGIN_DEGREES, _MARGIN * np.ptp(points, axis=0).max())
    box = Box(*(points.min(axis=0) - margin), *(points.max(axis=0) + margin))
    return Backdrop(shapes, streets_of(settings.osm, box, policy.folder), (OSM_CREDIT,)), warnings
