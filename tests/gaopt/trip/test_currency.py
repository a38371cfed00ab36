"""A city's own currency, with and without a tariff and a feed in it."""

import math
import re

import numpy as np
import pytest

import gaopt
import matrixbuild
from gaopt.report import tables
from gaopt.report.presenter import view_of
from matrixbuild import InputError
from tests.gaopt.trip.cities import place
from tests.matrixbuild.modes.transit.feeds import STREET, TUESDAY, feed, rows, write

PLACES = [place("H", category="hotel"), place("A", 4, fee="£7.50"), place("B", 4.1, fee=2)]
LINES = ["[tariff]", 'currency = "GBP"', "opening = ...", "per_km = ..."]
PAPERS = "Taxi fares come from the tariff of Istanbul (paper, in TRY), not from this city's own."


@pytest.fixture(scope="module")
def city():
    return matrixbuild.build(PLACES, currency="gbp")


def has_the_lines(text):
    return all(line in text for line in LINES)


def legs_of(plan):
    return [leg for day in plan.days for leg in day.legs]


def test_the_stored_cost_and_routes_keep_the_papers_tariff(city):
    assert (city.currency, city.meta["city_currency"]) == ("TRY", "GBP")
    assert city.cost[0, 1] == pytest.approx(12.65 + 8.51 * city.drive_km[0, 1], abs=0.005)
    assert np.array_equal(city.matrix("cost"), matrixbuild.build(PLACES).cost)
    assert PAPERS in city.about.assumed
    assert any(map(has_the_lines, city.about.warnings))
    route = gaopt.solve(city)
    assert route.currency == "TRY" and route.cost >= 40


@pytest.mark.parametrize("suffix", ["npz", "mat", "xlsx"])
def test_without_a_tariff_in_it_a_plans_taxi_fares_are_unknown(city, suffix, tmp_path):
    matrixbuild.save(city, tmp_path, suffix)
    plan = gaopt.plan(tmp_path / f"places.{suffix}")
    assert (plan.currency, plan.cost, plan.unknown_fares) == ("GBP", 9.5, 2)
    assert [leg.mode for leg in legs_of(plan) if math.isnan(leg.cost)] == ["taxi", "taxi"]
    assert any(map(has_the_lines, plan.assumed))
    assert PAPERS not in plan.assumed and not plan.warnings
    assert tables.facts(view_of(plan))["Fares"] == "unknown"
    assert not gaopt.check(city, plan).faults


def test_a_budget_needs_the_tariff_or_no_taxis(city):
    with pytest.raises(InputError, match="leave taxi out of `modes`") as refusal:
        gaopt.plan(city, budget=100)
    assert refusal.value.key == "budget" and has_the_lines(str(refusal.value))
    on_foot = gaopt.plan(city, budget=100, modes="walk", hotel="B")
    assert (on_foot.currency, on_foot.budget_left) == ("GBP", 92.5)
    assert not any(map(has_the_lines, on_foot.assumed))


def test_the_lines_that_the_message_gives_make_the_fares_known(city, tmp_path):
    advice = next(filter(has_the_lines, city.about.warnings)).partition("\n")[2]
    (tmp_path / "city.toml").write_text('currency = "GBP"\n' + advice.replace("...", "2"))
    (tmp_path / "places.csv").write_text("name,lat,lon,category\nH,1,10,hotel\nA,1,10.04,")
    priced = matrixbuild.build(tmp_path)
    plan = gaopt.plan(priced, budget=100)
    assert (plan.currency, plan.unknown_fares, priced.about.warnings) == ("GBP", 0, [])
    assert plan.fares == pytest.approx(2 * (2 + 2 * priced.drive_km[0, 1]), abs=0.01)


def test_legs_and_exports_never_pass_lira_off_as_pounds(city):
    assert math.isnan(city.leg("H", "A", "taxi").cost)
    assert city.matrix("cost", "best").loc["A"].isna().tolist() == [True, False, False]
    export = matrixbuild.export(city, "best")
    assert (export.currency, export.about.fares_unknown, export.cost.max()) == ("GBP", True, 0)
    assert has_the_lines(export.about.warnings[0]) and PAPERS not in export.about.assumed
    view = view_of(gaopt.evaluate(export, ["H", "A", "B"]))
    fares = [row[-1] for row in tables.day_tables(view)[0][1][2:]]
    assert (fares, tables.facts(view)["Fares"]) == (["unknown", "0", "unknown"], "unknown")


def test_a_choice_of_hotels_says_what_its_costs_leave_out():
    city = matrixbuild.build([*PLACES, place("I", -1, category="hotel")], currency="GBP")
    chosen, other = tables.closing_notes(view_of(gaopt.plan(city, choose_hotel=True)))[
        "Where to stay"
    ]
    assert chosen.endswith("9.50 GBP + 2 fares unknown.")
    assert other.endswith("the same cost before unknown fares.")


def bus_town(folder, currency, *fares):
    """There is a feed for each fare, and the first has the buses that are of use."""
    feeds = []
    for number, fare in enumerate(fares):
        trips = {"out": "A 09:10, C 09:20", "back": "C 11:00, A 11:10"}
        tickets = rows(f"fare_id,price,currency_type / single,{fare}")
        tables = feed({"early": "A 05:00, C 05:10"} if number else trips, fare_attributes=tickets)
        feeds.append(write(folder / f"{number}.zip", tables))
    places = [
        {"name": stop, "lat": STREET[stop][0], "lon": STREET[stop][1], "category": kind}
        for stop, kind in (("A", "hotel"), ("C", ""))
    ]
    return matrixbuild.build(places, currency=currency, gtfs=feeds, dates=TUESDAY)


@pytest.mark.parametrize("others", [(), ("3,EUR", "4,EUR")])
def test_a_feeds_fares_count_in_the_citys_currency(tmp_path, others):
    city = bus_town(tmp_path, "GBP", "2,GBP", *others)
    assert not any("taxi's" in warning for warning in city.about.warnings)
    plan = gaopt.plan(city, date=TUESDAY, taxi_saves_min=120)
    assert (plan.currency, [leg.cost for leg in legs_of(plan)]) == ("GBP", [2, 2])


def test_a_feeds_fares_in_another_currency_are_unknown(tmp_path):
    city = bus_town(tmp_path, "GBP", "2,EUR")
    assert re.search("fares are in EUR and the city's currency is GBP", str(city.about.warnings))
    assert math.isnan(city.leg("A", "C", "transit", f"{TUESDAY} 09:00").cost)
    trip = {"date": TUESDAY, "modes": "walk,transit"}
    plan = gaopt.plan(city, **trip)
    assert (plan.currency, plan.unknown_fares) == ("GBP", 2)
    with pytest.raises(InputError, match="the feed gives no fares in GBP"):
        gaopt.plan(city, budget=10, **trip)
    assert gaopt.plan(city, budget=10, transit_fare=1.5, **trip).fares == 3
