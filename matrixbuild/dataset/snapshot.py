"""One mode at one hour, as an ordinary dataset."""

from dataclasses import replace
from typing import Any

import numpy as np

from matrixbuild.dataset.dataset import OPTIONAL_MATRICES, Dataset
from matrixbuild.dataset.modes import assumed_of_legs, rides_of
from matrixbuild.errors import InputError
from matrixbuild.modes.bicycle import BICYCLE_ASSUMED
from matrixbuild.modes.leg import MODE_NAMES
from matrixbuild.modes.moments import Moment, read_moment
from matrixbuild.modes.questions import step_free_assumed
from matrixbuild.modes.taxi.tariffs import tariff_advice

# An export's `leg_mode` has these numbers, whatever other modes there are.
_LEG_MODES = ("walk", "transit", "taxi")
_NOT_EXPORTED = ("taxi", "kerbs", "boats", "warnings")


def snapshot(
    dataset: Dataset,
    mode: str,
    depart: Moment | None,
    window_min: int | None = None,
    walk_kmh: float | None = None,
    step_free: bool = False,
) -> Dataset:
    """Its `distance_km`, `duration_min` and `cost` are door to door, waits included."""
    if dataset.about.mode:
        raise InputError(f"{dataset.name} is itself an export; export from the whole dataset")
    ways = dataset.ways_for(walk_kmh, step_free)
    found = ways.matrices(mode, depart, window_min)
    no_way = np.isinf(found["duration_min"])
    unknown = np.isnan(found["cost"]) & ~no_way
    ridden = ~no_way & ~np.eye(len(dataset), dtype=bool)
    used = {MODE_NAMES[code] for code in np.unique(found["mode"][ridden])}
    meta = {key: value for key, value in dataset.meta.items() if key not in _NOT_EXPORTED}
    if depart is not None and read_moment(depart).tzinfo:
        depart = ways.moment(depart)
    meta |= {
        "mode": mode,
        "depart": "" if depart is None else str(depart),
        "fares_unknown": bool(unknown.any()),
    }
    meta |= {"walk_kmh": float(walk_kmh or dataset.about.walk_kmh), "step_free": bool(step_free)}
    if window_min:
        meta["window_min"] = window_min
    if mode == "best":
        meta["leg_modes"] = list(_LEG_MODES)

    taxis = rides_of(dataset).model
    assumed = list(taxis.assumed if "taxi" in used else ())
    estimated_walks = (
        dataset.estimated if dataset.walk_km is None else dataset.about.estimated_walks
    )
    if "walk" in used and estimated_walks:
        assumed.append("Walks are estimated, not routed.")
    if mode == "bicycle":
        assumed.append(BICYCLE_ASSUMED)
    if step_free:
        assumed.append(step_free_assumed(dataset.estimated))
    if "transit" in used and dataset.transit:
        moment = dataset.ways.moment(depart)
        note = dataset.transit.date_note(moment.date()) if moment else None
        assumed += [*dataset.transit.for_walker(walk_kmh, step_free).assumed, *filter(None, [note])]
        if "taxi" not in used:
            meta["currency"] = dataset.transit.currency or dataset.currency
    if dataset.about.city_currency:
        meta["currency"] = dataset.about.city_currency
    meta["assumed"] = [
        line for line in assumed_of_legs(dataset) if "taxi" in used or line not in taxis.assumed
    ]
    warnings = ways.warnings(mode, depart, window_min)
    if unknown.any():
        unpriced = {MODE_NAMES[code] for code in np.unique(found["mode"][unknown])}
        parts = [f"the fares of {unknown.sum():,} legs are unknown, and stand in `cost` as 0"]
        if "transit" in unpriced:
            parts.append("set fare under [transit] in city.toml, and build again")
        if "taxi" in unpriced:
            parts.append(f"for the taxis, {tariff_advice(meta.get('currency', ''))}")
        warnings.append("; ".join(parts))
    numbers = np.array([_LEG_MODES.index(name) if name in _LEG_MODES else 0 for name in MODE_NAMES])
    lacking: dict[str, Any] = dict.fromkeys(OPTIONAL_MATRICES)
    return replace(
        replace(dataset, **lacking),
        distance_km=np.where(no_way, np.inf, found["distance_km"]),
        duration_min=found["duration_min"],
        cost=np.where(no_way, np.inf, np.where(unknown, 0, found["cost"])),
        walk=ridden & (found["mode"] == MODE_NAMES.index("walk")),
        leg_mode=np.where(ridden, numbers[found["mode"]], 0.0) if mode == "best" else None,
        duration_p90_min=np.where(no_way, np.inf, found["duration_p90_min"]),
        transit=None,
        meta=meta,
    ).noting(assumed=assumed, warnings=warnings)
