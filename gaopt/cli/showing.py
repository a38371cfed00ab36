"""A result on the terminal, as a table or as JSON."""

from typing import TYPE_CHECKING

from matrixbuild.common.console import print_json, show_progress, warn

if TYPE_CHECKING:
    from gaopt import Front, Itinerary, Plan


def show_result(result: "Itinerary | Plan | Front", as_json: bool) -> None:
    from gaopt.results.itinerary import Front

    warn(() if isinstance(result, Front) else result.warnings)
    show_progress.clear()
    if as_json:
        print_json(result.to_dict())
    elif isinstance(result, Front):
        from gaopt.report.front import print_front

        print_front(result)
    else:
        from gaopt.report.presenter import view_of
        from gaopt.report.terminal import print_view

        print_view(view_of(result))
