"""`gaopt pareto`."""

from gaopt.cli import options
from gaopt.cli.searching import search_command
from matrixbuild.common.flags import flags_from

EXAMPLE = ["gaopt pareto processed/istanbul/istanbul.npz --start 6"]

command = flags_from(options.SOLVE, without=("objective", "weights", *options.METHODS))(
    search_command(
        "pareto", "List and plot the routes that no other beats on distance, time and cost."
    )
)
