"""`travel_times` against a dataset's legs, single departures and brute force."""

import random
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import matrixbuild
from matrixbuild import InputError, Network, WayfareWarning
from matrixbuild.network.percentiles import at_ranks
from tests.matrixbuild.modes.transit import test_random_feeds as random_feeds
from tests.matrixbuild.modes.transit.feeds import TUESDAY, feed, rows, write
from tests.matrixbuild.modes.transit.oracle import BruteForce, RawFeed
from tests.matrixbuild.network.cities import (
    MONACO,
    MORNING,
    NINE,
    STOPS,
    TARIFF,
    points,
    scattered,
    square,
    street,
)
from tests.matrixbuild.streets.towns import Town, lat_lon

MODES = ("walk", "bicycle", "transit", "taxi")
DETAILS = ["distance_km", "cost", "wait_min", "walk_min", "rides"]
pytestmark = pytest.mark.filterwarnings("ignore:cut off")


@pytest.fixture(scope="module")
def dataset(sights):
    pytest.importorskip("osrm")
    ways = {"bicycle": True, "step_free": True, "walk_km": 10, "tariff": TARIFF}
    files = {"osm": MONACO / "monaco.osm.pbf", "gtfs": MONACO / "timetable"}
    return matrixbuild.build(sights, provider="embedded", dates=MORNING[:10], **files, **ways)


@pytest.mark.parametrize("walker", [{}, {"walk_kmh": 3.6, "step_free": True}], ids=str)
@pytest.mark.parametrize("mode", MODES)
def test_each_pair_is_the_datasets_leg(monaco, sights, dataset, mode, walker):
    table = monaco.travel_times(sights, mode=mode, depart=MORNING, details=True, **walker)
    assert list(table) == ["from_id", "to_id", "travel_time", *DETAILS]
    assert table["travel_time"].count() > len(table) / 2
    for row in table.itertuples():
        leg = dataset.leg(row.from_id, row.to_id, mode, MORNING, **walker)
        if leg.duration_min > 120:
            assert np.isnan(row[3:]).all()
            continue
        figures = leg.duration_min, leg.distance_km, leg.cost, leg.wait_min
        assert row[3:7] == pytest.approx(figures, abs=0.002, nan_ok=True)
        if mode == "transit":
            walks = [step.arrive - step.depart for step in leg.steps if step.mode == "walk"]
            assert (row.walk_min, row.rides) == pytest.approx((sum(walks), len(leg.rides)))


def test_newports_cells_are_the_datasets_too(reference_data):
    """Enough cells for the streets to be contracted, some of them in fields and docks."""
    pytest.importorskip("osrm")
    files = {"osm": "newport.osm.pbf", "gtfs": "gtfs.zip"}
    files = {key: reference_data / "newport" / name for key, name in files.items()}
    lat, lon = np.meshgrid(np.linspace(51.555, 51.595, 8), np.linspace(-3.04, -2.95, 10))
    cells = pd.DataFrame({"id": range(80), "lat": lat.ravel(), "lon": lon.ravel()}).round(6)
    city = matrixbuild.build(cells, provider="embedded", dates="2023-06-13", walk_km=10, **files)
    network = Network(**files)
    for mode, window_min in (("walk", None), ("transit", None), ("transit", 30)):
        asked = {"mode": mode, "depart": "2023-06-13 17:10", "window_min": window_min}
        ours = square(network.travel_times(cells, max_min=120 if mode == "walk" else 1440, **asked))
        theirs = city.matrix("duration_min", **asked).to_numpy()
        assert np.isfinite(ours).mean() > 0.4
        np.testing.assert_allclose(np.nan_to_num(ours, nan=np.inf), theirs, atol=1e-6)


def test_several_modes_give_the_quickest_with_its_details(monaco, sights):
    pytest.importorskip("osrm")
    asked = {"depart": MORNING, "details": True}
    each = [monaco.travel_times(sights, mode=mode, **asked) for mode in ("walk", "transit", "taxi")]
    both = monaco.travel_times(sights, mode=["taxi", "walk", "transit"], **asked)
    quickest = np.nanargmin([table["travel_time"] for table in each], axis=0)
    assert set(quickest) == {0, 1, 2}
    expected = np.array([table.to_numpy() for table in each])[quickest, range(len(both))]
    np.testing.assert_allclose(both.to_numpy(), expected)


