"""Compiling kernels with Numba, and telling the user while it happens.

Numba's private parts make that quicker and sturdier. Where one is gone, the public way is used.
"""

import pickle
import sys
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.cores import aside
from matrixbuild.common.progress import COMPILING, Progress, told_of_compiling
from matrixbuild.common.uncompiled import uncompiled

Function = TypeVar("Function", bound=Callable[..., Any])
Ints = NDArray[np.int64]
# Places and ports fit in 16 bits, and an unsigned index needs no check for wrapping round.
Indices = NDArray[np.uint16]
Flags = NDArray[np.bool_]
# In compiled code `int` keeps a value unsigned, and mixing the two kinds gives floats.
signed = cast(Callable[[Any], int], np.int64)

_CHANGED = (AttributeError, TypeError, ValueError)
_LIBRARIES = {"numba", "numpy", *sys.stdlib_module_names}
_copies: dict[object, Any] = {}


def _known(**options: object) -> dict[str, object]:
    with suppress(*_CHANGED):
        offered = numba.core.cpu.CPUTargetOptions
        return {name: value for name, value in options.items() if hasattr(offered, name)}
    return {}


_OPTIONS = {"error_model": "numpy", **_known(_nrt=False, no_cfunc_wrapper=True)}


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, and so need not count references to arrays."""
    if numba.config.DISABLE_JIT:
        return cast(Function, uncompiled(function))
    # Numba watches only the kernel's own file; the name makes the cache follow the rest too.
    inputs = repr([_OPTIONS, *_inputs(function.__globals__, set())])
    function.__qualname__ += f"_{zlib.crc32(inputs.encode()):x}"
    try:
        compiled = numba.njit(nogil=True, cache=True, **_OPTIONS)(function)
    except RuntimeError:  # No folder can be written.
        return cast(Function, numba.njit(nogil=True, **_OPTIONS)(function))
    with suppress(*_CHANGED):
        _improve(compiled._cache)
    return cast(Function, compiled)


def subroutine(function: Function, **options: bool) -> Function:
    """Compile a kernel that only other kernels call. It is cached as a part of them."""
    compiled = numba.njit(**_known(no_cpython_wrapper=True, **options), **_OPTIONS)(function)
    # Left alone, Numba compiles it anew for each constant that it is called with.
    with suppress(*_CHANGED):
        typed, plain = compiled.get_call_template, numba.core.types.unliteral
        compiled.get_call_template = lambda types, *rest: typed(tuple(map(plain, types)), *rest)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A subroutine for a hot loop, where the call itself would take much of the time."""
    return subroutine(function, forceinline=True)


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


def _improve(store: Any) -> None:
    """Make a kernel's cache quick to load, and make any fault of it a mere miss."""
    load, save = store.load_overload, store.save_overload
    # This skips setting the compiler up, which takes longer than most searches.
    quick = getattr(store, "_load_overload", load) if "_nrt" in _OPTIONS else load

    def first_to_work(steps: list[Callable[..., object]], *arguments: object) -> object:
        for step in steps:
            with suppress(Exception):
                return step(*arguments)
        with suppress(Exception):
            store.flush()
        return None

    store.load_overload = partial(first_to_work, [quick, load])
    store.save_overload = partial(first_to_work, [save])
    # Damaged machine code would crash the process, and zlib adds a checksum.
    coder, dumps = store._impl, numba.core.serialize.dumps
    reduce, rebuild = coder.reduce, coder.rebuild
    coder.reduce = lambda result: zlib.compress(dumps(reduce(result)), level=0)
    coder.rebuild = lambda context, data: rebuild(context, pickle.loads(zlib.decompress(data)))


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
    can_stop = False

    def begin() -> None:
        nonlocal can_stop
        can_stop = can_stop or not stopped()
        progress(COMPILING, 0)

    def end(_: float) -> None:
        nonlocal can_stop
        can_stop = can_stop and stopped()
        progress(COMPILING, 1, 1)

    def between_passes() -> None:
        if can_stop and stopped():
            raise KeyboardInterrupt

    with (
        _listening("numba:compile", *_spells(begin, end)),
        _listening("numba:compiler_lock", *_spells(ended=waited)),
        _listening("numba:run_pass", between_passes),
    ):
        yield


@contextmanager
def compiling_ahead(rehearsal: Callable[[], None]) -> Iterator[None]:
    """If the block has to compile, have a second process fill the cache for its later kernels.

    `rehearsal` is a module's function that calls them. Numba compiles on one core only.
    """
    with ExitStack() as stack:
        start = cache(lambda: stack.enter_context(aside(rehearsal.__module__, rehearsal.__name__)))
        with _listening("numba:compile", start):
            yield


@contextmanager
def _listening(
    kind: str, begun: Callable[[], object], ended: Callable[[], object] = bool
) -> Iterator[None]:
    with ExitStack() as stack:
        with suppress(*_CHANGED):
            stack.enter_context(numba.core.event.install_listener(kind, _listener(begun, ended)))
        yield


def _listener(begun: Callable[[], object], ended: Callable[[], object]) -> object:
    methods = {"on_start": lambda *_: begun(), "on_end": lambda *_: ended()}
    return type("Listener", (numba.core.event.Listener,), methods)()


def _spells(
    begun: Callable[[], object] = bool, ended: Callable[[float], None] | None = None
) -> tuple[Callable[[], None], Callable[[], None]]:
    """Numba's events nest, and overlap between threads; this joins them into whole spells."""
    depth, since = 0, 0.0

    def start() -> None:
        nonlocal depth, since
        depth += 1
        if depth == 1:
            since = time.monotonic()
            begun()

    def end() -> None:
        nonlocal depth
        if depth == 1 and ended:
            ended(time.monotonic() - since)
        depth = max(0, depth - 1)

    return start, end


def _tell(done: int, total: int | None = None) -> None:
    for progress in told_of_compiling:
        progress(COMPILING, done, total)


with suppress(*_CHANGED):
    _teller = _listener(*_spells(lambda: _tell(0), lambda _: _tell(1, 1)))
    numba.core.event.register("numba:compile", _teller)


def _inputs(value: Any, seen: set[int]) -> Iterator[object]:
    """What compiling may freeze of a module: source and constants, and those of its subroutines."""
    if isinstance(value, (int, float, str, np.generic, np.dtype)):
        yield value
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, zlib.crc32(value.tobytes())
    elif isinstance(value, tuple):
        yield [list(_inputs(item, seen)) for item in value]
    elif isinstance(value, type):
        yield getattr(value, "_fields", None)
    elif isinstance(value, ModuleType):
        yield from _inputs(vars(value), seen) if _is_ours(value.__name__) else ()
    elif hasattr(value, "py_func"):
        yield from _inputs(value.py_func.__globals__, seen)
    elif isinstance(value, dict) and "__name__" in value and id(value) not in seen:
        seen.add(id(value))
        for name in value:
            if name == "__file__":
                yield zlib.crc32(Path(value[name]).read_bytes())
            elif not name.startswith("__"):
                yield from _inputs(value[name], seen)


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] not in _LIBRARIES
