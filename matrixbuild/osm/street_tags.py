"""What OpenStreetMap's tags mean for a walker, a wheelchair, a bicycle and a boat."""

import re
from collections.abc import Mapping

Tags = Mapping[str, str]

# The bits of a *use*: what may be done on a way, or at a gate or a door.
WALK, STEP_FREE, PUSH, RIDE_ALONG, RIDE_AGAINST = 1, 2, 4, 8, 16
# A leg may START there, and a taxi stop at its KERB. A way that is ALOFT may pass over a place.
START, KERB, ALOFT = 32, 64, 128
RIDE = RIDE_ALONG | RIDE_AGAINST
ANYONE = WALK | STEP_FREE | PUSH | RIDE

# Crossing an obstacle in a straight line counts as this many metres more.
WATER_M, TRACK_M, WALL_M = 200, 150, 40
# The median of the flights that have a step_count, on the maps of Monaco and Manhattan.
METRES_PER_STEP = 0.5

WAY_KEYS = (
    *("highway", "route", "man_made", "railway", "public_transport"),
    *("barrier", "natural", "waterway", "leisure", "tourism", "historic", "amenity"),
)
NODE_KEYS = ("barrier", "entrance", "kerb", "wheelchair")

_MAIN_ROADS = {"trunk", "primary", "secondary", "tertiary"}
_ROADS = {*_MAIN_ROADS, "unclassified", "residential", "living_street", "service", "road"}
_SHARED_PATHS = {"cycleway", "path", "track"}
_FOOTWAYS = {"footway", "pedestrian", "bridleway", "corridor", "crossing", "platform", "pier"}
_STAIRS = {"steps", "escalator"}
_UNBUILT = {"construction", "proposed", "planned", "abandoned", "razed", "no"}
_YES = {"yes", "designated", "permissive", "official", "destination", "customers", "permit"}
_NO = {"no", "private", "use_sidepath", "military", "agricultural", "forestry", "delivery"}
_WALLS = {"wall", "fence", "hedge", "retaining_wall", "city_wall"}
_ONLY_STOP_CARS = {"bollard", "block", "kerb", "height_restrictor", "cattle_grid", "bus_trap"}
_TOO_NARROW = {"stile", "turnstile", "full-height_turnstile", "kissing_gate", "step"}
_NOT_FOR_VISITORS = {"no", "exit", "emergency", "service", "garage", "parking", "home", "staircase"}
# A road's tunnel that is longer than this is no underpass, and has no pavement unless it says so.
_UNDERPASS_M = 150


def use_of_way(tags: Tags, metres: float) -> int:
    kind = _kind(tags)
    if not kind or kind in _UNBUILT:
        return 0
    is_covered = tags.get("tunnel", "no") not in ("no", "building_passage")
    is_fast = kind == "motorway" or tags.get("motorroad") == "yes"
    is_road = kind in _ROADS and not is_fast
    has_pavement = tags.get("sidewalk") in ("both", "left", "right", "yes")
    lacks_pavement = not has_pavement and (
        (is_covered and metres > _UNDERPASS_M) or (kind == "trunk" and "sidewalk" in tags)
    )
    is_path = kind in _SHARED_PATHS or kind in _FOOTWAYS or kind in _STAIRS or kind == "elevator"

    use = 0
    if _may(tags, ("foot",), is_path or (is_road and not lacks_pavement)):
        use |= WALK
        if _is_step_free(kind, tags):
            use |= STEP_FREE
        if kind not in _STAIRS and tags.get("bicycle") != "no":
            use |= PUSH
    may_ride = _may(tags, ("bicycle", "vehicle"), is_road or kind in _SHARED_PATHS)
    if may_ride and kind not in _STAIRS and tags.get("bicycle") != "dismount":
        use |= _directions(tags)
    if use and not (is_covered or is_fast or _is_inside(tags)):
        use |= START
        if is_road and _may(tags, ("motorcar", "motor_vehicle", "vehicle"), True):
            use |= KERB
        if kind in _STAIRS or tags.get("bridge", "no") != "no":
            use |= ALOFT
    return use


def steps_of_way(tags: Tags, metres: float) -> float:
    """The steps to climb. An escalator has none."""
    if tags.get("highway") != "steps" or tags.get("conveying", "no") != "no":
        return 0
    count = tags.get("step_count", "")
    return int(count) if re.fullmatch("[0-9]{1,4}", count) else metres / METRES_PER_STEP


def use_of_node(tags: Tags) -> int:
    """Who may pass through."""
    barrier, use = tags.get("barrier"), ANYONE
    is_open = barrier not in _WALLS and tags.get("locked") != "yes"
    if barrier and barrier not in _ONLY_STOP_CARS and not _may(tags, ("foot",), is_open):
        return 0
    if barrier in _TOO_NARROW:
        use = WALK
    if tags.get("kerb") == "raised":
        use &= ~STEP_FREE
    if barrier or "entrance" in tags or tags.get("highway") == "elevator":
        if tags.get("wheelchair") == "no":
            use &= ~STEP_FREE
        elif tags.get("wheelchair") in _YES:
            use |= STEP_FREE
    return use


