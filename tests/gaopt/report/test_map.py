import numpy as np
import pytest
from matplotlib.path import Path as Polygon

from gaopt.report.map.chart import Atlas
from gaopt.report.map.frame import WIDTH, Frame
from gaopt.report.map.labels import label
from gaopt.report.map.plane import Polylines
from gaopt.report.presenter import view_of
from gaopt.report.view import Backdrop
from matrixbuild import Dataset
from tests.gaopt.report import samples

SHORE = [("West", 43.0, 6.99), ("East", 43.0, 7.01)]


def chart_of(dataset, backdrop=None):
    view = view_of(samples.route(dataset)).over(backdrop)
    return Atlas(view).chart(view.days, (420, 600))


def apart(points):
    points = np.array(points)
    return np.linalg.norm(points[:, None] - points, axis=2)


def at_sea(chart):
    return [
        sum(Polygon(ring).contains_point(spot.point) for ring in chart.sea) % 2 == 1
        for spot in chart.spots
    ]


@pytest.mark.parametrize(("lat", "lon"), [(0, 0), (64, -22), (-17, 179.995)])
def test_north_is_up_and_the_scale_bar_is_true(lat, lon):
    east = (lon + 0.01 + 180) % 360 - 180
    city = samples.city([("Home", lat, lon), ("North", lat + 0.01, lon), ("East", lat, east)])
    chart = chart_of(city)
    home, north, right = points = [spot.point for spot in chart.spots]
    assert north[1] < home[1] and right[0] > home[0]
    bar = label(chart, WIDTH).scale_bar
    km_per_pixel = int(bar.text.removesuffix(" m")) / 1000 / np.ptp(bar.outline[:, 0])
    assert apart(points) * km_per_pixel == pytest.approx(city.distance_km, rel=0.005)


@pytest.mark.parametrize("count", [2, 3, 12, 150])
def test_a_sketch_from_distances_alone_recovers_a_flat_map(count):
    truth = apart(np.random.default_rng(count).random((count, 2)))
    drawn = apart([spot.point for spot in chart_of(Dataset.from_distances(truth)).spots])
    assert drawn / drawn.max() == pytest.approx(truth / truth.max(), abs=1e-6)


@pytest.mark.parametrize("count", [1, 2, 5])
def test_places_no_distance_apart_each_get_a_badge(count):
    labels = label(chart_of(Dataset.from_distances(np.zeros((count, count)))), WIDTH)
    gaps = apart([badge.centre for badge in labels.badges])
    assert (gaps < 2 * labels.radius).sum() == len(labels.badges) == count


def test_lines_are_cut_where_they_leave_the_frame():
    frame = Frame(np.array([320.0, 200.0]), 1.0, 400)
    points = np.array([(-100, 50), (100, 50), (100, 500), (200, 500), (200, 300), (0, -9), (9, -9)])
    parts = frame.cut(Polylines.of(points.astype(float), [5, 2]))
    assert [part.round().tolist() for part in parts] == [
        [[0, 50], [100, 50], [100, 400]],
        [[200, 400], [200, 300]],
    ]


@pytest.mark.parametrize("northwards", [True, False])
def test_the_sea_lies_to_the_right_of_the_coastline(northwards):
    coast = [(42.0, 7.0), (43.0, 7.001), (44.0, 7.0)][:: 1 if northwards else -1]
    backdrop = Backdrop(streets={"coast": [coast[1:], coast[:2]]})
    assert at_sea(chart_of(samples.city(SHORE), backdrop)) == [not northwards, northwards]


def test_an_island_is_land_in_the_sea():
    island = [(42.998, 6.988), (42.998, 6.992), (43.002, 6.992), (43.002, 6.988), (42.998, 6.988)]
    chart = chart_of(samples.city(SHORE), Backdrop(streets={"coast": [island]}))
    assert at_sea(chart) == [False, True]


def test_a_coast_that_breaks_off_in_view_floods_nothing():
    backdrop = Backdrop(streets={"coast": [[(42.0, 7.0), (43.0, 7.0)]]})
    assert chart_of(samples.city(SHORE), backdrop).sea == []
