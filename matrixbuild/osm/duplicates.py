"""One feature for each real place: mappers often draw a sight as both a point and an outline."""

from collections.abc import Sequence
from dataclasses import replace

from matrixbuild.common.text import fold
from matrixbuild.osm.box import Box
from matrixbuild.osm.features import OsmFeature, names_of

# Namesakes further apart than this, edge to edge, are different places.
_SAME_NAME_KM = 0.2
_SAME_ARTICLE_KM = 1.0


def merge_duplicates(features: Sequence[OsmFeature]) -> list[OsmFeature]:
    """Keep the best described of each group, with the others' tags and the largest outline."""
    kept: list[OsmFeature] = []
    holders: dict[tuple[str, str], list[tuple[int, Box]]] = {}
    for feature in sorted(features, key=_best_first):
        marks = _marks(feature)
        twins = (
            index
            for mark in marks
            for index, reach in holders.get(mark, ())
            if reach.overlaps(feature.extent)
        )
        index = min(twins, default=len(kept))
        if index == len(kept):
            kept.append(feature)
        else:
            twin = kept[index]
            larger = max(twin.footprint, feature.footprint, key=lambda shape: shape.area_km2)
            kept[index] = replace(twin, tags={**feature.tags, **twin.tags}, footprint=larger)
        for mark, km in marks.items():
            holders.setdefault(mark, []).append((index, feature.extent.grown(km)))
    return kept


def _best_first(feature: OsmFeature) -> tuple[bool, int, str]:
    """A door that repeats its building's tags is named as a door."""
    return "entrance" in feature.tags, -len(feature.tags), feature.osm_id


def _marks(feature: OsmFeature) -> dict[tuple[str, str], float]:
    """What would show another feature to be the same place, and within what distance."""
    tags = feature.tags
    names = {("name", fold(name.replace("-", " "))): _SAME_NAME_KM for name in names_of(tags)}
    links = {(key, tags[key]): _SAME_ARTICLE_KM for key in ("wikidata", "wikipedia") if key in tags}
    return names | links
