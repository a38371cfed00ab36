"""Finding a row whose latitude and longitude have changed places."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from matrixbuild.common.geo import great_circle_km
from matrixbuild.places.coordinates import ListedPoint

_FAR_KM, _NEAR_KM, _DAY_TRIP_KM = 100, 50, 300
_CENTRE_SAMPLE = 200


class Swap(NamedTuple):
    """`sure` is false where a real place could well lie there, as Alexandria does from Cairo."""

    position: int
    km_away: float
    sure: bool


def find_swaps(points: Sequence[ListedPoint]) -> Iterator[Swap]:
    """Points that are far from the rest, but would be among them the other way round."""
    if len(points) < 2:
        return
    lat, lon = np.array([point[:2] for point in points]).T
    sample = np.arange(0, len(points), 1 + len(points) // _CENTRE_SAMPLE)
    between = great_circle_km(lat[sample, None], lon[sample, None], lat[sample], lon[sample])
    centre = sample[between.sum(axis=1).argmin()]
    away = great_circle_km(lat[centre], lon[centre], lat, lon)
    far = away > max(_FAR_KM, 3 * np.quantile(away, 0.5, method="lower"))
    for at in np.flatnonzero(far & (np.abs(lon) <= 90)).tolist():
        if points[at].certain:
            continue
        nearest = great_circle_km(lon[at], lat[at], lat[~far], lon[~far]).min()
        if nearest < min(_NEAR_KM, away[at] / 10):
            sure = away[at] > _DAY_TRIP_KM or nearest <= away[~far].max()
            yield Swap(at, float(away[at]), bool(sure))
