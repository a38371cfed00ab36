"""Taxi times and fares against Manhattan's observed rides, with gradient boosting beside them."""

import argparse
import os
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingRegressor
from threadpoolctl import threadpool_limits

from matrixbuild.calibration.calibrate import calibrate
from matrixbuild.calibration.observed import POINTS
from matrixbuild.common.cache_dir import cache_policy
from matrixbuild.modes.taxi.effects import RoutedRides
from matrixbuild.modes.taxi.tariffs import Tariff
from matrixbuild.modes.taxi.traffic import Z90, Traffic
from matrixbuild.modes.taxi.traffic_presets import PRESETS
from matrixbuild.roads.settings import RoutingSettings
from matrixbuild.roads.single_pairs import measure_pairs

OBSERVED = ["pickup_time", *POINTS, "minutes", "km", "fare"]
TARGETS = (
    "Targets: 4.0 minutes for `city` and 3.1 on 200 rides; on all, 2.65 minutes, "
    "88% to 92% within the 90% time, and 1.45 USD."
)


class City:
    def __init__(self, folder: Path, cache_dir: Path) -> None:
        self.table, self.extract = folder / "rides.csv", folder / "manhattan.osm.pbf"
        self.cache_dir = cache_dir

    def routed_rides(self) -> pd.DataFrame:
        rides = pd.read_csv(self.table)
        ends = rides[POINTS].to_numpy()
        routing = RoutingSettings(provider="embedded", osm=self.extract, foot=False)
        policy = cache_policy(self.cache_dir, False, False)
        drives = measure_pairs(ends[:, :2], ends[:, 2:], routing, policy)
        start = pd.to_datetime(rides["pickup_time"]).dt
        minute = (start.day_of_week * 24 + start.hour) * 60 + start.minute
        return rides.assign(road_km=drives.km, road_min=drives.minutes, minute=minute)

    def calibrated(self, rides: pd.DataFrame | Path) -> tuple[Traffic, Tariff | None]:
        """The rides go in as a user has them, outliers and all."""
        table = rides if isinstance(rides, Path) else rides[OBSERVED]
        file = calibrate(table, osm=self.extract, cache_dir=self.cache_dir).file
        return file.traffic, file.tariff


def judged(rides: pd.DataFrame) -> pd.DataFrame:
    return rides[rides["minutes"].between(1, 180) & np.isfinite(rides["road_min"])]


def errors(tested: pd.DataFrame, traffic: Traffic, tariff: Tariff | None = None) -> list[float]:
    """The mean error in minutes, the share within the 90% time, and the fare's mean error."""
    drives = RoutedRides(*tested[["road_km", "road_min", *POINTS]].to_numpy().T)
    start, minutes = tested["minute"].to_numpy(), tested["minutes"].to_numpy()
    typical = traffic.minutes(drives, start)
    within = minutes <= typical * np.exp(Z90 * traffic.spread.of(typical))
    fares = tariff.meter(drives.km).fare(typical, start) if tariff else np.nan
    return [np.abs(typical - minutes).mean(), within.mean(), np.abs(fares - tested["fare"]).mean()]


def boosting_error(known: pd.DataFrame, tested: pd.DataFrame) -> float:
    """scikit-learn's defaults, on the log of real over free-flow minutes."""

    def features(rides: pd.DataFrame) -> pd.DataFrame:
        north, east = rides["to_lat"] - rides["from_lat"], rides["to_lon"] - rides["from_lon"]
        return rides[["road_km", "road_min", *POINTS]].assign(
            hour=rides["minute"] % 1440 / 60,
            day=rides["minute"] // 1440,
            bearing=np.arctan2(east, north),
            speed=rides["road_km"] / (rides["road_min"] + 0.5),
        )

    known = judged(known)
    model = HistGradientBoostingRegressor(loss="absolute_error", random_state=0)
    model.fit(features(known), np.log(known["minutes"] / (known["road_min"] + 0.5)))
    minutes = np.exp(model.predict(features(tested))) * (tested["road_min"] + 0.5)
    return float((minutes - tested["minutes"]).abs().mean())


def show(model: str, minutes: float, within: float, fare: float, boosting: float = np.nan) -> None:
    cells = f"{minutes:.2f}", f"{boosting:.2f}", f"{within:.1%}", f"{fare:.2f}"
    print(f"| {model} | {' | '.join(cells).replace('nan', '')} |", flush=True)


def accuracy(city: City, draws: int) -> None:
    rides = city.routed_rides()
    known = rides.sample(frac=0.7, random_state=0)
    tested = judged(rides.drop(known.index))
    print(f"## Mean error on {len(tested):,} held-out rides of 1 to 180 minutes\n")
    print("| Model | Minutes | Gradient boosting | Within the 90% time | Fare, USD |")
    print("|---|--:|--:|--:|--:|")
    for name in ("free-flow", "city"):
        show(f"Preset `{name}`", *errors(tested, PRESETS[name].traffic))

    def both(known: pd.DataFrame, tested: pd.DataFrame) -> list[float]:
        return [*errors(tested, *city.calibrated(known)), boosting_error(known, tested)]

    for count in (50, 200, 1000):
        found = [both(known.sample(count, random_state=draw), tested) for draw in range(draws)]
        show(f"{count:,} rides, mean of {draws} draws", *np.mean(found, axis=0))
    show(f"{len(known):,} rides", *both(known, tested))
    late = rides["pickup_time"] >= "2016-01-22"
    show("1 to 21 January, tested on the rest", *both(rides[~late], judged(rides[late])))
    print(f"\n{TARGETS}\n")


def speed(city: City, times: int) -> None:
    """Each copy of the rides is moved by some metres and weeks, so that none repeats."""
    rides, rng = pd.read_csv(city.table)[OBSERVED], np.random.default_rng(0)
    start = pd.to_datetime(rides["pickup_time"])
    many = pd.concat(
        rides.assign(pickup_time=start + pd.Timedelta(weeks=5 * copy)) for copy in range(times)
    )
    many[POINTS] = (many[POINTS] + rng.normal(0, 2e-4, (len(many), 4))).round(6)
    many.to_csv(city.cache_dir / "many.csv", index=False)
    seconds = []
    for table in (city.table, city.cache_dir / "many.csv"):
        began = time.perf_counter()
        city.calibrated(table)
        seconds.append(time.perf_counter() - began)
    print(f"Calibrating {len(rides):,} rides takes {seconds[0]:.0f} s (target: 60).")
    ratio = seconds[1] / seconds[0]
    print(f"{len(many):,} take {seconds[1]:.0f} s, {ratio:.1f} times as long (target: {times}).")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=5, help="samples of each small size")
    parser.add_argument("--speed", type=int, metavar="N", help="time 1 and N times the rides")
    options = parser.parse_args()
    if "REFERENCE_DATA" not in os.environ:
        parser.error("set REFERENCE_DATA to the folder that holds manhattan/")
    with tempfile.TemporaryDirectory() as scratch, threadpool_limits(1):
        city = City(Path(os.environ["REFERENCE_DATA"]) / "manhattan", Path(scratch))
        if options.speed:
            speed(city, options.speed)
        else:
            accuracy(city, options.draws)


if __name__ == "__main__":
    main()
