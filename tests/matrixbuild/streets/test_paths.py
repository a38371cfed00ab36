"""The street graph alone, on towns whose distances can be worked out by hand."""

from math import hypot, inf

import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

from matrixbuild import InputError
from matrixbuild.osm.features import find_features
from matrixbuild.osm.street_tags import minutes_in
from matrixbuild.streets.dijkstra import METRES, PUSHED, STEPS
from matrixbuild.streets.ferries import crossings_of
from matrixbuild.streets.paths import BY_BICYCLE, ON_FOOT, WITHOUT_STEPS, StreetPaths
from matrixbuild.streets.reading import read_streets
from matrixbuild.streets.snapping import Snapper
from tests.matrixbuild.streets.towns import lat_lon, ring
from tests.support import ROOT

WEST, EAST = (0, 0), (200, 0)
SHORT, ROUND = 200, 1000


def about(metres):
    return pytest.approx(metres, rel=0.002, abs=0.5)


@pytest.fixture
def loop(town):
    """A long way round from WEST to EAST, which a test's own way may cut short."""
    town.street(WEST, (0, 400), (200, 400), EAST)
    return town


@pytest.mark.parametrize("seed", range(6))
def test_random_grids_agree_with_floyd_warshall(town, seed):
    rng, side = np.random.default_rng(seed), 6
    corners = [(150 * x, 120 * y) for x in range(side) for y in range(side)]
    lengths = {gait: np.zeros((side**2,) * 2) for gait in ("walk", "step_free")}
    for one, (x, y) in enumerate(corners):
        for neighbour in ((x + 150, y), (x, y + 120)):
            # The first row and every column are always there, so the grid hangs together.
            if neighbour in corners and (y == 0 or neighbour[0] == x or rng.random() < 0.6):
                is_stairs, metres = rng.random() < 0.25, hypot(neighbour[0] - x, neighbour[1] - y)
                town.path((x, y), neighbour, highway="steps" if is_stairs else "footway")
                lengths["walk"][one, corners.index(neighbour)] = metres
                lengths["step_free"][one, corners.index(neighbour)] = 0 if is_stairs else metres
    for name, gait in (("walk", ON_FOOT), ("step_free", WITHOUT_STEPS)):
        found = town.paths(corners, gait).table()[METRES]
        np.testing.assert_allclose(found, floyd_warshall(lengths[name], directed=False), rtol=0.002)


def test_points_along_one_street_are_walked_between_along_it(loop):
    assert loop.metres((5, 100), (-5, 300)) == about(210)
    limited = loop.paths([(0, 100), (0, 300), EAST]).table(limit_m=250)[METRES, 0]
    assert limited.tolist() == [0, about(200), inf]


def test_a_line_follows_the_path_and_has_its_length(loop):
    paths = loop.paths([(-30, 100), (200, 50)])
    corners = [(-30, 100), (0, 100), (0, 400), (200, 400), (200, 50)]
    np.testing.assert_allclose(paths.line(0, 1), list(map(lat_lon, corners)), atol=1e-6)
    np.testing.assert_allclose(paths.line(1, 0), list(map(lat_lon, corners[::-1])), atol=1e-6)
    assert paths.table()[METRES, 0, 1] == about(880)


@pytest.mark.parametrize(
    ("tags", "walk", "step_free", "bicycle"),
    [
        ({"highway": "residential"}, SHORT, SHORT, SHORT),
        ({"highway": "footway"}, SHORT, SHORT, ROUND),
        ({"highway": "footway", "bicycle": "yes"}, SHORT, SHORT, SHORT),
        ({"highway": "footway", "wheelchair": "no"}, SHORT, ROUND, ROUND),
        ({"highway": "cycleway", "foot": "no"}, ROUND, ROUND, SHORT),
        ({"highway": "primary", "bicycle": "no"}, SHORT, SHORT, ROUND),
        ({"highway": "steps"}, SHORT, ROUND, ROUND),
        ({"highway": "steps", "conveying": "yes"}, SHORT, ROUND, ROUND),
        ({"highway": "steps", "ramp__wheelchair": "yes"}, SHORT, SHORT, ROUND),
        ({"highway": "elevator"}, SHORT, SHORT, ROUND),
        ({"highway": "motorway"}, ROUND, ROUND, ROUND),
        ({"highway": "trunk", "motorroad": "yes"}, ROUND, ROUND, ROUND),
        ({"highway": "service", "access": "private"}, ROUND, ROUND, ROUND),
        ({"highway": "service", "access": "no", "foot": "yes"}, SHORT, SHORT, ROUND),
        ({"highway": "construction"}, ROUND, ROUND, ROUND),
        ({"highway": "primary", "tunnel": "yes"}, ROUND, ROUND, SHORT),
        ({"highway": "primary", "tunnel": "yes", "sidewalk": "left"}, SHORT, SHORT, SHORT),
        ({"route": "ferry", "foot": "yes"}, ROUND, ROUND, ROUND),
    ],
)
def test_who_may_take_a_way(loop, tags, walk, step_free, bicycle):
    loop.way(WEST, EAST, **tags)
    found = [loop.metres(WEST, EAST, gait) for gait in (ON_FOOT, WITHOUT_STEPS, BY_BICYCLE)]
    assert found == about([walk, step_free, bicycle])


