import pytest

from tests.pinned.cases import CITIES, FOLDER, as_text, istanbul, monaco


@pytest.mark.parametrize("cases", CITIES)
def test_seeded_plans_and_routes_stay_as_they_were(cases, tmp_path, request):
    pytest.importorskip("osrm")
    data = None if cases in (monaco, istanbul) else request.getfixturevalue("reference_data")
    pinned = (FOLDER / f"{cases.__name__}.txt").read_text()
    assert as_text(cases(tmp_path, data)).splitlines() == pinned.splitlines()
