"""Every `sh` and `python` block of the manual runs, and every link leads somewhere."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import matrixbuild
from tests.support import ROOT, invoke

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
RUNNABLE = [page for page in PAGES if BLOCK.search(page.read_text())]
# One of our commands, with nothing in it that a shell would expand or redirect.
PLAIN_COMMAND = re.compile(
    r'^((?:matrixbuild|gaopt|wayfare) (?:[\w ,./:="-]|\\\n)+)\n', re.MULTILINE
)


@pytest.fixture(scope="module")
def started():
    """The commands, such as `gaopt plan`, that have worked in a process of their own."""
    return set()


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    pytest.importorskip("osrm")
    folder = tmp_path_factory.mktemp("project")
    shutil.copytree(ROOT / "examples", folder / "examples")
    for city in ("istanbul", "monaco"):
        shutil.copytree(ROOT / "raw" / city, folder / "raw" / city)
        matrixbuild.build(folder / "raw" / city, out=folder / "processed" / city)
    (folder / ".venv").mkdir()
    (folder / ".venv" / "bin").symlink_to(Path(sys.executable).parent)
    return folder


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_blocks_run(page, project, started, tmp_path):
    folder = shutil.copytree(project, tmp_path / "project", symlinks=True)
    blocks = BLOCK.findall(page.read_text())
    script, program = (
        "\n".join(text for kind, text in blocks if kind == language)
        for language in ("sh", "python")
    )
    for at, piece in enumerate(PLAIN_COMMAND.split(script)):
        words = tuple(shlex.split(piece.replace("\\\n", ""))) if at % 2 else ()
        if words and words[:2] in started:
            done = invoke(*words, cwd=folder)
            assert done.returncode == 0, done.stderr
        elif piece.strip():
            interpret(["bash", "-euo", "pipefail"], piece, folder)
            started.add(words[:2])
    # A page's Python blocks build on each other, so they run as one program, after its commands.
    interpret([sys.executable], program, folder)


def interpret(interpreter, code, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        [*interpreter, "-c", code],
        cwd=folder,
        env={**os.environ, "PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
