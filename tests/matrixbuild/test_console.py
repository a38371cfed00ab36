"""The line of progress, on a terminal and in a log."""

import io
import sys
import time

import numba
import pytest

from matrixbuild.common import console, kernels
from matrixbuild.common.progress import COMPILING, working


def shown_in(stream, *texts):
    deadline = time.monotonic() + 60
    while not all(text in stream.getvalue() for text in texts):
        assert time.monotonic() < deadline, stream.getvalue()
        time.sleep(0.02)


@pytest.mark.parametrize("is_terminal", [True, False], ids=["terminal", "log"])
def test_a_command_shows_any_compiling_and_then_the_work_it_held_up(is_terminal, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(console, "_LOG_EVERY_S", 0)
    monkeypatch.setattr(console, "_LOG_COMPILING_EVERY_S", 0)
    monkeypatch.setenv("COLUMNS", "80")
    lines = [f"\r| {COMPILING}", f"\r/ {COMPILING}"] if is_terminal else [f"s)\n{COMPILING}"]
    app = console.make_app("")

    @app.command()
    def walk():
        with working(console.show_progress, "Walking"):
            with kernels._listening("numba:run_pass", lambda: shown_in(stream, *lines)):
                numba.njit(lambda: 7)()
            stream.truncate(stream.seek(0))
            shown_in(stream, "Walking")

    app(["walk"], standalone_mode=False)
    assert stream.getvalue().endswith(" \r" if is_terminal else " s)\n")
