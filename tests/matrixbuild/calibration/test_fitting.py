"""What calibration learns, against the truth behind synthetic rides and against real ones."""

import json

import numpy as np
import pandas as pd
import pytest

import matrixbuild
from matrixbuild import InputError
from matrixbuild.calibration.calibrate import calibrate
from matrixbuild.calibration.fares import Fares, fit_tariff
from matrixbuild.calibration.observed import POINTS
from matrixbuild.calibration.spread import day_share
from matrixbuild.dataset.modes import rides_of
from matrixbuild.modes.taxi.traffic import Spread
from tests.matrixbuild.calibration.fleet import NOISE, fleet_rides
from tests.matrixbuild.roads.places import OFF_THE_MAP, monaco_points
from tests.servers import car_map, osrm_url, proxy_to  # noqa: F401
from tests.support import run

PLACES = [
    {"name": "West", "lat": 38.72, "lon": -9.16},
    {"name": "East", "lat": 38.74, "lon": -9.14},
]


@pytest.fixture(scope="module")
def calibrated(tmp_path_factory):
    """The command's folder and findings, on rides of which 4% are spoilt."""
    folder, rides = tmp_path_factory.mktemp("fleet"), fleet_rides(3000)
    rides.loc[0:29, "minutes"] = 0
    rides.loc[30:59, ["to_lat", "to_lon"]] = 0
    rides.loc[60:69, "from_lat"] = 48.0
    rides.loc[100::60, ["minutes", "fare"]] = 170, 99
    rides.rename(columns={"fare": "fare_eur"}).to_csv(folder / "rides.csv", index=False)
    done = run("matrixbuild", "calibrate", "rides.csv", "--provider", "mock", "--json", cwd=folder)
    assert done.returncode == 0, done.stderr
    return folder, json.loads(done.stdout)


@pytest.mark.parametrize(
    ("depart", "pace", "surcharge"),
    [("2027-05-12 15:00", 2, 0), ("2027-05-12 08:30", 1, 0), ("2027-05-15 15:00", 1, 0),
     ("2027-05-12 23:00", 1, 2)],
)  # fmt: skip
def test_a_city_built_on_the_file_has_the_true_times_and_fares(calibrated, depart, pace, surcharge):
    city = matrixbuild.build(PLACES, traffic=calibrated[0] / "traffic.json")
    leg = city.leg("1", "2", mode="taxi", depart=depart)
    ride_min = leg.duration_min - leg.wait_min
    assert ride_min == pytest.approx(pace * city.drive_min[0, 1], rel=0.1)
    assert (leg.duration_p90_min - leg.wait_min) / ride_min == pytest.approx(
        np.exp(1.28 * NOISE), rel=0.06
    )
    assert leg.cost == pytest.approx(3 + 1.2 * leg.distance_km + surcharge, abs=0.05)
    assert city.currency == "EUR" and not rides_of(city).model.assumed


def test_the_findings_count_what_was_left_out_and_the_file_holds_no_ride(calibrated):
    folder, found = calibrated
    assert found["left_out"]["with no coordinates"] == 30
    assert found["left_out"]["far from the city"] == 10
    assert found["left_out"]["shorter than a minute"] >= 30
    assert found["rides"] + sum(found["left_out"].values()) == found["rows"] == 3000
    assert found["held_out"]["error_min"] < found["held_out"]["free_flow_error_min"]
    assert 0.88 < found["held_out"]["within_p90"] < 0.92
    assert (folder / "traffic.png").read_bytes().startswith(b"\x89PNG")
    stored = (folder / "traffic.json").read_text()
    assert len(stored) < 50_000
    assert not any(f"{value:.4f}" in stored for value in fleet_rides(3000)["from_lat"])


def test_a_file_of_another_city_is_refused_and_a_given_tariff_beats_the_fitted(calibrated):
    file = calibrated[0] / "traffic.json"
    with pytest.raises(InputError, match=r"traffic\.json: its rides are from another city"):
        matrixbuild.build([{**place, "lat": 41.15} for place in PLACES], traffic=file)
    assert matrixbuild.build(PLACES, traffic=file, tariff="paper").currency == "TRY"


def test_one_mornings_rides_leave_the_other_hours_marked_as_assumed(tmp_path):
    rides = fleet_rides(300, days=1).drop(columns=["km", "fare"])
    found = calibrate(rides[rides["pickup_time"].dt.hour < 10], provider="mock")
    found.file.save(tmp_path / "traffic.json")
    city = matrixbuild.build(PLACES, traffic=tmp_path / "traffic.json")
    assert "taxi times at the others are assumed" in rides_of(city).model.assumed[0]
    assert found.file.tariff is None
    assert found.week["model"].between(0.6, 1.8).all()


