"""Monaco, with its synthetic buses, and a synthetic street whose times can be told by eye."""

import numpy as np
import pandas as pd

from matrixbuild import Network
from tests.matrixbuild.modes.transit.feeds import TUESDAY, feed, write
from tests.matrixbuild.streets.towns import Town, lat_lon
from tests.support import ROOT

MONACO = ROOT / "raw" / "monaco"
MORNING = "2027-05-17 08:00"
TARIFF = {"currency": "EUR", "opening": 5, "per_km": 2.2, "per_minute": 0.3}
NINE = f"{TUESDAY} 09:00"
# Metres east along the street. From one to the next is a walk of 36 minutes.
STOPS = {"A": 0, "B": 3000, "C": 6000, "D": 9000}


def street(folder, trips=None, settings=None, **tables):
    town = Town(folder)
    town.street(*((east, 0) for east in range(0, 9001, 500)))
    if trips is None:
        return Network(osm=town.write(), **settings or {})
    positions = {stop: lat_lon((east, 0)) for stop, east in STOPS.items()}
    buses = write(folder / "buses.zip", feed(trips, positions=positions, **tables))
    return Network(osm=town.write(), gtfs=buses, **settings or {})


def points(**where):
    """By id, each as metres east or as (east, north)."""
    spots = [lat_lon(at if isinstance(at, tuple) else (at, 0)) for at in where.values()]
    return pd.DataFrame(spots, columns=["lat", "lon"]).assign(id=list(where))


def scattered(count, seed=0):
    """Points near Monaco's sights."""
    random = np.random.default_rng(seed)
    near = pd.read_csv(MONACO / "places.csv")[["lat", "lon"]].to_numpy()
    spots = random.choice(near, count) + random.uniform(-0.001, 0.001, (count, 2))
    return pd.DataFrame(spots.round(6), columns=["lat", "lon"]).assign(id=range(count))


def square(table, column="travel_time"):
    return table[column].to_numpy().reshape(table["from_id"].nunique(), -1)
