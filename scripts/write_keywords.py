"""Write the types of the public functions' keywords. Run it after changing a setting.

A keyword takes what its field holds. If a validator reads the value first, the annotation of that
validator's `given` says what it takes, and a type variable there stands for one item of the field.
"""

import datetime
import inspect
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, ForwardRef, Literal, TypeVar, Union, get_args, get_origin

from pydantic import BeforeValidator, PlainValidator, WrapValidator

from gaopt.settings.plan import PlanSettings
from gaopt.settings.solve import SolveSettings
from gaopt.settings.wishes import Wishes
from matrixbuild.calibration.settings import CalibrationSettings
from matrixbuild.common.settings import Key, Section, keys_of, types_in
from matrixbuild.network.settings import (
    AccessSettings,
    IsochroneSettings,
    JourneySettings,
    NetworkSettings,
    TimesSettings,
    WalkerSettings,
)
from matrixbuild.settings import CitySettings

ROOT = Path(__file__).parent.parent
MODELS = {
    "matrixbuild/keywords.py": [
        *(CitySettings, CalibrationSettings, WalkerSettings, NetworkSettings),
        *(JourneySettings, TimesSettings, AccessSettings, IsochroneSettings),
    ],
    "gaopt/settings/keywords.py": [Wishes, SolveSettings, PlanSettings],
}
TIME = "str | float | dt.time | dt.datetime"
# The imports that a file does not need are removed.
HEAD = '''"""For editors. scripts/write_keywords.py writes this file from the settings."""

import datetime as dt
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Literal, TypedDict

import numpy as np

import gaopt.preferences
'''


def union(members: Iterable[str]) -> str:
    members = list(dict.fromkeys(members))
    if "str" in members:
        members = [member for member in members if not member.startswith('Literal["')]
    return " | ".join(members).replace(TIME, "Time")


def taken(hint: Any, validators: Sequence[Any] = ()) -> list[str]:
    """What a caller may give for a field of this type, as the members of a union."""
    origin, arguments = get_origin(hint) or hint, get_args(hint)
    for validator in validators:
        given = next(iter(inspect.signature(validator).parameters.values())).annotation
        if given is not Any:
            return written(given, held=hint)
    if origin is Annotated:
        return taken(arguments[0], readers(arguments[1:]))
    if origin in (Union, UnionType):
        return [member for argument in arguments for member in taken(argument)]
    if origin is list or ... in arguments:
        return [f"Sequence[{union(taken(arguments[0]))}]"]
    if origin is dict:
        return [f"Mapping[{union(taken(arguments[0]))}, {union(taken(arguments[1]))}]"]
    if isinstance(origin, type) and issubclass(origin, Section):
        kinds = {field.annotation for field in origin.model_fields.values()}
        return [f"Mapping[str, {'float' if kinds == {float} else 'object'}]"]
    if origin in (datetime.date, datetime.datetime):
        return ["str", *written(hint)]
    return written(str | PathLike[str] if origin is Path else hint)


def readers(metadata: Iterable[Any]) -> list[Any]:
    kinds = BeforeValidator | PlainValidator | WrapValidator
    return [item.func for item in metadata if isinstance(item, kinds)]


def written(hint: Any, held: Any = None) -> list[str]:
    """A type as source text. `held` is the field's, whose items a type variable stands for."""
    origin, arguments = get_origin(hint), get_args(hint)
    if hint in (None, NoneType):
        return []
    if isinstance(hint, TypeVar):
        return taken(get_args(held)[0])
    if isinstance(hint, ForwardRef | str):
        return getattr(hint, "__forward_arg__", hint).split(" | ")
    if origin in (Union, UnionType):
        return [member for argument in arguments for member in written(argument, held)]
    if origin is Literal:
        return [f"Literal{list(arguments)}".replace("'", '"')]
    if origin:
        return [f"{origin.__name__}[{', '.join(union(written(part, held)) for part in arguments)}]"]
    return [{"datetime": "dt.", "numpy": "np."}.get(hint.__module__, "") + hint.__name__]


def taken_by(model: type[Section], key: Key) -> list[str]:
    for table in key.path[:-1]:
        model = next(types_in(model.model_fields[table].annotation))
    methods = [
        method.func
        for method in model.__pydantic_decorators__.field_validators.values()
        if key.path[-1] in method.info.fields and method.info.mode != "after"
    ]
    members = taken(key.field.annotation, [*methods, *readers(key.field.metadata)])
    # An id may be a number.
    if key.metavar in ("PLACE", "ID") and members == ["str"]:
        members.append("int")
    if key.metavar.startswith("PLACE="):
        members.append(members[0].replace("[str", "[int", 1))
    return members


def keywords_of(model: type[Section]) -> dict[str, str]:
    """Each keyword with its type. A table's name takes a dict, and may be one of its keys too."""
    keywords: dict[str, list[str]] = {}
    for key in keys_of(model):
        if len(key.path) > 1:
            keywords.setdefault(key.path[0], written(Mapping[str, object]))
        keywords[key.keyword] = taken_by(model, key) + keywords.get(key.keyword, [])
    hints = {keyword: union([*members, "None"]) for keyword, members in keywords.items()}
    # The package's own classes are imported on first use.
    return {name: repr(hint) if "gaopt." in hint else hint for name, hint in hints.items()}


def name_of(model: type) -> str:
    return re.sub("(Settings)?$", "Keywords", model.__name__, count=1)


def tidied(text: str, path: Path) -> str:
    for step in (["check", "--fix-only", "--quiet"], ["format"]):
        command = [sys.executable, "-m", "ruff", *step, "--stdin-filename", str(path)]
        text = subprocess.check_output(command, input=text, text=True)
    return text


def modules() -> Iterator[tuple[Path, str]]:
    for file, models in MODELS.items():
        lines = [HEAD, f"Time = {TIME}"] if PlanSettings in models else [HEAD]
        for model in models:
            base = model.__base__ if model.__base__ in models else None
            inherited = keywords_of(base) if base else {}
            parent = name_of(base) if base else "TypedDict"
            lines.append(f"class {name_of(model)}({parent}, total=False):")
            for keyword, hint in keywords_of(model).items():
                if keyword not in inherited:
                    lines.append(f"    {keyword}: {hint}")
        yield ROOT / file, tidied("\n".join(lines), ROOT / file)


if __name__ == "__main__":
    for path, text in modules():
        path.write_text(text)
