"""Fares V2, a rule at a time, with fares worked out from the specification."""

import math
import pickle
from datetime import date, datetime

import pytest

from matrixbuild import InputError
from tests.matrixbuild.modes.transit.feeds import TUESDAY, feed, journey, rows, service

TRIPS = {"bus": "A 10:00, B 10:10", "metro": "B 10:15, C 10:25", "tram": "C 10:30, D 10:40"}
PRODUCTS = (
    "fare_product_id,amount,currency / free,0,EUR / change,0.25,EUR / off,-0.5,EUR / "
    "two,2,EUR / far,2.6,EUR / three,3,EUR"
)
LEGS = "leg_group_id,network_id,fare_product_id"
ONE_GROUP = f"{LEGS} / g,bus,two / g,metro,two / g,tram,two"
OWN_GROUPS = f"{LEGS} / bus,bus,two / metro,metro,three / tram,tram,two"
TRANSFERS = (
    "from_leg_group_id,to_leg_group_id,transfer_count,duration_limit,duration_limit_type,"
    "fare_transfer_type,fare_product_id"
)
AREAS = "area_id,stop_id / a,A / b,B / c,C"
BY_AREA = "network_id,from_area_id,to_area_id,fare_product_id"
BY_HOUR = "from_timeframe_group_id,to_timeframe_group_id,fare_product_id,rule_priority"
TIMEFRAMES = "timeframe_group_id,start_time,end_time,service_id"


def priced(legs, trips=TRIPS, network=None, zone="Etc/UTC", **texts):
    """Each trip has a network of its own name, unless all are given one."""
    texts = {"fare_products": PRODUCTS, "fare_leg_rules": legs} | texts
    tables = feed(trips, zone=zone, **{name: rows(text) for name, text in texts.items()})
    tables["calendar"].append(service("sunday", "0000001"))
    for route in tables["routes"]:
        route["network_id"] = network or route["route_id"]
    return tables


def fare(timetable, pair, depart="09:55"):
    cost = journey(timetable, pair, depart).cost
    return None if math.isnan(cost) else cost


@pytest.mark.parametrize(
    ("legs", "transfers", "fares"),
    [
        (OWN_GROUPS, "bus,metro,,5400,1,0,", (2, 4)),
        (OWN_GROUPS, "metro,bus,,,,0,", (5, 7)),
        (OWN_GROUPS, "bus,metro,,,,1,off / metro,tram,,,,1,change", (4.5, 6.75)),
        (OWN_GROUPS, "bus,metro,,,,2,far / metro,tram,,,,2,change", (2.6, 2.85)),
        (OWN_GROUPS, "metro,tram,,,,2,far", (5, 4.6)),
        (OWN_GROUPS, "bus,metro,,,,0,change / ,,-1,,,0,", (2.25, 2.25)),
        (OWN_GROUPS, "bus,tram,,,,0,change / ,,-1,,,0,", (5, 7)),
        (OWN_GROUPS, "bus,metro,,,,0,unsold", (None, None)),
        (ONE_GROUP, "g,g,1,5400,1,0,change", (2.25, 4.25)),
        (ONE_GROUP, "g,g,1,,,0, / g,g,2,,,0,change", (2, 2.25)),
        (ONE_GROUP, "g,g,-1,1200,0,0,", (4, 6)),
        (ONE_GROUP, "g,g,-1,1500,0,0,", (2, 4)),
        (ONE_GROUP, "g,g,-1,900,1,0,", (2, 4)),
        (ONE_GROUP, "g,g,-1,1800,1,0,", (2, 2)),
        (ONE_GROUP, "g,g,-1,300,2,0,", (2, 4)),
        (ONE_GROUP, "g,g,-1,899,3,0,", (4, 6)),
        (ONE_GROUP, "g,g,-1,900,3,0,", (2, 4)),
    ],
)
def test_transfers(built, legs, transfers, fares):
    timetable = built(priced(legs, fare_transfer_rules=f"{TRANSFERS} / {transfers}"))
    assert (fare(timetable, "AC"), fare(timetable, "AD")) == fares


