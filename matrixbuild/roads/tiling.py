"""Covering the cells that are needed with few requests, none of which repeats a known cell."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isqrt
from typing import NamedTuple

import numpy as np

from matrixbuild.common.arrays import Floats, Mask, Rows
from matrixbuild.common.geo import great_circle_km
from matrixbuild.roads.router import RequestLimits

_NEIGHBOURS = 400


class Tile(NamedTuple):
    rows: Rows
    columns: Rows

    @property
    def cells(self) -> int:
        return len(self.rows) * len(self.columns)

    def halves(self) -> tuple["Tile", "Tile"]:
        if len(self.rows) >= len(self.columns):
            top, bottom = np.array_split(self.rows, 2)
            return Tile(top, self.columns), Tile(bottom, self.columns)
        left, right = np.array_split(self.columns, 2)
        return Tile(self.rows, left), Tile(self.rows, right)


def plan_tiles(needed: Mask, known: Mask, limits: RequestLimits) -> list[Tile]:
    """The tiles to ask for, largest first. They may take in cells that are in neither mask."""
    tiles = [tile for rows in _bands(needed, known) for tile in _cut(rows, needed, limits)]
    return sorted(tiles, key=lambda tile: -tile.cells)


def neighbourhoods(
    origins: Floats, destinations: Floats, reach_km: float
) -> Iterator[tuple[Rows, Rows, Mask]]:
    """Groups of origins that lie together, the destinations in their reach, and which pairs are."""
    groups = [np.arange(len(origins))] if len(origins) and len(destinations) else []
    while groups:
        rows = groups.pop()
        lat, lon = origins[rows].T
        if len(rows) > _NEIGHBOURS:
            tall = np.ptp(lat) > np.ptp(lon) * np.cos(np.radians(lat[0]))
            groups += np.array_split(rows[np.argsort(lat if tall else lon, kind="stable")], 2)
            continue
        band = np.abs(destinations[:, 0] - lat.mean()) <= np.ptp(lat) + reach_km / 110
        columns = np.flatnonzero(band)
        near = great_circle_km(lat[:, None], lon[:, None], *destinations[columns].T) <= reach_km
        if (reached := near.any(axis=0)).any():
            yield rows, columns[reached], near[:, reached]


@dataclass
class _Band:
    """Rows that can share requests. The columns that any of them needs or has are sets of bits."""

    rows: list[int]
    needs: int
    has: int


def _bands(needed: Mask, known: Mask) -> list[Rows]:
    """Put each row in the first band where no row needs a column that another already has."""
    bands: list[_Band] = []
    for row in np.flatnonzero(needed.any(axis=1)).tolist():
        needs, has = _bits(needed[row]), _bits(known[row])
        band = next((band for band in bands if not (band.needs & has or band.has & needs)), None)
        if band is None:
            bands.append(_Band([row], needs, has))
        else:
            band.rows.append(row)
            band.needs |= needs
            band.has |= has
    return [np.array(band.rows) for band in bands]


def _bits(row: Mask) -> int:
    return int.from_bytes(np.packbits(row).tobytes())


def _cut(rows: Rows, needed: Mask, limits: RequestLimits) -> Iterator[Tile]:
    band_width = min(int(needed[rows].any(axis=0).sum()), limits.side)
    height = min(len(rows), limits.side, max(isqrt(limits.cells), limits.cells // band_width))
    for top in range(0, len(rows), height):
        strip = rows[top : top + height]
        needed_here = needed[strip]
        columns = np.flatnonzero(needed_here.any(axis=0))
        width = min(limits.side, limits.cells // len(strip))
        for left in range(0, len(columns), width):
            chunk = columns[left : left + width]
            yield Tile(strip[needed_here[:, chunk].any(axis=1)], chunk)
