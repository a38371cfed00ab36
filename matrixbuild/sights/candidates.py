"""What on the map could be a sight, a hotel or a place to eat."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from matrixbuild.attributes.cells import word_set
from matrixbuild.common.text import fold
from matrixbuild.osm.box import Box, Circle
from matrixbuild.osm.categories import (
    ATTRACTION,
    BRIDGE,
    CATEGORIES,
    EATERIES,
    HOTEL,
    LANDMARK,
    NOTABLE_KINDS,
    QUARTER,
    SightCategory,
    categories_of,
)
from matrixbuild.osm.duplicates import merge_duplicates
from matrixbuild.osm.features import OsmFeature, find_features
from matrixbuild.osm.street_tags import Tags

# These have articles because they are large or useful, not because anyone goes to look at them.
_EVERYDAY_KEYS = word_set(
    "aeroway boundary club construction craft disused healthcare highway landuse military natural "
    "office place power railway route sport waterway"
)
_EVERYDAY_AMENITIES = word_set(
    "bank bar bus_station cafe cinema clinic college community_centre doctors embassy fast_food "
    "ferry_terminal fuel hospital kindergarten nightclub parking pharmacy police prison pub "
    "restaurant school social_facility university"
)
_EVERYDAY_BUILDINGS = word_set("apartments hospital hotel residential school stadium")
# A road over a bridge often carries the road's own article, so the name must tell.
_BRIDGE_NAME = re.compile(
    r"bridge|brucke|brug\b|\bbro\b|bron?\b|broen\b|silta\b|\bpont|\bpuente|\bmost|мост|\bhid\b|"
    r"kopru|viadu|γεφυρα|橋|桥"
)
_CLOSED = re.compile(
    r"(temporarily|permanently|currently) closed|closed (for (?!lunch)|due|until|since)\b"
)
_GONE_KEYS = ("demolished:building", "razed:building", "destroyed:building", "removed:building")
# These may bear the name of a sight, and are another thing.
_NEVER_TWINS_OF_A_SIGHT = {category.name for category in (QUARTER, HOTEL, *EATERIES)}
_WIDEST_SIGHT_KM = 12


@dataclass(eq=False)
class Candidate:
    """`cells` are those of the list that come from a guide. The ranking fills in the rest."""

    feature: OsmFeature
    category: SightCategory
    cells: dict[str, str] = field(default_factory=dict)
    # How strongly a guide recommends it, and how many Wikipedias have an article on it.
    praise: float = 0.0
    articles: int | None = None
    fame: float = 0.0

    @property
    def tags(self) -> Tags:
        return self.feature.tags

    @property
    def name(self) -> str:
        return " ".join(self.tags["name"].split())

    @property
    def wikidata(self) -> str:
        """Its id, or "" unless the map gives just one."""
        item = self.tags.get("wikidata", "")
        return item if re.fullmatch(r"Q[1-9]\d{0,11}", item) else ""

    @property
    def merit(self) -> float:
        return self.category.appeal + self.fame

    @property
    def is_sight(self) -> bool:
        return self.category not in (HOTEL, *EATERIES)

    @property
    def is_building(self) -> bool:
        return self.tags.get("building", "no") != "no"

    @property
    def is_closed(self) -> bool:
        tags = self.tags
        opens_at_times = tags.get("access:conditional", "").startswith("yes")
        return (
            (tags.get("access") in ("private", "no") and not opens_at_times)
            or (tags.get("disused") == "yes" and not self.category.outdoor)
            or tags.get("opening_hours") in ("closed", "off")
            or says_closed(tags.get("description", ""))
        )

    @property
    def has_ticket(self) -> bool:
        return self.tags.get("fee", "yes" if "charge" in self.tags else "no") != "no"


def read_candidates(
    extract: Path, categories: Sequence[SightCategory], within: Box | Circle | None
) -> list[Candidate]:
    """One for each real place. Those that a guide might yet make notable are among them."""
    # A kind that is named beats the same kind among the usual ones.
    by_strictness = sorted(categories, key=lambda category: -category.must_be_notable)
    wanted = {category.name: category for category in by_strictness}

    def is_wanted(tags: Tags) -> bool:
        if not (tags.get("name", "").strip() and _category(tags, wanted)):
            return False
        return "building" in tags or not any(key in tags for key in _GONE_KEYS)

    box = within.box if isinstance(within, Circle) else within
    features = [
        feature
        for feature in find_features(extract, ["name"], is_wanted, box)
        if not within or within.holds(feature.lat, feature.lon)
        if feature.extent.diagonal_km <= _WIDEST_SIGHT_KM
    ]
    groups: dict[str, list[OsmFeature]] = {"sights": []}
    for feature in features:
        category = _category(feature.tags, wanted)
        kind = category.name if category else ""
        groups.setdefault(kind if kind in _NEVER_TWINS_OF_A_SIGHT else "sights", []).append(feature)
    return [
        Candidate(feature, category)
        for group in groups.values()
        for feature in merge_duplicates(group)
        if (category := _category(feature.tags, wanted))
    ]


def says_closed(text: str) -> bool:
    """For good or for works, unlike "Closed on Mondays"."""
    return bool(_CLOSED.match(text.lower()))


def may_be_listed(candidate: Candidate) -> bool:
    """What nobody may enter is still a sight if it is known enough to be looked at."""
    tags = candidate.tags
    if candidate.is_closed:
        return candidate.is_sight and bool(_is_marked(tags) or "wikipedia" in tags)
    return bool(not candidate.category.must_be_notable or candidate.praise or _is_notable(tags))


def _is_marked(tags: Tags) -> bool:
    """As worth a visit, by a mapper or by UNESCO."""
    return tags.get("tourism") == "attraction" or tags.get("heritage") == "1"


def _is_notable(tags: Tags) -> bool:
    is_reserve_with_a_gate = tags.get("leisure") == "nature_reserve" and "opening_hours" in tags
    return _is_marked(tags) or "wikipedia" in tags or "wikidata" in tags or is_reserve_with_a_gate


def _category(tags: Tags, wanted: Mapping[str, SightCategory]) -> SightCategory | None:
    fits = categories_of(tags, (*CATEGORIES, *NOTABLE_KINDS))
    is_on_bridge = tags.get("bridge", "no") != "no" and _is_notable(tags)
    if is_on_bridge and _BRIDGE_NAME.search(fold(tags["name"])):
        fits.insert(0, BRIDGE)
    if not fits and _is_notable(tags) and not _is_everyday(tags):
        fits = [LANDMARK]
    # "Attraction" says less than any other kind of sight.
    fits.sort(key=lambda fit: (fit in (HOTEL, *EATERIES), fit is ATTRACTION))
    return next((wanted[fit.name] for fit in fits if fit.name in wanted), None)


def _is_everyday(tags: Tags) -> bool:
    if _is_marked(tags):
        return False
    if "historic" in tags:
        return "highway" in tags
    is_building = tags.get("building", "no") != "no"
    # A shop or an office inside another's building links to the article on its firm.
    is_a_thing = is_building or "man_made" in tags or tags.get("amenity") == "casino"
    return (
        not is_a_thing
        or tags.get("amenity") in _EVERYDAY_AMENITIES
        or tags.get("building") in _EVERYDAY_BUILDINGS
        or any(key in tags for key in _EVERYDAY_KEYS)
    )
