"""A clean place list, which reads back the same."""

from collections.abc import Sequence
from pathlib import Path

from matrixbuild.common.files import atomic_path
from matrixbuild.common.tables import write_csv
from matrixbuild.places.coordinates import ListedPoint, find_swaps
from matrixbuild.places.place import ListedPlace


def write_places(path: Path, places: Sequence[ListedPlace]) -> None:
    titles = list(dict.fromkeys(title for place in places for title in place.columns))
    rows: list[list[str | float]] = [
        [place.id, place.name, *position, *(place.columns.get(title, "") for title in titles)]
        for place, position in zip(places, _positions(places), strict=True)
    ]
    with atomic_path(path) as scratch:
        write_csv(scratch, [["id", "name", "lat", "lon", *titles], *rows])


def _positions(places: Sequence[ListedPlace]) -> list[tuple[str | float, ...]]:
    """A place that a reader would refuse as swapped gets its hemispheres, which settle it."""
    points = {
        at: ListedPoint(place.lat, place.lon, certain=False)
        for at, place in enumerate(places)
        if place.lat is not None and place.lon is not None
    }
    positions: list[tuple[str | float, ...]] = [
        points[at][:2] if at in points else ("", "") for at in range(len(places))
    ]
    for swap in (swap for swap in find_swaps(list(points.values())) if swap.sure):
        at = list(points)[swap.position]
        lat, lon, _ = points[at]
        positions[at] = f"{abs(lat):.7f} {'NS'[lat < 0]}", f"{abs(lon):.7f} {'EW'[lon < 0]}"
    return positions
