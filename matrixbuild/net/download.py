"""Downloading a file: resumed when cut off, and checked before it is used."""

import filecmp
import hashlib
import re
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import urlsplit

from filelock import FileLock

from matrixbuild.common.cache_dir import DOWNLOADS_FOLDER, CachePolicy
from matrixbuild.common.files import MEGABYTE, write_atomically
from matrixbuild.common.progress import Progress, silent
from matrixbuild.errors import InputError, ServiceError
from matrixbuild.net.address import parse_address
from matrixbuild.net.connection import Connection
from matrixbuild.net.partial import PartialFile, edition_of, total_of
from matrixbuild.net.reach import ANYWHERE, Reach
from matrixbuild.net.replies import Reply, TransientError
from matrixbuild.net.retries import Result, Retries

if TYPE_CHECKING:
    from requests import Response

_TIMEOUT_S, _SIZE_TIMEOUT_S = 30, 5
_ATTEMPTS = 5
LARGEST_FILE = 200_000 * MEGABYTE
_LARGEST_FEED = 8_000 * MEGABYTE
_PLAIN_NAME = re.compile(r"\w[\w.-]{0,80}", re.ASCII)

_DIGITS = {"md5": 32, "sha1": 40, "sha256": 64, "sha512": 128}


class Checksum(NamedTuple):
    algorithm: str
    digest: str

    @classmethod
    def parse(cls, text: str) -> "Checksum":
        """Read "sha256:HEX", or bare HEX, whose length gives the algorithm."""
        named, _, digest = text.strip().lower().rpartition(":")
        for algorithm, digits in _DIGITS.items():
            if named in ("", algorithm) and re.fullmatch(f"[0-9a-f]{{{digits}}}", digest):
                return cls(algorithm, digest)
        raise InputError(
            f"{text!r} is not a checksum such as sha256:HEX; known kinds: {', '.join(_DIGITS)}"
        )

    def fits(self, path: Path) -> bool:
        with path.open("rb") as file:
            return hashlib.file_digest(file, self.algorithm).hexdigest() == self.digest


def download(
    url: str,
    target: Path,
    *,
    checksum: str | None = None,
    max_bytes: int = LARGEST_FILE,
    reach: Reach = ANYWHERE,
    progress: Progress = silent,
) -> Path:
    """Fetch `url` to `target`, unless that already has the checksum.

    `checksum` reads like "sha256:HEX"; without it, the one published at URL.md5 is used.
    """
    given = Checksum.parse(checksum) if checksum else None
    transfer = _Transfer(url.strip(), PartialFile(target, max_bytes), reach, progress)
    with closing(transfer.connection), FileLock(target.with_name(f"{target.name}.lock")):
        expected = given or transfer.published_checksum()
        if expected is None:
            transfer.renew(target)
            progress(f"{transfer.name} has no checksum at URL.md5, so it was not verified")
            return target
        if target.is_file() and expected.fits(target):
            return target
        if transfer.partial.size and expected.fits(transfer.partial.path):
            return transfer.partial.finish()
        # A second try, as the file may have been rebuilt while it was being fetched.
        for _ in range(2):
            transfer.fetch(will_be_checked=True)
            if expected.fits(transfer.partial.path):
                return transfer.partial.finish()
            expected = given or transfer.published_checksum() or expected
            if expected.fits(transfer.partial.path):
                return transfer.partial.finish()
            transfer.partial.discard()
    raise ServiceError(f"{transfer.name}: the download does not match its checksum, twice over")


def cached_download(
    url: str,
    policy: CachePolicy,
    *,
    max_bytes: int = _LARGEST_FEED,
    reach: Reach = ANYWHERE,
    progress: Progress = silent,
) -> Path:
    """The cache's copy of a file that may change, as the server has it now unless offline.

    The copy is touched only when its content changes.
    """
    url = url.strip()
    name = parse_address(url, "the URL to download").path.rpartition("/")[2]
    folder = policy.folder / DOWNLOADS_FOLDER / hashlib.sha256(url.encode()).hexdigest()[:24]
    target = folder / (name if _PLAIN_NAME.fullmatch(name) else "download")
    transfer = _Transfer(url, PartialFile(target, max_bytes), reach, progress)
    if policy.offline:
        if not target.is_file():
            raise ServiceError(f"offline, and {transfer.name} is not in the cache")
        return target
    with closing(transfer.connection), FileLock(folder.with_suffix(".lock")):
        folder.mkdir(exist_ok=True)
        transfer.renew(target, policy.refresh)
    return target


