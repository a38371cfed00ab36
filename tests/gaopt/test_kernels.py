import os
import subprocess
import sys

import numba
import numpy as np
import pytest

import gaopt
from gaopt.effort import Effort
from gaopt.route.eax.evolution import advance, breed, count_legs, rehearse
from tests.support import ROOT

PROGRAM = """
from matrixbuild.common.kernels import kernel
from gaopt.effort import Effort

@kernel
def ask():
    return 1

effort = Effort(deadline=0, progress=print)
with effort.compiling():
    print(ask(), "extended" if effort.deadline else "unchanged")
"""
# One of each kind of work that has kernels.
UNCOMPILED = """
import sys
import numpy as np
import gaopt
import matrixbuild

city = matrixbuild.build("raw/monaco", provider="mock")
leg = city.leg("6", "15", "transit", "2027-05-17 10:00")
assert leg.steps and leg.cost > 0 and leg.duration_min < city.leg("6", "15", "walk").duration_min
assert gaopt.pareto(city, only=[2, 3, 4, 5, 6]).routes

distances = np.random.default_rng(0).random((9, 9))
assert gaopt.solve(distances, solver="eax", threads=1).route == gaopt.solve(distances).route

wishes = {"modes": "walk,taxi", "max_walk_km": 0.3, "meal": "12:00-14:00", "remedies": 0}
plan = gaopt.plan(city, threads=1, time_limit=0.5, **wishes)
assert any(name.endswith(".anneal") for name in sys.modules)
assert "taxi" in {leg.mode for leg in plan.days[0].legs}
assert not gaopt.check(city, plan, **wishes).faults
"""


def test_compiling_is_announced_once(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)

    def output():
        command = [sys.executable, tmp_path / "program.py"]
        return subprocess.check_output(command, cwd=ROOT, text=True, timeout=240).splitlines()

    *notices, result = output()
    assert notices == [f"Compiling; later runs will not need to {count}" for count in ("0", "1 1")]
    assert result == "1 extended"
    assert output() == ["1 extended"]


def test_kernels_run_as_plain_python_without_a_warning():
    done = subprocess.run(
        [sys.executable, "-c", UNCOMPILED],
        cwd=ROOT,
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")


def test_ctrl_c_ends_a_compilation_under_way_but_not_one_that_the_best_so_far_needs():
    def compile_one(effort):
        with effort.compiling():
            return numba.njit(lambda: 7)()

    during = Effort(progress=lambda *_: during.ctrl_c.set())
    with pytest.raises(KeyboardInterrupt):
        compile_one(during)
    assert compile_one(during) == 7


def test_the_rehearsal_compiles_what_a_search_calls():
    rehearse()
    gaopt.solve(np.random.default_rng(0).random((60, 60)), round_trip=True)
    assert [len(kernel.signatures) for kernel in (breed, advance, count_legs)] == [1, 1, 1]