def entrance_rank(tags: Tags) -> int:
    """2 for a main entrance, 1 for another that visitors may use, and else 0."""
    kind = tags.get("entrance", "no")
    if kind in _NOT_FOR_VISITORS or not _may(tags, ("foot",), True):
        return 0
    return 2 if kind == "main" else 1


def obstacle_m(tags: Tags) -> int:
    """What it counts to cross this line off the paths; 0 if it is no obstacle."""
    if tags.get("tunnel", "no") != "no" or tags.get("bridge", "no") != "no":
        return 0
    natural = tags.get("natural")
    if natural in ("water", "coastline") or tags.get("waterway") in ("river", "canal", "riverbank"):
        return WATER_M
    if tags.get("railway") in ("rail", "subway") or tags.get("highway") == "motorway":
        return TRACK_M
    return WALL_M if natural == "cliff" or tags.get("barrier") in _WALLS else 0


def is_square(tags: Tags) -> bool:
    """Whether a closed line is ground to walk on, and not a way round."""
    is_area = tags.get("area") == "yes" or tags.get("type") == "multipolygon"
    return is_area and _kind(tags) in _FOOTWAYS


def is_park(tags: Tags) -> bool:
    return tags.get("leisure") in ("park", "garden", "common", "recreation_ground")


def may_have_entrance(tags: Tags) -> bool:
    return "name" in tags and any(
        key in tags for key in ("tourism", "historic", "amenity", "leisure")
    )


def is_ferry(tags: Tags) -> bool:
    return tags.get("route") == "ferry" and _may(tags, ("foot",), True)


def matters(tags: Tags) -> bool:
    """Whether a way or an area has any bearing on walks."""
    is_area = is_park(tags) or may_have_entrance(tags)
    return bool(_kind(tags) or is_area or is_ferry(tags) or obstacle_m(tags))


def is_multipolygon(tags: Tags) -> bool:
    """Whether a relation is an area that matters."""
    return tags.get("type") == "multipolygon" and matters(tags)


def minutes_in(text: str) -> float | None:
    """A `duration` or an `interval`: minutes, HH:MM, HH:MM:SS or ISO 8601's PT1H30M."""
    found = (
        re.fullmatch(r"()(\d{1,4})(?: ?min\w*)?()", text.strip())
        or re.fullmatch(r"(\d{1,2}):(\d\d)(?::(\d\d))?", text.strip())
        or re.fullmatch(r"PT(?:(\d{1,2})H)?(?:(\d{1,4})M)?(?:(\d{1,4})S)?", text.strip())
    )
    hours, minutes, seconds = (int(part or 0) for part in found.groups()) if found else (0, 0, 0)
    return 60 * hours + minutes + seconds / 60 or None


def _kind(tags: Tags) -> str:
    if "highway" in tags:
        return tags["highway"].removesuffix("_link")
    if "platform" in (tags.get("railway"), tags.get("public_transport")):
        return "platform"
    return "pier" if tags.get("man_made") == "pier" else ""


def _may(tags: Tags, keys: tuple[str, ...], as_a_rule: bool) -> bool:
    """The first key may allow or forbid. The wider ones after it, and `access`, only forbid."""
    if tags.get(keys[0]) in _YES:
        return True
    said = next((tags[key] for key in (*keys, "access") if key in tags), "yes")
    return as_a_rule and said not in _NO


def _is_step_free(kind: str, tags: Tags) -> bool:
    if tags.get("wheelchair") == "no":
        return False
    has_ramp = tags.get("ramp:wheelchair") == "yes" or tags.get("wheelchair") in _YES
    return has_ramp or kind not in _STAIRS


def _is_inside(tags: Tags) -> bool:
    is_below = tags.get("level", "").startswith("-") or tags.get("location") == "underground"
    return is_below or tags.get("indoor", "no") != "no" or tags.get("highway") == "corridor"


def _directions(tags: Tags) -> int:
    is_round = tags.get("junction") in ("roundabout", "circular")
    oneway = tags.get("oneway:bicycle") or tags.get("oneway") or ("yes" if is_round else "no")
    lanes = (tags.get(f"cycleway{side}", "") for side in ("", ":left", ":right"))
    if oneway == "no" or any(lane.startswith("opposite") for lane in lanes):
        return RIDE
    return {"yes": RIDE_ALONG, "true": RIDE_ALONG, "1": RIDE_ALONG, "-1": RIDE_AGAINST}.get(
        oneway, RIDE
    )