@pytest.mark.parametrize(
    ("tags", "walk", "step_free"),
    [
        ({"barrier": "gate"}, SHORT, SHORT),
        ({"barrier": "gate", "access": "private"}, ROUND, ROUND),
        ({"barrier": "gate", "locked": "yes"}, ROUND, ROUND),
        ({"barrier": "bollard", "locked": "yes"}, SHORT, SHORT),
        ({"barrier": "stile"}, SHORT, ROUND),
        ({"barrier": "kerb", "kerb": "raised"}, SHORT, ROUND),
        ({"highway": "elevator"}, SHORT, SHORT),
        ({"highway": "elevator", "wheelchair": "no"}, SHORT, ROUND),
    ],
)
def test_who_may_pass_a_node(loop, tags, walk, step_free):
    loop.path(WEST, (100, 0), EAST)
    loop.node((100, 0), **tags)
    found = [loop.metres(WEST, EAST, gait) for gait in (ON_FOOT, WITHOUT_STEPS)]
    assert found == about([walk, step_free])
    assert loop.metres(WEST, (60, 0)) == loop.metres((60, 0), WEST) == about(60)


@pytest.mark.parametrize(
    ("tags", "there", "back"),
    [
        ({"oneway": "yes"}, SHORT, ROUND),
        ({"oneway": "-1"}, ROUND, SHORT),
        ({"oneway": "yes", "oneway__bicycle": "no"}, SHORT, SHORT),
    ],
)
def test_one_way_streets_bind_bicycles_and_not_walkers(loop, tags, there, back):
    loop.street(WEST, EAST, **tags)
    cycled = loop.paths([WEST, EAST], BY_BICYCLE).table()[METRES]
    assert [cycled[0, 1], cycled[1, 0], loop.metres(EAST, WEST)] == about([there, back, SHORT])


def test_a_bicycle_is_pushed_where_nothing_else_leads(loop):
    loop.path(EAST, (300, 0))
    sums = loop.paths([WEST, (300, 0)], BY_BICYCLE).table()[:, 0, 1]
    assert sums[[METRES, PUSHED]] == about([1100, 100])


@pytest.mark.parametrize(
    ("tags", "steps"), [({"step_count": 150}, 150), ({}, 400), ({"conveying": "yes"}, 0)]
)
def test_stairs_are_counted(loop, tags, steps):
    loop.way(WEST, EAST, highway="steps", **tags)
    assert loop.paths([WEST, EAST]).table()[STEPS, 0, 1] == about(steps)


def test_a_wheelchair_does_not_leap_the_only_stairs(loop):
    loop.way(EAST, (250, 0), highway="steps")
    loop.path((250, 0), (250, -30))
    assert loop.metres(WEST, (250, -10)) == pytest.approx(1060, abs=10)
    assert loop.metres(WEST, (250, -10), WITHOUT_STEPS) == inf


@pytest.mark.parametrize(
    "tags",
    [
        {"highway": "footway", "tunnel": "yes"},
        {"highway": "corridor"},
        {"highway": "motorway", "foot": "yes"},
        {"route": "ferry"},
    ],
)
def test_nobody_starts_below_ground_or_on_a_motorway_or_a_ferry(loop, tags):
    loop.way(EAST, (70, 200), **tags)
    assert loop.metres(WEST, (60, 200)) == about(260)


