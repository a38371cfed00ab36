"""How long work reports to its caller. Library code never prints."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol


class Progress(Protocol):
    def __call__(self, message: str, done: int | None = None, total: int | None = None) -> None:
        """Take a one-off notice or, with `done`, a passing status that may be dropped."""


COMPILING = "Compiling; later runs will not need to"
# A kernel compiles wherever it is first called. These are told of every one in the process.
told_of_compiling: list[Progress] = []


def silent(message: str, done: int | None = None, total: int | None = None) -> None:
    """The `Progress` that shows nothing."""


@contextmanager
def working(progress: Progress, message: str) -> Iterator[None]:
    """Report a step of unknown length: `done` is 0 as it begins, and 1 of 1 when it ends."""
    progress(message, 0)
    try:
        yield
    finally:
        progress(message, 1, 1)
