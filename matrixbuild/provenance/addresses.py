"""Paths and URLs as they may stand in a file that people share."""

import os
import re
from pathlib import Path

from matrixbuild.errors import InputError
from matrixbuild.net.address import parse_address

HIDDEN = "***"
# Some servers take a key as a part of the path. These parts are too short or too plain to be one.
_HARMLESS = re.compile(r"[^;=]{0,16}|[a-z]{1,16}(-[a-z]{1,16})+|[\w.-]+\.(zip|pbf|osm|bz2|gz)")


def absolute(path: Path) -> Path:
    """Links are kept, since one inside a project moves with it, unless ".." leads out of one."""
    plain = Path(os.path.normpath(path.absolute()))
    return plain if plain.resolve() == path.resolve() else path.resolve()


def project_of(source: Path, out: Path) -> Path | None:
    """The nearest folder that holds both, unless its paths would spell out the user's home."""
    source, out = absolute(source), absolute(out)
    shared = next((folder for folder in (out, *out.parents) if source.is_relative_to(folder)), None)
    return None if shared in _home().parents else shared


def shown_path(path: Path, project: Path | None) -> str:
    """From the project's folder, else from the home folder, and in full only outside both."""
    path = absolute(path)
    if project and path.is_relative_to(project):
        path = path.relative_to(project)
    elif path.is_relative_to(_home()):
        path = "~" / path.relative_to(_home())
    return path.as_posix().encode(errors="replace").decode()


def is_in_project(shown: str) -> bool:
    return shown.partition("/")[0] != "~" and not Path(shown).is_absolute()


def found_path(shown: str, project: Path) -> Path:
    first, _, rest = shown.partition("/")
    return _home() / rest if first == "~" else project / shown


def shown_url(url: str, with_path: bool = True) -> str:
    """Without its login and its query."""
    try:
        address = parse_address(url, "")
    except InputError:
        return HIDDEN
    parts = address.path.split("/") if with_path else []
    return address.origin + "/".join(it if _HARMLESS.fullmatch(it) else HIDDEN for it in parts)


def _home() -> Path:
    # `Path.home` fails for a user who has none.
    return absolute(Path(os.path.expanduser("~")))  # noqa: PTH111
