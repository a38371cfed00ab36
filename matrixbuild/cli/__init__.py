"""The `matrixbuild` command."""

from matrixbuild.cli import access, build, cache, calibrate, export, times, verify
from matrixbuild.common.console import add_commands, make_app

app = make_app("Turn a list of places into matrices of distance, time and fare.")
add_commands(app, build, times, access, calibrate, export, verify, cache)
