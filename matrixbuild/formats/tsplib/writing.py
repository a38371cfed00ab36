"""Writing the distances as TSPLIB problems, for LKH and Concorde. Both need whole numbers."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from matrixbuild.dataset import Dataset
from matrixbuild.errors import InputError
from matrixbuild.formats.tsplib.reading import ESTIMATED, NO_ROUTE

WholeWeights = NDArray[np.int64]
_INT32_MAX = 2**31 - 1


def write_asymmetric(dataset: Dataset, path: Path) -> None:
    weights, notes = _whole_weights(dataset, _finest_scale(dataset))
    if weights.max() >= _INT32_MAX:
        raise InputError("the distances are too large for the 32-bit weights of TSPLIB's solvers")
    _write(path, dataset.name, "ATSP", notes, len(weights), weights)


def write_symmetric(dataset: Dataset, path: Path) -> None:
    """Concorde also adds up in 32 bits, so the unit grows until every tour's length fits."""
    size, scale = len(dataset), _finest_scale(dataset)
    while True:
        weights, notes = _whole_weights(dataset, scale)
        if np.array_equal(weights, weights.T):
            if weights.max(axis=1).sum(dtype=float) < _INT32_MAX:
                return _write(path, dataset.name, "TSP", notes, size, weights)
        else:
            surcharge = _nearest_neighbour_length(weights) + 1
            if 2 * size * max(3 * surcharge, surcharge + int(weights.max())) < _INT32_MAX:
                notes.append(
                    f"node i + {size} leaves place i; subtract {size * surcharge} from a tour"
                )
                rows = _doubled(weights, surcharge)
                return _write(path, dataset.name, "TSP", notes, 2 * size, rows)
        if not weights[np.isfinite(dataset.distance_km)].any():
            raise InputError("there are too many places for Concorde's 32-bit sums")
        scale /= 10


def _nearest_neighbour_length(weights: WholeWeights) -> int:
    left, here, length = np.arange(1, len(weights)), 0, 0
    while len(left):
        nearest = weights[here, left].argmin()
        length += int(weights[here, left[nearest]])
        here, left = left[nearest], np.delete(left, nearest)
    return length + int(weights[here, 0])


def _doubled(weights: WholeWeights, surcharge: int) -> Iterator[WholeWeights]:
    """Jonker and Volgenant's symmetric form: a node to arrive at each place, and one to leave.

    The edge between the two is free and all others carry a surcharge that exceeds the best
    tour's length, so the best tour uses every free edge.
    """
    legs = weights + surcharge
    np.fill_diagonal(legs, 0)
    barred = np.where(np.eye(len(legs), dtype=bool), 0, 3 * surcharge)
    yield from map(np.concatenate, zip(barred, legs.T, strict=True))
    yield from map(np.concatenate, zip(legs, barred, strict=True))


def _finest_scale(dataset: Dataset) -> float:
    distances = dataset.distance_km[np.isfinite(dataset.distance_km)]
    return 1 if dataset.distance_only and not (distances % 1).any() else 1000


def _whole_weights(dataset: Dataset, scale: float) -> tuple[WholeWeights, list[str]]:
    missing = np.isinf(dataset.distance_km)
    distances = np.where(missing, 0, dataset.distance_km) * scale
    if dataset.distance_only:
        notes = ["distances as given" if scale == 1 else f"distances times {scale:g}"]
    else:
        unit = "metres" if scale == 1000 else f"units of {1000 / scale:g} metres"
        notes = [f"distances in {unit}"]
    weights = np.rint(distances.clip(max=_INT32_MAX)).astype(np.int64)
    if dataset.estimated:
        notes.append(ESTIMATED)
    if missing.any():
        longer_than_any_tour = int(weights.max(axis=1).sum()) + 1
        weights[missing] = longer_than_any_tour
        notes.append(f"{NO_ROUTE} {longer_than_any_tour}")
    return weights, notes


def _write(
    path: Path, name: str, kind: str, notes: list[str], size: int, rows: Iterable[WholeWeights]
) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(
            f"NAME: {'_'.join(name.split())}\nTYPE: {kind}\nCOMMENT: {'; '.join(notes)}\n"
            f"DIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
            "EDGE_WEIGHT_SECTION\n"
        )
        file.writelines(" ".join(map(str, row.tolist())) + "\n" for row in rows)
        file.write("EOF\n")
