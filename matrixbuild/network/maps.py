"""Access and isochrones, drawn over the streets."""

import base64
import io
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pandas as pd

from matrixbuild.errors import InputError
from matrixbuild.network.points import PointSet
from matrixbuild.osm import OSM_CREDIT
from matrixbuild.osm.street_tags import WATER_M
from matrixbuild.streets.plane import Spots, east_north, tree_of
from matrixbuild.streets.street_map import StreetMap

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WIDTH_IN, _ROWS_SHOWN, _MOST_MARKED = 8, 6, 300
_UNKNOWN, _INK, _WATER = "#c8c8c8", "#222222", "#4a90c2"


class DrawsItself:
    """For a frame. One that is made from it, as by a filter or a merge, is a plain frame again."""

    _drawing: "Callable[[Any], Figure] | None" = None

    def drawn_by(self, drawing: "Callable[[Any], Figure]") -> None:
        object.__setattr__(self, "_drawing", drawing)

    def draw(self) -> "Figure":
        """The map, as a figure of Matplotlib that `savefig` writes to a file."""
        if self._drawing is None:
            raise InputError("this copy of the frame has no map; draw the one that was returned")
        return self._drawing(self)

    def _repr_html_(self) -> str:
        shapes = {"geometry": lambda shape: shape.geom_type}
        frame: Any = pd.DataFrame(cast(Any, self))
        table = frame.to_html(max_rows=_ROWS_SHOWN, show_dimensions=True, formatters=shapes)
        try:
            figure = self.draw()
        except (InputError, KeyError):  # A column that the map needs has been renamed.
            return str(table)
        figure.savefig(picture := io.BytesIO(), format="png")
        source = f"data:image/png;base64,{base64.b64encode(picture.getvalue()).decode()}"
        return f'<div><img src="{source}" alt="Map" style="max-width:100%">{table}</div>'


def access_map(
    streets: StreetMap, origins: PointSet, destinations: PointSet, title: str, frame: pd.DataFrame
) -> "Figure":
    from matplotlib import colormaps
    from matplotlib.collections import EllipseCollection, PathCollection

    spots = streets.plane.spots(origins.lat_lon)
    access = frame.set_index("from_id")["access"].reindex(origins.ids).to_numpy(float)
    figure, axes = _backdrop(streets, spots[~np.isnan(access)], title)
    colours = colormaps["viridis"].with_extremes(bad=_UNKNOWN)
    look: dict[str, Any] = {"cmap": colours, "linewidths": 0, "alpha": 0.8}
    cells: Any
    if origins.geometry is not None and (origins.geometry.geom_type != "Point").all():
        cells = PathCollection(
            [_path(streets, one) for one in origins.geometry.to_crs(4326)], **look
        )
    else:
        apart = tree_of(spots).query(east_north(spots), [2])[0]
        across = min(np.median(apart) * 1.2, np.ptp(axes.get_xlim()) / 25)
        across = max(across, np.ptp(axes.get_xlim()) / 400)
        place = {"offsets": east_north(spots), "offset_transform": axes.transData}
        cells = EllipseCollection(across, across, 0, units="xy", **place, **look)
    cells.set_array(np.ma.masked_invalid(access))
    cells.set_clim(0, np.nanmax(access, initial=0) or 1)
    figure.colorbar(axes.add_collection(cells, autolim=False), shrink=0.6, label="access")
    if len(destinations) <= _MOST_MARKED:
        _mark(axes, streets.plane.spots(destinations.lat_lon), "destination")
        figure.legend(loc="outside lower left", frameon=False)
    return figure


def isochrone_map(streets: StreetMap, origins: PointSet, title: str, frame: Any) -> "Figure":
    from matplotlib import colormaps
    from matplotlib.patches import PathPatch

    limits, spots = sorted(set(frame["minutes"])), streets.plane.spots(origins.lat_lon)
    paths = [_path(streets, shape) for shape in frame.geometry.to_crs(4326)]
    corners = np.concatenate([path.vertices for path in paths]) @ np.array([1, 1j])
    figure, axes = _backdrop(streets, corners if len(corners) else spots, title)
    colours = colormaps["viridis"](np.linspace(0.97, 0.45, len(limits)))
    for limit, colour in reversed(list(zip(limits, colours, strict=True))):
        for nth, at in enumerate(np.flatnonzero(frame["minutes"] == limit)):
            label = "" if nth else f"{limit:g} minutes"
            axes.add_artist(PathPatch(paths[at], facecolor=colour, linewidth=0, label=label))
    _mark(axes, spots, "origin")
    figure.legend(loc="outside lower left", frameon=False, reverse=True, ncols=6)
    return figure


def _backdrop(streets: StreetMap, shown: Spots, title: str) -> tuple["Figure", Any]:
    """The streets and shores round some spots, with a scale."""
    from matplotlib.figure import Figure

    low, high = (extreme(east_north(shown), axis=0) for extreme in (np.min, np.max))
    size = 1.08 * np.maximum(high - low, max(0.5 * (high - low).max(), 500))
    (west, south), (east, north) = (low + high - size) / 2, (low + high + size) / 2
    height_in = 1.1 + 0.85 * _WIDTH_IN * min(size[1] / size[0], 1.1)
    figure = Figure((_WIDTH_IN, height_in), dpi=110, layout="constrained")
    axes = figure.add_subplot(xlim=(west, east), ylim=(south, north), xticks=[], yticks=[])
    axes.set_aspect("equal")
    axes.set_title(title, fontsize=11, parse_math=False)
    lines = np.insert(streets.spots, streets.edge_first[1:], np.nan)
    shores = np.pad(streets.obstacles[streets.obstacle_m == WATER_M], ((0, 0), (0, 1)))
    shores[:, 2] = np.nan
    axes.plot(lines.real, lines.imag, color=_INK, linewidth=0.3, alpha=0.45)
    axes.plot(shores.real.ravel(), shores.imag.ravel(), color=_WATER, linewidth=0.7)
    bar_m = 10 ** np.floor(np.log10(size[0] / 4))
    start, level = west + size[0] / 30, south + size[1] / 30
    axes.plot([start, start + bar_m], [level, level], color=_INK, linewidth=3)
    label = {"facecolor": "white", "linewidth": 0, "pad": 1.5}
    axes.text(start, level + size[1] / 45, f"{bar_m / 1000:g} km", fontsize=9, bbox=label)
    axes.set_xlabel(OSM_CREDIT, fontsize=7, loc="right")
    return figure, axes


def _mark(axes: Any, spots: Spots, label: str) -> None:
    look = {"color": "white", "edgecolors": _INK, "linewidths": 0.8, "zorder": 3}
    axes.scatter(spots.real, spots.imag, 18, label=label, **look)


def _path(streets: StreetMap, shape: Any) -> Any:
    """Holes are left unfilled only if they run the other way round."""
    import shapely
    from matplotlib.path import Path

    rings = shapely.get_rings(shapely.get_parts(shapely.normalize(shape)))
    lines = (streets.plane.spots(shapely.get_coordinates(ring)[:, ::-1]) for ring in rings)
    return Path.make_compound_path(*(Path(east_north(line), closed=True) for line in lines))
