"""Taxi rides between every two places: how long they take at any hour, and what they cost."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from matrixbuild.common.arrays import Floats
from matrixbuild.common.settings import Section, validate_settings
from matrixbuild.modes.taxi.effects import RoutedRides
from matrixbuild.modes.taxi.meter import Meter
from matrixbuild.modes.taxi.tariffs import Amount, Tariff
from matrixbuild.modes.taxi.traffic import Z90, Traffic
from matrixbuild.modes.taxi.week import stretch

PICKUP_MIN = 5.0
_CELLS_AT_ONCE = 50_000


class _StoredRides(Section):
    format_version: Literal[1] = 1
    traffic: Traffic
    tariff: Tariff | None = None
    pickup_min: Amount
    assumed: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Rides:
    """A ride from place i to j, asked for at minute t of the week, has three stages.

    It starts after `pickup_min`, works off its scaled minutes at the rate 1 / `factors[hour]`,
    and then takes its fixed minutes. `i`, `j` and `t` broadcast, and `t=None` is a weekday's
    daytime. From a place to itself every figure is 0.

    `km` and `road_min` are the provider's matrices, and nothing else of their size is held.
    `prices` is a tariff, a matrix of fares that hold at any hour, or None if they are unknown.
    """

    km: Floats
    road_min: Floats
    lat: Floats
    lon: Floats
    traffic: Traffic
    prices: Tariff | Floats | None
    pickup_min: float = PICKUP_MIN
    assumed: tuple[str, ...] = ()

    @classmethod
    def bare(cls, km: Floats, minutes: Floats, prices: Tariff | Floats | None) -> "Rides":
        """Rides that take `minutes` at any hour."""
        nowhere = np.full(len(km), np.nan)
        return cls(km, minutes, nowhere, nowhere, Traffic(), prices)

    @classmethod
    def from_json(
        cls, stored: Mapping[str, Any], km: Floats, minutes: Floats, lat: Floats, lon: Floats
    ) -> "Rides":
        kept = validate_settings(_StoredRides, None, stored, {})
        return cls(km, minutes, lat, lon, kept.traffic, kept.tariff, kept.pickup_min, kept.assumed)

    def to_json(self) -> dict[str, Any]:
        """All but the arrays."""
        tariff = self.prices if isinstance(self.prices, Tariff) else None
        kept = _StoredRides(
            traffic=self.traffic, tariff=tariff, pickup_min=self.pickup_min, assumed=self.assumed
        )
        return kept.model_dump(mode="json")

    @cached_property
    def factors(self) -> Floats:
        return np.array(self.traffic.factors)

    @property
    def day_share(self) -> float:
        """The share of the variance of log minutes that one day's rides have in common."""
        return self.traffic.spread.day_share

    def spread(self, ride_min: ArrayLike) -> Floats:
        """The standard deviation of log minutes for rides of this typical length, wait aside."""
        return self.traffic.spread.of(ride_min)

    def parts(self, i: ArrayLike, j: ArrayLike) -> tuple[Floats, Floats]:
        """The fixed and the scaled minutes. Where there is no route they are `inf` and 0."""
        starts, ends = np.broadcast_arrays(np.asarray(i, np.intp), np.asarray(j, np.intp))
        fixed, scaled = np.empty(starts.size), np.empty(starts.size)
        for first in range(0, starts.size, _CELLS_AT_ONCE):
            cells = slice(first, first + _CELLS_AT_ONCE)
            a, b = starts.flat[cells], ends.flat[cells]
            points = self.lat[a], self.lon[a], self.lat[b], self.lon[b]
            found = self.traffic.parts(RoutedRides(self.km[a, b], self.road_min[a, b], *points))
            fixed[cells], scaled[cells] = np.where(a == b, 0, found)
        return fixed.reshape(starts.shape), scaled.reshape(starts.shape)

    def ride_min(self, i: ArrayLike, j: ArrayLike, t: ArrayLike | None = None) -> Floats:
        """The typical time in the taxi: half of all rides take longer."""
        fixed, scaled = self.parts(i, j)
        return fixed + stretch(self.factors, scaled, self._start(t))

    def minutes(self, i: ArrayLike, j: ArrayLike, t: ArrayLike | None = None) -> Floats:
        """The typical time from door to door, with the wait."""
        return self._wait(i, j) + self.ride_min(i, j, t)

    def p90(self, i: ArrayLike, j: ArrayLike, t: ArrayLike | None = None) -> Floats:
        """The time from door to door that nine rides in ten stay within."""
        ride = self.ride_min(i, j, t)
        return self._wait(i, j) + ride * np.exp(Z90 * self.spread(ride))

    def fare(self, i: ArrayLike, j: ArrayLike, t: ArrayLike | None = None) -> Floats:
        """The price of one taxi: `inf` where there is no route, NaN if it is unknown."""
        fare = self.meter(i, j).fare(self.ride_min(i, j, t), self._start(t))
        return np.where(np.equal(i, j), 0, fare)

    def meter(self, i: ArrayLike, j: ArrayLike) -> Meter:
        cells = np.asarray(i, np.intp), np.asarray(j, np.intp)
        km = self.km[cells]
        if isinstance(self.prices, Tariff):
            return self.prices.meter(km)
        fares = np.full_like(km, np.nan) if self.prices is None else self.prices[cells]
        return Meter(fares, np.zeros_like(km))

    def _wait(self, i: ArrayLike, j: ArrayLike) -> Floats:
        return np.where(np.equal(i, j), 0.0, self.pickup_min)

    def _start(self, t: ArrayLike | None) -> Floats | None:
        return None if t is None else np.asarray(t, float) + self.pickup_min
