import re
import sys
from dataclasses import replace

import pytest

from gaopt.report.presenter import view_of
from gaopt.report.terminal import print_view
from gaopt.report.wording import Units
from gaopt.results.parts import Skipped
from matrixbuild import Dataset
from tests.gaopt.report import samples

# A hundredth of a degree of latitude is 1.112 km.
LINE = [("Gate", 41.0, 29.0), ("Tower", 41.005, 29.0), ("Park", 41.105, 29.0)]


@pytest.fixture
def shown(capsys):
    def lines(result):
        print_view(view_of(result))
        return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]

    return lines


def test_a_route_has_its_legs_totals_budget_and_proof(shown):
    city = samples.city(LINE)
    assert {
        "1 p1 Gate",
        "2 p2 Tower walk 0.56 6.7 0.00",
        "3 p3 Park taxi 11.12 22.2 111.20",
        "Total 11.68 28.9 111.20",
        "Budget 1888.80 TRY left of 2000.00 TRY",
        "Solver exact, proved optimal",
    } <= set(shown(samples.route(city)))


def test_an_unproved_route_has_its_bound_and_gap(shown):
    city = samples.city(LINE)
    route = samples.route(city, optimal=False, solver="eax", bound=0.14, gap=0.0437)
    assert "Solver eax, optimality not proved, bound 0.140000, gap 4.37%" in shown(route)


def test_an_overspent_budget_is_called_so(shown):
    city = samples.city(LINE)
    route = samples.route(city, budget=100.0, budget_left=-11.2)
    assert "Budget 11.20 TRY over the budget of 100.00 TRY" in shown(route)


@pytest.mark.parametrize("estimated", [False, True])
def test_figures_are_marked_only_when_estimated(shown, estimated):
    city = samples.city(LINE, estimated=estimated)
    sign = "~" * estimated
    assert {
        f"# Id Place By {sign}km {sign}min {sign}Fare",
        f"Distance {sign}11.7 km",
        f"Fares {sign}111.20 TRY",
        f"Budget {sign}1888.80 TRY left of 2000.00 TRY",
    } <= set(shown(samples.route(city)))


def test_a_plan_has_its_times_meal_and_reasons(shown):
    city = samples.city()
    lines = shown(samples.two_days(city))
    assert lines[2].startswith("Day 1, Saturday 1 May 2027: 09:00 to ")
    assert "12:00-13:00 Meal break" in lines
    assert "Pelit Chocolate Museum (closed): It is closed at weekends." in lines
    assert lines[-2:] == ["Assumed", "Visits last 45 minutes."]


def test_names_stay_text_and_cannot_steer_the_terminal(shown):
    city = samples.city(samples.renamed(*samples.AWKWARD, "\x1b[2J"), name="[red]city")
    route = samples.route(city, skipped=(Skipped("x", "[/gone]", "excluded", "[b]why"),))
    text = "\n".join(shown(route))
    assert all(name in text for name in (*samples.AWKWARD, "[red]city", "[/gone]", "[b]why"))
    assert "\x1b" not in text


def test_a_terminal_of_80_columns_loses_no_figure(shown, monkeypatch):
    city = samples.city(estimated=True)
    plan = samples.two_days(city)
    piped = shown(plan)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("TERM", "dumb")
    narrow = shown(plan)
    assert max(map(len, narrow)) <= 80 < max(map(len, piped))
    figure = re.compile(r"\d+[.:]\d+")
    assert figure.findall(" ".join(narrow)) == figure.findall(" ".join(piped))


def test_a_long_route_shows_its_ends(shown):
    city = samples.city(samples.scattered(200))
    lines = shown(samples.route(city))
    assert "... 170 more; --json lists all" in lines
    assert any(line.startswith("200 p200") for line in lines)


def test_benchmarks_get_no_invented_units(shown):
    tsplib = Dataset.from_distances([[0, 7], [9, 0]])
    orienteering = replace(samples.city(LINE), meta={"abstract": True})
    plan = samples.plan(orienteering, [samples.day(orienteering, [0, 2])])
    lines = shown(samples.route(tsplib, [0, 1, 0])) + shown(plan)
    assert "Distance 16" in lines
    assert not re.search(r"km|taxi|Fare|\d:\d", "\n".join(lines))


@pytest.mark.parametrize(
    ("kind", "figure", "text"),
    [
        ("distance", 0.994, "990 m"),
        ("distance", 0.996, "1.0 km"),
        ("duration", 0.2, "1 min"),
        ("duration", 59.6, "1 h"),
        ("duration", 135, "2 h 15 min"),
        ("clock", 599.7, "10:00"),
        ("clock", 1439.8, "00:00+1"),
        ("money", -1e-9, "0.00 EUR"),
    ],
)
def test_figures_round_into_the_next_unit(kind, figure, text):
    assert getattr(Units("EUR", 2, bare=False, about=""), kind)(figure) == text


def test_a_reader_that_stops_early_finds_everything_already_written(monkeypatch):
    city, writes = samples.city(), []
    monkeypatch.setattr(sys.stdout, "write", writes.append)
    print_view(view_of(samples.two_days(city)))
    assert len([text for text in writes if text]) == 1
