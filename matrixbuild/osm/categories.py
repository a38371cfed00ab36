"""The kinds of sight, and the OpenStreetMap tags that mark each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from matrixbuild.common.text import fold, suggestion
from matrixbuild.errors import InputError


@dataclass(frozen=True)
class SightCategory:
    """`tags` maps a key to its values, separated by spaces.

    `appeal` is the merit of a sight about which nothing else is known. A visit takes from the
    first of `minutes`, at an obscure one, to the second, at a famous one; longer if it has more
    than the `usual_hectares`. One that `must_be_notable` needs an article or a like mark.
    """

    name: str
    tags: Mapping[str, str]
    appeal: float
    minutes: tuple[int, int]
    outdoor: bool
    usual_hectares: float = 0
    must_be_notable: bool = False

    @property
    def visit_min(self) -> int:
        """At a sight of middling fame."""
        return 5 * round(sum(self.minutes) / 10)


_if_notable = partial(SightCategory, must_be_notable=True)

HOTEL = SightCategory("hotel", {"tourism": "hotel hostel guest_house"}, 0, (0, 0), False)
EATERIES = (
    SightCategory("restaurant", {"amenity": "restaurant"}, 0, (0, 0), False),
    SightCategory("cafe", {"amenity": "cafe"}, 0, (0, 0), False),
)
ATTRACTION = SightCategory("attraction", {"tourism": "attraction"}, 2, (25, 90), False, 0.2)
_ORNAMENTS = {"tourism": "artwork", "historic": "memorial", "amenity": "fountain"}
_RUINS = "monument ruins archaeological_site city_gate citywalls aqueduct tower tomb"
# What its tags mark as a place to visit. The first match wins.
CATEGORIES = (
    SightCategory("museum", {"tourism": "museum"}, 3, (45, 135), False, 0.3),
    SightCategory(
        "gallery", {"tourism": "gallery", "amenity": "arts_centre"}, 1.5, (30, 60), False
    ),
    SightCategory("zoo", {"tourism": "zoo aquarium"}, 3, (90, 180), True, 8),
    SightCategory(
        "theme_park", {"tourism": "theme_park", "leisure": "water_park"}, 2.5, (120, 240), True, 10
    ),
    SightCategory("worship", {"amenity": "place_of_worship monastery"}, 1, (10, 65), False, 0.15),
    SightCategory("castle", {"historic": "castle palace fort manor"}, 3, (40, 125), False, 0.6),
    SightCategory("historic", {"historic": _RUINS}, 2, (15, 75), True, 0.4),
    SightCategory("park", {"leisure": "park garden"}, 1.5, (25, 110), True, 15),
    SightCategory("viewpoint", {"tourism": "viewpoint"}, 1.5, (10, 35), True),
    SightCategory("beach", {"natural": "beach"}, 3, (40, 100), True, 2),
    SightCategory("market", {"amenity": "marketplace"}, 2, (25, 65), True),
    ATTRACTION,
    _if_notable("artwork", _ORNAMENTS, -0.5, (5, 20), True),
    _if_notable("theatre", {"amenity": "theatre concert_hall"}, 0.5, (10, 45), False),
    _if_notable("stadium", {"leisure": "stadium"}, 0, (15, 60), True),
    _if_notable("marina", {"leisure": "marina"}, 2, (15, 40), True, 8),
    HOTEL,
    *EATERIES,
)
BRIDGE = _if_notable("bridge", {"man_made": "bridge"}, 1, (10, 40), True)
QUARTER = _if_notable("quarter", {"place": "suburb quarter neighbourhood"}, 0, (30, 75), True)
_RIDES = {"railway": "funicular", "aerialway": "cable_car"}
LANDMARK = _if_notable("landmark", _RIDES, 0, (10, 30), True, 0.6)
_WILD = {
    "leisure": "nature_reserve",
    "natural": "wood peak hill volcano cave_entrance cliff cape heath wetland water rock",
    "landuse": "forest cemetery",
    "waterway": "waterfall canal",
    "place": "islet",
}
# What is mostly no sight at all. A landmark is whatever fits nothing else.
NOTABLE_KINDS = (
    BRIDGE,
    _if_notable("square", {"place": "square"}, 1.5, (10, 40), True, 0.6),
    _if_notable("street", {"highway": "pedestrian"}, 0, (10, 45), True),
    _if_notable("nature", _WILD, 0.5, (30, 110), True, 40),
    _if_notable("library", {"amenity": "library"}, 0, (15, 50), False, 0.2),
    QUARTER,
    LANDMARK,
)
SIGHT_KEYS = tuple(sorted({key for category in CATEGORIES for key in category.tags}))


def categories_of(
    tags: Mapping[str, str], among: Sequence[SightCategory] = CATEGORIES
) -> list[SightCategory]:
    """Every category that the tags fit, the most exact first."""
    return [
        category
        for category in among
        if any(
            key in tags and not set(tags[key].replace(";", " ").split()).isdisjoint(marks.split())
            for key, marks in category.tags.items()
        )
    ]


def choose_categories(names: Sequence[str]) -> list[SightCategory]:
    """Each name may be a comma list. "usual", or no name at all, stands for every kind of sight.

    Of a kind that is asked for by name, the obscure ones are wanted too.
    """
    every = (*CATEGORIES, *NOTABLE_KINDS)
    known = {"usual": [category for category in every if category not in (HOTEL, *EATERIES)]}
    known |= {category.name: [replace(category, must_be_notable=False)] for category in every}
    known["restaurant"] = list(EATERIES)
    typed = [fold(part).replace(" ", "_") for name in names for part in name.split(",")]
    for name in filter(None, typed):
        if name not in known:
            hint = suggestion(name, known) or "."
            raise InputError(f"unknown category {name!r}{hint} Categories: {', '.join(known)}")
    return [category for name in typed if name for category in known[name]] or known["usual"]
