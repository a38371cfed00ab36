"""`gaopt solve`."""

from gaopt.cli import options
from gaopt.cli.searching import search_command
from matrixbuild.common.flags import flags_from

EXAMPLE = [
    "gaopt solve processed/istanbul/istanbul.npz --start 6 --budget 2000",
    "gaopt solve processed/istanbul/istanbul.npz --objective time --round-trip --json",
]

command = flags_from(options.SOLVE)(
    search_command("solve", "Find the best route that visits every place once.")
)
