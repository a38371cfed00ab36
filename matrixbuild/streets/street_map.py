"""All that walks need of an extract, as flat arrays that can be kept in the cache.

An *edge* is the part of a way from one junction, or *vertex*, to the next. Points are those of
`plane.py`, and uses those of `osm/street_tags.py`. Each `first` has one entry more than its table
has rows.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats, Mask, Rows
from matrixbuild.common.files import atomic_path
from matrixbuild.streets.plane import FlatMap, Spots

PARK, SQUARE, SIGHT = 1, 2, 4
_TELLING_JUNCTIONS = 100


@dataclass(frozen=True, eq=False)
class StreetMap:
    centre: Floats  # (lat, lon)

    spots: Spots  # the points of every edge, one edge after another
    along: Floats  # [spot]: the metres up to it, as if the edges lay end to end, a metre apart
    edge_first: Rows  # into `spots`
    edge_ends: Rows  # [edge, 2]: its vertices
    edge_use: Rows
    edge_steps: Floats  # of stairs, for each metre
    vertex_use: Rows  # who may pass

    obstacles: Spots  # segments
    obstacle_m: Floats

    area_kind: Rows  # the bits PARK, SQUARE and SIGHT
    area_first: Rows  # into `outlines`
    outlines: Spots  # segments
    # The ways out of an area: a square's gates and corners, and a sight's entrances.
    doors: Spots
    door_area: Rows
    door_use: Rows

    # The segments of the ferries' lines.
    ferries: Spots
    ferry_min: Floats
    ferry_interval_min: Floats  # NaN if it is unknown
    ferry_step_free: Mask  # unless the map says otherwise
    ferry_name: NDArray[np.str_]

    @cached_property
    def plane(self) -> FlatMap:
        return FlatMap(*self.centre.tolist())

    @cached_property
    def edge_span(self) -> Floats:
        """[edge, 2]: where it begins and ends in `along`."""
        return self.along[np.column_stack([self.edge_first[:-1], self.edge_first[1:] - 1])]

    @cached_property
    def vertex_spots(self) -> Spots:
        spots = np.zeros(len(self.vertex_use), complex)
        spots[self.edge_ends] = self.spots[self.along.searchsorted(self.edge_span)]
        return spots

    @cached_property
    def corners(self) -> Floats:
        """The south-west and the north-east of the streets, as (lat, lon).

        Long ways stick out of an extract, but meet no others there. So junctions tell best.
        """
        junctions = self.vertex_spots[np.bincount(self.edge_ends.ravel()) > 2]
        spots = junctions if len(junctions) >= _TELLING_JUNCTIONS else self.spots
        extremes = [extreme(spots.real) + 1j * extreme(spots.imag) for extreme in (np.min, np.max)]
        return self.plane.lat_lon(np.array(extremes))

    @cached_property
    def on_ferry_lines(self) -> Rows:
        """The spots that a ferry's line shares with an edge."""
        return np.flatnonzero(np.isin(self.spots, self.ferries))

    def outline(self, area: int) -> Spots:
        return self.outlines[self.area_first[area] : self.area_first[area + 1]]

    def save(self, file: Path) -> None:
        with atomic_path(file) as scratch, scratch.open("wb") as stream:
            np.savez(stream, **{field.name: getattr(self, field.name) for field in fields(self)})

    @classmethod
    def load(cls, file: Path) -> Self | None:
        """None if the file is missing or damaged. Its archive has a checksum for each array."""
        try:
            with file.open("rb") as stream, np.load(stream) as arrays:
                return cls(**arrays)
        except Exception:  # Whatever is wrong with it, the extract can be read again.
            return None
