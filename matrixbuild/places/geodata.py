"""Frames with geometry, and the files that GIS programs save. These need the extra `geo`."""

import sys
import warnings
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.common.decoding import refusing_damage
from matrixbuild.common.files import MEGABYTE, require_file
from matrixbuild.common.text import listing
from matrixbuild.errors import InputError
from matrixbuild.places.columns.titles import role_name

if TYPE_CHECKING:
    import pandas as pd

GEO_SUFFIXES = (".gpkg", ".shp", ".fgb", ".parquet", ".geoparquet")
_MAX_BYTES = 2_000 * MEGABYTE
_LINES = ("LineString", "MultiLineString", "LinearRing")


def geo_library(name: str, purpose: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise InputError(
            f'{purpose} needs {name.partition(".")[0]}: run pip install ".[geo]" '
            "in a clone of Wayfare"
        ) from None


def read_geo_file(path: Path) -> "pd.DataFrame":
    """A Parquet file without geometry gives a plain frame."""
    require_file(path, _MAX_BYTES)
    geopandas = geo_library("geopandas", f"{path}: reading it")
    # Absolute, or GDAL could take the name for a URL or for one of its drivers.
    file = path.absolute()
    with refusing_damage(f"{path}: damaged, or not a {path.suffix} file"):
        if path.suffix.lower().endswith("parquet"):
            schema = geo_library("pyarrow.parquet", f"{path}: reading it").read_schema(file)
            reader = geopandas if b"geo" in (schema.metadata or {}) else import_module("pandas")
            return cast("pd.DataFrame", reader.read_parquet(file))
        layers = geopandas.list_layers(file)
        names = list(layers["name"][layers["geometry_type"].notna()]) or list(layers["name"])
        if len(names) != 1:
            raise InputError(
                f"{path}: it has the layers {listing(names)}; save one to a file of its own, "
                "or read it with geopandas.read_file(path, layer=...)"
            )
        return cast("pd.DataFrame", geopandas.read_file(file, layer=names[0]))


def as_frame(source: Any) -> "pd.DataFrame | None":
    """The source if it is a frame, or a series of geometries as one."""
    # Nobody can hold a frame without having imported pandas.
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(source, pandas.Series) and source.dtype.name == "geometry":
        source = source.to_frame("geometry")
    return source if pandas and isinstance(source, pandas.DataFrame) else None


def geometry_of(frame: "pd.DataFrame", label: object) -> Any:
    """A GeoSeries, or None if the frame has no geometry. It has a CRS."""
    titles = [title for title, kind in frame.dtypes.items() if kind.name == "geometry"]
    if not titles:
        return None
    active = getattr(frame, "active_geometry_name", None)
    geometry = import_module("geopandas").GeoSeries(frame[active or titles[0]])
    # A GeoPackage that was saved without one has a CRS of this name.
    if geometry.crs is None or geometry.crs.name.lower().startswith("undefined"):
        raise InputError(
            f"{label}: its geometry has no CRS, so it could lie anywhere; say which it is in, "
            "as with `.set_crs(4326)` for degrees of longitude and latitude"
        )
    return geometry


def lat_lon_of(geometry: Any, label: object) -> Floats:
    """NaN where there is no geometry. An area counts as its centroid, if that is inside it."""
    if len(lines := np.flatnonzero(geometry.geom_type.isin(_LINES))):
        raise InputError(f"{label}, row {lines[0] + 1}: a line is no place; give points or areas")
    with warnings.catch_warnings():
        # In degrees, a centroid is a little off; but it need only be inside.
        warnings.simplefilter("ignore")
        middle = geometry.centroid
        points = middle.where(geometry.intersects(middle), geometry.representative_point())
    with refusing_damage(f"{label}: its CRS cannot be turned into latitude and longitude"):
        points = points.where(~points.is_empty, None).set_crs(geometry.crs).to_crs(4326)
    lat_lon = np.column_stack([points.y, points.x])
    if len(wrong := np.flatnonzero((abs(lat_lon) > (90, 180)).any(axis=1))):
        at = geometry.iloc[wrong[0]].centroid
        raise InputError(
            f"{label}, row {wrong[0] + 1}: ({at.x:.10g}, {at.y:.10g}) is no position in its CRS, "
            f"{geometry.crs.name}; give the right one with `.set_crs(..., allow_override=True)`"
        )
    return lat_lon


def with_lat_lon(frame: "pd.DataFrame", label: object) -> "pd.DataFrame":
    """With columns of coordinates in place of any geometry, which beats those that it had."""
    if (geometry := geometry_of(frame, label)) is None:
        return frame
    lat, lon = lat_lon_of(geometry, label).round(9).T
    is_kept = [
        kind.name != "geometry" and role_name(str(title)) not in ("lat", "lon", "point")
        for title, kind in frame.dtypes.items()
    ]
    plain: pd.DataFrame = import_module("pandas").DataFrame(frame.loc[:, is_kept])
    return plain.assign(latitude=lat, longitude=lon)
