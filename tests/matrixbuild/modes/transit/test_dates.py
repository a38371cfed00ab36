"""A message about a date gives the days on which the feed truly runs, in its first clause."""

from datetime import date

import pytest

from matrixbuild import InputError
from matrixbuild.modes.transit.timetable import Timetable
from tests.matrixbuild.modes.transit.feeds import STREET, feed, rows, service

TRIPS = {f"t{at}": f"A 09:0{at}, B 09:1{at}" for at in range(10)}


def refusal(call, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        call(*arguments, **keywords)
    return str(caught.value).split("; ")[0]


@pytest.mark.parametrize("days", ["1111111", "0000001"])
def test_a_stray_trip_does_not_stretch_the_range(built, days):
    other = service("other", days, "20200101", "20301231")
    tables = feed(TRIPS, services={"t0": "other"}, calendar=[service(), other])
    said = refusal(built, tables, dates="2031-03-10")
    assert said.startswith("no timetable for 2031-03-10: ")
    assert said.endswith(" covers 2026-01-01 to 2026-12-31")


def test_days_that_are_taken_out_are_not_in_the_range(built):
    taken_out = [f"daily,202603{day:02},2" for day in (1, *range(11, 29), 31)]
    tables = feed(
        TRIPS,
        calendar=[service(first="20260301", last="20260331")],
        calendar_dates=rows(" / ".join(["service_id,date,exception_type", *taken_out])),
    )
    with pytest.raises(InputError) as caught:
        built(tables, dates=None, trip_dates=[date(2026, 3, 20)])
    assert str(caught.value).endswith(
        "on 2026-03-20, and the feed covers 2026-03-02 to 2026-03-10, 2026-03-29 to 2026-03-30"
    )
    assert caught.value.key == "date"


def test_the_kept_dates_are_not_passed_off_as_the_feeds(built):
    arrays, about = built(feed(TRIPS)).to_stored()
    note = Timetable.from_stored(arrays, about, len(STREET)).date_note
    covers = "the published timetable covers 2026-01-01 to 2026-12-31"
    kept = "the dataset keeps only 2026-03-10"
    assert refusal(note, date(2027, 1, 5)) == f"no timetable for 2027-01-05: {covers}"
    assert refusal(note, date(2026, 6, 2)) == f"no timetable for 2026-06-02: {covers}, but {kept}"
    del about["published"]
    note = Timetable.from_stored(arrays, about, len(STREET)).date_note
    assert refusal(note, date(2026, 6, 2)) == f"no timetable for 2026-06-02: {kept}"
