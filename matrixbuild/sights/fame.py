"""How well known a sight is, and the score and the length of a visit that follow.

OpenStreetMap has no ratings, but mappers link, translate and describe what is famous, and towns
name their stops after it. Fame is in points: about 3 for a sight with one article, and 12 for one
that the world knows.
"""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.text import fold
from matrixbuild.osm.categories import ATTRACTION, QUARTER
from matrixbuild.osm.features import NamedPoint, names_of
from matrixbuild.sights.candidates import Candidate
from matrixbuild.sights.names import words_of

_WORLD_FAMOUS = 12
_CARE_KEYS = ("opening_hours", "website", "fee", "image", "wikimedia_commons", "architect")
_CATHEDRAL = re.compile(r"[ck]att?h?[eé]dra|basili[ckq]|\bduomo\b|\bdom\b|\bminster\b|\babbey\b")
_TRANSLATION = re.compile(r"name:[a-z]{2,3}(-\w+)?")
_BRIDGE_KEYS = ("bridge", "bridge:structure")
_SPECTACLES = ("movable", "covered", "aqueduct", "suspension")
_NAMESAKE_KM = 0.5
_QUARTER_KM = 0.4
# The sight at this rank, or one of this merit if that is more, is minor.
_MINOR_RANK, _MINOR_MERIT = 25, 4.0
_LEAST_SPREAD = 3.0
_TOP_SCORE, _MINOR_SCORE = 10, 3
_LOOK_FROM_OUTSIDE_MIN = (10, 30)


def rank(candidates: Sequence[Candidate], points: Sequence[NamedPoint]) -> list[Candidate]:
    """Set each one's fame, and return them with the best first. `points` are the map's names."""
    namesakes = _NameIndex(points)
    for candidate in candidates:
        candidate.fame = _by_articles(candidate) + _by_marks(candidate) + candidate.praise
        if candidate.is_sight and candidate.category.name != QUARTER.name:
            candidate.fame += _by_namesakes(namesakes.named_after(candidate))
    _rate_quarters(candidates)
    return sorted(candidates, key=lambda candidate: (-candidate.merit, candidate.feature.osm_id))


def scores_of(ranked: Sequence[Candidate]) -> dict[Candidate, int]:
    """From 10 for the city's best down to 1, half by merit and half by rank.

    By merit alone, one wonder would flatten all the rest; by rank, equals would be set apart.
    """
    merits = np.array([sight.merit for sight in ranked])
    minor = max(merits[_MINOR_RANK - 1] if len(merits) >= _MINOR_RANK else 0, _MINOR_MERIT)
    by_merit = (merits[0] - merits) / max(merits[0] - minor, _LEAST_SPREAD)
    by_rank = (np.searchsorted(-merits, -merits) / _MINOR_RANK) ** 0.8
    scores = _TOP_SCORE - (_TOP_SCORE - _MINOR_SCORE) * (by_merit + by_rank) / 2
    return {sight: max(round(score), 1) for sight, score in zip(ranked, scores, strict=True)}


def visit_minutes(sight: Candidate, score: int) -> int:
    """A town's best sight gets time even if the world has not heard of it."""
    category = sight.category
    shortest, longest = _LOOK_FROM_OUTSIDE_MIN if sight.is_closed else category.minutes
    standing = (min(max(sight.fame, 0) / _WORLD_FAMOUS, 1) + (score / _TOP_SCORE) ** 2) / 2
    minutes = shortest + (longest - shortest) * standing
    hectares = 100 * sight.feature.footprint.area_km2
    # A museum is often mapped as a point, but a park or a lake only if it is small.
    if category.usual_hectares and (hectares or category.outdoor) and not sight.is_closed:
        smallest = 0.6 if category.outdoor else 0.8
        minutes *= min(max((hectares / category.usual_hectares) ** 0.2, smallest), 1.5)
    return 5 * max(round(minutes / 5), 1)