def size_of(url: str, reach: Reach) -> int | None:
    """The bytes that a download would take, if the server says so at once."""

    def read(response: "Response") -> int | None:
        return total_of(response.headers) if response.ok else None

    connection = Connection(parse_address(url, "the URL to download"), _SIZE_TIMEOUT_S, reach)
    with closing(connection), suppress(TransientError, ServiceError):
        return connection.request("HEAD", url, read, headers={"Accept-Encoding": "identity"})
    return None


def is_web_page(file: Path) -> bool:
    """What many servers send, with no error, for a file that has moved or needs a login."""
    with file.open("rb") as content:
        start = content.read(1000).lower()
    return start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<") and b"<osm" not in start


class _Transfer:
    def __init__(self, url: str, partial: PartialFile, reach: Reach, progress: Progress) -> None:
        address = parse_address(url, "the URL to download")
        self.name = f"{address.origin}/.../{address.path.rpartition('/')[2]}"
        self.partial = partial
        self.connection = Connection(address, _TIMEOUT_S, reach)
        self._retries = Retries(self.name, _ATTEMPTS, progress)
        self._url = url
        self._progress = progress

    def published_checksum(self) -> Checksum | None:
        def read(response: "Response") -> Checksum | None:
            text = response.raw.read(1000).decode("ascii", "replace") if response.ok else ""
            try:
                return Checksum.parse("".join(text.split()[:1]))
            except InputError:
                return None

        parts = urlsplit(self._url)
        return self._get(parts._replace(path=f"{parts.path}.md5").geturl(), dict, read)

    def renew(self, target: Path, regardless: bool = False) -> None:
        """Bring the copy up to the server's edition."""
        stamp = target.with_name(".edition")
        is_held = target.is_file() and stamp.is_file() and not regardless
        held = stamp.read_text(errors="replace") if is_held else ""
        if self.fetch(will_be_checked=False, unless_edition=held):
            edition = self.partial.edition
            if target.is_file() and filecmp.cmp(self.partial.path, target, shallow=False):
                self.partial.discard()
            else:
                self.partial.finish()
            write_atomically(stamp, edition)

    def fetch(self, will_be_checked: bool, unless_edition: str = "") -> bool:
        """Complete the partial file. False if the server still has the edition that is held."""

        def read(response: "Response") -> bool:
            whole = response.status_code == 200
            if whole and unless_edition and edition_of(response.headers) == unless_edition:
                return False
            self._receive(response)
            return True

        return self._get(self._url, lambda: self.partial.resume_headers(will_be_checked), read)

    def _receive(self, response: "Response") -> None:
        if response.status_code not in (200, 206, 416):
            raise ServiceError(f"{self.name}: HTTP {response.status_code}; check the URL")
        total = self.partial.accept(response.status_code, response.headers)
        with self.partial.path.open("ab", buffering=0) as file:
            while chunk := response.raw.read1(MEGABYTE):
                file.write(chunk)
                self.partial.check_room(file.tell(), still_to_come=0)
                megabytes = total and total // MEGABYTE
                self._progress("Downloading, MB", file.tell() // MEGABYTE, megabytes)
        if total is not None and self.partial.size != total:
            raise TransientError("a reply that was cut off")

    def _get(
        self, url: str, headers: Callable[[], dict[str, str]], read: Callable[["Response"], Result]
    ) -> Result:
        def receive(response: "Response") -> Result:
            Reply(self.name, response.status_code, response.headers, b"").raise_if_transient()
            return read(response)

        def attempt() -> Result:
            sent = {"Accept-Encoding": "identity", **headers()}
            return self.connection.request("GET", url, receive, headers=sent)

        return self._retries.run(attempt, reached=lambda: self.partial.size)