def test_a_scrap_of_path_that_joins_nothing_is_passed_over(loop):
    loop.path((60, 190), (60, 210))
    assert loop.metres(WEST, (60, 200)) == about(260)


@pytest.mark.parametrize("tags", [{"waterway": "river"}, {"railway": "rail"}])
def test_a_place_is_not_joined_to_a_street_across_a_river_or_a_railway(loop, tags):
    loop.way((30, -50), (30, 380), **tags)
    assert loop.metres(EAST, (60, 100)) == about(240)


def test_nobody_walks_to_an_islet(loop):
    loop.multipolygon(ring(-500, -100, -20, 500), ring(-320, 180, -280, 220), natural="water")
    assert loop.metres(WEST, (-300, 200)) == inf


@pytest.mark.parametrize("as_multipolygon", [False, True])
def test_a_square_is_crossed_and_a_place_on_it_heads_straight_for_a_gate(town, as_multipolygon):
    north = (0, 0), (0, 150), (300, 150), (300, 0)
    south = (300, 0), (300, -150), (0, -150), (0, 0)
    town.street((-100, 0), (0, 0))
    town.street((300, 0), (400, 0))
    if as_multipolygon:
        town.multipolygon(north, south, highway="pedestrian")
    else:
        town.way(*north, *south[1:], highway="pedestrian", area="yes")
    assert town.metres((-50, 0), (350, 0)) == about(400)
    assert town.metres((-50, 0), (120, 90)) == about(200)
    assert town.metres((100, -100), (100, 100)) == about(200)


def test_a_way_across_a_square_goes_round_its_hole_and_its_corner(town):
    town.street((-100, 0), (0, 0))
    town.street((300, 0), (400, 0))
    outer = (0, 0), (0, 150), (300, 150), (300, 0), (300, -150), (0, -150), (0, 0)
    town.multipolygon(outer, ring(120, -50, 180, 90), highway="pedestrian")
    assert town.metres((-50, 0), (350, 0)) == about(100 + 130 + 60 + 130)


def test_a_closed_footway_that_is_no_area_is_walked_round(town):
    town.path(*ring(0, 0, 200, 200))
    assert town.metres((0, 100), (200, 100)) == about(400)


def test_neighbours_off_the_paths_are_walked_between_directly(loop):
    assert loop.metres((-280, 100), (-280, 160)) == about(60)
    loop.way((-400, 130), (-10, 130), barrier="fence")
    assert loop.metres((-280, 100), (-280, 160)) > 300


def test_neighbours_in_a_park_are_walked_between_directly_unless_a_lake_is_in_the_way(loop):
    pair = (30, 50), (170, 50)
    assert loop.metres(*pair) == about(960)
    loop.way(*ring(10, 10, 190, 390), leisure="park")
    assert loop.metres(*pair) == about(140)
    loop.way(*ring(80, 20, 120, 300), natural="water")
    assert loop.metres(*pair) == about(960)


def museum(town, **doors):
    outline = (10, 100), (190, 100), (190, 150), (190, 200), (10, 200), (10, 150), (10, 100)
    town.way(*outline, tourism="museum", name="Museum")
    for side, tags in doors.items():
        town.node((190 if side == "east" else 10, 150), **tags)


@pytest.mark.parametrize(
    ("doors", "walk", "step_free"),
    [
        ({}, 190, 190),
        ({"east": {"entrance": "yes"}}, 1010, 1010),
        ({"east": {"entrance": "emergency"}}, 190, 190),
        (
            {"east": {"entrance": "main"}, "west": {"entrance": "yes", "wheelchair": "no"}},
            1010,
            1010,
        ),
        (
            {"east": {"entrance": "yes"}, "west": {"entrance": "main", "wheelchair": "no"}},
            190,
            1010,
        ),
    ],
)
def test_a_place_within_a_sight_is_reached_by_its_entrance(loop, doors, walk, step_free):
    museum(loop, **doors)
    found = [loop.metres(WEST, (40, 150), gait) for gait in (ON_FOOT, WITHOUT_STEPS)]
    assert found == about([walk, step_free])


def test_a_sight_that_is_taken_from_the_map_stands_at_its_main_entrance(loop):
    museum(loop, east={"entrance": "main"}, west={"entrance": "yes"})
    (found,) = find_features(loop.write(), ["tourism"], bool)
    assert (found.lat, found.lon) == pytest.approx(lat_lon((190, 150)), abs=1e-6)


