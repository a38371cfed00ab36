from dataclasses import replace
from math import log2

import numpy as np
import pytest
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

from gaopt.route.paper.neighbourhoods import cluster, find_neighbourhoods, route_entropy
from matrixbuild import Dataset
from matrixbuild.common.geo import great_circle_km
from tests.support import random_city


def together(labels):
    return np.equal.outer(labels, labels)


def test_entropy_counts_runs_and_not_totals():
    city = random_city(4, columns={"neighbourhood": ["Şişli", "SISLI", "Fatih", "Fatih"]})
    assert route_entropy(city, [0, 1, 2, 3]) == 1
    assert route_entropy(city, [0, 2, 1, 3]) == 2
    assert route_entropy(city, [0, 2, 3, 1]) == 1.5


def test_the_return_to_the_start_is_no_visit():
    city = random_city(4, columns={"neighbourhood": list("aabb")})
    assert route_entropy(city, [0, 1, 2, 3, 0]) == 1


def test_places_without_a_neighbourhood_stand_alone():
    city = random_city(3, columns={"neighbourhood": ["", "", "Fatih"]})
    assert route_entropy(city, [0, 1, 2]) == pytest.approx(log2(3))


def test_one_place_has_no_entropy():
    assert str(route_entropy(random_city(1), [0])) == "0.0"


def test_only_the_authors_twelve_places_get_the_articles_neighbourhoods():
    sources = [
        find_neighbourhoods(replace(random_city(count), meta={"paper_data": authors})).source
        for count, authors in [(12, True), (12, False), (14, True)]
    ]
    assert sources == ["article", "clustering", "clustering"]


@pytest.mark.parametrize("count", [2, 3, 12, 61])
def test_clustering_is_single_linkage_cut_at_the_median(count):
    city = random_city(count, seed=count)
    apart = great_circle_km(city.lat[:, None], city.lon[:, None], city.lat, city.lon)
    tree = linkage(squareform(apart, checks=False), "single")
    expected = fcluster(tree, np.median(tree[:, 2]), "distance")
    assert (together(cluster(city)) == together(expected)).all()
    assert (together(cluster(Dataset.from_distances(apart))) == together(expected)).all()


def test_places_with_no_road_between_them_are_not_neighbours():
    inf = np.inf
    islands = Dataset.from_distances([[0, inf, inf], [inf, 0, 1], [inf, inf, 0]])
    assert cluster(islands) == [0, 1, 1]
