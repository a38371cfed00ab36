"""The kinds of sight, and the OpenStreetMap tags that mark each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from matrixbuild.common.text import fold, suggestion
from matrixbuild.errors import InputError


@dataclass(frozen=True)
class SightCategory:
    """`tags` maps a key to its values, separated by spaces.

    `appeal` is the score of a sight about which nothing else is known. It and `visit_min` are
    rules of thumb for the user to correct.
    """

    name: str
    tags: Mapping[str, str]
    appeal: int
    visit_min: int
    outdoor: bool
    by_default: bool = True


HOTEL = SightCategory("hotel", {"tourism": "hotel hostel guest_house"}, 0, 0, False, False)
EATERIES = (
    SightCategory("restaurant", {"amenity": "restaurant"}, 0, 0, False, False),
    SightCategory("cafe", {"amenity": "cafe"}, 0, 0, False, False),
)
# The first match wins, so the vague "attraction" follows all that is more exact.
CATEGORIES = (
    SightCategory("museum", {"tourism": "museum"}, 4, 90, False),
    SightCategory("gallery", {"tourism": "gallery", "amenity": "arts_centre"}, 2, 45, False),
    SightCategory("zoo", {"tourism": "zoo aquarium"}, 4, 90, True),
    SightCategory("theme_park", {"tourism": "theme_park", "leisure": "water_park"}, 3, 180, True),
    SightCategory("worship", {"amenity": "place_of_worship monastery"}, 1, 20, False),
    SightCategory("castle", {"historic": "castle palace fort manor"}, 3, 60, False),
    SightCategory(
        "historic",
        {"historic": "monument ruins archaeological_site city_gate citywalls aqueduct tower tomb"},
        2,
        30,
        True,
    ),
    SightCategory("park", {"leisure": "park garden"}, 1, 40, True),
    SightCategory("viewpoint", {"tourism": "viewpoint"}, 2, 15, True),
    SightCategory("beach", {"natural": "beach"}, 2, 60, True),
    SightCategory("market", {"amenity": "marketplace"}, 2, 45, True),
    SightCategory("attraction", {"tourism": "attraction"}, 2, 45, False),
    SightCategory("artwork", {"tourism": "artwork", "historic": "memorial"}, 1, 10, True, False),
    SightCategory("theatre", {"amenity": "theatre"}, 1, 30, False, False),
    SightCategory("stadium", {"leisure": "stadium"}, 1, 45, True, False),
    SightCategory("marina", {"leisure": "marina"}, 1, 30, True, False),
    HOTEL,
    *EATERIES,
)
SIGHT_KEYS = tuple(sorted({key for category in CATEGORIES for key in category.tags}))


def categories_of(tags: Mapping[str, str]) -> list[SightCategory]:
    """Every category that the tags fit, the most exact first."""
    values = {key: set(tags[key].replace(";", " ").split()) for key in SIGHT_KEYS if key in tags}
    return [
        category
        for category in CATEGORIES
        if any(
            key in values and not values[key].isdisjoint(marks.split())
            for key, marks in category.tags.items()
        )
    ]


def choose_categories(names: Sequence[str]) -> list[SightCategory]:
    """Each name may be a comma list. "usual", or no name at all, stands for the usual sights."""
    known = {"usual": [category for category in CATEGORIES if category.by_default]}
    known |= {category.name: [category] for category in CATEGORIES}
    known["restaurant"] = list(EATERIES)
    typed = [fold(part).replace(" ", "_") for name in names for part in name.split(",")]
    for name in filter(None, typed):
        if name not in known:
            hint = suggestion(name, known) or "."
            raise InputError(f"unknown category {name!r}{hint} Categories: {', '.join(known)}")
    return [category for name in typed if name for category in known[name]] or known["usual"]
