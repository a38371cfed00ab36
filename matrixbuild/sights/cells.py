"""What the map says of a place, as the cells of its row."""

import re
from collections.abc import Callable
from contextlib import suppress
from urllib.parse import quote

from matrixbuild.attributes.cells import parse_url
from matrixbuild.attributes.fees import parse_fee
from matrixbuild.attributes.hours import parse_hours
from matrixbuild.osm.categories import ATTRACTION, HOTEL
from matrixbuild.osm.street_tags import Tags
from matrixbuild.sights.candidates import Candidate
from matrixbuild.sights.fame import visit_minutes

_PUBLIC = ("artwork", "bridge", "marina", "market", "quarter", "square", "street")
_FROM_OUTSIDE = "Seen from outside: the map says that there is no entry."


def name_of(place: Candidate) -> str:
    """With its English name first, if its own is in another script."""
    english = " ".join(place.tags.get("name:en", "").split())
    has_latin = re.search("[A-Za-z]", place.name)
    return f"{english} ({place.name})" if english and not has_latin else place.name


def cells_of(place: Candidate, score: int) -> dict[str, str]:
    tags = place.tags
    cells = {
        "category": place.category.name,
        "visit_min": str(visit_minutes(place, score)) if place.is_sight else "",
        "score": str(score) if place.is_sight else "",
        "fee": "" if place.category == HOTEL else _fee(tags),
        "opening_hours": tags.get("opening_hours", ""),
        "outdoor": "yes" if _is_outdoor(place) else "no",
        "wheelchair": tags.get("wheelchair", ""),
        "description": tags.get("description:en") or tags.get("description", ""),
        "url": _url(tags),
        "osm": place.feature.osm_id,
    }
    if place.category == HOTEL:
        cells |= {"visit_min": "0", "score": "0"}
    elif not place.is_sight:
        cells["cuisine"] = ", ".join(tags.get("cuisine", "").replace("_", " ").split(";"))
    # The guide fills what the map leaves open. Its sentence is written for visitors.
    is_known = {
        "opening_hours": is_readable(cells["opening_hours"], parse_hours),
        "fee": cells["fee"] not in ("", "yes"),
        "url": bool(cells["url"]),
    }
    cells |= {column: text for column, text in place.cells.items() if not is_known.get(column)}
    if not cells["fee"] and _is_public_ground(place):
        cells["fee"] = "0"
    if place.is_closed:
        description = f"{_FROM_OUTSIDE} {cells['description']}".strip()
        cells |= {"fee": "0", "opening_hours": "24/7", "description": description}
    return cells


def has_hours(place: Candidate) -> bool:
    mapped = place.tags.get("opening_hours", "")
    return "opening_hours" in place.cells or is_readable(mapped, parse_hours)


def is_readable(text: str, parse: Callable[[str], object]) -> bool:
    with suppress(ValueError):
        return bool(text) and parse(text) is not None
    return False


def _is_public_ground(place: Candidate) -> bool:
    """A garden or a tower that the map calls an attraction may well charge."""
    kind, tags = place.category.name, place.tags
    if kind == "landmark":
        return tags.get("tourism") != "attraction"
    return (kind in _PUBLIC or tags.get("leisure") == "park") and tags.get("toll", "no") == "no"


def _is_outdoor(place: Candidate) -> bool:
    is_looked_at = place.tags.get("historic") in ("city_gate", "monument")
    if place.is_closed or is_looked_at or place.category.name in ("landmark", "artwork"):
        return True
    if place.category.name == ATTRACTION.name:
        return not (place.is_building or any(key in place.tags for key in ("amenity", "shop")))
    return place.category.outdoor and not place.is_building


def _fee(tags: Tags) -> str:
    """A fee whose amount the map does not give stays "yes"."""
    for text in (tags.get("charge", ""), tags.get("fee", "")):
        first = re.sub(r"/ ?(person|adult)s?\b", "", text.partition(";")[0]).strip()
        if first == "no":
            return "0"
        if is_readable(first, parse_fee):
            return first
    return "yes" if "charge" in tags or tags.get("fee") == "yes" else ""


def _url(tags: Tags) -> str:
    """The place's own site, or else its article."""
    for key in ("website", "contact:website", "url"):
        with suppress(ValueError):
            return parse_url(tags.get(key, "").partition(";")[0].strip())
    if article := re.fullmatch(r"([a-z-]{2,12}):(?!//)(.+)", tags.get("wikipedia", "")):
        title = quote(article[2].strip().replace(" ", "_"), safe="/#(),")
        return f"https://{article[1]}.wikipedia.org/wiki/{title}"
    return ""
