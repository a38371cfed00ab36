"""How far, and how smoothly, a city's traffic is expected to differ from the preset's.

Each curve or map is a Gaussian process, written as a matrix times independent standard normal
numbers. The fit finds those numbers, so its penalty is their plain sum of squares.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from matrixbuild.common.arrays import Floats
from matrixbuild.modes.taxi.effects import CURVES, Grid
from matrixbuild.modes.taxi.week import HOURS

# All sizes are standard deviations of a log multiplier.
_LEVEL = 0.5
_CURVES = {"minutes": 0.15, "kmh": 0.1, "detour": 0.15, "bearing": 0.08}
# A map varies over two widths in km: that of a district, and that of a few blocks.
_MAPS = {
    "along": {2.5: 0.15, 0.5: 0.15},
    "start": {2.5: 0.03, 0.5: 0.04},
    "end": {2.5: 0.03, 0.5: 0.04},
}
_EVERY_DAY, _KIND_OF_DAY, _ONE_DAY, _ONE_HOUR = 0.15, 0.15, 0.12, 0.06


class PriorBlock(NamedTuple):
    """The values of the effect `name`, or one layer of them, are `down @ numbers @ across.T`."""

    name: str
    down: Floats
    across: Floats = np.ones((1, 1))

    @property
    def size(self) -> int:
        return int(self.down.shape[1] * self.across.shape[1])

    def values(self, numbers: Floats) -> Floats:
        return (self.down @ numbers.reshape(self.down.shape[1], -1) @ self.across.T).ravel()

    def slopes(self, by_value: Floats) -> Floats:
        """A gradient by the numbers, from that by the values."""
        return (self.down.T @ by_value.reshape(len(self.down), -1) @ self.across).ravel()


def effect_blocks(grid: Grid) -> list[PriorBlock]:
    blocks = [PriorBlock("minutes", np.full((len(CURVES["minutes"]), 1), _LEVEL))]
    for name, size in _CURVES.items():
        knots = np.arange(len(CURVES[name]))
        period = knots[-1] if name == "bearing" else None
        blocks.append(PriorBlock(name, size * _root(_alike(knots, 1.5, period))))
    north, east = (grid.zone_km * np.arange(count) for count in (grid.rows, grid.columns))
    for name, layers in _MAPS.items():
        for km, size in layers.items():
            blocks.append(
                PriorBlock(name, size * _root(_alike(north, km)), _root(_alike(east, km)))
            )
    return blocks


def hour_block() -> PriorBlock:
    hours = np.arange(HOURS)
    # The small hours belong to the evening before.
    weekend = (hours - 4) % HOURS >= 5 * 24
    layers = [
        _EVERY_DAY**2 * _alike(hours, 2, 24),
        _KIND_OF_DAY**2 * _alike(hours, 1.2, 24) * np.equal.outer(weekend, weekend),
        _ONE_DAY**2 * _alike(hours, 4, HOURS),
        _ONE_HOUR**2 * np.eye(HOURS),
    ]
    return PriorBlock("hours", _root(np.sum(layers, axis=0)))


def _alike(at: ArrayLike, width: float, period: float | None = None) -> Floats:
    """The correlation of every two points on a line, or on a circle of this length."""
    apart = np.subtract.outer(at, at)
    if period:
        apart = period / np.pi * np.sin(np.pi * apart / period)
    return np.asarray(np.exp(-0.5 * (apart / width) ** 2), float)


def _root(covariance: Floats) -> Floats:
    """A matrix R with R @ R.T near the covariance, and no more columns than that needs."""
    sizes, shapes = np.linalg.eigh(covariance)
    kept = sizes > 1e-4 * sizes[-1]
    return np.asarray(shapes[:, kept] * np.sqrt(sizes[kept]), float)
