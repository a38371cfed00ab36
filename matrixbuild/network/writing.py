"""A result as a Parquet, GeoPackage or CSV file, piece by piece, with the record of its making."""

import json
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from matrixbuild.common.files import atomic_path, require_writable, write_atomically
from matrixbuild.common.tables.text import guarded
from matrixbuild.errors import InputError
from matrixbuild.network.points import PointSet
from matrixbuild.places.geodata import geo_library

_LIBRARIES = {".parquet": ["pyarrow"], ".gpkg": ["geopandas", "pyogrio"], ".csv": []}
_IDS = ("from_id", "to_id")
_CSV_DECIMALS = 6


def checked_out(
    out: Path | str, inputs: Iterable[object], suffixes: Collection[str] = _LIBRARIES
) -> Path:
    """Refuse before anything is spent."""
    file = Path(out)
    if file.suffix.lower() not in suffixes or file.is_dir():
        raise InputError(f"`out`: {file} must be a file that ends in {', '.join(suffixes)}")
    if file.resolve() in {Path(one).resolve() for one in inputs if isinstance(one, str | Path)}:
        raise InputError(f"`out`: {file} is one of the inputs; choose another file")
    for name in _LIBRARIES[file.suffix.lower()]:
        geo_library(name, f"`out`: writing {file.name}")
    require_writable(file.parent)
    return file


def write_table(pieces: Iterator[pd.DataFrame], out: Path, about: dict[str, Any]) -> None:
    """The file appears when it is whole."""
    suffix, record = out.suffix.lower(), json.dumps(about)
    with atomic_path(out) as scratch:
        if suffix == ".parquet":
            _write_parquet(pieces, scratch, record)
        elif suffix == ".gpkg":
            _write_geopackage(pieces, scratch, out, record)
        else:
            _write_csv(pieces, scratch)
            write_atomically(out.with_name(f"{out.name}.json"), json.dumps(about, indent=2))


def on_the_origins(frame: pd.DataFrame, origins: PointSet) -> Any:
    """With their own shapes and CRS, or else as points."""
    import geopandas

    lat, lon = origins.lat_lon.T
    own = origins.geometry
    shapes = geopandas.points_from_xy(lon, lat, crs=4326) if own is None else own.array
    return geopandas.GeoDataFrame(pd.DataFrame(frame), geometry=shapes)


def _write_parquet(pieces: Iterator[pd.DataFrame], file: Path, record: str) -> None:
    import pyarrow
    from pyarrow.parquet import ParquetWriter

    tables = (pyarrow.Table.from_pandas(_typed(piece), preserve_index=False) for piece in pieces)
    first = next(tables)
    # pandas.read_parquet makes the frame's `attrs` of this key.
    schema = first.schema.with_metadata({**first.schema.metadata, "PANDAS_ATTRS": record})
    with ParquetWriter(file, schema, use_dictionary=_IDS) as writer:
        for table in chain([first], tables):
            writer.write_table(table.cast(schema))


def _write_geopackage(pieces: Iterator[pd.DataFrame], file: Path, out: Path, record: str) -> None:
    """The layer is named after the file. Other layers that the file has are kept."""
    from pyogrio import list_layers, write_dataframe
    from pyogrio.errors import DataLayerError, DataSourceError

    layer = out.stem
    with suppress(DataSourceError):
        if set(list_layers(out.absolute())[:, 0]) - {layer}:
            shutil.copyfile(out, file)
    try:
        for nth, piece in enumerate(pieces):
            more = {"append": True} if nth else {"layer_metadata": {"wayfare": record}}
            write_dataframe(_typed(piece), file.absolute(), layer, "GPKG", **more)
    except (DataLayerError, DataSourceError, OverflowError) as error:
        raise OSError(str(error)) from error


def _write_csv(pieces: Iterator[pd.DataFrame], file: Path) -> None:
    with file.open("w", encoding="utf-8-sig", newline="") as stream:
        for nth, piece in enumerate(pieces):
            cells = piece.copy(deep=False)
            for title, column in piece.items():
                if title not in _IDS:
                    cells[title] = column.round(_CSV_DECIMALS)
                elif not pd.api.types.is_numeric_dtype(column):
                    cells[title] = column.map({one: guarded(str(one)) for one in column.unique()})
            cells.to_csv(stream, index=False, header=not nth)


def _typed(piece: pd.DataFrame) -> pd.DataFrame:
    """A file's column has one type, so ids of no particular type are written as text."""
    loose = [title for title in _IDS if title in piece and piece[title].dtype == object]
    return piece.astype(dict.fromkeys(loose, str)) if loose else piece
