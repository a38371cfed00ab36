import pytest

# Before any patch, lest the prover import the patched `is_small` and keep it.
import gaopt.trip.plan  # noqa: F401


@pytest.fixture(params=["exact", "search"])
def either_method(request, monkeypatch):
    """Run the test with each method, whatever the trip's size. The test must reach it."""
    asked = []

    def is_small(problem):
        asked.append(problem)
        return request.param == "exact"

    monkeypatch.setattr("gaopt.trip.solve.exact.is_small", is_small)
    yield request.param
    assert asked, "the test solved nothing"
