"""A dataset with only some of its places, and the same legs between those."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from matrixbuild.dataset.dataset import Dataset

# Where `meta` has one entry for each place.
_PER_PLACE = ("rows", "snap_m")
_PER_PLACE_WITHIN = {
    "kerbs": ("km", "points", "stairs", "step_free_km"),
    "boats": ("walk_km", "step_free_km"),
}


def subset(dataset: Dataset, rows: Sequence[int]) -> Dataset:
    def picked(table: Mapping[str, Any], keys: Any) -> dict[str, Any]:
        return {
            **table,
            **{key: [table[key][row] for row in rows] for key in keys if table.get(key)},
        }

    meta = picked(dataset.meta, _PER_PLACE)
    for name, keys in {**_PER_PLACE_WITHIN, "columns": dataset.about.columns}.items():
        if meta.get(name):
            meta[name] = picked(meta[name], keys)
    ids = tuple(dataset.ids[row] for row in rows)
    meta["trip_places"] = [place for place in dataset.about.trip_places if place in ids]
    return replace(
        dataset,
        ids=ids,
        names=tuple(dataset.names[row] for row in rows),
        lat=dataset.lat[list(rows)],
        lon=dataset.lon[list(rows)],
        meta=meta,
        transit=dataset.transit and dataset.transit.among(rows),
        **{key: getattr(dataset, key)[np.ix_(rows, rows)] for key in dataset.matrix_keys},
    )
