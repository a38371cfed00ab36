import pandas as pd
import pytest

from matrixbuild import Network
from tests.matrixbuild.network.cities import MONACO, TARIFF


@pytest.fixture(scope="session")
def monaco():
    return Network(osm=MONACO / "monaco.osm.pbf", gtfs=MONACO / "timetable", tariff=TARIFF)


@pytest.fixture(scope="session")
def sights():
    return pd.read_csv(MONACO / "places.csv")[["id", "name", "lat", "lon"]]
