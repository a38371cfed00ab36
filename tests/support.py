"""Helpers that tests of every package share."""

import os
import subprocess
import sys
import warnings
from contextlib import chdir
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import numpy as np
from typer.testing import CliRunner

from matrixbuild import Dataset

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
MONACO_EXTRACT = ROOT / "raw" / "monaco" / "monaco.osm.pbf"
PACKAGES = {"matrixbuild": "matrixbuild", "gaopt": "gaopt", "wayfare": "pipelines"}


def command_line(program, *arguments):
    return [str(Path(sys.executable).parent / program), *map(str, arguments)]


def run(program, *arguments, **options):
    """Run an installed command as a user would. A traceback always fails the test."""
    done = subprocess.run(
        command_line(program, *arguments), capture_output=True, text=True, timeout=240, **options
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done


def invoke(program, *arguments, cwd="."):
    """As `run`, but in this process, which saves half a second or more of imports."""
    app, line = import_module(f"{PACKAGES[program]}.cli").app, list(map(str, arguments))
    with chdir(cwd), patch.dict(os.environ), warnings.catch_warnings(record=True) as caught:
        done = CliRunner().invoke(app, line, prog_name=program, catch_exceptions=False)
    # A process would have printed them.
    shown = (warnings.formatwarning(w.message, w.category, w.filename, w.lineno) for w in caught)
    stderr = done.stderr + "".join(shown)
    assert "Traceback" not in stderr, stderr
    return subprocess.CompletedProcess(line, done.exit_code, done.stdout, stderr)


def random_city(count, seed=0, missing=0.0, names=None, columns=None):
    """A synthetic city whose distance, time and fare disagree; `missing` legs are inf."""
    rng = np.random.default_rng(seed)
    distance, duration, cost = (rng.uniform(1, top, (count, count)) for top in (20, 40, 100))
    cost = cost.round(2)
    walk = rng.random((count, count)) < 0.15
    cost[walk] = 0
    absent = rng.random((count, count)) < missing
    for matrix in (distance, duration, cost):
        matrix[absent] = np.inf
        np.fill_diagonal(matrix, 0)
    return Dataset(
        ids=tuple(str(number + 1) for number in range(count)),
        names=tuple(names or (f"Sight {number + 1}" for number in range(count))),
        lat=41 + rng.random(count) / 10,
        lon=29 + rng.random(count) / 10,
        distance_km=distance,
        duration_min=duration,
        cost=cost,
        walk=walk & ~absent & ~np.eye(count, dtype=bool),
        drive_km=distance,
        drive_min=duration,
        meta={"name": "synthetic", "currency": "TRY", "columns": columns or {}},
    )
