"""Kernels as plain Python, for a debugger. NUMBA_DISABLE_JIT=1 asks for this."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np


def uncompiled(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def run(*arguments: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*_as_compiled(arguments))

    return run


def _as_compiled(value: Any) -> Any:
    """In compiled code, small integers do not overflow, and a record's fields are attributes."""
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_as_compiled, value))
    if isinstance(value, np.ndarray):
        return value.view(_Array)
    if isinstance(value, np.void):
        return _RecordFields(value)
    if isinstance(value, np.integer) and value.dtype != np.uint64:
        return int(value)
    return np.float64(value) if isinstance(value, float) else value


class _Array(np.ndarray[Any, Any]):
    def __getitem__(self, index: Any) -> Any:
        return _as_compiled(super().__getitem__(index))

    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(index, value.fields if isinstance(value, _RecordFields) else value)


class _RecordFields:
    def __init__(self, fields: np.void) -> None:
        vars(self)["fields"] = fields

    def __getattr__(self, name: str) -> Any:
        return _as_compiled(self.fields[name])

    def __setattr__(self, name: str, value: Any) -> None:
        self.fields[name] = value