def test_a_bent_park_stands_within_itself(town):
    corners = (0, 0), (300, 0), (300, 50), (50, 50), (50, 300), (0, 300), (0, 0)
    town.way(*corners, leisure="park", name="Bend")
    (found,) = find_features(town.write(), ["leisure"], bool)
    assert (found.lat, found.lon) == pytest.approx(lat_lon((25, 150)), abs=1e-6)


def test_a_way_is_not_joined_across_the_part_that_an_extract_cuts_off(loop):
    loop.street(WEST, (0, -10), (100, -300), (200, -10), EAST)
    cut = f'<node id="{loop.node((100, -300))}" '
    lines = loop.write().read_text().splitlines()
    loop.file.write_text("\n".join(line for line in lines if not line.startswith(cut)))
    loop.write = lambda: loop.file
    assert loop.metres(WEST, EAST) == about(ROUND)


def test_a_map_without_a_path_is_bad_input(town):
    town.way(WEST, EAST, highway="motorway")
    with pytest.raises(InputError, match=r"town\.osm: it has no street or path"):
        town.metres(WEST, EAST)


@pytest.mark.parametrize(
    ("text", "minutes"),
    [("20", 20), ("00:06", 6), ("1:30:30", 90.5), ("PT1H5M", 65), ("0", None), ("hourly", None)],
)
def test_a_ferrys_times_are_read(text, minutes):
    assert minutes_in(text) == minutes


SCRIBBLED_TAGS = [
    *({"highway": kind} for kind in ("residential", "footway", "steps")),
    {"highway": "pedestrian", "area": "yes"},
    {"highway": "footway", "tunnel": "yes"},
    {"leisure": "park", "name": "Park"},
    {"natural": "water"},
    {"route": "ferry", "duration": "00:05"},
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(40))
def test_on_any_scribble_walks_are_symmetric_and_no_shorter_than_the_straight_line(town, seed):
    """Outlines cross and touch themselves, and ways double back or stand still."""
    rng = np.random.default_rng(seed)

    def corners(count):
        return [tuple(point) for point in (rng.integers(5, size=(count, 2)) * 90).tolist()]

    town.street((0, 0), (90, 0))
    for _ in range(10):
        line, tags = corners(rng.integers(1, 7)), rng.choice(SCRIBBLED_TAGS)
        draw = town.multipolygon if rng.random() < 0.2 else lambda it, **tags: town.way(*it, **tags)
        draw(line + line[:1] * (rng.random() < 0.6), **tags)
    for corner in corners(3):
        town.node(corner, **rng.choice([{"entrance": "main"}, {"barrier": "gate", "access": "no"}]))
    points = np.array([*corners(4), *rng.uniform(-100, 500, (6, 2))])
    straight = np.linalg.norm(points[:, None] - points, axis=2)
    for gait in (ON_FOOT, WITHOUT_STEPS):
        paths = town.paths(points, gait)
        metres = paths.table()[METRES]
        np.testing.assert_allclose(metres, metres.T, atol=0.05)
        assert (metres >= 0.998 * straight - 0.1).all() and not metres.diagonal().any()
        assert (len(paths.line(0, 9)) > 0) == (metres[0, 9] < inf)
    _, crossings = crossings_of(Snapper(read_streets(town.file)), np.zeros((0, 2)))
    assert all(boat.minutes > 0 for boat in crossings)


@pytest.mark.parametrize("gait", [ON_FOOT, WITHOUT_STEPS], ids=["on foot", "without steps"])
def test_contracted_streets_give_the_lengths_that_plain_searches_do(gait):
    streets, random = read_streets(ROOT / "raw/monaco/monaco.osm.pbf"), np.random.default_rng(0)
    origins, goals = (
        streets.plane.lat_lon(random.choice(streets.spots, count) + random.normal(0, 30, count))
        for count in (150, 90)
    )
    paths = StreetPaths(Snapper(streets), origins, goals, gait)
    rows, columns = random.permutation(150)[:70], random.integers(0, 90, 120)
    plain = paths.table(2000)[METRES][np.ix_(rows, columns)]
    assert 0.1 < np.isfinite(plain).mean() < 0.9
    np.testing.assert_allclose(paths.metres(2000, rows, columns), plain)
