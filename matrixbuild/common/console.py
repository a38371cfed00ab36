"""What the three commands share: exit codes, progress, warnings and JSON output."""

import atexit
import gc
import itertools
import json
import os
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterable
from types import ModuleType
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from matrixbuild.common.flags import Command, spell_flags
from matrixbuild.common.progress import COMPILING, told_of_compiling
from matrixbuild.common.text import printable
from matrixbuild.errors import InputError, WayfareError

# In a log, only work that has been silent for this long says where it stands.
_LOG_EVERY_S = 10
# Compiling holds up commands that are otherwise quick, so it is owned up to sooner.
_LOG_COMPILING_EVERY_S = 3


class _CommandGroup(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        show_progress.clear()
        told_of_compiling.append(show_progress)
        try:
            return super().invoke(ctx)
        except WayfareError as error:
            note(f"error: {error}")
            raise typer.Exit(error.exit_code) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            note(f"error: {error}")
            raise typer.Exit(InputError.exit_code) from None
        finally:
            told_of_compiling.remove(show_progress)
            show_progress.clear()


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"wayfare {version('wayfare')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    # A legacy code page must not turn a Turkish name into a crash.
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Sweeping the objects of Numba and its like, at import and at exit, takes half a second.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    # Or pydantic searches every installed package, and NumPy's idle threads spin on other cores.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "20")


def make_app(summary: str) -> typer.Typer:
    """A group of commands with `--version`, which turns our errors into exit codes."""
    return typer.Typer(
        cls=_CommandGroup,
        callback=_root,
        help=summary,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )


def add_commands(app: typer.Typer, *modules: ModuleType) -> None:
    """Register each module's `command` under the module's name, with its lines of `EXAMPLE`."""
    for module in modules:
        add_command(app, module.__name__.rpartition(".")[2], module.command, module.EXAMPLE)


def add_command(app: typer.Typer, name: str, run: Callable[..., None], example: list[str]) -> None:
    # `\b` stops the lines from being rewrapped.
    app.command(name, cls=Command, epilog="\n  ".join(["\b\nExample:", *example]))(run)


class _StatusLine:
    """Progress on standard error: one moving line on a terminal, a rare line in a log.

    Compiling interrupts other work, whose status comes back afterwards.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._status = ""
        self._is_compiling = False
        self._logged_at = time.monotonic()
        self._width = 0
        self._spinner: threading.Thread | None = None

    def __call__(self, message: str, done: int | None = None, total: int | None = None) -> None:
        if done is None:
            note(message)
            return
        with self._lock:
            if message == COMPILING:
                self._is_compiling = done != total
            elif done == total:
                self._status = ""
            else:
                count = f": {done:,}" + (f" of {total:,}" if total else "") if done or total else ""
                self._status = printable(message + count)
            if done == total:
                self._draw("")
            elif not self._spinner:
                self._spinner = threading.Thread(target=self._spin, daemon=True)
                self._spinner.start()

    def clear(self) -> None:
        """Make way for other output."""
        with self._lock:
            self._status, self._is_compiling = "", False
            self._logged_at = time.monotonic()
            self._draw("")

    def _spin(self) -> None:
        """Speak from a thread, so that the line moves while the work says nothing."""
        began = time.monotonic()
        for spoke in itertools.cycle("|/-\\"):
            time.sleep(0.2)
            with self._lock:
                if not (status := COMPILING if self._is_compiling else self._status):
                    self._spinner = None
                    return
                now = time.monotonic()
                line = f"{status} ({now - began:.0f} s)"
                pause = _LOG_COMPILING_EVERY_S if self._is_compiling else _LOG_EVERY_S
                if sys.stderr.isatty():
                    self._draw(f"{spoke} {line}"[: shutil.get_terminal_size().columns - 1])
                elif now - self._logged_at >= pause:
                    self._logged_at = now
                    print(line, file=sys.stderr, flush=True)

    def _draw(self, line: str) -> None:
        if line or self._width:
            sys.stderr.write(f"\r{line:<{self._width}}" + ("" if line else "\r"))
            sys.stderr.flush()
            self._width = len(line)


show_progress = _StatusLine()


def note(message: str) -> None:
    show_progress.clear()
    print(printable(spell_flags(message)), file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        note(f"warning: {warning}")


def print_text(text: str) -> None:
    show_progress.clear()
    print(printable(text))


def print_json(content: object) -> None:
    show_progress.clear()
    print(json.dumps(content, indent=2, allow_nan=False))
