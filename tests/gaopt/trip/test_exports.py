"""Routes and plans on an export, whose legs hold as they were stored."""

import pytest

import gaopt
import matrixbuild
from tests.gaopt.trip.cities import BUS_FARE, bus_feed, city_of, place

NINE = "2027-05-03 09:00"


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    """At nine a bus leaves each end of the line from H to A. B is off the line, beside C."""
    line = [place("H", category="hotel"), place("A", 4)]
    others = place("B", 4, 4), place("C", 4.3, 4)
    return city_of(*line, *others, **bus_feed(tmp_path_factory.mktemp("feed"), line))


@pytest.mark.parametrize("suffix", ["npz", "mat", "xlsx"])
def test_a_best_export_keeps_the_mode_of_each_leg(city, tmp_path, suffix):
    matrixbuild.export(city, "best", NINE, out=tmp_path, formats=suffix)
    part = matrixbuild.load(tmp_path / f"{city.name}.{suffix}")
    pairs = [(origin, goal) for origin in city.ids for goal in city.ids if origin != goal]
    modes = [part.leg(*pair).mode for pair in pairs]
    assert modes == [city.leg(*pair, "best", NINE).mode for pair in pairs]
    assert set(modes) == {"walk", "transit", "taxi"}


def test_on_a_best_export_each_passenger_pays_the_bus_and_each_taxi_its_fare(city):
    plan = gaopt.plan(matrixbuild.export(city, "best", NINE), party=5, taxi_seats=3, skip="C")
    legs = plan.days[0].legs
    assert {leg.mode for leg in legs} == {"transit", "taxi"}
    for leg in legs:
        taxi_fare = city.leg(leg.origin, leg.destination, "taxi", NINE).cost
        assert leg.cost == pytest.approx(5 * BUS_FARE if leg.mode == "transit" else 2 * taxi_fare)


def test_a_route_on_a_transit_export_goes_by_transit(city):
    route = gaopt.solve(matrixbuild.export(city, "transit", NINE), objective="time", only="H,A")
    assert [leg.mode for leg in route.legs] == ["transit"]
    assert route.to_frame()["mode"].iloc[-1] == "transit"
