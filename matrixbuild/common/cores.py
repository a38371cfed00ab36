"""Sharing work among this machine's cores."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from subprocess import DEVNULL, Popen
from typing import TypeVar

Result = TypeVar("Result")


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def on_all_cores(work: Callable[[slice], Result], count: int, most: int) -> list[Result]:
    """Work through `count` items in even slices of at most `most`, and give the results in order.

    The slices run in threads, so this is for work that is spent in kernels or in NumPy.
    """
    cores = available_cores()
    parts = even_slices(count, most, cores)
    if len(parts) < 2:
        return [work(part) for part in parts]
    pool = ThreadPoolExecutor(cores)
    try:
        return list(pool.map(work, parts))
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def aside(module: str, function: str, *arguments: object) -> Iterator[Popen[bytes] | None]:
    """Call a function in a second process, with text arguments, until the block ends.

    It is for filling a cache ahead of need: it says nothing, and may fail or not start at all.
    """
    code = (
        "import gc, json, os, sys; gc.disable(); sys.path[:] = json.loads(sys.argv[1]); "
        f"from {module} import {function} as run; run(*sys.argv[2:]); os._exit(0)"
    )
    command = [sys.executable, "-c", code, json.dumps(sys.path, default=str), *map(str, arguments)]
    # Or NumPy's idle threads spin on the cores that are to be shared.
    environment, helper = os.environ | {"OPENBLAS_NUM_THREADS": "1"}, None
    with suppress(OSError):
        helper = Popen(command, stdin=DEVNULL, stderr=DEVNULL, env=environment)
    try:
        yield helper
    finally:
        if helper:
            helper.kill()
            helper.wait()


def even_slices(count: int, most: int, sharers: int = 1) -> list[slice]:
    """Slices of nearly one size, and about as many for each of those who share them."""
    rounds = max(1, -(-count // (sharers * max(most, 1))))
    return slices(count, -(-count // (sharers * rounds)))


def slices(count: int, size: int) -> list[slice]:
    """Each holds at least one item, however small the size."""
    size = max(size, 1)
    return [slice(first, min(first + size, count)) for first in range(0, count, size)]