@pytest.mark.parametrize("side", ["depart", "arrive"])
@pytest.mark.parametrize("mode", [["walk", "transit"], ["transit", "taxi"]], ids=str)
def test_percentiles_are_those_of_one_query_for_each_minute(monaco, side, mode):
    pytest.importorskip("osrm")
    cells, opens, minutes = scattered(12), datetime(2027, 5, 17, 9, 48), 22
    asked = {"mode": mode, "max_min": 16, "details": True}
    singles = [
        monaco.travel_times(cells, **asked, **{side: opens + timedelta(minutes=minute)})
        for minute in range(minutes)
    ]
    shares = [0, 12.5, 50, 90, 100]
    table = monaco.travel_times(
        cells, window_min=minutes, percentiles=shares, **asked, **{side: opens}
    )
    times = np.nan_to_num([single["travel_time"] for single in singles], nan=1e12)
    assert 0 < (times == 1e12).mean() < 0.7 and np.ptp(times, axis=0).any()
    for title, share in [("travel_time", 50), *((f"travel_time_p{s}", s) for s in shares)]:
        expected = np.percentile(times, share, axis=0)
        np.testing.assert_allclose(table[title], np.where(expected > 16, np.nan, expected))

    # Without details, a window takes a quicker way.
    plain = {"window_min": minutes, "percentiles": shares, "details": False, side: opens}
    assert monaco.travel_times(cells, **asked | plain).equals(table.drop(columns=DETAILS))

    journeys = np.array([single[["travel_time", *DETAILS]] for single in singles])
    lower_median = np.percentile(times, 50, axis=0, method="lower")
    told = np.column_stack([lower_median, table[DETAILS]])
    is_real = np.isclose(journeys, told, equal_nan=True).all(axis=2).any(axis=0)
    assert (is_real == table["travel_time"].notna()).all()


def test_a_window_of_many_destinations_is_that_of_each_minute(monaco, sights):
    cells, opens = scattered(700), datetime.fromisoformat(MORNING)
    asked = {"mode": "transit", "max_min": 25}
    each = [
        monaco.travel_times(sights, cells, depart=opens + timedelta(minutes=minute), **asked)
        for minute in range(9)
    ]
    median = np.median([table["travel_time"].fillna(np.inf) for table in each], axis=0)
    table = monaco.travel_times(sights, cells, depart=opens, window_min=9, **asked)
    assert 0.2 < np.isfinite(median).mean() < 0.9
    np.testing.assert_array_equal(table["travel_time"].fillna(np.inf), median)


@pytest.mark.parametrize("count", [2, 3, 7, 60, 64, 129])
def test_ranks_are_those_of_a_sort(count):
    seconds = np.random.default_rng(count).integers(0, 50, (count, 3, 70)).astype(np.float32)
    seconds[seconds > 45] = np.inf
    assert (at_ranks(seconds, np.arange(count)) == np.sort(seconds, axis=0)).all()


@pytest.mark.parametrize("mode", ["transit", "taxi", ["walk", "transit"]], ids=str)
def test_leaving_when_arrive_says_is_in_time_and_a_minute_later_is_not(monaco, mode):
    pytest.importorskip("osrm")
    # The traffic changes at nine, while some are on their way.
    cells, due = scattered(5, seed=1), datetime(2027, 5, 17, 9, 7)
    table = monaco.travel_times(cells, mode=mode, arrive=due)
    assert table["travel_time"].count() > 15
    for pair, minutes in table["travel_time"].dropna().items():
        for later in (0, 1):
            depart = due + timedelta(minutes=later - minutes)
            takes = monaco.travel_times(cells, mode=mode, depart=depart)["travel_time"][pair]
            assert (takes <= minutes - later + 1e-6) == (later == 0)


def test_arriving_after_midnight_may_mean_leaving_the_day_before(tmp_path):
    network = street(tmp_path, {"late": "A 23:50, C 24:10"})
    table = network.travel_times(points(a=0), points(c=6000), arrive="2026-03-11 00:15")
    assert table["travel_time"].item() == 25


@pytest.mark.parametrize("seed", range(12))
def test_a_limit_on_rides_against_brute_force(seed, tmp_path):
    tables, places = random_feeds.random_feed(random.Random(seed), 9 * 3600)
    path = write(tmp_path / "feed.zip", tables)
    timetable = random_feeds.timetable_of(path, places=places)
    oracle, every = BruteForce(RawFeed(path, random_feeds.DAY)), list(places.values())
    for most in (1, 2, 3):
        answers = timetable.limited(most, None).answers
        found = answers.figures(range(5), range(5), datetime.fromisoformat(NINE)).duration_min[0]
        for a, origin in enumerate(every):
            for b, best in enumerate(oracle.best(origin, every, 9 * 3600, most_rides=most)):
                expected = (best[0] - 9 * 3600) / 60 if best else np.inf
                assert a == b or found[a, b] == pytest.approx(expected)


