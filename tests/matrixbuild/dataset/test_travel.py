import math
import tracemalloc
from datetime import datetime
from functools import partial
from itertools import product
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import matrixbuild
from matrixbuild import InputError
from matrixbuild.modes import questions
from matrixbuild.modes.questions import FIGURES
from tests.matrixbuild.modes.transit import feeds
from tests.support import FIXTURES, random_city

FRIDAY, SATURDAY = "2027-05-14", "2027-05-15"


def test_a_taxi_takes_the_wait_and_the_hours_traffic(street):
    free = street.drive_min[0, 2]
    minutes = {
        depart: street.leg("a", "c", "taxi", depart).duration_min
        for depart in (f"{FRIDAY} 03:00", f"{FRIDAY} 08:00", f"{SATURDAY} 08:00")
    }
    assert free < 28
    assert list(minutes.values()) == pytest.approx([4 + free, 4 + 2 * free, 4 + free])
    leg = street.leg("Gate", "c", "taxi", datetime(2027, 5, 14, 8))
    assert (leg.mode, leg.wait_min, leg.cost) == ("taxi", 4, street.cost[0, 2])
    assert leg.duration_p90_min > leg.duration_min


def test_leaving_later_never_arrives_earlier(street):
    departures = range(7 * 60, 10 * 60, 3)
    arrivals = [
        t + street.leg("a", "c", "taxi", f"{FRIDAY} {t // 60}:{t % 60:02}").duration_min
        for t in departures
    ]
    assert (np.diff(arrivals) > 0).all()


def test_the_best_mode_walks_next_door_and_rides_across_town(street):
    assert [street.leg("a", to).mode for to in "bc"] == ["walk", "taxi"]
    assert street.leg("a", "b").cost == 0
    assert street.leg("a", "c", "walk").duration_min == math.inf


def test_a_bus_leg_has_its_wait_and_its_steps(street_with_bus):
    leg = street_with_bus.leg("a", "c", "transit", f"{FRIDAY} 08:00")
    (ride,) = (step for step in leg.steps if step.mode != "walk")
    assert (ride.mode, ride.line, ride.trip_id, ride.depart) == ("bus", "7", "early", 490)
    assert (leg.duration_min, leg.wait_min) == pytest.approx((22, 10))
    assert math.isnan(leg.cost)
    assert street_with_bus.leg("c", "a", "transit", f"{FRIDAY} 08:00").duration_min == math.inf


@pytest.mark.parametrize("mode", ["walk", "taxi", "transit", "best"])
def test_a_matrix_is_every_pairs_leg(street_with_bus, mode):
    city, depart = street_with_bus, f"{FRIDAY} 08:05"
    for key in FIGURES:
        legs = [getattr(city.leg(a, b, mode, depart), key) for a, b in product("abc", repeat=2)]
        matrix = city.matrix(key, mode, depart)
        assert list(matrix.index) == list(matrix.columns) == list("abc")
        np.testing.assert_allclose(matrix.to_numpy().ravel(), legs, err_msg=key)


@pytest.mark.parametrize("mode", ["taxi", "transit", "best"])
def test_a_window_is_the_median_over_each_minute(street_with_bus, mode):
    each = [
        street_with_bus.leg("a", "c", mode, f"{FRIDAY} {t // 60}:{t % 60:02}").duration_min
        for t in range(475, 515)
    ]
    found = street_with_bus.matrix("duration_min", mode, f"{FRIDAY} 07:55", window_min=40)
    assert found.loc["a", "c"] == pytest.approx(np.median(each))


def test_a_bare_key_gives_a_copy_of_the_stored_matrix(street):
    cost = street.matrix("cost")
    np.testing.assert_array_equal(cost, street.cost)
    cost.iloc[0, 2] = -1
    assert street.cost[0, 2] > 0


