"""The best sights of an extract, with a hotel and places to eat, as a place list."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.text import fold
from matrixbuild.osm.box import Box, Circle
from matrixbuild.osm.categories import BRIDGE, EATERIES, HOTEL, SightCategory
from matrixbuild.osm.features import NamedPoint, OsmFeature, named_points
from matrixbuild.places.place import ListedPlace
from matrixbuild.sights.candidates import Candidate, may_be_listed, read_candidates
from matrixbuild.sights.cells import cells_of, has_hours, name_of
from matrixbuild.sights.fame import rank, scores_of
from matrixbuild.sights.parts import without_parts

_HANDY_KM = 0.5
# A guide's place further than this from all that the extract names may have no road in it.
_MAPPED_KM = 0.5
# A sight counts this much less each time the better ones of its kind double. A town has a chapel
# in every street, each with an entry in Wikidata, and nobody wants to see twenty.
_SAMENESS = 0.7

# Adds what a guide knows to candidates that come with the best first, and returns the new ones
# that pass a test.
Informant = Callable[[Sequence[Candidate], Callable[[Candidate], bool]], list[Candidate]]


def find_sights(
    extract: Path | None,
    categories: Sequence[SightCategory],
    *,
    within: Box | Circle | None = None,
    best: int,
    guide: Informant | None = None,
) -> list[ListedPlace]:
    """The `best` sights, the best known first.

    Asking for hotels too puts one before them, and asking for restaurants as many after them.
    """
    found, points = [], []
    if extract:
        found = read_candidates(extract, categories, within)
        points = named_points(extract, within.box if isinstance(within, Circle) else within)
    ranked = rank(found, points)
    if guide:
        spots: list[NamedPoint | OsmFeature] = [*points, *(place.feature for place in found)]
        mapped = np.reshape([(spot.lat, spot.lon) for spot in spots], (-1, 2)).T

        def admits(new: Candidate) -> bool:
            lat, lon = new.feature.lat, new.feature.lon
            is_inside = not within or within.holds(lat, lon)
            is_mapped = not extract or (great_circle_km(lat, lon, *mapped) <= _MAPPED_KM).any()
            is_wanted = any(new.category.name == category.name for category in categories)
            return bool(is_inside and is_mapped and is_wanted)

        found += guide(ranked, admits)
        ranked = rank(found, points)
    ranked = list(filter(may_be_listed, ranked))

    hotels = [place for place in ranked if place.category == HOTEL]
    eateries = [place for place in ranked if place.category in EATERIES]
    chosen, scores = hotels[:best] + eateries[:best], {}
    if all_sights := without_parts([place for place in ranked if place.is_sight]):
        sights, scores = _varied(all_sights, best), scores_of(all_sights)
        _move_bridges_ashore(sights)
        chosen = _handiest(hotels, sights)[:1] + sights + _near_each(eateries, sights, best)
    return _with_distinct_names(
        _listed(row, place, scores.get(place, 0)) for row, place in enumerate(chosen, 1)
    )


def _varied(ranked: list[Candidate], count: int) -> list[Candidate]:
    before: Counter[str] = Counter()
    worth = []
    for sight in ranked:
        worth.append(sight.merit - _SAMENESS * math.log2(1 + before[sight.category.name]))
        before[sight.category.name] += 1
    return [ranked[at] for at in sorted(np.argsort(np.negative(worth), kind="stable")[:count])]


def _move_bridges_ashore(sights: Sequence[Candidate]) -> None:
    """The middle of one that is shut to walkers may be nearest to the far bank."""
    centre = np.median([(sight.feature.lat, sight.feature.lon) for sight in sights], axis=0)
    for sight in sights:
        if sight.category.name == BRIDGE.name:
            lat, lon = sight.feature.footprint.nearest_corner(*centre)
            sight.feature = replace(sight.feature, lat=lat, lon=lon)


def _km(some: Sequence[Candidate], others: Sequence[Candidate]) -> Floats:
    here, there = (
        np.reshape([(place.feature.lat, place.feature.lon) for place in group], (-1, 2)).T
        for group in (some, others)
    )
    return great_circle_km(*here[:, :, None], *there)


def _handiest(hotels: list[Candidate], sights: list[Candidate]) -> list[Candidate]:
    """Of the hotels that are nearly as close to the sights as any, the most notable first."""
    km = np.median(_km(hotels, sights), axis=1)
    return [hotel for hotel, far in zip(hotels, km, strict=True) if far <= km.min() + _HANDY_KM]


def _near_each(eateries: list[Candidate], sights: list[Candidate], count: int) -> list[Candidate]:
    """Each sight in turn takes the nearest that is left. One that says little counts as further."""
    nearest = np.argsort(_km(sights, eateries), axis=1, kind="stable")[:, : count + 20]
    eateries = [eateries[at] for at in np.unique(nearest)]
    lacks = [
        2 * (not has_hours(place))
        + ("cuisine" not in place.tags)
        + (place.category.name == "cafe")
        - place.praise
        for place in eateries
    ]
    km, chosen = _km(sights, eateries) + _HANDY_KM * np.array(lacks) / 2, []
    for turn in range(min(count, len(eateries))):
        chosen.append(int(km[turn % len(sights)].argmin()))
        km[:, chosen[-1]] = np.inf
    return [eateries[at] for at in chosen]


def _listed(row: int, place: Candidate, score: int) -> ListedPlace:
    lat, lon = place.feature.lat, place.feature.lon
    return ListedPlace(str(row), name_of(place), lat, lon, row, cells_of(place, score))


def _with_distinct_names(places: Iterable[ListedPlace]) -> list[ListedPlace]:
    """Number namesakes, so that each can be chosen by name."""
    seen: Counter[str] = Counter()
    distinct = []
    for place in places:
        seen[fold(place.name)] += 1
        count = seen[fold(place.name)]
        distinct.append(replace(place, name=f"{place.name} ({count})") if count > 1 else place)
    return distinct
