import datetime
import math

import pytest

import matrixbuild
from matrixbuild.attributes import holidays
from matrixbuild.attributes.hours import dates_and_sun
from matrixbuild.common import countries
from matrixbuild.common.geo import shared_zone

NEW_YORK, JULY_4 = (40.75, -73.98), datetime.date(2027, 7, 4)


def test_a_dataset_keeps_the_zone_that_its_places_share():
    rows = [{"name": name, "lat": lat, "lon": -73.98} for name, lat in [("A", 40.7), ("B", 40.8)]]
    assert matrixbuild.build(rows).about.time_zone == "America/New_York"
    assert shared_zone([40.75, math.nan], [-73.98, math.nan]) == "America/New_York"
    assert shared_zone([40.75, 41.02], [-73.98, 28.97]) == shared_zone([math.nan], [0]) == ""


def test_a_known_zone_is_not_looked_up(monkeypatch):
    sunset = dates_and_sun.sun("sunset", JULY_4, NEW_YORK)
    for module in (dates_and_sun, countries):
        monkeypatch.delattr(module, "zone_at")
    assert dates_and_sun.sun("sunset", JULY_4, NEW_YORK, "America/New_York") == sunset
    assert holidays.Locality(NEW_YORK, zone="America/New_York").is_holiday(JULY_4)


@pytest.mark.parametrize("zone", ["Mars/Olympus", "America", "../UTC"])
def test_an_unknown_zone_is_looked_up(zone):
    assert dates_and_sun.sun("sunset", JULY_4, NEW_YORK, zone) == pytest.approx(1230, abs=5)
