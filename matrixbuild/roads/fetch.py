"""Asking a router for the cells that are missing, and keeping each reply as it arrives."""

import threading

import numpy as np

from matrixbuild.common.arrays import Mask, Rows
from matrixbuild.common.progress import Progress
from matrixbuild.net.replies import TooBigError, TooSlowError
from matrixbuild.roads.pairs import PairCache, Pairs
from matrixbuild.roads.router import OffRoadError, RoadTable, Router, SpoiltError
from matrixbuild.roads.tiling import Tile, plan_tiles
from matrixbuild.roads.workers import work_through

# OSRM gives slightly negative metres or seconds for close points on one road.
TINY_NEGATIVE = -50
_TRIES_PER_CELL = 2


class Fetcher:
    """Fills `pairs`. It stops early on a point beyond the snap limit, which the caller reports.

    With no limit, it goes on without the points that the server cannot put on a road.
    """

    def __init__(
        self,
        router: Router,
        pairs: Pairs,
        cache: PairCache | None,
        snap_limit_m: float,
        progress: Progress,
    ) -> None:
        self._router = router
        self._pairs = pairs
        self._cache = cache
        self._snap_limit_m = snap_limit_m
        self._progress = progress
        self._limits = router.service.limits
        self._recording = threading.Lock()
        self._stop_round = threading.Event()
        self._on_road = np.zeros(len(pairs.snap_m), bool)
        self._done = self._total = 0

    def fetch(self, wanted: Mask) -> None:
        """Ask in rounds: another follows a lowered limit, and one more follows failed cells."""
        tries_left = _TRIES_PER_CELL
        while tries_left and not self._found_far_points():
            known = self._pairs.known()
            reachable = ~np.isinf(self._pairs.snap_m)
            needed = wanted & ~known & reachable & reachable[:, None]
            tiles = plan_tiles(needed, known, self._limits)
            if not tiles:
                return
            self._stop_round.clear()
            self._total = self._done + sum(tile.cells for tile in tiles)
            # The largest goes alone, so that a bad key or a lower limit costs one request.
            self._ask(tiles[0])
            self._ask_together(tiles[1:])
            if not self._stop_round.is_set():
                tries_left -= 1

    def _ask_together(self, tiles: list[Tile]) -> None:
        try:
            work_through(tiles, self._ask, self._limits.connections, cancel=self._router.close)
        except KeyboardInterrupt:
            # Replies may still come in while the caller closes the cache.
            with self._recording:
                self._cache = None
            raise

    def _ask(self, tile: Tile) -> None:
        if self._stop_round.is_set():
            return
        lat_lon = self._pairs.points.lat_lon
        try:
            self._record(tile, self._router.table(lat_lon[tile.rows], lat_lon[tile.columns]))
        except TooBigError as refusal:
            if tile.cells == 1:
                raise
            if isinstance(refusal, TooSlowError):
                advice = "`timeout_s` waits longer, and `max_cells` asks for fewer from the start"
                self._progress(f"{refusal}; asking for half as many. {advice}")
            self._limits = self._limits._replace(cells=min(self._limits.cells, tile.cells // 2))
            self._stop_round.set()
        except OffRoadError:
            if not self._blame_a_point(tile):
                raise
        except SpoiltError as spoilt:
            if tile.cells > 1:
                for half in tile.halves():
                    self._ask(half)
            elif not self._blame_a_point(tile):
                self._record(tile, RoadTable(*np.full((2, 1, 1), spoilt.cell)))

    def _blame_a_point(self, tile: Tile) -> bool:
        """Look, by halving, for a point that the server cannot put on a road even by itself."""
        for rows in tile:
            suspects = rows[~self._on_road[rows]]
            if len(suspects) and self._any_off_road(suspects):
                while len(suspects) > 1:
                    first, rest = np.array_split(suspects, 2)
                    suspects = first if self._any_off_road(first) else rest
                self._pairs.snap_m[suspects] = np.inf
                self._stop_round.set()
                return True
        return False

    def _any_off_road(self, rows: Rows) -> bool:
        points = self._pairs.points.lat_lon[rows]
        try:
            self._router.table(points, points[:1])
        except OffRoadError:
            return True
        except SpoiltError:
            return len(rows) == 1
        self._on_road[rows] = True
        return False

    def _record(self, tile: Tile, table: RoadTable) -> None:
        table = _cleaned(tile, table)
        keys = self._pairs.points.keys
        with self._recording:
            if self._cache:
                self._cache.store(keys[tile.rows], keys[tile.columns], table)
            self._pairs.fill(tile, table)
            if self._found_far_points():
                self._stop_round.set()
            self._done += tile.cells
            service = self._router.service
            self._progress(f"{service.provider}, {service.mode}: cells", self._done, self._total)

    def _found_far_points(self) -> bool:
        snap = self._pairs.snap_m
        # The maximum is NaN until every point has been seen, so the error can name all far ones.
        limit = self._snap_limit_m
        return bool(snap.max() > limit or (np.isinf(snap).any() and limit < np.inf))


def _cleaned(tile: Tile, table: RoadTable) -> RoadTable:
    """No negative figure, none without its partner, and zero from a point to itself."""
    figures = np.stack([table.metres, table.seconds])
    failed = ~(figures >= TINY_NEGATIVE).all(axis=0)
    figures[figures <= 0] = 0
    figures[:, np.isinf(figures).any(axis=0)] = np.inf
    figures[:, failed] = np.nan
    figures[:, tile.rows[:, None] == tile.columns] = 0
    return table._replace(metres=figures[0], seconds=figures[1])
