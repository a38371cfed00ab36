"""`gaopt learn`."""

import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from matrixbuild import InputError
from matrixbuild.common.console import note, print_json, print_text, show_progress, warn

EXAMPLE = ["gaopt learn examples/ratings/synthetic.csv --target rating --out model.json"]

Encoding = Annotated[
    str | None, Option(metavar="NAME", help="The table's code page, such as cp1254.")
]


def command(
    ratings: Annotated[
        Path,
        Argument(
            metavar="RATINGS", help="A CSV or .xlsx table with one rated route or visit a row."
        ),
    ],
    target: Annotated[str, Option(metavar="COLUMN", help="The ratings; higher is better.")],
    out: Annotated[Path, Option(metavar="MODEL", help="The JSON file to write.")],
    places: Annotated[
        Path | None,
        Option(metavar="DATASET", help="Take the attributes of each rated place from here."),
    ] = None,
    ignore: Annotated[
        list[str] | None, Option(metavar="COLUMN", help="Leave this column out. Repeatable.")
    ] = None,
    degree: Annotated[int, Option(metavar="N", help="The most factors in a term, 1 to 3.")] = 2,
    encoding: Encoding = None,
    as_json: Annotated[bool, Option("--json", help="Print the model as JSON.")] = False,
) -> None:
    """Learn what satisfies travellers from rated routes or visits (MARS)."""
    # The matrices are thin, so more threads gain nothing, and on a busy machine they spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from gaopt.preferences import learn
    from gaopt.preferences.wording import describe

    if out.is_dir():
        raise InputError(f"{out}: `out` names a folder; give a file, such as model.json")
    if out.exists() and ratings.exists() and out.samefile(ratings):
        raise InputError(f"{out}: `out` would overwrite the ratings")
    learned = learn(
        ratings,
        target,
        places=places,
        ignore=ignore or (),
        degree=degree,
        encoding=encoding,
        progress=show_progress,
    )
    picture = out.with_name(f"{out.stem}.effects.png")
    learned.model.save(out)
    learned.plot(picture)
    warn(learned.warnings)
    if as_json:
        print_json(learned.model.model_dump(mode="json"))
    else:
        print_text(describe(learned.model))
    note(f"Wrote {out} and {picture}.")
