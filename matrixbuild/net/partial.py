"""An unfinished download, and whether a server's reply carries on from it."""

import hashlib
import re
import shutil
from collections.abc import Mapping
from pathlib import Path

from matrixbuild.common.files import MEGABYTE
from matrixbuild.errors import InputError
from matrixbuild.net.replies import TransientError

_SPAN = re.compile(r"bytes (\d{1,30})-\d+/(\d{1,30})", re.ASCII)


class PartialFile:
    """NAME.part holds the bytes so far; NAME.edition says which edition of the file they are."""

    def __init__(self, target: Path, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        self._target = target
        self._edition = target.with_name(f"{target.name}.edition")
        self.path = target.with_name(f"{target.name}.part")

    @property
    def size(self) -> int:
        return self.path.stat().st_size if self.path.exists() else 0

    def resume_headers(self, will_be_checked: bool) -> dict[str, str]:
        """Resume only if a change of the file would be noticed, by its edition or its checksum."""
        can_resume = self.size and (self.edition or will_be_checked)
        return {"Range": f"bytes={self.size}-"} if can_resume else {}

    def accept(self, status: int, headers: Mapping[str, str]) -> int | None:
        """Get ready to append a reply's body, and return the file's whole size if it is known."""
        total = total_of(headers)
        if status == 200:
            self.discard()
            self._edition.write_text(edition_of(headers))
        else:
            span = _SPAN.fullmatch(headers.get("Content-Range", ""))
            if not span or int(span[1]) != self.size or edition_of(headers) != self.edition:
                self.discard()
                raise TransientError("a file that changed on the server")
        self.check_room(total or 0, still_to_come=(total or 0) - self.size)
        return total

    def check_room(self, size: int, still_to_come: int) -> None:
        free = shutil.disk_usage(self.path.parent).free
        if size > self._max_bytes or still_to_come > free:
            raise InputError(
                f"{self._target}: a download of {size / MEGABYTE:,.0f} MB is too large: "
                f"{free / MEGABYTE:,.0f} MB are free, and the limit is "
                f"{self._max_bytes / MEGABYTE:,.0f} MB"
            )

    def finish(self) -> Path:
        self.path.replace(self._target)
        self.discard()
        return self._target

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)
        self._edition.unlink(missing_ok=True)

    @property
    def edition(self) -> str:
        return self._edition.read_text(errors="replace") if self._edition.exists() else ""


def edition_of(headers: Mapping[str, str]) -> str:
    """What tells one edition of a file from the next; empty if the server gives nothing."""
    stamp = headers.get("ETag") or headers.get("Last-Modified")
    return hashlib.sha256(ascii((stamp, total_of(headers))).encode()).hexdigest() if stamp else ""


def total_of(headers: Mapping[str, str]) -> int | None:
    span = _SPAN.fullmatch(headers.get("Content-Range", ""))
    length = re.fullmatch(r"\d{1,30}", headers.get("Content-Length", ""), re.ASCII)
    return int(span[2]) if span else int(length[0]) if length else None