@pytest.mark.parametrize(
    ("legs", "fares"),
    [
        (f"{BY_AREA} / bus,,,three / ,,,two", (3, 2)),
        (f"{BY_AREA} / bus,b,,three / ,,,two", (None, None)),
        (f"{BY_AREA} / ,a,z,three / ,,,two", (None, 2)),
        (f"{BY_AREA} / ferry,a,b,three / ,,,two", (None, 2)),
        (f"{BY_AREA},rule_priority / bus,b,,three, / ,,,two,", (2, 2)),
        (f"{BY_AREA},rule_priority / bus,,,three,1 / ,,,two,", (3, 2)),
        (f"{BY_AREA},rule_priority / bus,,,three, / ,,c,two,5", (3, 2)),
    ],
)
def test_a_blank_is_what_is_not_named_unless_there_are_priorities(built, legs, fares):
    timetable = built(priced(legs, stop_areas=AREAS))
    assert (fare(timetable, "AB"), fare(timetable, "BC")) == fares


def test_networks_may_have_a_file_and_a_platform_has_its_stations_areas(built):
    tables = priced(
        f"{BY_AREA} / city,hub,b,two / city,b,own,three",
        route_networks="network_id,route_id / city,bus / city,metro",
        stop_areas="area_id,stop_id / hub,H / b,B / own,C",
    )
    tables["stops"][0]["parent_station"] = tables["stops"][2]["parent_station"] = "H"
    assert fare(built(tables), "AB") == 2 and fare(built(tables), "BC") == 3


@pytest.mark.parametrize(
    ("join", "expected"), [("n,n,,", 2.6), ("n,n,B,B", 2.6), ("n,n,C,C", 4), ("m,m,,", 4)]
)
def test_joined_rides_are_one_leg(built, join, expected):
    tables = priced(
        f"{BY_AREA} / n,a,b,two / n,b,c,two / n,a,c,far",
        network="n",
        stop_areas=AREAS,
        fare_leg_join_rules=f"from_network_id,to_network_id,from_stop_id,to_stop_id / {join}",
    )
    assert fare(built(tables), "AC") == expected


def test_version_2_wins_and_adds_to_another_feeds_fare(built):
    old = "fare_id,price,currency_type,transfers / old,7,EUR,0"
    two_rides = {trip: TRIPS[trip] for trip in ("bus", "metro")}
    transfers = f"{TRANSFERS} / g,g,-1,5400,1,0,"
    both = priced(ONE_GROUP, two_rides, fare_transfer_rules=transfers, fare_attributes=old)
    tram = {"tram": TRIPS["tram"]}
    assert fare(built(both), "AC") == 2
    assert fare(built(feed(tram, fare_attributes=rows(old)), both), "AD") == 9
    assert fare(built(priced(ONE_GROUP, tram), both), "AD") == 4
    assert fare(built(feed(tram), both), "AD") is None
    assert fare(built(both, fare=1.5), "AC") == 1.5


def sunday_night(sides="night,", **more):
    trips = {"day": "A 10:00, B 10:10", "dusk": "A 19:55, B 20:05", "late": "A 24:10, B 24:20"}
    return priced(
        f"{BY_HOUR} / ,,three,0 / {sides},free,1",
        trips,
        timeframes=f"{TIMEFRAMES} / night,20:00:00,24:00:00,sunday / night,0:00:00,1:00:00,sunday",
        **more,
    )


@pytest.mark.parametrize(
    ("sides", "depart", "expected"),
    [
        ("night,", "2026-03-15 09:55", 3),
        ("night,", "2026-03-15 19:50", 3),
        (",night", "2026-03-15 19:50", 0),
        (",night", "2026-03-14 19:50", 3),
        # Saturday's last bus leaves on Sunday, and Sunday's on Monday.
        ("night,", "2026-03-14 23:00", 0),
        ("night,", "2026-03-15 23:00", 3),
    ],
)
def test_a_timeframe_holds_on_its_days_and_hours(built, sides, depart, expected):
    timetable = built(sunday_night(sides, zone="Europe/Paris"), dates="2026-03-14..2026-03-15")
    assert fare(timetable, "AB", depart) == expected


