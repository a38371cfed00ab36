"""`gaopt evaluate`."""

from typing import Annotated, Any

from typer import Option

from gaopt.cli import options
from gaopt.cli.showing import show_result
from matrixbuild.common.flags import flags_from

EXAMPLE = ["gaopt evaluate processed/istanbul/istanbul.npz --route 6,12,4,10,9,7,11,8,5,1,2,3"]


@flags_from(options.SOLVE, only=("budget", "objective", "weights", "round_trip"))
def command(
    dataset: options.DatasetPath,
    route: Annotated[
        str, Option(metavar="ID,ID,...", help='Ids or names in order; "quote" a name with a comma.')
    ],
    trip: options.TripOption = None,
    as_json: options.AsJson = False,
    **settings: Any,
) -> None:
    """Score a route of your own."""
    from gaopt import evaluate

    show_result(evaluate(dataset, route, trip=trip, **settings), as_json)
