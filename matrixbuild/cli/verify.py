"""`matrixbuild verify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

from matrixbuild.cli.cache import CacheDir
from matrixbuild.common.console import print_text

EXAMPLE = ["matrixbuild verify processed/monaco/monaco.npz"]


def command(
    dataset: Annotated[Path, Argument(metavar="DATASET", help="A dataset that was built.")],
    cache_dir: CacheDir = None,
) -> None:
    """Say whether a dataset's inputs are unchanged. Exit 1 if not, naming what differs."""
    from matrixbuild import verify
    from matrixbuild.cli import summaries

    verification = verify(dataset, cache_dir=cache_dir)
    print_text(summaries.of_verification(verification))
    if not verification.same:
        raise Exit(1)
