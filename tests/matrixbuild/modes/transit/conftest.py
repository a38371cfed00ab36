from itertools import count

import pytest

from tests.matrixbuild.modes.transit.feeds import timetable_of, write


@pytest.fixture
def built(tmp_path):
    """Makes the timetable of one or more feeds, each given as its tables."""
    numbers = count(1)

    def build(*feeds, **settings):
        paths = [write(tmp_path / f"feed{next(numbers)}.zip", tables) for tables in feeds]
        return timetable_of(*paths, **settings)

    return build
