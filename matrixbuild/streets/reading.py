"""From an extract to a `StreetMap`."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from osmium.filter import KeyFilter

from matrixbuild.common.arrays import Floats, Rows, offsets_of, ranges
from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.memory import collector_paused
from matrixbuild.errors import InputError
from matrixbuild.osm import street_tags as rules
from matrixbuild.osm.extract import Extract, open_extract, stretches_of, tags_of, with_ids
from matrixbuild.osm.street_tags import ANYONE, START, STEP_FREE, WALK, Tags
from matrixbuild.streets.plane import FlatMap, Spots, inside, shortcuts
from matrixbuild.streets.street_map import PARK, SIGHT, SQUARE, StreetMap

FERRY_KMH = 12
# The work of crossing a square grows with the cube of its corners.
_MOST_CORNERS = 1_500


class _MappedLine(NamedTuple):
    """`whole` numbers the way or the multipolygon that it is a part of."""

    spots: Spots
    metres: float
    tags: Tags
    whole: int


class _UsableWay(NamedTuple):
    spots: Spots
    use: int
    steps_per_metre: float = 0.0


class _Ground(NamedTuple):
    kind: int
    outline: Spots
    use: int


class _Door(NamedTuple):
    spot: complex
    area: int
    use: int


def keep_streets(extract: Path | str, file: Path | str) -> StreetMap:
    streets = read_streets(Path(extract))
    streets.save(Path(file))
    return streets


@collector_paused()
def read_streets(extract: Path) -> StreetMap:
    with open_extract(extract) as source:
        wholes = list(_wholes(source))
        nodes = [
            ((node.lat, node.lon), tags_of(node))
            for node in source.nodes(KeyFilter(*rules.NODE_KEYS))
            if node.location.valid()
        ]
    plane, lines = _flattened(wholes)
    ways = [
        _UsableWay(spots, use, rules.steps_of_way(tags, metres) / metres)
        for spots, metres, tags, _ in lines
        if (use := rules.use_of_way(tags, metres))
    ]
    if not any(way.use & WALK and way.use & START for way in ways):
        raise InputError(f"{extract}: it has no street or path that may be walked on")
    tags_at: dict[complex, Tags] = {complex(plane.spots(np.array(at))): tags for at, tags in nodes}

    areas = list(_areas(lines))
    across, doors = _across_squares(areas, ways)
    doors += _entrances(areas, tags_at)
    obstacles = [(line.spots, cost) for line in lines if (cost := rules.obstacle_m(line.tags))]
    return StreetMap(
        centre=np.array(plane),
        **_edges(ways + across, tags_at, plane),
        obstacles=_segments([spots for spots, _ in obstacles]),
        obstacle_m=np.array([cost for spots, cost in obstacles for _ in spots[1:]], float),
        area_kind=np.array([area.kind for area in areas], np.intp),
        area_first=offsets_of([len(area.outline) for area in areas]),
        outlines=np.concatenate([_segments([]), *(area.outline for area in areas)]),
        doors=np.array([door.spot for door in doors], complex),
        door_area=np.array([door.area for door in doors], np.intp),
        door_use=np.array([door.use for door in doors], np.intp),
        **_ferries([line for line in lines if rules.is_ferry(line.tags)]),
    )


def _wholes(source: Extract) -> Iterator[tuple[Tags, list[Floats]]]:
    """The tags and the lines of (lat, lon) of each way and multipolygon that matters."""
    keys = KeyFilter(*rules.WAY_KEYS)
    for way in source.ways(keys):
        if rules.matters(tags := tags_of(way)):
            yield tags, stretches_of(way)
    relations = [
        (tags_of(relation), {part.ref for part in relation.members if part.type == "w"})
        for relation in source.relations(keys)
        if rules.is_multipolygon(relation.tags)
    ]
    if ids := {ref for _, members in relations for ref in members}:
        parts = {way.id: stretches_of(way) for way in source.ways(with_ids(ids))}
        for tags, members in relations:
            yield tags, [line for ref in sorted(members) for line in parts.get(ref, ())]


def _flattened(wholes: list[tuple[Tags, list[Floats]]]) -> tuple[FlatMap, list[_MappedLine]]:
    """All lines are projected at once, since NumPy takes longer to start than to do a short one."""
    lines = [(line, tags, whole) for whole, (tags, own) in enumerate(wholes) for line in own]
    if not lines:
        return FlatMap(0, 0), []
    points = np.concatenate([line for line, _, _ in lines])
    plane = FlatMap(*points[np.argsort(points[:, 0])[len(points) // 2]].tolist())
    spots = plane.spots(points)
    first = offsets_of([len(line) for line, _, _ in lines]).tolist()
    along = np.append(0, abs(np.diff(spots)).cumsum()).tolist()
    return plane, [
        _MappedLine(spots[start:end], along[end - 1] - along[start], tags, whole)
        for (_, tags, whole), start, end in zip(lines, first, first[1:], strict=False)
        if along[end - 1] > along[start]
    ]


def _segments(lines: list[Spots]) -> Spots:
    starts, ends = ([np.zeros(0, complex)] for _ in "ab")
    starts += [line[:-1] for line in lines]
    ends += [line[1:] for line in lines]
    return np.column_stack([np.concatenate(starts), np.concatenate(ends)])


def _areas(lines: list[_MappedLine]) -> Iterator[_Ground]:
    """The parks, squares and sights whose outline the extract has whole."""
    wholes: dict[int, list[_MappedLine]] = {}
    for line in lines:
        wholes.setdefault(line.whole, []).append(line)
    for parts in wholes.values():
        tags = parts[0].tags
        use = rules.use_of_way(tags, 0) if rules.is_square(tags) else 0
        kind = SQUARE if use & WALK else 0
        kind |= PARK if rules.is_park(tags) else 0
        kind |= SIGHT if rules.may_have_entrance(tags) else 0
        if kind:
            ends = np.sort([part.spots[end] for part in parts for end in (0, -1)])
            if (ends[::2] == ends[1::2]).all():
                yield _Ground(kind, _segments([part.spots for part in parts]), use)


def _across_squares(
    areas: list[_Ground], ways: list[_UsableWay]
) -> tuple[list[_UsableWay], list[_Door]]:
    """A square's gates are where other ways meet its outline, or end within it."""
    spots, counts = np.unique(np.concatenate([way.spots for way in ways]), return_counts=True)
    tips = np.array([way.spots[end] for way in ways if way.use & START for end in (0, -1)])
    tips = np.sort(tips[counts[spots.searchsorted(tips)] == 1])
    across, doors = list[_UsableWay](), list[_Door]()
    for number, (kind, outline, use) in enumerate(areas):
        if not kind & SQUARE or len(outline) > _MOST_CORNERS:
            continue
        corners = np.unique(outline)
        # Where the outline's own ways begin and end, a corner occurs twice without being a gate.
        is_joint = np.isin(corners, outline[outline[:, 0] != np.append(np.nan, outline[:-1, 1]), 0])
        gates = corners[counts[spots.searchsorted(corners)] > 1 + is_joint]
        if use & START:
            within = tips[slice(*tips.searchsorted(corners[[0, -1]]))]
            within = within[(corners.imag.min() < within.imag) & (within.imag < corners.imag.max())]
            gates = np.concatenate([gates, within[inside(within, outline)]])
        lines = shortcuts(outline, gates) if len(gates) > 1 else outline[:0]
        # A place on the square heads for its doors, and so needs no shortcut to start on.
        across += [_UsableWay(line, use & ANYONE) for line in lines]
        if use & START:
            doors += [_Door(spot, number, use) for spot in np.union1d(gates, lines).tolist()]
    return across, doors


