"""Fitting a tariff to observed fares."""

from collections.abc import Callable
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from matrixbuild.common.arrays import Floats
from matrixbuild.modes.taxi.tariffs import Surcharge, Tariff, Tier
from matrixbuild.modes.taxi.week import DAYS, HOURS, hour_of_week

_MOST_RIDES = 20_000
# A minimum, a tier or surcharges are kept only if they cut the error by this share, and this
# many rides' worth again: any added term helps a little by chance.
_WORTH, _BY_CHANCE = 0.03, 5
# The least surcharge that is believed, as a share of the median fare.
_LEAST_SURCHARGE = 0.04


class Fares(NamedTuple):
    km: Floats
    minutes: Floats
    start: Floats
    fare: Floats

    def errors(self, tariff: Tariff) -> Floats:
        return self.fare - tariff.meter(self.km)._replace(units=0).fare(self.minutes, self.start)

    def error(self, tariff: Tariff) -> float:
        """Flat fares and slips of the finger count for no more than half a usual fare."""
        return float(np.minimum(np.abs(self.errors(tariff)), np.median(self.fare) / 2).mean())


def fit_tariff(fares: Fares, currency: str, note: str) -> Tariff:
    """The plainest tariff that explains the fares."""
    fares = Fares(*(values[:: len(fares.km) // _MOST_RIDES + 1] for values in fares))
    usual, km, minutes = (float(np.median(x)) for x in (fares.fare, fares.km, fares.minutes))
    guess = {
        "opening": usual / 3,
        "per_km": usual / km / 2,
        "per_slow_minute": usual / minutes / 3,
        "cruising_kmh": 2 * 60 * km / minutes,
    }
    tariff = _refit(Tariff.model_validate({"currency": currency, "note": note, **guess}), fares)

    def tier(share: float) -> dict[str, Any]:
        from_km = max(round(float(np.quantile(fares.km, share))), 1)
        return {"tiers": (Tier(from_km=from_km, per_km=tariff.per_km),)}

    additions: list[Callable[[], dict[str, Any]]] = [
        lambda: {"surcharges": _surcharges(tariff, fares, "amount")},
        lambda: {"surcharges": _surcharges(tariff, fares, "percent")},
        lambda: {"minimum": float(np.quantile(fares.fare, 0.03))},
        lambda: {"per_minute": tariff.per_slow_minute / 2},
        lambda: tier(0.5),
        lambda: tier(0.85),
    ]
    enough = 1 - _WORTH - _BY_CHANCE / len(fares.km)
    for _ in additions:
        best = min(
            (_refit(tariff.model_copy(update=add()), fares) for add in additions), key=fares.error
        )
        if fares.error(best) >= enough * fares.error(tariff) - 1e-4 * usual:
            break
        tariff = best
    return _with_prices(
        tariff,
        [float(f"{price:.4g}") if price > 1e-4 * usual else 0.0 for price in _prices(tariff)],
    )


_KEYS = ("cruising_kmh", "opening", "per_km", "per_slow_minute", "per_minute", "minimum")


def _prices(tariff: Tariff) -> list[float]:
    return [
        *(getattr(tariff, key) for key in _KEYS),
        *(tier.per_km for tier in tariff.tiers),
        *(extra.amount or extra.percent for extra in tariff.surcharges),
    ]


def _with_prices(tariff: Tariff, prices: list[float]) -> Tariff:
    left = iter(prices)
    changes: dict[str, Any] = {key: next(left) for key in _KEYS}
    changes["tiers"] = tuple(
        tier.model_copy(update={"per_km": next(left)}) for tier in tariff.tiers
    )
    changes["surcharges"] = tuple(
        extra.model_copy(update={"amount" if extra.amount else "percent": next(left)})
        for extra in tariff.surcharges
    )
    return tariff.model_copy(update=changes)


def _refit(tariff: Tariff, fares: Fares) -> Tariff:
    """Move every price that is not 0 towards the least absolute error."""
    prices = np.array(_prices(tariff))
    free = np.flatnonzero(prices)

    def scaled(factors: Floats) -> Tariff:
        changed = prices.copy()
        changed[free] *= factors
        changed[0] = np.clip(changed[0], 5, 120)
        return _with_prices(tariff, changed.tolist())

    usual = np.median(fares.fare)
    found = least_squares(
        lambda factors: fares.errors(scaled(factors)) / usual,
        np.ones(len(free)),
        bounds=(0, np.inf),
        loss="soft_l1",
        f_scale=0.02,
        ftol=1e-4,
        max_nfev=30,
    )
    return scaled(found.x)


def _surcharges(tariff: Tariff, fares: Fares, kind: str) -> tuple[Surcharge, ...]:
    """The runs of hours, on weekdays and at weekends, in which fares are clearly higher."""
    errors = fares.errors(tariff.model_copy(update={"surcharges": ()}))
    least = _LEAST_SURCHARGE * float(np.median(fares.fare))
    if kind == "percent":
        errors, least = (
            100 * errors / np.maximum(fares.fare - errors, least),
            100 * _LEAST_SURCHARGE,
        )
    hours = hour_of_week(fares.start)
    slots = hours % 24 + 24 * (hours >= HOURS - 48)
    levels = np.array(
        [
            np.median(found) if len(found := errors[slots == slot]) >= 5 else np.nan
            for slot in range(48)
        ]
    )
    if np.isnan(levels).all():
        return ()
    levels -= np.nanquantile(levels, 0.15)
    # Hours with too few rides follow the same hour of the other days, or else the hour before.
    levels = np.where(np.isnan(levels), np.roll(levels, 24), levels)
    for slot in np.flatnonzero(np.isnan(levels)):
        levels[slot] = np.nan_to_num(levels[slot - 1])
    # Levels that lie close together are one surcharge.
    ranked = np.sort(levels)
    steps = np.searchsorted(ranked[1:][np.diff(ranked) > least / 2], levels, side="right")
    found_runs = []
    for days, first in ((DAYS[:5], 0), (DAYS[5:], 24)):
        for step, run in groupby(range(24), steps[first:].item):
            within, level = list(run), float(np.median(levels[steps == step]))
            if level >= least:
                span = {"from_hour": within[0], "to_hour": within[-1] + 1, "days": days}
                found_runs.append(
                    Surcharge.model_validate(
                        {**span, kind: min(level, 1000) if kind == "percent" else level}
                    )
                )
    return tuple(found_runs)