def test_a_timeframe_follows_the_clock_of_the_stops_station(built):
    tables = sunday_night(",night", zone="Europe/Paris")
    tables["stops"][1] |= {"parent_station": "H", "stop_timezone": "Europe/Paris"}
    tables["stops"][7] |= {"location_type": 1, "stop_timezone": "Europe/London"}
    timetable = built(tables, dates="2026-03-15")
    assert timetable.time_zone == "Europe/Paris"
    assert [fare(timetable, "AB", f"2026-03-15 {time}") for time in ("19:50", "23:00")] == [3, 0]


def test_a_borrowed_weekday_has_that_days_fares(built):
    timetable = built(sunday_night(",night"), dates="2027-05-15..2027-05-16", same_weekday=True)
    days = "2027-05-15", "2027-05-16", "2027-06-05", "2027-06-06"
    assert [fare(timetable, "AB", f"{day} 19:50") for day in days] == [3, 0, 3, 0]


def test_days_with_other_fares_are_told_apart(built):
    answers = built(sunday_night(), dates="2026-03-10..2026-03-15").answers
    tuesday, wednesday, sunday = (
        answers.services_on(date(2026, 3, day), 540, 1320) for day in (10, 11, 15)
    )
    assert tuesday == wednesday != sunday


@pytest.mark.parametrize(
    ("riders", "child", "is_assumed"),
    [
        ("a,Adult, / c,Child, / s,Senior,", 0, False),
        ("a,Anyone,1 / c,Kinder,0 / s,Other,0", 0, False),
        ("a,One, / c,Two, / s,Three,", 3, True),
        ("a,Adult,1 / c,Child under 5, / s,Child,", 1, False),
    ],
)
def test_a_fare_is_an_adults_unless_another_is_asked_for(built, riders, child, is_assumed):
    timetable = built(
        priced(
            f"{LEGS} / g,bus,full / g,bus,small / g,metro,full",
            fare_products="fare_product_id,rider_category_id,amount,currency / "
            "full,a,3,EUR / small,c,0,EUR / small,s,1,EUR",
            rider_categories="rider_category_id,rider_category_name,is_default_fare_category / "
            + riders,
        )
    )
    assert fare(timetable, "AB") == 3
    assert [fare(timetable.for_party(0, 1), pair) for pair in ("AB", "BC")] == [child, 3]
    assert any("no default category" in warning for warning in timetable.warnings) == is_assumed


def tells_of_children(timetable):
    return any("they pay the adult fare" in sentence for sentence in timetable.assumed)


def test_a_party_pays_its_mean_fare_a_head(built):
    timetable = built(
        priced(
            f"{LEGS} / bus,bus,bus / metro,metro,metro / tram,tram,tram",
            fare_products="fare_product_id,rider_category_id,amount / bus,a,2 / bus,c,1 / "
            "metro,a,3 / metro,c,1.5 / change,a,0.5 / change,c,0 / tram,a,4",
            fare_transfer_rules=f"{TRANSFERS} / bus,metro,,,,0,change",
            rider_categories="rider_category_id,rider_category_name / a,Adult / c,Child",
        )
    )
    family = timetable.for_party(1, 2)
    # An adult pays 2, then 0.5 to change, then 4. A child pays 1, changes free, and pays 4 too.
    totals = [2 + 2 * 1, 2.5 + 2 * 1, 6.5 + 2 * 5]
    copies = family.for_walker(4, False), family.with_same_weekday()
    for same in (family, *copies, pickle.loads(pickle.dumps(family))):
        assert [3 * fare(same, pair) for pair in ("AB", "AC", "AD")] == pytest.approx(totals)
    depart = datetime.fromisoformat(f"{TUESDAY} 09:55")
    figures = family.answers.figures([0], [1, 2, 3], depart)
    profiles = family.answers.profiles([0], [1, 2, 3], depart.date(), 540, 720)
    assert 3 * figures.cost.ravel() == pytest.approx(totals)
    assert 3 * profiles.fare == pytest.approx(totals)
    assert timetable.for_party(3, 0) is timetable and fare(family.for_party(3, 0), "AB") == 2
    assert not tells_of_children(family)


