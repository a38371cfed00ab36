"""A reader who adds up the printed times and lengths is never late for a ride."""

import random
import re
from dataclasses import replace

from gaopt.report import directions, tables
from gaopt.report.presenter import view_of
from gaopt.results.days import Day, Visit
from matrixbuild.modes.leg import Leg, Step
from tests.gaopt.report import samples

CITY = samples.city()


def printed(start, end, *parts):
    """The view of a visit, and then of steps given as (mode, wait before it, minutes)."""
    steps, clock = [], end
    for mode, wait, minutes in parts:
        steps.append(Step(mode, clock + wait, clock := clock + wait + minutes, 1.0))
    first, last = steps[0].depart, steps[-1].arrive
    leg = Leg("p1", "p2", "transit", 1.0, last - first, 0.0, first, steps=tuple(steps))
    visit = Visit("p1", "Museum", start, start, end, 0.0, 1.0)
    day = Day(None, ("p1", "p2"), start, last, (visit,), (leg,))
    return view_of(samples.plan(CITY, [replace(day, destination="p2")]))


def rows_of(view):
    return [(row[0], row[2].strip()) for row in tables.day_tables(view)[0][1][1:]]


def minute(clock):
    return 60 * int(clock[:2]) + int(clock[3:5])


def test_a_walk_keeps_its_length_where_there_is_time_to_leave_earlier():
    rows = rows_of(printed(540, 600, ("walk", 5.1, 2.7), ("bus", 0, 10)))
    assert [time for time, _ in rows[1:4]] == ["10:04", "", "10:07"]
    assert rows[2][1] == "Walk 3 min"


def test_a_walk_within_the_minute_of_the_departure_is_under_a_minute():
    rows = rows_of(printed(540.6, 600.6, ("walk", 0, 0.3), ("bus", 0, 10)))
    assert [time for time, _ in rows[:4]] == ["09:00-10:00", "10:00", "", "10:00"]
    assert rows[2][1] == "Walk under 1 min"


def test_no_ride_leaves_before_the_printed_walk_to_it_ends():
    draw = random.Random(0)

    def some(most):
        return draw.choice([0, draw.randint(1, 60 * most) / 60])

    for _ in range(500):
        start, parts = 540 + some(9), []
        for _ in range(draw.randint(1, 3)):
            parts += [("walk", some(2), 0.1 + some(5))] * draw.randint(0, 2)
            parts += [("bus", some(1), 0.5 + some(9))]
        view = printed(start, start + 30 + some(9), *parts)
        (origin, leg, stop), units = view.days[0].hops[0], view.units
        exact = [ride.depart for ride in view.result.days[0].legs[0].rides]
        (span, _), *rows = rows_of(view)
        clock = minute(span) + int(units.duration(origin.visit.end - origin.visit.start)[:2])
        assert clock == minute(span[6:])
        for time, text in rows:
            if time:
                assert clock <= minute(time)
                clock = minute(time)
            if text.startswith("Bus"):
                assert -1e-6 <= exact.pop(0) - clock < 1
            clock += sum(map(int, re.findall(r"Walk (\d+) min", text)))
        assert not exact
        told = " ".join(directions.sentences(origin, leg, stop, units))
        assert re.findall(r"\d\d:\d\d", told) == [time for time, _ in rows[:-1] if time]