def _entrances(areas: list[_Ground], tags_at: dict[complex, Tags]) -> Iterator[_Door]:
    """Walkers take a main entrance if there is one, and a wheelchair any that it can."""
    ranks = {spot: rank for spot, tags in tags_at.items() if (rank := rules.entrance_rank(tags))}
    for number, area in enumerate(areas):
        if area.kind & SIGHT and not area.kind & SQUARE:
            own = [spot for spot in np.unique(area.outline).tolist() if spot in ranks]
            for spot in own:
                use = rules.use_of_node(tags_at[spot])
                is_best = ranks[spot] == max(map(ranks.__getitem__, own))
                yield _Door(spot, number, use if is_best else use & STEP_FREE)


def _edges(ways: list[_UsableWay], tags_at: dict[complex, Tags], plane: FlatMap) -> dict[str, Any]:
    """Cut the ways where they meet, and where a gate stops someone."""
    spots = np.concatenate([way.spots for way in ways])
    way_first = offsets_of([len(way.spots) for way in ways])
    distinct, which, counts = np.unique(spots, return_inverse=True, return_counts=True)
    uses: Rows = np.full(len(distinct), ANYONE)
    tagged = np.flatnonzero(np.isin(distinct, list(tags_at)))
    uses[tagged] = [rules.use_of_node(tags_at[spot]) for spot in distinct[tagged].tolist()]
    is_vertex = (counts > 1) | (uses != ANYONE)
    is_vertex[which[way_first[:-1]]] = is_vertex[which[way_first[1:] - 1]] = True

    cuts = np.flatnonzero(is_vertex[which])
    way_of = way_first.searchsorted(cuts, "right") - 1
    goes_on = way_of[:-1] == way_of[1:]
    starts, ends, way_of = cuts[:-1][goes_on], cuts[1:][goes_on], way_of[1:][goes_on]
    edge_of, at = ranges(starts, ends - starts + 1)
    lat, lon = plane.lat_lon(spots[at]).T
    metres = 1000 * great_circle_km(lat[:-1], lon[:-1], lat[1:], lon[1:])
    return {
        "spots": spots[at],
        "along": np.append(0, np.where(np.diff(edge_of), 1, metres).cumsum()),
        "edge_first": offsets_of(ends - starts + 1),
        "edge_ends": (is_vertex.cumsum() - 1)[which[np.column_stack([starts, ends])]],
        "edge_use": np.array([way.use for way in ways])[way_of],
        "edge_steps": np.array([way.steps_per_metre for way in ways])[way_of],
        "vertex_use": uses[is_vertex],
    }


def _ferries(lines: list[_MappedLine]) -> dict[str, Any]:
    segments = _segments([line.spots for line in lines])
    each = [line for line in lines for _ in line.spots[1:]]
    paces = [
        (rules.minutes_in(tags.get("duration", "")) or metres * 0.06 / FERRY_KMH) / metres
        for _, metres, tags, _ in each
    ]
    intervals = [rules.minutes_in(line.tags.get("interval", "")) or math.nan for line in each]
    return {
        "ferries": segments,
        "ferry_min": abs(segments[:, 1] - segments[:, 0]) * paces,
        "ferry_interval_min": np.array(intervals, float),
        "ferry_step_free": np.array([line.tags.get("wheelchair") != "no" for line in each], bool),
        "ferry_name": np.array([line.tags.get("name", "") for line in each], str),
    }
