"""Dated taxi tariffs, as `[tariff]` tables. docs/tariffs.md gives their sources."""

from typing import Any

from matrixbuild.modes.taxi.week import DAYS


def _istanbul(opening: float, per_km: float, minimum: float, per_hour: float = 0) -> dict[str, Any]:
    """The hourly rate runs while the taxi waits or crawls. It is 0 where it is not known."""
    prices = {"currency": "TRY", "opening": opening, "per_km": per_km, "minimum": minimum}
    slow = {"per_slow_minute": round(per_hour / 60, 2), "cruising_kmh": 20}
    return prices | slow if per_hour else prices


# By a preset's name without its date: the city, its middle, and the km to its edge.
CITIES = {
    "paper": ("Istanbul", 41.01, 28.98, 40),
    "istanbul": ("Istanbul", 41.01, 28.98, 40),
    "berlin": ("Berlin", 52.52, 13.40, 15),
    "new-york": ("New York", 40.73, -73.95, 20),
    "monaco": ("Monaco", 43.74, 7.42, 2),
}

PRESETS: dict[str, dict[str, Any]] = {
    "paper": _istanbul(12.65, 8.51, 40),
    "istanbul-2023-08": _istanbul(19.17, 13.75, 70, 152.73),
    "istanbul-2024-01": _istanbul(24.55, 17.61, 90),
    "istanbul-2024-07": _istanbul(30, 20, 100),
    "istanbul-2025-01": _istanbul(42, 28, 135, 350),
    "istanbul-2025-09": _istanbul(54.50, 36.30, 175, 453.71),
    "istanbul-2026-02": _istanbul(65.40, 43.56, 210, 544.45),
    "berlin-2022-12": {
        "currency": "EUR",
        "opening": 4.30,
        "per_km": 2.80,
        "tiers": [{"from_km": 3, "per_km": 2.60}, {"from_km": 7, "per_km": 2.10}],
    },
    "new-york-2022-12": {
        "currency": "USD",
        "opening": 3,
        "steps": {"km": 1.609344 / 5, "price": 0.70},
        "per_slow_minute": 0.70,
        "surcharges": [
            {"amount": 1},
            {"from_hour": 20, "to_hour": 6, "amount": 1},
            {"from_hour": 16, "to_hour": 20, "days": DAYS[:5], "amount": 2.50},
        ],
    },
    "monaco-2019-06": {"currency": "EUR", "opening": 15},
}
