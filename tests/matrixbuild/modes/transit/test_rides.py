"""What a feed says about single rides: staying aboard, booking, and how far to trust them."""

import pytest

from matrixbuild import InputError
from tests.matrixbuild.modes.transit.feeds import feed, journey, rows, service, trips_taken
from tests.matrixbuild.modes.transit.test_fares_v2 import OWN_GROUPS, priced

SINGLE = rows("fare_id,price,currency_type,transfers / single,2,EUR,0")
ONE_RIDE = {"t": "A 10:00, B 10:10, C 10:20"}


def in_block(tables, *trips):
    for trip in tables["trips"]:
        trip["block_id"] = "7" if not trips or trip["trip_id"] in trips else ""
    return tables


def stays(found):
    return [ride.stay_on_board for ride in found.rides]


@pytest.mark.parametrize("leaves", ["10:10", "10:18"])
@pytest.mark.parametrize("doors", ["", 1])
@pytest.mark.parametrize("stated", [True, False])
def test_staying_aboard_is_one_fare_and_is_said(built, leaves, doors, stated):
    tables = feed({"in": "A 10:00, B 10:10", "on": f"B {leaves}, C 10:30"}, fare_attributes=SINGLE)
    for call in tables["stop_times"][1:3]:
        call |= {"pickup_type": doors, "drop_off_type": doors}
    transfers = rows("from_trip_id,to_trip_id,transfer_type / in,on,4")
    found = journey(built(tables | {"transfers": transfers} if stated else in_block(tables)), "AC")
    assert (found.duration_min, found.cost, stays(found)) == (90, 2, [False, True])
    assert found.duration_p90_min < 95


@pytest.mark.parametrize(
    ("leaves", "transfers"),
    [("10:18", "from_trip_id,to_trip_id,transfer_type / in,on,5"), ("12:00", "")],
)
def test_one_who_must_get_off_pays_again(built, leaves, transfers):
    trips = {"in": "A 10:00, B 10:10", "on": f"B {leaves}, C 12:30"}
    tables = in_block(feed(trips, fare_attributes=SINGLE, transfers=rows(transfers)))
    found = journey(built(tables), "AC")
    assert (found.cost, stays(found)) == (4, [False, False])


def test_staying_aboard_onto_a_dearer_line_costs_that_lines_fare(built):
    trips = {"bus": "A 10:00, B 10:10", "metro": "B 10:10, C 10:20"}
    by_line = feed(
        trips,
        fare_attributes=rows("fare_id,price,transfers / low,2,0 / high,3,0"),
        fare_rules=rows("fare_id,route_id / low,bus / high,metro"),
    )
    for tables in (by_line, priced(OWN_GROUPS, trips)):
        assert journey(built(in_block(tables)), "AC").cost == 3


def test_staying_aboard_beats_a_change_that_arrives_alike(built):
    trips = {"in": "A 10:00, B 10:05, C 10:10", "on": "C 10:10, D 10:20", "x": "B 10:19, D 10:20"}
    assert trips_taken(journey(built(in_block(feed(trips), "in", "on")), "AD")) == ["in", "on"]


def test_a_block_is_one_id_on_one_service_day(built):
    halves = {"in": "A 10:00, B 10:10", "on": "B 10:10, C 10:20"}
    trips = {f"{days} {half}": halves[half] for days in ("week", "end") for half in halves}
    calendar = [service("week", "1111100"), service("end", "0000011")]
    tables = feed(trips, services={trip: trip.split()[0] for trip in trips}, calendar=calendar)
    timetable = built(in_block(tables), dates="2026-03-11..2026-03-14")
    for day, days in (("11", "week"), ("14", "end")):
        found = journey(timetable, "AC", f"2026-03-{day} 09:55")
        assert (trips_taken(found), stays(found)) == ([f"{days} in", f"{days} on"], [False, True])


BOOKING = (
    "booking_rule_id,booking_type,prior_notice_last_day,prior_notice_last_time,"
    "prior_notice_duration_min,phone_number,booking_url / "
    "day,2,1,17:00:00,,, / hour,1,,,60,555 02,https://example.org"
)


@pytest.mark.parametrize(
    ("on", "off", "sentence"),
    [
        ((2, "day"), (2, ""), "Book by 17:00 the day before: phone 555 01."),
        ((2, ""), (0, ""), "Book ahead: phone 555 01."),
        (
            (0, ""),
            (2, "hour"),
            "Book at least 60 minutes ahead: phone 555 02 or see https://example.org.",
        ),
        ((0, ""), (3, ""), "Tell the driver where you want to get off."),
        (
            (3, ""),
            (2, "day"),
            "Arrange with the driver to be picked up; also book by 17:00 the day before: "
            "phone 555 01.",
        ),
    ],
)
def test_a_ride_on_request_says_how_to_book_it(built, on, off, sentence):
    tables = feed({"t": "A 10:00, B 10:10, C 10:20, D 10:30"}, booking_rules=rows(BOOKING))
    tables["agency"][0]["agency_phone"] = "555 01"
    for at, side, (kind, rule) in ((1, "pickup", on), (2, "drop_off", off)):
        tables["stop_times"][at] |= {f"{side}_type": kind, f"{side}_booking_rule_id": rule}
    timetable = built(tables)
    assert [journey(timetable, pair).rides[0].booking for pair in ("BC", "AD")] == [sentence, None]


def test_school_buses_are_left_out(built):
    tables = feed({"school": "A 09:10, B 09:20", "t": "A 10:00, B 10:10"})
    tables["routes"][0]["route_type"] = 712
    assert trips_taken(journey(built(tables), "AB")) == ["t"]
    tables["routes"][1]["route_type"] = 712
    with pytest.raises(InputError, match="nothing runs"):
        built(tables)


@pytest.mark.parametrize("route_type", [4, 1000, 1021, 1200, 1502])
def test_a_boat_is_a_ferry(built, route_type):
    tables = feed(ONE_RIDE)
    tables["routes"][0]["route_type"] = route_type
    assert journey(built(tables), "AB").rides[0].mode == "ferry"


def test_an_approximate_time_is_kept_and_marked(built):
    tables = feed({"t": "A 10:00, B 10:17, C 10:20"})
    tables["stop_times"][1]["timepoint"] = 0
    timetable = built(tables)
    rides = [journey(timetable, pair).rides[0] for pair in ("AB", "AC")]
    assert [(ride.arrive, ride.estimated) for ride in rides] == [(617, True), (620, False)]
    assert any("approximate" in sentence for sentence in timetable.assumed)


@pytest.mark.parametrize(
    ("dates", "words"),
    [("20200101,20200630", "only until 2020-06-30"), ("20260311,", "only from 2026-03-11")],
)
def test_dates_that_the_publisher_does_not_vouch_for_get_a_warning(built, dates, words):
    def warned(dates):
        info = rows(f"feed_start_date,feed_end_date / {dates}")
        return [w for w in built(feed(ONE_RIDE, feed_info=info)).warnings if "vouches" in w]

    [warning] = warned(dates)
    assert words in warning and not warned("20260310,20260310")


def test_a_platform_takes_its_stations_time_zone(built):
    tables = feed(ONE_RIDE, zone="Europe/London")
    tables["stops"][7] |= {"location_type": 1, "stop_timezone": "Europe/Paris"}
    for stop in tables["stops"][:3]:
        stop |= {"parent_station": "H", "stop_timezone": "Asia/Tokyo"}
    timetable = built(tables)
    assert timetable.time_zone == "Europe/Paris"
    assert journey(timetable, "AB").rides[0].depart == 11 * 60
