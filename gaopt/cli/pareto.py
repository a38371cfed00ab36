"""`gaopt pareto`."""

from typing import Any

from gaopt.cli import options
from gaopt.cli.showing import deliver
from matrixbuild.common.console import example, show_progress
from matrixbuild.common.flags import flags_from

EXAMPLE = example("gaopt pareto processed/istanbul/istanbul.npz --start 6")


@flags_from(options.SOLVE, without=("objective", "weights", *options.METHODS))
def command(
    dataset: options.DatasetPath,
    trip: options.TripOption = None,
    as_json: options.AsJson = False,
    out: options.Out = None,
    outputs: options.Outputs = None,
    **settings: Any,
) -> None:
    """List and plot the routes that no other beats on distance, time and cost."""
    from gaopt import pareto

    front = pareto(dataset, trip=trip, progress=show_progress, **settings)
    deliver(front, as_json, options.output_folder(dataset, out), outputs)
