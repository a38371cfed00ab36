"""The kernels' cache, its faults, and a Numba whose private parts have other names."""

import os
import resource
import runpy
import shutil
import subprocess
import sys
from importlib import import_module

import numba
import pytest

from tests.support import ROOT

MODULES = {
    "toy_constants": "import numpy as np\nUNITS = 1\nTENS = np.array([10])\nHUNDREDS = (100,)\n",
    "toy_far": "from toy_constants import TENS\ndef tens(times=1):\n    return times * TENS[0]\n",
    "toy_near": "from toy_far import tens\ndef plain():\n    return tens() + 0\n",
    "toy_kernel": """
import toy_constants
from matrixbuild.common.kernels import compiled_copy, kernel
from toy_constants import UNITS
from toy_near import plain

copy = compiled_copy(plain)

@kernel
def ask():
    return UNITS + copy() + later()

later = compiled_copy(lambda: toy_constants.HUNDREDS[0])
""",
}
# Renames its arguments throughout Numba as that is imported, then loads the kernel twice.
RENAMING = """
import runpy, sys
from importlib.machinery import SourceFileLoader
from types import CodeType

met = set()

def renamed(part):
    if isinstance(part, CodeType):
        return part.replace(co_names=renamed(part.co_names), co_consts=renamed(part.co_consts))
    if isinstance(part, tuple | frozenset):
        return type(part)(map(renamed, part))
    if isinstance(part, str) and part in sys.argv[1:]:
        met.add(part)
        return part + "_2"
    return part

def get_code(loader, name, read=SourceFileLoader.get_code):
    return renamed(read(loader, name)) if name.startswith("numba") else read(loader, name)

SourceFileLoader.get_code = get_code
from matrixbuild.common.kernels import compiling

for _ in range(2):
    with compiling(lambda *_: None):
        ask = runpy.run_path("toy_kernel.py")["ask"]
        print(ask(), len(ask.stats.cache_hits))
assert met == set(sys.argv[1:])
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name, text in MODULES.items():
        (tmp_path / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    return tmp_path


def answer(folder):
    """What the kernel gives when its modules are read afresh, and whether it was in the cache."""
    for name in MODULES:
        sys.modules.pop(name, None)
    ask = runpy.run_path(str(folder / "toy_kernel.py"))["ask"]
    return ask(), bool(ask.stats.cache_hits)


def test_a_compiled_copy_leaves_the_originals_plain(folder):
    assert answer(folder) == (111, False)
    near = import_module("toy_near")
    assert not any(map(numba.extending.is_jitted, [near.plain, near.tens]))


def test_a_change_to_any_constant_or_subroutine_compiles_again(folder):
    assert [answer(folder), answer(folder)] == [(111, False), (111, True)]
    for name, old, new, total in [
        ("toy_constants", "UNITS = 1", "UNITS = 2", 112),
        ("toy_constants", "[10]", "[20]", 122),
        ("toy_constants", "(100,)", "(200,)", 222),
        ("toy_far", "times *", "times * 2 *", 242),
    ]:
        file = folder / f"{name}.py"
        file.write_text(file.read_text().replace(old, new))
        assert answer(folder) == (total, False)


def test_a_damaged_cache_is_replaced(folder):
    def cut_short(content):
        return content[: len(content) // 2]

    def with_other_machine_code(content):
        return content.replace(b"\x7fELF", b"\x7fELK").replace(b".text", b".tezt")

    answer(folder)
    for suffix, damage in [
        ("nbi", cut_short),
        ("nbc", cut_short),
        ("nbc", with_other_machine_code),
    ]:
        (file,) = folder.glob(f"__pycache__/*.{suffix}")
        file.write_bytes(damage(file.read_bytes()))
        assert [answer(folder), answer(folder)] == [(111, False), (111, True)]


@pytest.mark.parametrize("room", [0, 2000], ids=["for nothing", "for the index only"])
def test_a_full_disk_costs_only_the_cache(folder, room):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        on_full_disk = answer(folder)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [on_full_disk, answer(folder)] == [(111, False), (111, False)]


def test_a_kernel_runs_where_no_folder_can_be_written(folder):
    # Root may write anywhere, unless it gives that right up.
    as_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    if as_user and not shutil.which("setpriv"):
        pytest.skip("setpriv is not on PATH")
    (folder / "__pycache__").mkdir(mode=0o555)
    folder.chmod(0o555)
    code = "from toy_kernel import ask; print(ask(), ask.stats.cache_path)"
    printed = subprocess.check_output(
        [*as_user, sys.executable, "-c", code],
        cwd=folder,
        env=os.environ | {"HOME": str(folder), "XDG_CACHE_HOME": str(folder)},
        text=True,
    )
    assert printed == "111 None\n"


@pytest.mark.parametrize(
    "names",
    [
        "_load_overload _impl unliteral no_cfunc_wrapper no_cpython_wrapper "
        "numba:compile numba:compiler_lock numba:run_pass",
        "_cache get_call_template CPUTargetOptions _nrt install_listener",
    ],
    ids=["details", "whole parts"],
)
def test_kernels_compile_and_are_cached_without_numbas_private_parts(folder, names):
    command = [sys.executable, "-c", RENAMING, *names.split()]
    assert subprocess.check_output(command, cwd=folder, text=True) == "111 0\n111 1\n"