def test_fewer_rides_take_the_slow_bus_and_staying_aboard_is_one_ride(tmp_path):
    trips = {"x": "A 09:05, B 09:10", "y": "B 09:15, D 09:30", "slow": "A 09:05, D 10:00"}
    ends, asked = (points(a=0), points(d=9000)), {"depart": NINE, "details": True}
    network = street(tmp_path, trips)
    for max_rides, expected in ((None, (30, 2)), (2, (30, 2)), (1, (60, 1))):
        row = network.travel_times(*ends, max_rides=max_rides, **asked).iloc[0]
        assert (row["travel_time"], row["rides"]) == expected
    seated = rows("from_trip_id,to_trip_id,transfer_type / x,y,4")
    row = (
        street(tmp_path, trips, transfers=seated).travel_times(*ends, max_rides=1, **asked).iloc[0]
    )
    assert (row["travel_time"], row["rides"]) == (30, 1)


def test_one_walks_where_that_is_quicker_and_nothing_takes_over_max_min(tmp_path):
    network = street(tmp_path, {"bus": "A 09:30, B 09:40, D 09:50"})
    ends = points(a=0), points(a=0, twin=0, b=3000, d=9000)
    for asked, expected in [
        ({}, [0, 0, 36, 50]),
        ({"mode": "transit"}, [0, 0, 40, 50]),
        ({"walk_kmh": 3}, [0, 0, 40, 50]),
        ({"max_min": 40, "mode": "transit"}, [0, 0, 40, np.nan]),
        ({"mode": "bicycle", "max_min": 30}, [0, 0, 15, np.nan]),
    ]:
        found = network.travel_times(*ends, depart=NINE, **asked)["travel_time"]
        assert found.tolist() == pytest.approx(expected, abs=0.01, nan_ok=True)


def test_a_question_beats_the_networks_walker(tmp_path):
    town = Town(tmp_path)
    town.street((0, 0), (0, 500), (100, 500), (100, 0))
    town.path((0, 0), (100, 0), highway="steps")
    network = Network(osm=town.write(), walk_kmh=3, step_free=True)
    for asked, minutes in (({}, 22), ({"walk_kmh": 6}, 11), ({"step_free": False}, 2)):
        table = network.travel_times(points(a=0), points(b=100), **asked)
        assert table["travel_time"].item() == pytest.approx(minutes, abs=0.01)


def test_a_walk_takes_the_maps_ferry_as_a_datasets_does(tmp_path):
    pytest.importorskip("osrm")
    town = Town(tmp_path)
    town.street((0, 0), (0, 4000), (500, 4000), (500, 0))
    town.way((0, 0), (500, 0), route="ferry", duration="5")
    leg = town.build((0, 100), (500, 200)).leg("A", "B", "walk")
    ends = points(a=(0, 100)), points(b=(500, 200), c=(0, 600))
    table = Network(osm=town.file).travel_times(*ends, details=True)
    assert table["travel_time"].tolist() == pytest.approx([leg.duration_min, 6], abs=0.01)
    assert table["rides"].tolist() == [1, 0] and np.isnan(table["cost"][0])
    assert any("ferry" in sentence for sentence in table.attrs["assumed"])


@pytest.mark.parametrize(
    "depart",
    [
        "2027-05-17T06:00Z",
        datetime(2027, 5, 17, 6, tzinfo=UTC),
        pd.Timestamp("2027-05-17 02:00", tz="America/New_York"),
        np.datetime64("2027-05-17T08:00"),
        np.datetime64("2027-05-17T08:00:00.000000000"),
    ],
    ids=repr,
)
def test_a_time_may_have_a_zone_or_be_numpys(monaco, sights, dataset, depart):
    table = monaco.travel_times(sights, mode="transit", depart=depart)
    assert table.equals(monaco.travel_times(sights, mode="transit", depart=MORNING))
    assert table.attrs["made_from"]["settings"]["depart"] == "2027-05-17T08:00:00"
    assert dataset.leg(1, 9, "transit", depart) == dataset.leg(1, 9, "transit", MORNING)
    exported = matrixbuild.export(dataset, "taxi", depart)
    assert exported.about.depart.replace("T", " ").startswith(MORNING)


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"depart": f"{TUESDAY} 03:00"}, "no service from Tuesday 2026-03-10 03:00 to 04:00"),
        ({"arrive": NINE}, "no service from Tuesday 2026-03-10 08:00 to 09:00"),
        ({"depart": "2031-03-10 09:00"}, "no timetable for 2031-03-10.*covers 2026-01-01"),
    ],
)
def test_an_hour_or_a_date_with_no_service_gets_a_warning(tmp_path, asked, words):
    network = street(tmp_path, {"bus": "A 09:30, D 09:50"})
    network.travel_times(points(a=0), points(d=9000), depart=NINE)
    with pytest.warns(WayfareWarning, match=words) as caught:
        table = network.travel_times(points(a=0), points(d=9000), **asked)
    assert table["travel_time"].item() == pytest.approx(108, abs=0.01)
    assert table.attrs["warnings"] == [str(caught[0].message)] and caught[0].filename == __file__


