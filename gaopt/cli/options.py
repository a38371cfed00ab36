"""Arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

SOLVE = "gaopt.settings.solve:SolveSettings"
METHODS = ("solver", "prove", "paper", "preferences")

DatasetPath = Annotated[
    Path,
    Argument(
        metavar="DATASET",
        help="Our .npz, .mat or .xlsx, a folder of the paper's .mat files, or a benchmark file.",
    ),
]
TripOption = Annotated[Path | None, Option(metavar="FILE", help="A trip.toml. Flags beat it.")]
TimeLimit = Annotated[
    float | None, Option(metavar="S", help="Stop after this many seconds with the best so far.")
]
AsJson = Annotated[bool, Option("--json", help="Print JSON in place of the table.")]
Out = Annotated[
    Path | None,
    Option(
        metavar="DIR",
        help="Where files go. Default: beside our own datasets, else processed/<name>.",
    ),
]


def _known_outputs(outputs: str | None) -> str | None:
    from gaopt.report.files import chosen_outputs

    chosen_outputs(outputs)
    return outputs


Outputs = Annotated[
    str | None,
    Option(
        metavar="LIST",
        callback=_known_outputs,
        help="Files to write: all (the default), none, or of json,html,png,geojson,gpx,ics,csv.",
    ),
]
