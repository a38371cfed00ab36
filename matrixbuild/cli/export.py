"""`matrixbuild export`."""

from pathlib import Path
from typing import Annotated, Any, cast

from typer import Argument, Option

from matrixbuild.cli.build import Formats
from matrixbuild.common.console import print_text, show_progress, warn
from matrixbuild.modes.leg import MODE_NAMES

EXAMPLE = [
    "matrixbuild export processed/monaco/monaco.npz --mode taxi --depart '2027-05-14 08:30' \\",
    "    --window-min 60 --out rush-hour",
]


def command(
    dataset: Annotated[Path, Argument(metavar="DATASET", help="A dataset that was built.")],
    mode: Annotated[
        str, Option("--mode", metavar="MODE", help=f"{', '.join(MODE_NAMES)} or best.")
    ],
    out: Annotated[Path, Option(metavar="DIR", help="A folder other than the dataset's.")],
    depart: Annotated[
        str | None, Option(metavar="TIME", help="Local time. Default: a weekday's daytime.")
    ] = None,
    window_min: Annotated[
        int | None, Option(metavar="N", help="Take the median over this many minutes.")
    ] = None,
    walk_kmh: Annotated[
        float | None, Option(metavar="X", help="The speed of every walk. Default: 5.")
    ] = None,
    step_free: Annotated[bool, Option("--step-free", help="Avoid stairs.")] = False,
    formats: Formats = None,
) -> None:
    """Write the matrices of one mode and hour as a dataset of their own."""
    from matrixbuild import export
    from matrixbuild.cli import summaries

    part = export(
        dataset,
        cast(Any, mode),
        depart,
        window_min,
        walk_kmh=walk_kmh,
        step_free=step_free,
        out=out,
        formats=formats,
        progress=show_progress,
    )
    warn(part.about.warnings)
    print_text(summaries.of_export(part))