def test_a_large_extract_is_cut_to_the_points(tmp_path, monkeypatch):
    monkeypatch.setattr("matrixbuild.roads.providers.embedded_map.CLIP_ABOVE_BYTES", 0)
    town = Town(tmp_path)
    for north in (0, 60_000):
        town.street((0, north), (1000, north))
    network = Network(osm=town.write(), margin_km=1, cache_dir=tmp_path)
    for north in (0, 60_000):
        table = network.travel_times(points(a=(0, north), b=(500, north)))
        assert table["travel_time"][1] == pytest.approx(6, abs=0.1)
    assert len(list(tmp_path.glob("maps/*/clip.osm.pbf"))) == 2


def test_only_what_is_asked_for_is_prepared_and_then_it_is_cached(tmp_path, monkeypatch):
    cache, trips = tmp_path / "cache", {"bus": "A 09:05, D 09:20"}
    network, ends = street(tmp_path, trips, {"cache_dir": cache}), points(a=0, d=9000)

    def kept():
        return sorted(file.name for file in cache.glob("maps/*/*"))

    network.travel_times(ends, mode="walk")
    assert kept() == ["streets.npz"]
    first = network.travel_times(ends, depart=NINE)
    assert kept() == ["feeds.npz", "streets.npz"]

    files = {"osm": tmp_path / "town.osm", "gtfs": tmp_path / "buses.zip", "cache_dir": cache}
    with monkeypatch.context() as patch:
        patch.delattr("matrixbuild.streets.reading.read_streets")
        patch.setattr("matrixbuild.network.groundwork.read_feeds", lambda *_: pytest.fail("read"))
        assert Network(**files).travel_times(ends, depart=NINE).equals(first)
    for file in cache.glob("maps/*/*.npz"):
        file.write_bytes(file.read_bytes()[:200])
    assert Network(**files).travel_times(ends, depart=NINE).equals(first)

    positions = {stop: lat_lon((east, 0)) for stop, east in STOPS.items()}
    write(files["gtfs"], feed({"bus": "A 09:05, D 09:33"}, positions=positions))
    changed = network.travel_times(ends, depart=NINE)
    assert changed["travel_time"][1] == 33
    assert changed.attrs["made_from"]["inputs"][-1] != first.attrs["made_from"]["inputs"][-1]


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({}, "needs `depart` or `arrive`"),
        ({"mode": "car"}, "did you mean 'taxi'"),
        ({"mode": []}, "one or several"),
        ({"depart": "08:00"}, "give the date too"),
        ({"depart": np.datetime64("NaT", "s")}, "write a time"),
        ({"depart": NINE, "arrive": NINE}, "not both"),
        ({"depart": NINE, "percentiles": [50]}, "needs `window_min`"),
        ({"depart": NINE, "window_min": 5, "percentiles": [101]}, "`percentiles`.*100"),
        ({"depart": NINE, "window_min": 5, "percentiles": [0.25]}, "25 in place of 0.25"),
        ({"mode": "walk", "max_min": timedelta(hours=1)}, "`max_min`: give minutes, as in 60"),
        ({"mode": "walk", "window_min": 5}, "needs `depart`"),
        ({"mode": "walk", "max_min": 0}, "`max_min`"),
        ({"mode": "walk", "max_mins": 5}, "did you mean 'max_min'"),
        ({"mode": "walk", "out": "times.xlsx"}, r"ends in \.parquet"),
    ],
)
def test_a_wrong_question_is_refused(monaco, sights, asked, words):
    with pytest.raises(InputError, match=words):
        monaco.travel_times(sights, **asked)


def test_a_wrong_network_is_refused(sights):
    osm = MONACO / "monaco.osm.pbf"
    for settings, words in [
        ({}, "`osm`"),
        ({"osm": "nowhere.pbf"}, "no such file"),
        ({"osm": osm, "gtfs": "nowhere.zip"}, "nowhere.zip: no such file"),
        ({"osm": osm, "stop_walk_min": 5}, "need a feed"),
        ({"osm": osm, "tariff_walk_speed_kmh": 4}, "`walk_kmh` sets the pace"),
    ]:
        with pytest.raises(InputError, match=words):
            Network(**settings)
    with pytest.raises(InputError, match="needs a timetable"):
        Network(osm=osm).travel_times(sights, mode="transit", depart=MORNING)
