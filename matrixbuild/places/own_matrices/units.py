"""The units of a user's matrices, and whether the places' coordinates bear them out."""

from collections.abc import Mapping

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.common.geo import great_circle_km

# Each unit as a fraction. Dividing by 1000, unlike multiplying by 0.001, keeps 1000 m at 1 km.
KM_PER_UNIT = {"km": (1, 1), "m": (1, 1000), "mi": (1.609344, 1)}
MINUTES_PER_UNIT = {"min": (1, 1), "s": (1, 60), "h": (60, 1)}

# What the median leg may be: its road over its straight line, and its speed in km/h.
_DETOURS, _SPEEDS = (0.95, 8), (2.5, 140)
# A figure this many times off is no rough guess, but in another unit.
_BEYOND_DOUBT = 10
_SAMPLE = 200

UnitScales = Mapping[str, tuple[float, float]]


def converted(matrix: Floats, fraction: tuple[float, float]) -> Floats:
    return matrix * fraction[0] / fraction[1]


def doubt_units(
    km: Floats, minutes: Floats | None, lat: Floats, lon: Floats, units: tuple[str, str]
) -> dict[str, tuple[str, bool]]:
    """By the key of each unit that looks wrong: a sentence, and whether another clearly fits."""
    rows = np.arange(0, len(km), max(1, len(km) // _SAMPLE))
    doubts, km = {}, km[np.ix_(rows, rows)]
    straight = great_circle_km(lat[rows, None], lon[rows, None], lat[rows], lon[rows])
    detour = _median_ratio(km, np.where(straight > 0.1, straight, np.nan))
    if detour and not _DETOURS[0] <= detour <= _DETOURS[1]:
        unit, factor = _fitting(KM_PER_UNIT, units[0], detour, _DETOURS, power=1)
        text = f"the distances are {detour:,.2f} times the straight lines between the places"
        doubts["distance_unit"] = _advice(text, "distance_unit", unit, factor)
        km = km * factor
    speed = minutes is not None and _median_ratio(km, minutes[np.ix_(rows, rows)] / 60)
    if speed and not _SPEEDS[0] <= speed <= _SPEEDS[1]:
        unit, factor = _fitting(MINUTES_PER_UNIT, units[1], speed, _SPEEDS, power=-1)
        text = f"the times mean a speed of {speed:,.1f} km/h"
        # Without coordinates, the distances may just as well be at fault.
        advice, clear = _advice(text, "time_unit", unit, factor)
        hint = "" if detour else " or check `distance_unit`"
        doubts["time_unit"] = advice + hint, clear and bool(detour)
    return doubts


def _median_ratio(above: Floats, below: Floats) -> float:
    usable = np.isfinite(above + below) & (above > 0) & (below > 0)
    return float(np.median(above[usable] / below[usable])) if usable.any() else 0.0


def _fitting(
    units: UnitScales, given: str, figure: float, bounds: tuple[float, float], power: int
) -> tuple[str | None, float]:
    """The unit that would bring the figure within bounds, and its size beside the given one."""
    for unit, (times, over) in units.items():
        factor = times / over * units[given][1] / units[given][0]
        if bounds[0] <= figure * factor**power <= bounds[1]:
            return unit, factor
    return None, 1.0


def _advice(text: str, key: str, unit: str | None, factor: float) -> tuple[str, bool]:
    if unit is None:
        return f"{text}; check the matrix and `{key}`", False
    return f"{text}; set `{key}='{unit}'`", max(factor, 1 / factor) > _BEYOND_DOUBT
