"""The rules of GTFS, one at a time, with answers worked out from the specification."""

import csv
import math
from datetime import datetime

import pytest

import matrixbuild
from matrixbuild import InputError
from tests.matrixbuild.modes.transit.feeds import (
    STREET,
    feed,
    journey,
    minutes,
    rows,
    service,
    trips_taken,
)


def test_the_published_cases(reference_data):
    folder = reference_data / "gtfs-rules"
    cases = list(csv.DictReader((folder / "cases.csv").open()))
    points = list(
        dict.fromkeys((c[f"{end}_lat"], c[f"{end}_lon"]) for c in cases for end in ("from", "to"))
    )
    places = [{"name": f"At {lon}", "lat": lat, "lon": lon} for lat, lon in points]
    pytest.importorskip("osrm")
    city = matrixbuild.build(
        places,
        provider="embedded",
        osm=folder / "street.osm.pbf",
        gtfs=folder / "gtfs.zip",
        dates="2026-03-10..2026-03-11",
    )
    found = {
        case["rule"]: city.leg(
            f"At {case['from_lon']}", f"At {case['to_lon']}", mode="transit", depart=case["depart"]
        ).duration_min
        for case in cases
    }
    assert found == pytest.approx({case["rule"]: float(case["minutes"]) for case in cases}, abs=0.1)


@pytest.mark.parametrize(
    ("blocks", "transfers", "taken"),
    [
        (["x", "x", "y"], [], ["in", "on"]),
        (["x", "y", "x"], [], ["in", "later"]),
        (["", "", ""], [], ["in", "later"]),
        (["x", "x", ""], rows("from_trip_id,to_trip_id,transfer_type / in,on,5"), ["in", "later"]),
        (["", "", ""], rows("from_trip_id,to_trip_id,transfer_type / in,on,4"), ["in", "on"]),
    ],
)
def test_staying_aboard_needs_no_time_to_change(built, blocks, transfers, taken):
    trips = {"in": "A 09:00, B 09:10", "on": "B 09:10, C 09:20", "later": "B 09:40, C 09:50"}
    tables = feed(trips, transfers=transfers)
    for trip, block in zip(tables["trips"], blocks, strict=True):
        trip["block_id"] = block
    assert trips_taken(journey(built(tables), "AC")) == taken


def test_of_journeys_that_arrive_alike_the_one_without_a_change_is_taken(built):
    trips = {"a": "A 09:05, B 09:10", "b": "B 09:15, C 09:30", "direct": "A 09:01, C 09:30"}
    assert trips_taken(journey(built(feed(trips)), "AC")) == ["direct"]


@pytest.mark.parametrize(
    ("day", "ready", "expected"),
    [
        # Noon less 12 hours is 23:00 of the day before in spring, and 01:00 in autumn.
        ("2026-03-29", "00:00", 40),
        ("2026-10-25", "00:00", 160),
        ("2026-10-24", "00:00", 100),
    ],
)
def test_times_count_from_noon_on_the_days_that_clocks_change(built, day, ready, expected):
    timetable = built(feed({"night": "A 01:30, B 01:40"}, zone="Europe/Berlin"), dates=day)
    assert minutes(timetable, "AB", f"{day} {ready}") == expected


def test_two_feeds_with_the_same_ids_are_kept_apart_and_connect(built):
    east = {"A": STREET["C"], "B": STREET["D"]}
    both = built(feed({"t": "A 09:00, C 09:20"}), feed({"t": "A 09:25, B 09:45"}, positions=east))
    assert minutes(both, "AD") == 45 and minutes(both, "AB") is None


def test_fares_come_from_the_feed_or_the_setting_and_are_never_a_silent_zero(built):
    trips = {"a": "A 09:00, B 09:10", "b": "B 09:15, C 09:30"}
    assert math.isnan(journey(built(feed(trips)), "AC").cost)
    assert journey(built(feed(trips), fare=1.5), "AC").cost == 1.5
    for changes, fare in [("0", 5), ("1", 2.5), ("", 2.5)]:
        ticket = rows(
            f"fare_id,price,currency_type,payment_method,transfers / f,2.5,EUR,0,{changes}"
        )
        assert journey(built(feed(trips, fare_attributes=ticket)), "AC").cost == fare


def test_a_date_outside_the_feed_names_its_dates_or_borrows_the_weekday(built):
    tables = feed({"t": "A 09:00, B 09:10"}, calendar=[service(days="0100000", last="20260331")])
    with pytest.raises(InputError, match=r"2026-01-0\d.*2026-03-31"):
        built(tables, dates="2027-05-11")
    borrowed = built(tables, dates="2027-05-11", same_weekday=True)
    assert minutes(borrowed, "AB", "2027-05-11 08:55") == 15
    assert "2026" in borrowed.date_note(datetime(2027, 5, 11).date())
