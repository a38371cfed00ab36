import pytest


@pytest.fixture(params=["exact", "search"])
def either_method(request, monkeypatch):
    """Run the test twice: as users get it, and with the search standing in on small trips."""
    if request.param == "search":
        monkeypatch.setattr("gaopt.trip.solve.exact.is_small", lambda problem: False)
