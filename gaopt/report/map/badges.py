"""Finding room for numbered badges where stops crowd together."""

from itertools import combinations
from math import dist

import numpy as np
from numpy.typing import NDArray

from gaopt.report.map.plane import Points

GAP = 2.5
# What a spot costs, in radii of distance, if it hides the route or its line passes a badge.
HIDES_ROUTE = 1.2
PASSES_BADGE = 4.0

_RADII = np.arange(1.9, 12, 0.6)
_ANGLES = np.linspace(0, 2 * np.pi, 20, endpoint=False)
_OFFSETS = (_RADII[:, None, None] * np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])).reshape(
    -1, 2
)


def place_badges(anchors: Points, radius: float, room: Points, route: Points) -> Points:
    """The centre of each badge: on its anchor if that hides nothing, else as near as is free.

    `room` is the map's width and height, and `route` holds points along the legs. A badge with
    no free spot is NaN.
    """
    centres = np.full(anchors.shape, np.nan)
    apart = distances(anchors, anchors)
    np.fill_diagonal(apart, np.inf)
    nearest = apart.min(axis=1, initial=np.inf)
    for stop in np.argsort(-nearest, kind="stable"):
        alone = nearest[stop] > radius + 2 * GAP
        if alone and _is_free(anchors[[stop]], centres, radius, room)[0]:
            centres[stop] = anchors[stop]
    crowded = np.flatnonzero(np.isnan(centres[:, 0]))
    for stop in crowded:
        centres[stop] = _best_spot(anchors[stop], anchors, centres, radius, room, route)
    _uncross(anchors, centres, crowded.tolist())
    return centres


def distances(these: Points, those: Points) -> NDArray[np.float64]:
    return lengths(these[:, :1] - those[:, 0], these[:, 1:] - those[:, 1])


def lengths(across: Points, down: Points) -> NDArray[np.float64]:
    """Several times as quick as `np.hypot`, whose care for overflow pixels do not need."""
    return np.asarray(np.sqrt(across * across + down * down))


def _is_free(spots: Points, centres: Points, radius: float, room: Points) -> NDArray[np.bool_]:
    inside = ((spots >= radius + GAP) & (spots <= room - radius - GAP)).all(axis=1)
    return np.asarray(inside & ~(distances(spots, centres) < 2 * radius + GAP).any(axis=1))


def _best_spot(
    anchor: Points, anchors: Points, centres: Points, radius: float, room: Points, route: Points
) -> Points:
    spots = anchor + radius * _OFFSETS
    hides_stop = (distances(spots, anchors) < radius + 2 * GAP).any(axis=1)
    spots = spots[_is_free(spots, centres, radius, room) & ~hides_stop]
    if not len(spots):
        return np.full(2, np.nan)
    nearby_route = route[distances(anchor[None], route)[0] < 7 * radius]
    cost = np.hypot(*(spots - anchor).T) / radius
    cost += HIDES_ROUTE * (distances(spots, nearby_route) < radius + GAP).any(axis=1)
    cost += PASSES_BADGE * _touches(anchor[None], spots, centres, radius).any(axis=1)
    cost += PASSES_BADGE * _touches(anchors, centres, spots, radius).any(axis=0)
    return np.asarray(spots[cost.argmin()])


def _touches(starts: Points, ends: Points, centres: Points, radius: float) -> NDArray[np.bool_]:
    """Whether each segment (row) passes through each badge (column)."""
    across, down = (ends - starts).T[..., None]
    x, y = centres[:, 0] - starts[:, :1], centres[:, 1] - starts[:, 1:]
    share = ((x * across + y * down) / (across**2 + down**2 + 1e-9)).clip(0, 1)
    return np.asarray((x - share * across) ** 2 + (y - share * down) ** 2 < (radius + 1) ** 2)


def _uncross(anchors: Points, centres: Points, moved: list[int]) -> None:
    """Swap badges while that shortens their lines; two lines that cross always can be."""
    homes, spots = anchors.tolist(), centres.tolist()
    swapped = True
    while swapped:
        swapped = False
        for one, other in combinations(moved, 2):
            now = dist(homes[one], spots[one]) + dist(homes[other], spots[other])
            if dist(homes[one], spots[other]) + dist(homes[other], spots[one]) < now - 1e-6:
                spots[one], spots[other], swapped = spots[other], spots[one], True
    centres[moved] = np.array(spots).reshape(-1, 2)[moved]
