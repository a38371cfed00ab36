"""A catalogue of other people's files: fetching it, and how far its addresses are trusted."""

import gzip
import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from matrixbuild.common.cache_dir import CachePolicy
from matrixbuild.common.decoding import refusing_damage
from matrixbuild.common.files import MEGABYTE, read_bytes, refuse_above
from matrixbuild.common.progress import Progress
from matrixbuild.errors import InputError, ServiceError
from matrixbuild.net.address import parse_address
from matrixbuild.net.download import cached_download
from matrixbuild.net.reach import ANYWHERE, Reach, reach_from, require_within

_LARGEST = 100 * MEGABYTE


@dataclass(frozen=True)
class PublicCatalogue:
    """`origin` is its server's, or "" for a file of the user's."""

    label: str
    content: bytes
    origin: str
    reach: Reach

    @classmethod
    def fetch(
        cls, source: str, flag: str, policy: CachePolicy, progress: Progress
    ) -> "PublicCatalogue":
        if "://" not in source:
            return cls(source, _unpacked(Path(source), source), "", ANYWHERE)
        address = parse_address(source, flag)
        try:
            file = cached_download(source, policy, max_bytes=_LARGEST, progress=progress)
            content = _unpacked(file, address.origin)
        except (ServiceError, InputError) as error:
            raise ServiceError(
                f"the catalogue cannot be fetched: {error}. {flag} takes another address, or a copy"
            ) from None
        label = f"the catalogue at {address.origin}"
        return cls(label, content, address.origin, reach_from(address))

    @contextmanager
    def read_as(self, what: str) -> Iterator[None]:
        """Any fault in the block means that the layout is not the one that Wayfare knows."""
        try:
            yield
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            cause = f"it has no {error}" if isinstance(error, KeyError) else str(error)[:200]
            if self.content.lstrip()[:1] == b"<":
                cause = "it is a web page"
            kind = ServiceError if self.origin else InputError
            raise kind(f"{self.label} is not {what}, or its layout has changed: {cause}") from None

    def fault_of(self, url: str) -> str:
        """Why one of its addresses will not be asked, or ""."""
        try:
            address = parse_address(url, "its address")
            require_within(self.reach, address.host, look_up=False)
        except InputError:
            return "its address is not an http or https one"
        except ServiceError as error:
            return str(error)
        return "its address holds a login" if address.login else ""


def _unpacked(file: Path, label: str) -> bytes:
    content = read_bytes(file, _LARGEST)
    if content.startswith(b"\x1f\x8b"):
        with refusing_damage(f"{label} is damaged"), gzip.open(io.BytesIO(content)) as packed:
            content = packed.read(_LARGEST + MEGABYTE)
        refuse_above(_LARGEST, len(content), f"{label} unpacks to at least")
    return content
