"""Whole commands as a user waits for them, beside the start of Python with NumPy.

With `--baseline DIR`, the same work is also timed on the checkout of another revision.
The fresh `make solve` runs in a clone, so it has only what is committed.
"""

import argparse
import os
import statistics
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.processes import BIN, ROOT, cost_of


class Case(NamedTuple):
    """`quiet` flags are left out for a baseline that lacks them. A `cold` case has to compile."""

    label: str
    command: list
    quiet: tuple = ()
    cold: bool = False


def cases():
    for program in ("matrixbuild", "gaopt", "wayfare"):
        yield Case(f"`{program} --help`", [program, "--help"])
    if not (data := os.environ.get("REFERENCE_DATA")):
        return
    data = Path(data).resolve()
    istanbul = data / "paper" / "Turism_Istanbul", "--start", "6", "--budget", "2000"
    yield Case("`gaopt solve`, the authors' Istanbul, every export", ["gaopt", "solve", *istanbul])
    small, large = (
        ["gaopt", "solve", data / "tsplib" / name] for name in ("att48.tsp", "kro124p.atsp")
    )
    none = "--outputs", "none"
    yield Case("`gaopt solve --json --outputs none`, 48 places", [*small, "--json"], none)
    yield Case("The first `gaopt solve` after an install, 100 places", large, cold=True)


def seconds(command, checkout, cold):
    with tempfile.TemporaryDirectory() as folder:
        variables = {"NUMBA_CACHE_DIR": folder} if cold else {}
        return cost_of(*command, cwd=folder, checkout=checkout, **variables).seconds


def medians(case, baseline, repeats):
    """Ours, NumPy's and the baseline's take turns, so that a busy machine slows them alike."""
    command = [BIN / case.command[0], *case.command[1:]]
    runs = [
        ([*command, *case.quiet], ROOT, case.cold),
        ([sys.executable, "-c", "import numpy"], ROOT, False),
        *([(command, baseline.resolve(), case.cold)] if baseline else []),
    ]
    rounds = [[seconds(*run) for run in runs] for _ in range(3 if case.cold else repeats + 1)]
    return [statistics.median(each) for each in zip(*rounds[not case.cold :], strict=True)]


def fresh_solve(checkout):
    """The seconds to install, to run and for both, with no .venv and no cache but pip's."""
    with tempfile.TemporaryDirectory() as folder:
        clone = Path(folder, "clone")
        cost_of("git", "clone", checkout, clone, cwd=folder)
        caches = {name: f"{folder}/{name}" for name in ("NUMBA_CACHE_DIR", "WAYFARE_CACHE_DIR")}
        parts = [
            cost_of("make", target, cwd=clone, checkout=clone, **caches).seconds
            for target in ("install", "solve")
        ]
    return [*parts, sum(parts)]


def show_fresh_solve(baseline, repeats=3):
    checkouts = [ROOT, *([baseline.resolve()] if baseline else [])]
    rounds = [[fresh_solve(checkout) for checkout in checkouts] for _ in range(repeats)]
    for part, label in enumerate(["installing", "running", "in all"]):
        each = zip(*rounds, strict=True)
        ours, *theirs = (statistics.median(run[part] for run in runs) for runs in each)
        show(f"A fresh `make solve`, {label}", ours, None, *theirs)


def show(label, ours, numpy, baseline=None):
    ratios = f"{ours / numpy:.1f}" if numpy else "", f"{ours / baseline:.2f}" if baseline else ""
    print(f"| {label} | {ours:.2f} | {' | '.join(ratios)} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--quick", action="store_true", help="fewer runs, and no compiling or installing"
    )
    parser.add_argument("--baseline", type=Path, metavar="DIR")
    flags = parser.parse_args()
    print("| Command | Seconds | Ratio to `import numpy` | Ratio to the baseline |")
    print("|---|--:|--:|--:|")
    for case in cases():
        if not (case.cold and flags.quick):
            show(case.label, *medians(case, flags.baseline, 2 if flags.quick else 9))
    if not flags.quick:
        show_fresh_solve(flags.baseline)


if __name__ == "__main__":
    main()
