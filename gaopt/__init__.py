"""Stage two: from matrices to the best route, or to a plan over days."""

from typing import TYPE_CHECKING

from gaopt.results.presentable import Presentable, Presenter
from matrixbuild.common.exports import lazy_exports

if TYPE_CHECKING:
    from gaopt.results.itinerary import Front, Itinerary
    from gaopt.results.plan import Plan
    from gaopt.route.solve import evaluate, pareto, solve
    from gaopt.trip.check import check
    from gaopt.trip.plan import plan

__all__ = ["Front", "Itinerary", "Plan", "check", "evaluate", "pareto", "plan", "solve"]

__getattr__, __dir__ = lazy_exports(
    __name__,
    {
        "Front": "gaopt.results.itinerary",
        "Itinerary": "gaopt.results.itinerary",
        "Plan": "gaopt.results.plan",
        "check": "gaopt.trip.check",
        "evaluate": "gaopt.route.solve",
        "pareto": "gaopt.route.solve",
        "plan": "gaopt.trip.plan",
        "solve": "gaopt.route.solve",
    },
)


def _load_report(result: Presentable) -> Presenter:
    from gaopt.results.itinerary import Front

    if isinstance(result, Front):
        from gaopt.report import front

        return front
    from gaopt.report import presenter

    return presenter


Presentable.load_presenter = _load_report
