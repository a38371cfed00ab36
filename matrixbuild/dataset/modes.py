"""Making a dataset's modes from what it stores."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.common.geo import shared_zone
from matrixbuild.common.settings import validate_settings
from matrixbuild.errors import InputError, naming
from matrixbuild.modes.bicycle import Bicycle
from matrixbuild.modes.boats import Boats, BoatTrips
from matrixbuild.modes.leg import MODE_NAMES
from matrixbuild.modes.mode import Mode
from matrixbuild.modes.questions import lack_of
from matrixbuild.modes.steady import Stored
from matrixbuild.modes.taxi.kerbs import Kerbs, KerbWalks
from matrixbuild.modes.taxi.rides import PICKUP_MIN, Rides, TaxiModel
from matrixbuild.modes.taxi.tariffs import Tariff
from matrixbuild.modes.taxi.taxi import Taxi
from matrixbuild.modes.taxi.traffic import Traffic
from matrixbuild.modes.walk import WALK_KMH, Walk, Walker

if TYPE_CHECKING:
    from matrixbuild.dataset.dataset import Dataset

_ROWS_AT_ONCE = 64
_NO_TRAFFIC = (
    f"Taxi times are the dataset's own at every hour, plus {PICKUP_MIN:g} minutes to get a taxi: "
    "it has no traffic model, which a new build would add."
)


def modes_of(dataset: "Dataset", walker: Walker) -> list[Mode]:
    about, ids = dataset.about, dataset.ids
    if about.abstract or about.distance_only or about.mode:
        if (walker.step_free and not about.step_free) or walker.kmh not in (None, about.walk_kmh):
            raise InputError(
                f"`walk_kmh` and `step_free` cannot change the fixed legs of {dataset.name}; "
                "give them to `matrixbuild export` of the whole dataset"
            )
        figures = dataset.distance_km, dataset.duration_min, dataset.cost
        return [
            Stored(ids, name, figures, dataset.stored_modes, not about.fares_unknown)
            for name in MODE_NAMES
            if name in ("walk", "taxi", about.mode, *about.leg_modes)
        ]
    if walker.step_free and dataset.step_free_km is None:
        raise InputError(f"`step_free`: {lack_of('step_free')}")
    kmh = walker.kmh or about.walk_kmh or WALK_KMH
    kerbs = _kerb_walks(dataset, kmh, walker.step_free) if about.kerbs else None
    taxi = Taxi(ids, rides_of(dataset), about.city_currency or about.currency, kerbs)
    modes = [_walk(dataset, walker, kmh), taxi]
    if dataset.bicycle_km is not None and dataset.bicycle_min is not None:
        modes.append(Bicycle(ids, dataset.bicycle_km, dataset.bicycle_min))
    if dataset.transit:
        from matrixbuild.modes.transit.transit import Transit

        own_kmh = None if kmh == WALK_KMH and not walker.kmh else kmh
        modes.append(Transit(ids, dataset.transit.for_walker(own_kmh, walker.step_free)))
    return modes


def city_zone(named: str | None, lat: Floats, lon: Floats) -> str:
    if zone := named or shared_zone(lat, lon):
        return zone
    raise InputError("`depart`: the places have no one time zone; give the local time, with none")


def share_a_spot(lat: Floats, lon: Floats, km: Floats, origins: Any, goals: Any) -> Any:
    """A user's own matrices may say otherwise than the coordinates."""
    return (lat[origins] == lat[goals]) & (lon[origins] == lon[goals]) & (km[origins, goals] == 0)


def _walk(dataset: "Dataset", walker: Walker, kmh: float) -> Walk:
    km, minutes = walks_of(dataset)
    walk = Walk(dataset.ids, np.column_stack([dataset.lat, dataset.lon]), km, minutes, kmh)
    if dataset.about.estimated_walks and not dataset.estimated:
        walk.notes = ["Walks are estimated from straight lines."]
    if walker.step_free and dataset.step_free_km is not None:
        walk.km, walk.minutes = dataset.step_free_km, None
    else:
        walk.minutes, walk.stairs = None if walker.kmh else minutes, dataset.walk_stairs
    if dataset.walk_boat is not None:
        walk.boats = _boat_trips(dataset, dataset.walk_boat, walker.step_free)
    return walk


def _boat_trips(dataset: "Dataset", taken: Floats, step_free: bool) -> BoatTrips:
    with naming(f"{dataset.name}: meta: boats"):
        boats = validate_settings(Boats, None, dataset.about.boats, {})
        walks = boats.step_free_km if step_free else boats.walk_km
        landings = 1 + max((max(boat.start, boat.end) for boat in boats.crossings), default=0)
        if len(walks) != len(dataset) or any(len(row) < landings for row in walks):
            raise InputError("it needs a walk from each place to each landing")
        if not np.isin(taken, range(len(boats.crossings) + 1)).all():
            raise InputError("walk_boat must hold the numbers of its crossings")
    return BoatTrips(boats.crossings, taken, _km([row[:landings] for row in walks]), step_free)


def _kerb_walks(dataset: "Dataset", kmh: float, step_free: bool) -> KerbWalks:
    with naming(f"{dataset.name}: meta: kerbs"):
        kerbs = validate_settings(Kerbs, None, dataset.about.kerbs, {})
        km = _km(kerbs.step_free_km if step_free else kerbs.km)
        if {len(km), len(kerbs.points) or len(km), len(kerbs.stairs) or len(km)} != {len(dataset)}:
            raise InputError("each list needs one entry per place")
    places = zip(dataset.lat.tolist(), dataset.lon.tolist(), strict=True)
    paths = tuple(zip(places, kerbs.points, strict=False))
    return KerbWalks(km, km * (60 / kmh), () if step_free else kerbs.stairs, paths)


def _km(stored: Sequence[object]) -> Floats:
    return np.asarray(np.nan_to_num(np.array(stored, float), nan=np.inf))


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


def assumed_of_legs(dataset: "Dataset") -> list[str]:
    """The dataset's `assumed`, less the mark of a tariff that prices only the stored `cost`."""
    about, tariff = dataset.about, _stored_tariff(dataset)
    if tariff is None or tariff.is_in(about.city_currency):
        return list(about.assumed)
    marks = tariff.assumed_at(dataset.lat, dataset.lon)
    return [sentence for sentence in about.assumed if sentence not in marks]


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