@pytest.mark.parametrize(
    "rule",
    [
        lambda km, minutes, night: np.maximum(9, 4 + 2 * km),
        lambda km, minutes, night: (4 + 1.5 * km + 0.3 * minutes) * (1 + 0.25 * night),
        lambda km, minutes, night: 4 + 2 * km + 0.5 * np.maximum(minutes - 2.4 * km, 0),
        lambda km, minutes, night: 15 + 0 * km,
    ],
    ids=["minimum", "time and nights", "slow traffic", "flat"],
)
def test_a_tariff_of_each_kind_is_recovered(rule):
    rng = np.random.default_rng(1)
    km, start = rng.lognormal(1.2, 0.7, 1500), rng.uniform(0, 7 * 1440, 1500)
    minutes = km * rng.uniform(1.5, 5, 1500)
    fares = Fares(km, minutes, start, rule(km, minutes, start % 1440 < 360))
    tariff = fit_tariff(Fares(*(values[:1000] for values in fares)), "EUR", "")
    assert np.abs(fares.errors(tariff)[1000:]).mean() < 0.1


@pytest.mark.parametrize("share", [0, 0.3])
def test_the_share_of_delay_that_a_day_has_in_common(share):
    rng, days = np.random.default_rng(2), np.repeat(np.arange(300), 40)
    scores = share**0.5 * rng.normal(size=300)[days] + (1 - share) ** 0.5 * rng.normal(size=12_000)
    found = day_share(np.full(12_000, 10.0), 10 * np.exp(0.3 * scores), Spread(), days)
    assert found == pytest.approx(share, abs=0.05)


def monaco_rides(count):
    rides = fleet_rides(count).drop(columns=["km", "fare"]).assign(minutes=6)
    rides[POINTS] = np.reshape(monaco_points(2 * count), (count, 4))
    return rides


def test_a_server_is_asked_for_one_cell_a_ride_and_only_once(proxy_to, osrm_url, tmp_path):  # noqa: F811
    proxy, rides = proxy_to(osrm_url), monaco_rides(40)
    rides.loc[0, ["to_lat", "to_lon"]] = 43.70, 7.46
    for _ in range(2):
        found = calibrate(rides, provider="osrm", url=proxy.url, cache_dir=tmp_path)
        assert proxy.cells == 40
        assert found.left_out == {"off the map": 1}


def test_rides_of_another_city_are_refused(osrm_url, tmp_path):  # noqa: F811
    rides = monaco_rides(40)
    rides[POINTS] += np.tile(np.subtract(OFF_THE_MAP, (43.73, 7.42)), 2)
    with pytest.raises(InputError, match=r"40 of 40 rides are off the map.*another city"):
        calibrate(rides, provider="osrm", url=osrm_url, cache_dir=tmp_path)


def test_two_hundred_real_rides_predict_others_through_a_dataset(reference_data, tmp_path):
    pytest.importorskip("osrm")
    roads = {"provider": "embedded", "osm": reference_data / "manhattan" / "manhattan.osm.pbf"}
    rides = pd.read_csv(reference_data / "manhattan" / "rides.csv").sample(500, random_state=1)
    calibrate(rides[:200], **roads).file.save(tmp_path / "traffic.json")
    tested = rides[200:].query("1 <= minutes <= 180")
    ends = tested[POINTS].to_numpy().reshape(-1, 2)
    places = [{"name": f"End {n}", "lat": lat, "lon": lon} for n, (lat, lon) in enumerate(ends)]

    def errors(traffic):
        city = matrixbuild.build(places, traffic=traffic, pickup_min=0, foot=False, **roads)
        legs = [
            city.leg(str(2 * n + 1), str(2 * n + 2), mode="taxi", depart=start)
            for n, start in enumerate(tested["pickup_time"])
        ]
        found = [(leg.duration_min, leg.cost) for leg in legs]
        return (tested[["minutes", "fare"]] - np.array(found)).abs().mean()

    fitted, preset = errors(tmp_path / "traffic.json"), errors(None)
    assert fitted["minutes"] < 3.1 and fitted["fare"] < 1.6
    assert fitted["minutes"] < preset["minutes"] < 4 < errors("free-flow")["minutes"]
