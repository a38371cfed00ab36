"""The figures between a build's points, as they come in from the cache and the provider."""

import time

import numpy as np

from matrixbuild.roads.points import DistinctPoints
from matrixbuild.roads.router import RoadTable
from matrixbuild.roads.tiling import Mask, Tile


class Pairs:
    """NaN stands for not known. `fetched_at` is the time of the oldest reply that was used."""

    def __init__(self, points: DistinctPoints) -> None:
        count = len(points.keys)
        self.points = points
        self.metres = np.full((count, count), np.nan)
        self.seconds = np.full((count, count), np.nan)
        self.snap_m = np.full(count, np.nan)
        self.fetched_at = time.time()

    def known(self) -> Mask:
        return ~np.isnan(self.metres)

    def fill(self, tile: Tile, table: RoadTable) -> None:
        """A failed cell leaves what was known."""
        cells, failed = np.ix_(*tile), np.isnan(table.metres)
        for known, new in (self.metres, table.metres), (self.seconds, table.seconds):
            known[cells] = np.where(failed, known[cells], new) if failed.any() else new
        for rows, snap in zip(tile, (table.origin_snap, table.destination_snap), strict=True):
            if snap is not None:
                self.snap_m[rows] = np.fmax(self.snap_m[rows], snap)
