"""Compiling kernels with Numba, and telling the user while it happens."""

import subprocess
import sys
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.types import unliteral
from numpy.typing import NDArray

from matrixbuild.common.progress import Progress

Function = TypeVar("Function", bound=Callable[..., Any])
Ints = NDArray[np.int64]
# Places and ports fit in 16 bits, and an unsigned index needs no check for wrapping round.
Indices = NDArray[np.uint16]
Flags = NDArray[np.bool_]
# In compiled code `int` keeps a value unsigned, and mixing the two kinds gives floats.
signed = cast(Callable[[Any], int], np.int64)

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_LIBRARIES = {"numba", "numpy", *sys.stdlib_module_names}
_copies: dict[object, Any] = {}


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, and so need not count references to arrays."""
    # Numba watches only the kernel's own file; the name makes the cache follow the rest too.
    inputs = repr([_OPTIONS, *_inputs(function.__globals__, set())])
    function.__qualname__ += f"_{zlib.crc32(inputs.encode()):x}"
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    compiled._cache = _QuickCache(function)
    return cast(Function, compiled)


def subroutine(function: Function) -> Function:
    """Compile a kernel that only other kernels call. It is cached as a part of them."""
    compiled = numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)
    typed = compiled.get_call_template
    # Left alone, Numba compiles it anew for each constant that it is called with.
    compiled.get_call_template = lambda types, named: typed(tuple(map(unliteral, types)), named)
    return cast(Function, compiled)


def compiled_copy(function: Function) -> Function:
    """A subroutine from a plain function, and from those of ours that it calls by a global name."""
    if function not in _copies:
        names, code = dict(function.__globals__), function.__code__
        copy = FunctionType(code, names, None, function.__defaults__, function.__closure__)
        _copies[function] = subroutine(copy)
        for name in code.co_names:
            if isinstance(names.get(name), FunctionType) and _is_ours(names[name].__module__):
                names[name] = compiled_copy(names[name])
    return cast(Function, _copies[function])


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Loads without setting the compiler up, which takes longer than most searches."""

    def load_overload(self, signature: object, context: object) -> object:
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


@contextmanager
def compiling(
    progress: Progress,
    waited: Callable[[float], None] | None = None,
    stopped: Callable[[], bool] = bool,
) -> Iterator[None]:
    """Show progress whenever a kernel compiles in the block.

    `waited` is told the seconds that go into compiling kernels or loading them from the cache.
    If `stopped` turns true while a kernel compiles, on any thread, that ends as Ctrl-C would.
    """
    status = "Compiling; later runs will not need to"
    can_stop = False

    def begin() -> None:
        nonlocal can_stop
        can_stop = can_stop or not stopped()
        progress(status, 0)

    def end(_: float) -> None:
        nonlocal can_stop
        can_stop = can_stop and stopped()
        progress(status, 1, 1)

    def between_passes() -> None:
        if can_stop and stopped():
            raise KeyboardInterrupt

    with (
        event.install_listener("numba:compile", _Spells(begin, end)),
        event.install_listener("numba:compiler_lock", _Spells(None, waited)),
        event.install_listener("numba:run_pass", _Starts(between_passes)),
    ):
        yield


@contextmanager
def compiling_ahead(rehearsal: Callable[[], None]) -> Iterator[None]:
    """If the block has to compile, have a second process fill the cache for its later kernels.

    `rehearsal` is a module's function that calls them. Numba compiles on one core only.
    """
    helpers: list[subprocess.Popen[bytes]] = []

    def start() -> None:
        if not helpers:
            call = f"from {rehearsal.__module__} import {rehearsal.__name__} as run; run()"
            code = f"import gc, sys; gc.disable(); sys.path[:] = sys.argv[1:]; {call}"
            command, nowhere = [sys.executable, "-c", code, *sys.path], subprocess.DEVNULL
            with suppress(OSError):
                helpers.append(subprocess.Popen(command, stdin=nowhere, stderr=nowhere))

    try:
        with event.install_listener("numba:compile", _Starts(start)):
            yield
    finally:
        for helper in helpers:
            helper.kill()
            helper.wait()


class _Starts(event.Listener):  # type: ignore[misc]
    def __init__(self, begun: Callable[[], None]) -> None:
        self._begun = begun

    def on_start(self, _: object) -> None:
        self._begun()

    def on_end(self, _: object) -> None:
        pass


class _Spells(event.Listener):  # type: ignore[misc]
    """Numba's events nest, and overlap between threads; this joins them into whole spells."""

    def __init__(
        self, begun: Callable[[], None] | None, ended: Callable[[float], None] | None
    ) -> None:
        self._begun, self._ended = begun, ended
        self._depth, self._since = 0, 0.0

    def on_start(self, _: object) -> None:
        self._depth += 1
        if self._depth == 1:
            self._since = time.monotonic()
            if self._begun:
                self._begun()

    def on_end(self, _: object) -> None:
        if self._depth == 1 and self._ended:
            self._ended(time.monotonic() - self._since)
        self._depth = max(0, self._depth - 1)


def _inputs(value: Any, seen: set[int]) -> Iterator[object]:
    """What compiling may freeze of a module's names: constants, and other compiled code."""
    if isinstance(value, int | float | str | np.generic | np.dtype):
        yield value
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, zlib.crc32(value.tobytes())
    elif isinstance(value, tuple):
        yield [list(_inputs(item, seen)) for item in value]
    elif isinstance(value, type):
        yield getattr(value, "_fields", None)
    elif isinstance(value, ModuleType) and _is_ours(value.__name__):
        yield from _inputs(vars(value), seen)
    elif numba.extending.is_jitted(value):
        yield _checksum(value.py_func.__code__.co_filename)
        yield from _inputs(value.py_func.__globals__, seen)
    elif isinstance(value, dict) and "__name__" in value and id(value) not in seen:
        seen.add(id(value))
        for name in value:
            if not name.startswith("__"):
                yield from _inputs(value[name], seen)


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] not in _LIBRARIES


@cache
def _checksum(file: str) -> int:
    return zlib.crc32(Path(file).read_bytes())