def test_a_released_dataset_answers_with_its_own_times_and_the_wait():
    city = matrixbuild.load(FIXTURES / "v1" / "monaco.npz")
    a, b = np.argwhere(~city.walk & (city.duration_min > 0))[0]
    leg = city.leg(city.ids[a], city.ids[b], "taxi", f"{FRIDAY} 08:30")
    assert (leg.duration_min - 5, leg.cost) == pytest.approx(
        (city.duration_min[a, b], city.cost[a, b])
    )


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"mode": "taxy"}, "did you mean 'taxi'"),
        ({"mode": "transit"}, "no public transport"),
        ({"depart": "tomorrow"}, "`depart`: write a time"),
        ({"window_min": 60}, "needs `depart`"),
        ({"depart": "08:30", "window_min": 0}, "whole minutes"),
        ({"key": "speed"}, "no matrix 'speed'"),
    ],
)
def test_a_question_that_has_no_answer_is_refused(street, asked, message):
    with pytest.raises(InputError, match=message):
        street.matrix(**asked)


def test_a_time_with_a_zone_is_the_citys(street):
    zone = ZoneInfo(street.meta["time_zone"])
    rush = datetime(2027, 5, 14, 8, tzinfo=zone).astimezone(ZoneInfo("Pacific/Auckland"))
    legs = [street.leg("a", "c", "taxi", at) for at in (rush, rush.isoformat(), f"{FRIDAY} 08:00")]
    assert legs[0] == legs[1] == legs[2] != street.leg("a", "c", "taxi", rush.replace(tzinfo=None))


def test_a_windows_fare_is_that_of_a_real_journey(tmp_path):
    """Half of the window catches the cheap bus, and half the dear one."""
    tickets = (
        "fare_id,price,currency_type,payment_method,transfers / low,2,EUR,0,0 / high,5,EUR,0,0"
    )
    tables = feeds.feed(
        {"cheap": "A 09:04, B 09:14", "dear": "A 09:09, B 09:19"},
        fare_attributes=feeds.rows(tickets),
        fare_rules=feeds.rows("fare_id,route_id / low,cheap / high,dear"),
    )
    places = [{"name": name, "lat": at[0], "lon": at[1]} for name, at in feeds.STREET.items()]
    city = matrixbuild.build(
        places[:2], gtfs=feeds.write(tmp_path / "f.zip", tables), dates=feeds.TUESDAY
    )
    assert city.matrix("cost", "transit", f"{feeds.TUESDAY} 09:00", 10).iloc[0, 1] == 5


@pytest.mark.parametrize("mode", ["transit", "taxi", "best"])
def test_two_places_on_one_spot_are_no_way_apart(tmp_path, mode):
    lat, lon = feeds.STREET["A"]
    places = [{"name": name, "lat": lat, "lon": lon} for name in ("Cell", "School")]
    loop = feeds.write(tmp_path / "f.zip", feeds.feed({"loop": "A 09:04, B 09:14, A 09:24"}))
    city, nine = matrixbuild.build(places, gtfs=loop, dates=feeds.TUESDAY), f"{feeds.TUESDAY} 09:00"
    leg = city.leg("Cell", "School", mode, nine)
    assert (leg.origin, leg.destination, leg.duration_min, leg.cost) == ("1", "2", 0, 0)
    assert not any(city.matrix(key, mode, nine).any(axis=None) for key in FIGURES)


def test_an_hour_with_no_service_gets_a_warning(street_with_bus, recwarn):
    street_with_bus.matrix("duration_min", "transit", f"{FRIDAY} 08:00")
    street_with_bus.matrix("duration_min", "taxi", f"{FRIDAY} 02:00")
    assert not recwarn
    for ask in (partial(street_with_bus.matrix, "cost"), partial(street_with_bus.leg, "a", "c")):
        with pytest.warns(matrixbuild.WayfareWarning, match="no service from Friday .* 02:00"):
            ask("transit", f"{FRIDAY} 02:00")
    exported = matrixbuild.export(street_with_bus, "transit", f"{FRIDAY} 02:00")
    assert "no service" in exported.meta["warnings"][0]


def test_memory_does_not_grow_with_the_window(monkeypatch):
    monkeypatch.setattr(questions, "_CELLS_AT_ONCE", 20_000)
    city, peaks = random_city(40), []
    for window_min in (30, 30, 1440):
        tracemalloc.start()
        city.matrix("duration_min", "taxi", "00:00", window_min)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.5 * peaks[1]
