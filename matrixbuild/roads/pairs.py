"""The figures between a build's points, and their cache, which keeps each reply whole."""

import sqlite3
import time

import numpy as np

from matrixbuild.common.arrays import Floats, Mask, Rows
from matrixbuild.roads.blocks import CacheBlock, keys_in
from matrixbuild.roads.cache import service_id, store
from matrixbuild.roads.points import DistinctPoints, Keys
from matrixbuild.roads.router import RoadTable, Service
from matrixbuild.roads.tiling import Tile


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


class PairCache:
    """One service's part of the cache."""

    def __init__(self, database: sqlite3.Connection, service: Service) -> None:
        self._database = database
        self._service = service

    def load(self, pairs: Pairs, since: float, snap_limit_m: float) -> Floats:
        """Fill in what was fetched since then. Return each point's latest snap above the limit.

        Figures for a point that snapped so far are passed over: the server may have had the
        wrong map at the time.
        """
        too_far = np.full(len(pairs.snap_m), np.nan)
        for block_id, fetched_at, tile in self._overlaps(pairs.points.keys, since, np.inf):
            if block := self._read(block_id):
                metres, seconds, *snaps = block.figures()
                for rows, snap in zip(tile, snaps, strict=True):
                    far = (rows >= 0) & (snap > snap_limit_m)
                    too_far[rows[far]], rows[far] = snap[far], -1
                down, across = tile.rows >= 0, tile.columns >= 0
                if not (down.all() and across.all()):
                    metres, seconds = metres[down][:, across], seconds[down][:, across]
                table = RoadTable(metres, seconds, snaps[0][down], snaps[1][across])
                pairs.fill(Tile(tile.rows[down], tile.columns[across]), table)
                pairs.fetched_at = min(pairs.fetched_at, fetched_at)
        return too_far

    def store(self, origins: Keys, destinations: Keys, table: RoadTable) -> None:
        """Keep a reply. Its failed cells are holes, which a later build asks for again."""
        cells = int(np.count_nonzero(~np.isnan(table.metres)))
        if not cells:
            return
        keys = np.concatenate([origins, destinations]).tolist()
        block = CacheBlock.of(origins, destinations, table)
        row = {"lowest_key": min(keys), "highest_key": max(keys), "cells": cells}
        row["checksum"] = block.checksum()
        store(self._database, self._service, "blocks", row | block._asdict())

    def drop_replaced(self, keys: Keys, before: float) -> None:
        """Delete the old blocks that hold nothing but these points, just fetched anew."""
        replaced = [
            (block_id,)
            for block_id, _, tile in self._overlaps(keys, -np.inf, before)
            if tile.rows.min() >= 0 and tile.columns.min() >= 0
        ]
        with self._database:
            self._database.executemany("DELETE FROM blocks WHERE id = ?", replaced)

    def forget(self) -> None:
        """Delete all that the service has answered, for any city."""
        with self._database:
            for table in ("blocks", "shapes", "single_pairs"):
                query = f"DELETE FROM {table} WHERE service = ?"
                self._database.execute(query, (service_id(self._service),))

    def _overlaps(self, keys: Keys, since: float, before: float) -> list[tuple[int, float, Tile]]:
        """The id, time and tile of each block that holds a pair of these points, oldest first.

        The tile says where its origins and destinations are among the points; -1 if absent.
        """
        if not len(keys):
            return []
        nearby = self._database.execute(
            """SELECT id, fetched_at, origins, destinations FROM blocks
            WHERE service = ? AND lowest_key <= ? AND highest_key >= ?
            AND fetched_at >= ? AND fetched_at < ? ORDER BY id""",
            (service_id(self._service), int(keys[-1]), int(keys[0]), since, before),
        )
        overlaps = []
        for block_id, fetched_at, *sides in nearby:
            if all(isinstance(side, bytes) for side in sides):
                tile = Tile(*(_rows_among(keys, keys_in(side)) for side in sides))
                if (tile.rows >= 0).any() and (tile.columns >= 0).any():
                    overlaps.append((block_id, fetched_at, tile))
        return overlaps

    def _read(self, block_id: int) -> CacheBlock | None:
        """None if the block is damaged, or another process has just deleted it."""
        row = self._database.execute(
            f"SELECT checksum, {', '.join(CacheBlock._fields)} FROM blocks WHERE id = ?",
            (block_id,),
        ).fetchone()
        if row is None or not all(isinstance(part, bytes) for part in row[1:]):
            return None
        block = CacheBlock(*row[1:])
        return block if block.checksum() == row[0] else None


def _rows_among(keys: Keys, stored: Keys) -> Rows:
    rows = np.minimum(np.searchsorted(keys, stored), len(keys) - 1)
    return np.where(keys[rows] == stored, rows, -1)
