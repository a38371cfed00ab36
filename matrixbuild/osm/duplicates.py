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
    """Keep the best described of each group, and give it the tags that only the others have."""
    kept: list[OsmFeature] = []
    holders: dict[tuple[str, str], list[tuple[int, Box]]] = {}
    for feature in sorted(features, key=lambda feature: (-len(feature.tags), feature.osm_id)):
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
            kept[index] = replace(kept[index], tags={**feature.tags, **kept[index].tags})
        south, west, north, east = feature.extent
        for mark, km in marks.items():
            reach = Box.around([south, north], [west, east], km)
            holders.setdefault(mark, []).append((index, reach))
    return kept


def _marks(feature: OsmFeature) -> dict[tuple[str, str], float]:
    """What would show another feature to be the same place, and within what distance."""
    tags = feature.tags
    names = {("name", fold(name.replace("-", " "))): _SAME_NAME_KM for name in names_of(tags)}
    links = {(key, tags[key]): _SAME_ARTICLE_KM for key in ("wikidata", "wikipedia") if key in tags}
    return names | links