def _by_articles(candidate: Candidate) -> float:
    tags = candidate.tags
    if candidate.articles is not None:
        return 2 + 1.2 * math.log2(candidate.articles) if candidate.articles else 1
    points = 2.0 if "wikipedia" in tags else 1.0 if "wikidata" in tags else 0.0
    # Wikidata began with the subjects that many Wikipedias shared, so those have low numbers.
    if candidate.wikidata:
        points += min(max(7.3 - math.log10(int(candidate.wikidata[1:])), 0) * 0.8, 2.5)
    # In a town of two languages, `name` is repeated under one of them.
    translations = sum(
        bool(_TRANSLATION.fullmatch(key)) and name != tags["name"] for key, name in tags.items()
    )
    # Every district and station of a large city is spelt in every script.
    weight = 0.5 if candidate.category.name == QUARTER.name else 0.9
    return points + weight * min(math.log2(1 + translations), 6)


def _by_marks(candidate: Candidate) -> float:
    tags, category = candidate.tags, candidate.category
    points = 0.25 * sum(key in tags for key in _CARE_KEYS)
    if tags.get("heritage", "no") != "no":
        points += 3 if tags["heritage"] == "1" else 0.5
    if tags.get("tourism") == "attraction" and category.name != ATTRACTION.name:
        points += 1.5
    if _is_old(tags.get("start_date", "")):
        points += 0.5
    if tags.get("leisure") == "nature_reserve":
        points += 1
    if candidate.is_closed:
        points -= 1
    if category.name == "bridge" and any(tags.get(key) in _SPECTACLES for key in _BRIDGE_KEYS):
        points += 1.5
    if category.name == "worship":
        said = fold(" ".join([tags.get("building", ""), *names_of(tags)]))
        points += 1.5 * bool(_CATHEDRAL.search(said))
    if category.usual_hectares and (hectares := 100 * candidate.feature.footprint.area_km2):
        points += 0.5 * min(max(math.log2(2 * hectares / category.usual_hectares), 0), 3)
    return points


def _is_old(start_date: str) -> bool:
    """A year before 1920, or a century as in "C14"."""
    return bool(re.match(r"\D*(1[0-8]\d\d|19[01]\d|\d{3}\b)|.*\b(C1?\d|BC)\b", start_date))


def _by_namesakes(points: Sequence[NamedPoint]) -> float:
    """Nobody builds a visitor centre or puts up a board where no visitors come."""
    names = {words_of(point.name) for point in points}
    informs = any(point.tourism == "information" for point in points)
    return min(0.5 * math.log2(1 + len(names)), 1.25) + informs


def _rate_quarters(candidates: Sequence[Candidate]) -> None:
    """A quarter is worth a walk where the sights stand thick. Elsewhere it is a suburb."""
    quarters = [candidate for candidate in candidates if candidate.category.name == QUARTER.name]
    sights = [
        (sight.feature.lat, sight.feature.lon, max(sight.merit - 5, 0))
        for sight in candidates
        if sight.is_sight and sight.category.name != QUARTER.name
    ]
    lat, lon, greatness = np.reshape(sights, (-1, 3)).T
    for quarter in quarters:
        km = great_circle_km(quarter.feature.lat, quarter.feature.lon, lat, lon)
        quarter.fame += min(greatness[km <= _QUARTER_KM].sum() / 4 - 3, 1.5)


class _NameIndex:
    def __init__(self, points: Sequence[NamedPoint]) -> None:
        self._points = points
        self._with_word: dict[str, set[int]] = defaultdict(set)
        for at, (name, *_) in enumerate(points):
            for word in words_of(name):
                self._with_word[word].add(at)
        most = 10 + len(points) / 100
        # Such as the town's own name, which a stop there leaves out.
        self._common = {word for word, found in self._with_word.items() if len(found) > most}

    def named_after(self, sight: Candidate) -> list[NamedPoint]:
        """The points nearby whose names hold the sight's."""
        words = words_of(sight.name) - words_of(sight.tags.get("operator", ""))
        if len(words - self._common) > 1:
            words -= self._common
        holders = sorted((self._with_word.get(word, set()) for word in words), key=len)
        if not holders:
            return []
        around = sight.feature.extent.grown(_NAMESAKE_KM)
        found = (self._points[at] for at in set.intersection(*holders))
        own = sight.feature.lat, sight.feature.lon
        return [
            point
            for point in found
            if around.holds(point.lat, point.lon)
            if (round(point.lat, 6), round(point.lon, 6)) != own
        ]
