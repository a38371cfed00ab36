"""Files that a page sends, in pieces that each keep within the limit of a request."""

import re
import shutil
import threading
from pathlib import Path, PureWindowsPath
from typing import Annotated

from pydantic import StringConstraints

from matrixbuild import InputError
from matrixbuild.common.files import MEGABYTE, refuse_above

# For all that are held at once.
MOST_BYTES = 2_000 * MEGABYTE
_MOST_FILES = 50

UploadId = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{32}$")]


class Uploads:
    """The page makes up a token for each. They go when it says, or when the server stops."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files: dict[str, Path] = {}
        self._lock = threading.Lock()

    def append(self, token: str, filename: str, offset: int, piece: bytes) -> None:
        with self._lock:
            if token not in self._files and len(self._files) == _MOST_FILES:
                self.drop(next(iter(self._files)))
            file = self._files.setdefault(token, self._folder / token / _safe_name(filename))
            sizes = {it: it.stat().st_size for it in self._files.values() if it.exists()}
            refuse_above(MOST_BYTES, sum(sizes.values()) + len(piece), "the uploads come to")
            if offset != sizes.get(file, 0):
                raise InputError("a part of the file was lost; choose it again")
            try:
                file.parent.mkdir(parents=True, exist_ok=True)
                with file.open("ab") as whole:
                    whole.write(piece)
            except OSError as error:
                raise InputError(f"the file cannot be kept: {error.strerror}") from error

    def drop(self, token: str) -> None:
        if file := self._files.pop(token, None):
            shutil.rmtree(file.parent, ignore_errors=True)

    def __getitem__(self, token: str) -> Path:
        if token not in self._files:
            raise InputError("Wayfare no longer has this file; choose it again")
        return self._files[token]

    def without_folders(self, message: str) -> str:
        """The user knows each file by its name alone."""
        return re.sub(rf"{re.escape(str(self._folder))}.[0-9a-f]{{32}}.", "", message)


def _safe_name(filename: str) -> str:
    """The end tells the format. The start must not be hidden, or a device of Windows."""
    name = re.sub(r"[^\w.-]+", "-", PureWindowsPath(filename).name)[-60:].strip(".-")
    is_taken = re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d|city|trips?|raw)(\.|$)|$", name)
    return f"my-{name}" if is_taken else name
