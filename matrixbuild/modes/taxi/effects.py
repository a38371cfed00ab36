"""What calibration learns beyond the hour: which rides are slow, by where and how they go."""

from collections.abc import Iterator
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from matrixbuild.common.arrays import Floats
from matrixbuild.common.geo import EARTH_RADIUS_KM
from matrixbuild.common.settings import Section

# A curve has a value at each knot, is straight between them, and is level beyond the last.
CURVES = {
    "minutes": (0, 0.5, 1, 2, 4, 7, 12, 20, 40),
    "kmh": (15, 22, 28, 34, 40, 50, 65, 90),
    "detour": (0.8, 1, 1.15, 1.3, 1.5, 2, 3, 6),
    "bearing": tuple(range(0, 361, 15)),
}
# A map has a value for each zone of the grid.
MAPS = ("along", "start", "end")

_KM_PER_DEGREE = np.radians(EARTH_RADIUS_KM)
# Where the straight line between a ride's ends is sampled.
_SHARES = (np.arange(8)[:, None] + 0.5) / 8

Values = dict[str, tuple[Annotated[float, Field(ge=-10, le=10)], ...]]


class RoutedRides(NamedTuple):
    """Rides as the provider sees them, one value for each."""

    km: Floats
    minutes: Floats
    from_lat: Floats
    from_lon: Floats
    to_lat: Floats
    to_lon: Floats


class Grid(Section):
    """Square zones round a middle point, numbered row by row from the south-west."""

    lat: Annotated[float, Field(ge=-90, le=90)]
    lon: Annotated[float, Field(ge=-180, le=180)]
    zone_km: Annotated[float, Field(ge=0.01)]
    rows: Annotated[int, Field(ge=1)]
    columns: Annotated[int, Field(ge=1)]

    def km(self, lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
        """How far points are north and east of the middle."""
        east = ((lon - self.lon + 180) % 360 - 180) * np.cos(np.radians(self.lat))
        return (lat - self.lat) * _KM_PER_DEGREE, east * _KM_PER_DEGREE

    def zones(self, north: Floats, east: Floats) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
        """Each point's zone, and whether it is on the grid at all."""
        row = np.floor(north / self.zone_km + self.rows / 2)
        column = np.floor(east / self.zone_km + self.columns / 2)
        inside = (row >= 0) & (row < self.rows) & (column >= 0) & (column < self.columns)
        return np.where(inside, row * self.columns + column, 0).astype(np.intp), inside


class EffectShare(NamedTuple):
    """A ride's share in one effect is the sum of `values[index] * weight` down its column."""

    name: str
    positions: NDArray[np.intp]
    weights: Floats


def terms(drives: RoutedRides, grid: Grid) -> Iterator[EffectShare]:
    """Every effect fades with the share of a ride that is off the grid, where none was seen."""
    start = np.nan_to_num(grid.km(drives.from_lat, drives.from_lon), nan=1e6)
    end = np.nan_to_num(grid.km(drives.to_lat, drives.to_lon), nan=1e6)
    north, east = end - start
    zones, inside = grid.zones(start[0] + _SHARES * north, start[1] + _SHARES * east)
    yield EffectShare("along", zones, inside / len(_SHARES))
    seen = inside.mean(0)
    for name, point in (("start", start), ("end", end)):
        zones, inside = grid.zones(*point)
        yield EffectShare(name, zones[None], (inside * seen)[None])
    figures = {
        "minutes": drives.minutes,
        "kmh": 60 * drives.km / np.maximum(drives.minutes, 1e-3),
        "detour": (drives.km + 0.05) / (np.hypot(north, east) + 0.05),
        "bearing": np.degrees(np.arctan2(east, north)) % 360,
    }
    for name, knots in CURVES.items():
        at = np.interp(figures[name], knots, np.arange(len(knots)))
        below = np.minimum(at.astype(np.intp), len(knots) - 2)
        beyond = at - below
        yield EffectShare(name, np.stack([below, below + 1]), np.stack([1 - beyond, beyond]) * seen)


class Effects(Section):
    """Curves and maps whose sum is the log of a multiplier, for each part of a ride."""

    grid: Grid
    fixed: Values
    scaled: Values

    @model_validator(mode="after")
    def _is_whole(self) -> "Effects":
        sizes = {name: len(knots) for name, knots in CURVES.items()}
        sizes |= dict.fromkeys(MAPS, self.grid.rows * self.grid.columns)
        for part in (self.fixed, self.scaled):
            if {name: len(values) for name, values in part.items()} != sizes:
                raise ValueError("a curve or a map is missing, or has the wrong length")
        return self

    def multipliers(self, drives: RoutedRides) -> Floats:
        """A row for the fixed minutes, and one for the scaled."""
        logs = np.zeros((2, len(drives.km)))
        for name, positions, weights in terms(drives, self.grid):
            for log, part in zip(logs, (self.fixed, self.scaled), strict=True):
                log += (np.array(part[name])[positions] * weights).sum(0)
        return np.exp(logs)
