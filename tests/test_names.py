"""A class's name is enough to find it."""

import ast
from collections import defaultdict

import pytest

from tests.support import ROOT


@pytest.fixture(scope="module")
def definitions():
    """Each top-level statement of the source, with its file."""
    return [
        (statement, path.relative_to(ROOT).as_posix())
        for package in ("matrixbuild", "gaopt", "pipelines")
        for path in sorted((ROOT / package).rglob("*.py"))
        for statement in ast.parse(path.read_text(encoding="utf-8")).body
    ]


def class_files(definitions):
    files = defaultdict(list)
    for statement, file in definitions:
        if isinstance(statement, ast.ClassDef):
            files[statement.name.lstrip("_")].append(file)
    return files


def test_no_two_classes_share_a_name(definitions):
    assert {name: files for name, files in class_files(definitions).items() if len(files) > 1} == {}


def test_no_alias_has_the_name_of_a_class(definitions):
    classes, shadows = class_files(definitions), []
    for statement, file in definitions:
        match statement:
            case ast.Assign(value=ast.Call(func=ast.Name("TypeVar"))):
                continue
            case ast.Assign(targets=[ast.Name(name)]) | ast.AnnAssign(target=ast.Name(name)):
                if name.lstrip("_") in classes:
                    shadows.append(f"{name} in {file}")
    assert shadows == []
