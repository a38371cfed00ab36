"""`gaopt solve`."""

from typing import Any

from gaopt.cli import options
from gaopt.cli.showing import deliver
from matrixbuild.common.console import example, show_progress
from matrixbuild.common.flags import flags_from

EXAMPLE = example(
    "gaopt solve processed/istanbul/istanbul.npz --start 6 --budget 2000",
    "gaopt solve processed/istanbul/istanbul.npz --objective time --round-trip --json",
)


@flags_from(options.SOLVE)
def command(
    dataset: options.DatasetPath,
    trip: options.TripOption = None,
    as_json: options.AsJson = False,
    out: options.Out = None,
    outputs: options.Outputs = None,
    **settings: Any,
) -> None:
    """Find the best route that visits every place once."""
    from gaopt import solve

    route = solve(dataset, trip=trip, progress=show_progress, **settings)
    deliver(route, as_json, options.output_folder(dataset, out), outputs)
