"""Making a dataset's modes from what it stores."""

from typing import TYPE_CHECKING

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.common.settings import validate_settings
from matrixbuild.errors import InputError, naming
from matrixbuild.modes.leg import MODE_NAMES
from matrixbuild.modes.mode import Mode
from matrixbuild.modes.steady import Stored, Walk
from matrixbuild.modes.taxi.rides import PICKUP_MIN, Rides, TaxiModel
from matrixbuild.modes.taxi.tariffs import Tariff
from matrixbuild.modes.taxi.taxi import Taxi
from matrixbuild.modes.taxi.traffic import Traffic

if TYPE_CHECKING:
    from matrixbuild.dataset.dataset import Dataset

_ROWS_AT_ONCE = 64
_NO_TRAFFIC = (
    f"Taxi times are the dataset's own at every hour, plus {PICKUP_MIN:g} minutes to get a taxi: "
    "it has no traffic model, which a new build would add."
)


def modes_of(dataset: "Dataset") -> list[Mode]:
    about, ids = dataset.about, dataset.ids
    if about.abstract or about.distance_only or about.mode:
        figures = dataset.distance_km, dataset.duration_min, dataset.cost
        return [
            Stored(ids, name, figures, dataset.stored_modes, not about.fares_unknown)
            for name in MODE_NAMES
            if name in ("walk", "taxi", about.mode, *about.leg_modes)
        ]
    notes = []
    if about.estimated_walks and not dataset.estimated:
        notes.append("Walks are estimated from straight lines.")
    modes = [Walk(ids, *walks_of(dataset), notes), Taxi(ids, rides_of(dataset), dataset.currency)]
    if dataset.transit:
        from matrixbuild.modes.transit.transit import Transit

        modes.append(Transit(ids, dataset.transit))
    return modes


def walks_of(dataset: "Dataset") -> tuple[Floats, Floats]:
    """The kilometres and minutes. Without matrices of their own, they are the legs walked."""
    if dataset.walk_km is not None and dataset.walk_min is not None:
        return dataset.walk_km, dataset.walk_min
    walked = dataset.walk | np.eye(len(dataset), dtype=bool)
    km = np.where(walked, dataset.distance_km, np.inf)
    return km, np.where(walked, dataset.duration_min, np.inf)


def rides_of(dataset: "Dataset") -> Rides:
    """Figures that were changed in a workbook or in MATLAB count, not those that they replaced."""
    about, walk = dataset.about, dataset.walk
    km = _as_travelled(dataset.drive_km, dataset.distance_km, dataset)
    minutes = _as_travelled(dataset.drive_min, dataset.duration_min, dataset)
    if not about.taxi:
        tariff = _stored_tariff(dataset)
        minutes = minutes if tariff else np.where(walk, np.inf, minutes)
        model = TaxiModel(traffic=Traffic(), pickup_min=PICKUP_MIN, assumed=(_NO_TRAFFIC,))
        return Rides(model, km, minutes, dataset.lat, dataset.lon, _listed_fares(dataset, tariff))
    with naming(f"{dataset.name}: meta: taxi"):
        model = validate_settings(TaxiModel, None, about.taxi, {})
    changed = model.tariff and _fares_were_changed(dataset, model.tariff)
    fares = _listed_fares(dataset, model.tariff) if changed else None
    return Rides(model, km, minutes, dataset.lat, dataset.lon, fares)


def _as_travelled(driven: Floats, travelled: Floats, dataset: "Dataset") -> Floats:
    barred = np.isinf(dataset.cost) | np.isinf(dataset.distance_km)
    changed = (driven != travelled) & ~dataset.walk
    if not (changed | (barred & np.isfinite(driven))).any():
        return driven
    return np.where(barred, np.inf, np.where(changed, travelled, driven))


def _stored_tariff(dataset: "Dataset") -> Tariff | None:
    stored = dataset.about.tariff
    try:
        return validate_settings(Tariff, None, stored, {}) if isinstance(stored, dict) else None
    except InputError:
        return None


def _listed_fares(dataset: "Dataset", tariff: Tariff | None) -> Floats:
    """`cost`, with the tariff's fare for the pairs that it has as walks."""
    if tariff is None:
        return dataset.cost
    fares, walk = dataset.cost.copy(), dataset.walk
    fares[walk] = tariff.fare(dataset.drive_km[walk], dataset.drive_min[walk])
    return fares


def _fares_were_changed(dataset: "Dataset", tariff: Tariff) -> bool:
    for first in range(0, len(dataset), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        changed = tariff.fare(dataset.drive_km[rows], dataset.drive_min[rows]) != dataset.cost[rows]
        if (changed & ~dataset.walk[rows] & (dataset.drive_km[rows] > 0)).any():
            return True
    return False
