"""A new city's folder: its name, its commented settings, and writing it whole or not at all."""

import json
import os
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from matrixbuild.common.files import MEGABYTE, link_or_copy
from matrixbuild.common.text import fold
from matrixbuild.errors import InputError

RAW = Path("raw")
# Safe in a file name, a make target and a shell word alike.
_SAFE_NAME = re.compile(r"[^\W_][\w-]{0,59}")
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)
_OWN_NAMES = ("city.toml", "places.csv", "trip.toml", "trips", "raw")
LARGEST_COPY = 50 * MEGABYTE

TEMPLATES = Path(__file__).parent.parent / "templates"

# Keys and values by table. The top level is table "", and None leaves a key commented.
Tables = Mapping[str, Mapping[str, Any]]

_OPTIONAL_KEY = re.compile(r"# (\w+) = .*?(?:  +(# .*))?")
_COMMENT_COLUMN = 33


@dataclass(frozen=True)
class NewCity:
    folder: Path
    place_count: int
    warnings: tuple[str, ...] = ()
    feed_count: int = 0
    trip: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class CityFile:
    """A file of the user's or, with a `name`, one that moves in. A download has a `source`."""

    path: Path
    name: str = ""
    source: str = ""

    def put_in(self, folder: Path) -> str:
        """Returns its setting."""
        if not self.name:
            return take_in(self.path, folder)
        # A catalogue's id is someone else's text.
        home = folder / re.sub(r"[^\w.-]|^\.", "_", self.name)[-100:]
        while home.exists():
            home = home.with_name(f"_{home.name}")
        link_or_copy(self.path, home)
        return home.name


def free_folder(name: str, root: Path = RAW) -> Path:
    """root/NAME, if the name is safe and not yet taken."""
    if _WINDOWS_DEVICES.fullmatch(name):
        raise InputError(f"{name!r} cannot name a city, as Windows reserves it")
    if not _SAFE_NAME.fullmatch(name):
        plain = "-".join(re.findall(r"[^\W_]+", fold(name).removeprefix("raw/")))[:60]
        raise InputError(
            f"{name!r} cannot name a city: use up to 60 letters, digits, '-' and '_', "
            f"as in {plain or 'new-york'}"
        )
    folder = root / name
    _refuse_existing(folder)
    return folder


@contextmanager
def writing(folder: Path) -> Iterator[Path]:
    """Yield a draft that becomes `folder` only if the block succeeds."""
    try:
        folder.parent.mkdir(exist_ok=True)
        with TemporaryDirectory(prefix=".new-", dir=folder.parent) as scratch:
            # One level down, because a temporary folder is closed to other users.
            draft = Path(scratch, folder.name)
            draft.mkdir()
            yield draft
            _refuse_existing(folder)
            draft.rename(folder)
    except (OSError, UnicodeError) as error:
        raise InputError(f"{folder}: cannot be written: {error}") from error


def take_in(path: Path, folder: Path) -> str:
    """Copy a user's file or folder into the city, unless it is large. Returns its setting."""
    files = [path] if path.is_file() else [file for file in path.rglob("*") if file.is_file()]
    home = folder / path.resolve().name
    is_taken = home.exists() or home.name in _OWN_NAMES
    if is_taken or sum(file.stat().st_size for file in files) > LARGEST_COPY:
        return str(path.resolve())
    if path.is_file():
        shutil.copyfile(path, home)
    else:
        shutil.copytree(path, home, copy_function=shutil.copyfile)
    return home.name


def filled_in(template: str, tables: Tables) -> str:
    """The template, with the keys that have a value switched on."""
    lines, values = [], tables.get("", {})
    for line in (TEMPLATES / template).read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            values = tables.get(line.strip("[]"), {})
        elif (key := _OPTIONAL_KEY.fullmatch(line)) and values.get(key[1]) is not None:
            value = _as_toml(values[key[1]])
            line = f"{f'{key[1]} = {value}':<{_COMMENT_COLUMN}}  {key[2] or ''}".rstrip()
        lines.append(line)
    return "\n".join(lines) + "\n"


def _as_toml(value: Any) -> str:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, dict):
        pairs = (f"{_as_toml(key)} = {_as_toml(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    # TOML reads JSON's text, numbers and lists, but wants the delete character escaped.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def _refuse_existing(folder: Path) -> None:
    if os.path.lexists(folder):
        raise InputError(f"{folder} already exists; choose another name, or remove it first")
