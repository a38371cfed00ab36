"""The best named sights of an extract, as a place list."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

import numpy as np

from matrixbuild.attributes.cells import parse_url
from matrixbuild.common.arrays import Floats
from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.text import fold
from matrixbuild.osm.box import Box, Circle
from matrixbuild.osm.categories import EATERIES, HOTEL, SIGHT_KEYS, SightCategory, categories_of
from matrixbuild.osm.duplicates import merge_duplicates
from matrixbuild.osm.features import OsmFeature, find_features
from matrixbuild.osm.street_tags import Tags
from matrixbuild.places.place import ListedPlace

_TOP_SCORE = 10
_HANDY_KM = 0.5
# A sight counts this much less for each better one of its kind. A town has a chapel in every
# street, each with an entry in Wikidata, and nobody wants to see twenty.
_SAMENESS = 0.4

FoundSight = tuple[OsmFeature, SightCategory]


def find_sights(
    extract: Path,
    categories: Sequence[SightCategory],
    *,
    within: Box | Circle | None = None,
    best: int,
) -> list[ListedPlace]:
    """The `best` sights, the most notable first.

    Asking for hotels too puts one before them, and asking for restaurants as many after them.
    """

    def category(tags: Tags) -> SightCategory | None:
        return next((fit for fit in categories_of(tags) if fit in categories), None)

    def is_wanted(tags: Tags) -> bool:
        is_open = tags.get("access") not in ("private", "no")
        return bool(tags.get("name", "").strip() and is_open and category(tags))

    features = merge_duplicates(_inside(within, extract, is_wanted))
    found = [(feature, kind) for feature in features if (kind := category(feature.tags))]
    found.sort(key=lambda sight: (-_merit(*sight), sight[0].osm_id))
    hotels = [sight for sight in found if sight[1] is HOTEL]
    eateries = [sight for sight in found if sight[1] in EATERIES]
    sights = _varied([sight for sight in found if sight[1] not in (HOTEL, *EATERIES)], best)
    chosen = hotels[:best] + eateries[:best]
    if sights:
        chosen = _handiest(hotels, sights)[:1] + sights + _near_each(eateries, sights, best)
    return _with_distinct_names(_place(row, *sight) for row, sight in enumerate(chosen, 1))


def _varied(ranked: list[FoundSight], count: int) -> list[FoundSight]:
    before: Counter[str] = Counter()
    worth = []
    for feature, kind in ranked:
        worth.append(_merit(feature, kind) - _SAMENESS * before[kind.name])
        before[kind.name] += 1
    return [ranked[at] for at in sorted(np.argsort(np.negative(worth), kind="stable")[:count])]


def _km(some: Sequence[FoundSight], others: Sequence[FoundSight]) -> Floats:
    here, there = (
        np.reshape([(one.lat, one.lon) for one, _ in group], (-1, 2)).T for group in (some, others)
    )
    return great_circle_km(*here[:, :, None], *there)


def _handiest(hotels: list[FoundSight], sights: list[FoundSight]) -> list[FoundSight]:
    """Of the hotels that are nearly as close to the sights as any, the most notable first."""
    km = np.median(_km(hotels, sights), axis=1)
    return [hotel for hotel, far in zip(hotels, km, strict=True) if far <= km.min() + _HANDY_KM]


def _near_each(
    eateries: list[FoundSight], sights: list[FoundSight], count: int
) -> list[FoundSight]:
    """Each sight in turn takes the nearest that is left. One that says little counts as further."""
    lacks = [
        2 * ("opening_hours" not in one.tags) + ("cuisine" not in one.tags) + (kind.name == "cafe")
        for one, kind in eateries
    ]
    km, chosen = _km(sights, eateries) + _HANDY_KM * np.array(lacks) / 2, []
    for turn in range(min(count, len(eateries))):
        chosen.append(int(km[turn % len(sights)].argmin()))
        km[:, chosen[-1]] = np.inf
    return [eateries[at] for at in chosen]


def _inside(
    within: Box | Circle | None, extract: Path, is_wanted: Callable[[Tags], bool]
) -> list[OsmFeature]:
    if not isinstance(within, Circle):
        return find_features(extract, SIGHT_KEYS, is_wanted, within)
    box = Box.around(within.lat, within.lon, within.radius_km)
    return [
        feature
        for feature in find_features(extract, SIGHT_KEYS, is_wanted, box)
        if great_circle_km(within.lat, within.lon, feature.lat, feature.lon) <= within.radius_km
    ]


def _merit(feature: OsmFeature, category: SightCategory) -> float:
    """OpenStreetMap has no ratings, but mappers link, translate and describe what is famous."""
    tags = feature.tags
    translations = sum(key.startswith("name:") for key in tags)
    return (
        category.appeal
        + 3 * ("wikipedia" in tags or "wikidata" in tags)
        + min(math.log2(1 + translations), 5) * 0.75
        + ("heritage" in tags)
        + (tags.get("tourism") == "attraction" and category.name != "attraction")
        + 0.25 * sum(key in tags for key in ("opening_hours", "website", "fee", "image"))
    )


def _place(row: int, feature: OsmFeature, category: SightCategory) -> ListedPlace:
    tags = feature.tags
    score = 0 if category is HOTEL else min(round(_merit(feature, category)), _TOP_SCORE)
    columns = {
        "category": category.name,
        "visit_min": str(category.visit_min),
        "score": str(score),
        "opening_hours": tags.get("opening_hours", ""),
        "outdoor": "yes" if category.outdoor and tags.get("building", "no") == "no" else "no",
        "description": tags.get("description", ""),
        "url": _url(tags),
        "osm": feature.osm_id,
    }
    if category in EATERIES:
        cuisine = ", ".join(tags.get("cuisine", "").replace("_", " ").split(";"))
        columns |= {"visit_min": "", "score": "", "cuisine": cuisine}
    return ListedPlace(
        str(row), " ".join(tags["name"].split()), feature.lat, feature.lon, row, columns
    )


def _url(tags: Tags) -> str:
    """The place's own site, or else its article."""
    for key in ("website", "contact:website", "url"):
        with suppress(ValueError):
            return parse_url(tags.get(key, "").partition(";")[0].strip())
    if article := re.fullmatch(r"([a-z-]{2,12}):(?!//)(.+)", tags.get("wikipedia", "")):
        title = quote(article[2].strip().replace(" ", "_"), safe="/#(),")
        return f"https://{article[1]}.wikipedia.org/wiki/{title}"
    return ""


def _with_distinct_names(places: Iterable[ListedPlace]) -> list[ListedPlace]:
    """Number namesakes, so that each can be chosen by name."""
    seen: Counter[str] = Counter()
    distinct = []
    for place in places:
        seen[fold(place.name)] += 1
        count = seen[fold(place.name)]
        distinct.append(replace(place, name=f"{place.name} ({count})") if count > 1 else place)
    return distinct
