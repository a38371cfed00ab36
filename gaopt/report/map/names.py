"""Writing names beside badges, wherever one is unmistakable and hides nothing that matters."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, combinations, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gaopt.report.fonts import shortened, text_width
from gaopt.report.map.badges import distances, lengths
from gaopt.report.map.plane import Points

NAME_SIZE = 11.5
LINE_HEIGHT = 1.15 * NAME_SIZE
LONGEST_LINE = 12 * NAME_SIZE
MOST_LETTERS = 70
# A name may lie across a leg, but not along one.
MOST_ROUTE_HIDDEN = 5
GAP = 3
# A name is this much further from every other badge than from its own.
CLEARANCE = 5
# Where a name can go, best first: beside its badge, then above and below, then at the corners.
_SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)])


class Name(NamedTuple):
    """Each line has its point; `align` says which end of the line is there, in SVG's terms."""

    lines: list[tuple[str, Points]]
    align: str
    middle: Points
    half_size: Points


def place_names(
    texts: Sequence[str],
    centres: Points,
    radius: float,
    room: Points,
    keep_clear: Points,
    route: Points,
) -> list[Name]:
    """No name covers a badge, another name or a point of `keep_clear`; few cover the `route`."""
    names: list[Name] = []
    middles, halves = np.empty((2, len(texts), 2))
    reach = np.where(_SIDES.all(axis=1)[:, None], (-radius / 2, radius + 1), radius + GAP)
    for own, (text, centre) in enumerate(zip(texts, centres, strict=True)):
        others = np.delete(centres, own, axis=0)
        for lines in _wrappings(text):
            width = max(text_width(line, NAME_SIZE) for line in lines)
            half = np.array([width, LINE_HEIGHT * len(lines) + GAP]) / 2
            spots = centre + _SIDES * (reach + half)
            hidden = (gaps(spots, half, route) < 1).sum(axis=1)
            free = hidden <= MOST_ROUTE_HIDDEN
            free &= ((spots >= half + GAP) & (spots <= room - half - GAP)).all(axis=1)
            free &= (gaps(spots, half, others) > radius + GAP + CLEARANCE).all(axis=1)
            free &= (gaps(spots, half, keep_clear) > 2).all(axis=1)
            # Above or below a row of badges, a name is read as that of the one at its middle.
            free &= (_SIDES[:, 1] == 0) | _plainly_nearest(spots, centre, others)
            apart = half + halves[: len(names)] + (3 * GAP, GAP)
            free &= (
                (np.abs(spots[:, None] - middles[: len(names)]) >= apart).any(axis=2).all(axis=1)
            )
            if free.any():
                best = np.where(free, hidden + 0.3 * np.arange(len(spots)), np.inf).argmin()
                middles[len(names)], halves[len(names)] = spots[best], half
                names.append(_set(lines, spots[best], half, _SIDES[best, 0]))
                break
    return names


def _plainly_nearest(spots: Points, own: Points, others: Points) -> NDArray[np.bool_]:
    rival = distances(spots, others).min(axis=1, initial=np.inf)
    return np.asarray(np.hypot(*(spots - own).T) + 2 * CLEARANCE < rival)


def gaps(middles: Points, half_size: Points, points: Points) -> Points:
    """The distance from each box (row) to each point (column)."""
    across = np.abs(middles[:, :1] - points[:, 0]) - half_size[..., :1]
    down = np.abs(middles[:, 1:] - points[:, 1]) - half_size[..., 1:]
    return lengths(np.maximum(across, 0), np.maximum(down, 0))


@lru_cache(maxsize=256)
def _wrappings(text: str) -> list[list[str]]:
    """Ways to set a name, best first: whole in up to three even lines, or cut off after two."""
    breaks = [found.end() for found in re.finditer(r"[ -](?=[^ -])", text[:MOST_LETTERS])]
    widths = [0, *accumulate(text_width(letter, NAME_SIZE) for letter in text[:MOST_LETTERS])]
    wrappings = []
    for extra_lines in range(3 if len(text) <= MOST_LETTERS else 0):
        splits = [list(pairwise((0, *at, len(text)))) for at in combinations(breaks, extra_lines)]
        longest = [max(widths[end] - widths[start] for start, end in spans) for spans in splits]
        if splits and min(longest) <= LONGEST_LINE:
            evenest = splits[longest.index(min(longest))]
            wrappings.append([text[start:end].rstrip() for start, end in evenest])
    if wrappings and len(wrappings[0]) < 3:
        return wrappings[:2]
    cut = max((position for position in breaks if widths[position] <= LONGEST_LINE), default=0)
    lines = [line for line in (text[:cut].rstrip(), text[cut:]) if line]
    return [*wrappings, [shortened(line, NAME_SIZE, LONGEST_LINE) for line in lines]]


def _set(lines: list[str], middle: Points, half_size: Points, side: int) -> Name:
    drops = LINE_HEIGHT * (np.arange(len(lines)) - (len(lines) - 1) / 2)
    points = [middle + np.array([-side * half_size[0], drop]) for drop in drops]
    align = ("end", "middle", "start")[side + 1]
    return Name(list(zip(lines, points, strict=True)), align, middle, half_size)
