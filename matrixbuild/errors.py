"""Failures that a user can act on. Each carries the exit code of the commands.

An error or a warning names a setting by its keyword, in backticks: `budget`, or with a value,
`solver='eax'`. A command that has a flag for it prints the flag in its place.
"""

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

KEYWORD = re.compile(r"`(?P<name>\w+)(?:=(?P<value>[^`]*))?`")


class WayfareError(Exception):
    """The root of every error that Wayfare raises on purpose.

    `key` is the setting at fault, if there is one.
    """

    exit_code = 1
    key: str | None = None


class InputError(WayfareError, ValueError):
    """A file, setting or argument is wrong. The message names it and the cause.

    By default, `key` is the first setting that the message names.
    """

    exit_code = 2

    def __init__(self, message: str = "", key: str | None = None) -> None:
        super().__init__(message)
        named = KEYWORD.search(message)
        self.key = key or (named["name"] if named else None)


class InfeasibleError(WayfareError):
    """No route or plan meets the constraints.

    `proved` tells "none exists" from "none was found".
    """

    exit_code = 3

    def __init__(self, message: str, proved: bool = True, key: str | None = None) -> None:
        super().__init__(message)
        self.proved, self.key = proved, key


class ServiceError(WayfareError):
    """A routing, geocoding or download service failed, or an offline build missed the cache."""

    exit_code = 4


class WayfareWarning(UserWarning):
    """A doubt about a result that is a frame or a leg, and so has no `warnings` of its own."""


def warn_caller(doubts: Iterable[str]) -> None:
    """For a public function. Python shows the line of the program that called it."""
    for doubt in doubts:
        warnings.warn(doubt, WayfareWarning, stacklevel=3)


@contextmanager
def blaming(key: str) -> Iterator[None]:
    """Lay any bad input in the block to one setting."""
    try:
        yield
    except InputError as error:
        if error.key:
            raise
        raise InputError(f"`{key}`: {error}") from None


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the name of a file, or of a part of one, before any complaint about its contents."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(f"{source}: "):
            raise
        raise InputError(f"{source}: {error}") from error
