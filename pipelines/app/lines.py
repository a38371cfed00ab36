"""A plan's legs as lines on the map. Their shapes are fetched after the plan is on screen."""

import threading
from contextlib import suppress
from typing import Any
from weakref import WeakKeyDictionary

from gaopt.report import palette
from gaopt.report.view import Backdrop, Line, View, Way
from matrixbuild import Dataset, ServiceError
from matrixbuild.common.cache_dir import cache_policy
from matrixbuild.roads.settings import RoutingSettings
from matrixbuild.roads.shapes import way_shapes
from pipelines.app.basemap import rounded

# An empty line stands for a way that has no shape. They go when their dataset does.
_known: WeakKeyDictionary[Dataset, dict[Way, Line]] = WeakKeyDictionary()
_fetching = threading.Lock()


def fetch_shapes(view: View, routing: RoutingSettings) -> None:
    """If the service fails, the legs stay straight until the next try."""
    with _fetching, suppress(ServiceError):
        if ways := _lacking(view):
            found = way_shapes(view.dataset, ways, routing, cache_policy(None))
            _known[view.dataset].update({way: found.get(way, ()) for way in ways})


def lines_on_screen(view: View) -> dict[str, Any]:
    complete = not _lacking(view)
    view = view.over(Backdrop(_known[view.dataset]))
    lines = [
        {
            "day": day.number,
            "style": palette.line_style(part.mode),
            "colour": part.colour or palette.day_colour(day.number),
            "points": rounded(part.line),
        }
        for day in (view.days if view.geographic else ())
        for hop in day.hops
        for part in view.stretches(*hop)
    ]
    return {"complete": complete, "lines": lines}


def _lacking(view: View) -> list[Way]:
    known = _known.setdefault(view.dataset, {})
    has_shapes = view.geographic and not view.result.estimated
    return [way for way in view.ways(view.days) if has_shapes and way not in known]
