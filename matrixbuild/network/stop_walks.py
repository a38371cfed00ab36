"""The walks between a timetable's stops and many points, from one search at each stop."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from matrixbuild.common.arrays import Floats, Rows
from matrixbuild.modes.transit.street_walks import Walks
from matrixbuild.streets.paths import StreetPaths


class FromStops:
    """A `WalkFinder` on paths that lead from and to all the `spots`, whose rows `stops` are stops.

    A walk is the same both ways, so one to a stop is that from the stop.
    """

    def __init__(
        self, paths: StreetPaths, spots: Floats, stops: Rows, limit_km: float, with_stairs: bool
    ) -> None:
        self._spots, self._off_path_m = pd.Index(_as_keys(spots)), paths.off_path_m
        self._is_stop = np.bincount(stops, minlength=len(spots)) > 0
        self._walks = walks = paths.walks(limit_km, stops, np.arange(len(spots)), with_stairs)
        ends = stops[walks.origin], walks.destination
        # Counted from 1, since a sparse matrix has no cell for 0.
        self._numbers = csr_array((1 + np.arange(len(walks.km)), ends), (len(spots), len(spots)))

    def __call__(self, origins: Floats, destinations: Floats, limit_km: float) -> Walks:
        rows, columns = self._rows_of(origins), self._rows_of(destinations)
        numbers = self._numbers if self._is_stop[rows].all() else self._numbers.T
        found = numbers[rows][:, columns].tocoo()
        is_near = self._walks.km[found.data - 1] <= limit_km
        origin, destination, at = (
            one[is_near].astype(np.intp) for one in (*found.coords, found.data)
        )
        km, minutes, stairs = (figure[at - 1] for figure in self._walks[2:5])
        snaps = self._off_path_m[rows], self._off_path_m[columns]
        return Walks(origin, destination, km, minutes, stairs, *snaps)

    def _rows_of(self, lat_lon: Floats) -> Rows:
        return np.asarray(self._spots.get_indexer(pd.Index(_as_keys(lat_lon))))


def distinct(lat_lon: Floats) -> tuple[Floats, Rows]:
    """The points in the order in which they first occur, and the row of each among those."""
    rows, keys = pd.factorize(_as_keys(lat_lon))
    return np.column_stack([keys.real, keys.imag]), rows


def _as_keys(lat_lon: Floats) -> np.ndarray:
    return np.asarray(lat_lon[:, 0] + 1j * lat_lon[:, 1])
