"""A part of a sight is not a second sight, unless it has a ticket of its own."""

from collections.abc import Sequence

import numpy as np

from matrixbuild.osm.categories import QUARTER
from matrixbuild.sights.candidates import Candidate
from matrixbuild.sights.names import is_named_after

# One visit takes in all that is within their walls.
_ENCLOSED = ("museum", "zoo", "theme_park", "worship", "castle", "historic")
_ORNAMENTS = ("artwork", "viewpoint", "landmark")
_NAMESAKE_KM = 0.2


def without_parts(ranked: Sequence[Candidate]) -> list[Candidate]:
    """Of a sight and its part, or of a museum and the building round it, the better stays."""
    kept: list[Candidate] = []
    reaches = np.empty((len(ranked), 4))
    for sight in ranked:
        south, west, north, east = sight.feature.extent
        held = reaches[: len(kept)]
        is_near = (held[:, :2] <= (north, east)).all(1) & (held[:, 2:] >= (south, west)).all(1)
        if not any(_belongs_to(sight, kept[at]) for at in np.flatnonzero(is_near)):
            reaches[len(kept)] = sight.feature.extent.grown(_NAMESAKE_KM)
            kept.append(sight)
    return kept


def _belongs_to(lesser: Candidate, better: Candidate) -> bool:
    if lesser.category.name == QUARTER.name:
        return is_named_after(lesser.name, better.name)
    if better.category.name == QUARTER.name:
        return False
    if lesser.is_building and _is_inside(better, lesser):
        return lesser.category.name not in _ENCLOSED or not better.has_ticket
    if lesser.has_ticket:
        return False
    has_article = "wikipedia" in lesser.tags or bool(lesser.articles)
    stands_alone = lesser.category.name in ("museum", "zoo") or lesser.is_building
    if _is_inside(lesser, better):
        if better.is_building or better.category.name in _ENCLOSED:
            return not (has_article and stands_alone)
        is_ornament = lesser.category.name in _ORNAMENTS and not lesser.is_building
        return is_ornament or not (has_article or stands_alone)
    shares_name = is_named_after(lesser.name, better.name) or is_named_after(
        better.name, lesser.name
    )
    return shares_name and not has_article and lesser.category.name != "museum"


def _is_inside(inner: Candidate, outer: Candidate) -> bool:
    """By its middle, as its entrance may be in the outer one's wall."""
    small, large = inner.feature.footprint, outer.feature.footprint
    return small.area_km2 < large.area_km2 and large.holds(*small.middle())
