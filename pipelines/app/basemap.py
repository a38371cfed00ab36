"""The map that is drawn with no network: streets and sea from the city's extract."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from gaopt.report import palette
from gaopt.report.map.frame import WIDTH, Frame
from gaopt.report.map.plane import Points
from gaopt.report.map.sea import join_shores, sea_rings
from gaopt.report.view import Line
from matrixbuild.common.arrays import Floats
from matrixbuild.osm.box import Box
from matrixbuild.osm.streets import streets_of

_MARGIN_KM = 4
# A browser draws about this many points smoothly. Paths go first, and then side streets.
_MOST_POINTS = 400_000


def area_of(lat: Floats, lon: Floats) -> Box:
    return Box.around(lat, lon, _MARGIN_KM)


def basemap(extract: Path, lat: Floats, lon: Floats) -> dict[str, Any]:
    streets = streets_of(extract, area_of(lat, lon))
    for kind in ("path", "minor"):
        if sum(len(line) for lines in streets.values() for line in lines) > _MOST_POINTS:
            streets.pop(kind, None)
    return {
        "sea": [rounded(ring) for ring in _sea(streets.get("coast", []), lat, lon)],
        "sea_colour": palette.SEA,
        "streets": [
            {"kind": kind, "colour": colour, "width": width, "lines": list(map(rounded, lines))}
            for kind, (colour, width) in palette.STREETS.items()
            if (lines := streets.get(kind))
        ],
    }


def rounded(line: Line | Points) -> Any:
    """To a metre, which halves what is sent."""
    return np.round(line, 5).tolist()


def _sea(coast: Sequence[Line], lat: Floats, lon: Floats) -> list[Points]:
    """Rings of (lat, lon). Where the extract cuts a shore off, it runs on away from the city."""
    shores = [_flat(np.array(shore)) for shore in join_shores(coast)]
    places = _flat(np.column_stack([lat, lon]))
    low, high = places.min(axis=0), places.max(axis=0)
    loose = [shore[[0, -1]] for shore in shores if (shore[0] != shore[-1]).any()]
    if not shores or any(((ends > low) & (ends < high)).all(axis=1).any() for ends in loose):
        return []
    centre = (low + high) / 2
    span = 4 * float(np.abs(np.concatenate([places, *shores]) - centre).max())
    frame = Frame(centre, WIDTH / span, WIDTH)

    def beyond(end: Points) -> Points:
        return np.asarray([centre + span * (end - centre) / np.hypot(*(end - centre))])

    whole = [
        np.concatenate([beyond(shore[0]), shore, beyond(shore[-1])])
        if (shore[0] != shore[-1]).any()
        else shore
        for shore in shores
    ]
    rings = [(ring - frame.size / 2) / frame.scale + centre for ring in sea_rings(whole, frame)]
    return [ring[:, ::-1] * (-1, 1) for ring in rings]


def _flat(lat_lon: Points) -> Points:
    """East and south, as a frame has them."""
    return np.asarray(lat_lon[:, ::-1] * (1, -1))
