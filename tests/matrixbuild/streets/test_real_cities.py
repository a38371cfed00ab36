import numpy as np
import pandas as pd
import pytest

import matrixbuild
from matrixbuild.common.geo import great_circle_km
from matrixbuild.osm.categories import SIGHT_KEYS
from matrixbuild.osm.features import find_features
from tests.support import ROOT

pytest.importorskip("osrm")


def test_from_monacos_cathedral_to_its_palace():
    city = matrixbuild.build(ROOT / "raw" / "monaco")
    ends = "Cathédrale Notre-Dame-Immaculée", "Palais Princier de Monaco"
    assert 0.23 < city.leg(*ends, "walk").distance_km < 0.45


@pytest.mark.parametrize("name", ["monaco", "newport", "helsinki"])
def test_no_walk_is_shorter_than_the_straight_line(reference_data, name):
    extract = reference_data / name / f"{name}.osm.pbf"
    found = find_features(extract, SIGHT_KEYS, lambda tags: "name" in tags)
    sample = np.random.default_rng(0).permutation(len(found))[:100]
    places = [
        {"name": found[at].osm_id, "lat": found[at].lat, "lon": found[at].lon} for at in sample
    ]
    city = matrixbuild.build(places, provider="embedded", osm=extract, snap_limit_m=50_000)
    straight = great_circle_km(city.lat[:, None], city.lon[:, None], city.lat, city.lon)
    assert (city.walk_km >= straight - 1e-9).all()
    assert np.isfinite(city.walk_km[straight < 0.5]).mean() > 0.97


def test_helsinkis_walks_agree_with_r5(reference_data):
    folder = reference_data / "helsinki"
    grid = pd.read_csv(folder / "grid.csv").assign(name=lambda cells: cells["id"])
    city = matrixbuild.build(grid, provider="embedded", osm=folder / "helsinki.osm.pbf")
    ours, theirs = city.matrix(mode="walk", walk_kmh=3.6), pd.read_csv(folder / "r5-walking.csv")
    errors = [
        ours.at[str(origin), str(goal)] - minutes
        for origin, goal, minutes in theirs.itertuples(index=False)
        if origin != goal
    ]
    assert np.mean(np.abs(errors) <= 2) >= 0.95
