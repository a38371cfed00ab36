"""Taxi rides between every two places: how long they take at any hour, and what they cost."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from matrixbuild.common.arrays import Floats, Rows
from matrixbuild.common.settings import Section
from matrixbuild.modes.mode import Figures
from matrixbuild.modes.taxi.effects import RoutedRides
from matrixbuild.modes.taxi.tariffs import Amount, Meter, Tariff
from matrixbuild.modes.taxi.traffic import Z90, Traffic
from matrixbuild.modes.taxi.week import stretch

PICKUP_MIN = 5.0
_CELLS_AT_ONCE = 50_000


class TaxiModel(Section):
    """What a dataset stores of its taxis, beside the provider's matrices."""

    format_version: Literal[1] = 1
    traffic: Traffic
    tariff: Tariff | None = None
    pickup_min: Amount
    assumed: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Rides:
    """A ride from place i to j, asked for at minute t of the week, has three stages.

    It starts after the model's `pickup_min`, works off its scaled minutes at the rate
    1 / `factors[hour]`, and then takes its fixed minutes. `i`, `j` and `t` broadcast, and `t=None`
    is a weekday's daytime. From a place to itself every figure is 0.

    `km` and `road_min` are the provider's matrices, and nothing else of their size is held.
    Any `listed_fares` hold at every hour, in place of the tariff. With neither, fares are unknown.
    """

    model: TaxiModel
    km: Floats
    road_min: Floats
    lat: Floats
    lon: Floats
    listed_fares: Floats | None = None

    @cached_property
    def factors(self) -> Floats:
        return np.array(self.model.traffic.factors)

    def parts(self, i: Rows, j: Rows) -> tuple[Floats, Floats]:
        """The fixed and the scaled minutes. Where there is no route they are `inf` and 0."""
        starts, ends = np.broadcast_arrays(i, j)
        fixed, scaled = np.empty(starts.size), np.empty(starts.size)
        for first in range(0, starts.size, _CELLS_AT_ONCE):
            cells = slice(first, first + _CELLS_AT_ONCE)
            a, b = starts.flat[cells], ends.flat[cells]
            points = self.lat[a], self.lon[a], self.lat[b], self.lon[b]
            drives = RoutedRides(self.km[a, b], self.road_min[a, b], *points)
            fixed[cells], scaled[cells] = np.where(a == b, 0, self.model.traffic.parts(drives))
        return fixed.reshape(starts.shape), scaled.reshape(starts.shape)

    def figures(self, i: Rows, j: Rows, t: ArrayLike | None = None) -> Figures:
        """Half of all rides take longer. The cost is that of one taxi, and NaN if it is unknown."""
        fixed, scaled = self.parts(i, j)
        start = None if t is None else np.asarray(t, float) + self.model.pickup_min
        ride_min = fixed + stretch(self.factors, scaled, start)
        wait_min, has_way = np.where(i == j, 0.0, self.model.pickup_min), np.isfinite(ride_min)
        spread = self.model.traffic.spread.of(ride_min)
        return Figures(
            distance_km=np.where(has_way, self.km[i, j], np.inf),
            duration_min=wait_min + ride_min,
            wait_min=np.where(has_way, wait_min, np.inf),
            cost=np.where(i == j, 0, self.meter(i, j).fare(ride_min, start)),
            duration_p90_min=wait_min + ride_min * np.exp(Z90 * spread),
            walk_km=np.zeros((1, 1)),
        )

    def latest(self, i: Rows, j: Rows, due: Floats) -> Floats:
        """The last `t` at which to ask for a ride that ends by `due`."""
        fixed, scaled = self.parts(i, j)
        out_of_traffic = due - np.nan_to_num(fixed, posinf=0)
        # Backwards in time, the week's hours come in the opposite order.
        in_traffic = stretch(self.factors[::-1], scaled, -out_of_traffic)
        return np.asarray(out_of_traffic - in_traffic - self.model.pickup_min)

    def meter(self, i: Rows, j: Rows) -> Meter:
        km = self.km[i, j]
        if self.listed_fares is not None:
            return Meter(self.listed_fares[i, j], np.zeros_like(km))
        if self.model.tariff:
            return self.model.tariff.meter(km)
        return Meter(np.full_like(km, np.nan), np.zeros_like(km))
