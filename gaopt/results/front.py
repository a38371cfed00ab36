"""The trade-offs between distance, time and cost: the result of `pareto`."""

from dataclasses import dataclass
from typing import Any

from gaopt.results.itinerary import Itinerary
from gaopt.results.parts import ITINERARY_VERSION
from gaopt.results.presentable import Presentable


@dataclass(frozen=True)
class Front(Presentable):
    """Routes from the shortest to the longest. `exact` means that none is missing."""

    routes: tuple[Itinerary, ...]
    exact: bool

    def to_dict(self) -> dict[str, Any]:
        """The content of pareto.json."""
        keys = ("route", "distance_km", "duration_min", "cost")
        return {
            "format_version": ITINERARY_VERSION,
            "exact": self.exact,
            "currency": self.routes[0].currency,
            "estimated": self.routes[0].estimated,
            "routes": [{key: getattr(route, key) for key in keys} for route in self.routes],
        }
