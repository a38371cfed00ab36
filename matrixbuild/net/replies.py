"""What a server's reply means: a result, a reason to try again, or a reason to stop."""

import math
import re
import time
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from email.utils import mktime_tz, parsedate_tz
from typing import Any

from pydantic_core import from_json

from matrixbuild.errors import ServiceError
from matrixbuild.net.secrecy import scrub

_MESSAGE_KEYS = ("message", "error", "errorDetails", "detail")
_TOO_MANY = re.compile(r"exceed|too many|too large|maximum|matrix size", re.IGNORECASE)


@dataclass(eq=False)
class TransientError(Exception):
    """A failure that another attempt may get past."""

    message: str
    _: KW_ONLY
    retry_after_s: float | None = None
    throttled: bool = False
    unanswered: bool = False
    timed_out: bool = False


class TooBigError(ServiceError):
    """The server takes less than it was sent."""


class TooSlowError(TooBigError):
    """The server may answer in time if it is sent less."""


class Reply:
    """`json` is empty unless the body is a JSON object."""

    def __init__(self, origin: str, status: int, headers: Mapping[str, str], body: bytes) -> None:
        self.origin = origin
        self.status = status
        self.headers = headers
        try:
            self._parsed = from_json(body)
        except ValueError:
            self._parsed = None
        self.json: dict[str, Any] = self._parsed if isinstance(self._parsed, dict) else {}

    def __str__(self) -> str:
        return f"{self.origin} answered {self._summary()}"

    def content(self) -> Any:
        """The body of a successful reply. Any other raises the error that its status means."""
        self.raise_if_transient()
        status = self.status
        if status in (401, 402, 403):
            raise ServiceError(f"{self}: the key is wrong, the quota is spent or access is barred")
        if status in (413, 414, 431):
            raise TooBigError(str(self))
        if 300 <= status < 400:
            raise ServiceError(f"{self}, a redirect; give the address that it leads to as the URL")
        if status != 200:
            raise ServiceError(f"{self}; check the URL and the provider")
        if self._parsed is None:
            raise TransientError("a reply that is not JSON")
        return self._parsed

    def raise_if_transient(self) -> None:
        if self.headers.get("X-MS-BM-WS-INFO") == "1":
            raise TransientError("an empty reply, which from Bing means too busy", throttled=True)
        if self.status in (408, 429) or self.status >= 500:
            pause = _seconds_to_wait(self.headers.get("Retry-After", ""))
            kind = {"throttled": self.status == 429, "timed_out": self.status in (408, 504)}
            raise TransientError(self._summary(), retry_after_s=pause, **kind)

    def complains_of_size(self) -> bool:
        """For the services that have no code for a request that is too large, only prose."""
        return self.status == 400 and bool(_TOO_MANY.search(str(self.json)))

    def _summary(self) -> str:
        said: Any = self.json
        while isinstance(said, dict):
            said = next((said[key] for key in _MESSAGE_KEYS if said.get(key)), "")
        if isinstance(said, list):
            said = " ".join(map(str, said))
        return f"HTTP {self.status}" + (f" ({scrub(str(said))[:300]})" if said else "")


def _seconds_to_wait(header: str) -> float | None:
    """Retry-After is a number of seconds or a date."""
    try:
        date = parsedate_tz(header)
        seconds = mktime_tz(date) - time.time() if date else float(header)
    except (ValueError, OverflowError):
        return None
    return max(seconds, 0) if math.isfinite(seconds) else None