def test_without_child_fares_children_pay_as_adults_and_are_told(built):
    timetable = built(priced(OWN_GROUPS))
    family = timetable.for_party(2, 1)
    assert fare(family, "AC") == 5
    assert tells_of_children(family) and not tells_of_children(timetable)


@pytest.mark.parametrize(
    ("products", "fares", "is_assumed"),
    [
        ("x,cash,3 / y,card,1.8", (3, 6), False),
        ("x,cash,3 / x,bank,2.5 / y,app,1", (2.5, 5), False),
        ("x,cash,3 / x,card,1.8 / y,card,2 / change,card,0", (3, 6), False),
        ("x,cash,3 / y,bank,3.2 / change,cash,1 / change,bank,0", (3, 3.2), False),
        ("x,card,1.8 / y,card,2 / change,card,0", (1.8, 1.8), True),
    ],
)
def test_a_visitor_has_no_local_card(built, products, fares, is_assumed):
    tables = priced(
        f"{LEGS} / g,,x / g,,y",
        fare_products=f"fare_product_id,fare_media_id,amount / {products}",
        fare_media="fare_media_id,fare_media_type / cash,0 / card,2 / bank,3 / app,4",
        fare_transfer_rules=f"{TRANSFERS} / g,g,-1,,,0,change" if "change" in products else "",
    )
    timetable = built(tables)
    assert (fare(timetable, "AB"), fare(timetable, "AC")) == fares
    assert any("local card" in sentence for sentence in timetable.assumed) == is_assumed


@pytest.mark.parametrize(
    ("table", "text", "complaint"),
    [
        ("fare_products", "fare_product_id,amount / two,dear", "amount 'dear'"),
        ("fare_transfer_rules", f"{TRANSFERS} / g,g,1,,,3,", "fare_transfer_type '3'"),
        ("fare_transfer_rules", f"{TRANSFERS} / g,g,1,soon,0,0,", "duration_limit 'soon'"),
        ("timeframes", f"{TIMEFRAMES} / t,22:00:00,26:00:00,daily", "end_time '26:00:00'"),
        ("fare_transfer_rules", f"{TRANSFERS} / g,g,1,5.400,0,0,", "duration_limit '5.400'"),
        ("timeframes", f"{TIMEFRAMES} / t,,,never", "service_id 'never'"),
    ],
)
def test_a_fault_is_named_with_its_file_and_row(built, table, text, complaint):
    with pytest.raises(InputError, match=f"{table}.txt, row 2: {complaint}"):
        built(priced(ONE_GROUP, **{table: text}), dates=TUESDAY)


@pytest.mark.parametrize(
    ("legs", "products", "complaint"),
    [
        (f"{LEGS} / g,bus,lost", PRODUCTS, "row 2: fare_product_id 'lost' is not in fare_products"),
        (f"{BY_HOUR} / dawn,,two,", PRODUCTS, "row 2: from_timeframe_group_id 'dawn' is not in"),
        (f"{LEGS} / g,bus,far_off", f"{PRODUCTS} / far_off,1,USD", "row 8: currency 'USD' is not"),
    ],
)
def test_a_fare_that_cannot_be_worked_out_is_unknown_with_a_warning(
    built, legs, products, complaint
):
    timetable = built(priced(legs, fare_products=products))
    assert fare(timetable, "AB") is None and complaint in " ".join(timetable.warnings)
