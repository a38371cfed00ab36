"""Getting an answer from a server's API, at no more than its rate."""

import hashlib
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple, Protocol

from filelock import FileLock

from matrixbuild.common.progress import Progress
from matrixbuild.errors import ServiceError
from matrixbuild.net.address import Address
from matrixbuild.net.connection import Connection
from matrixbuild.net.replies import Reply, TooSlowError, TransientError
from matrixbuild.net.retries import Result, Retries

# A table this small does not time out for its size.
_FEW_CELLS = 25


class Quota(NamedTuple):
    """A rate that all requests under one name share."""

    name: str
    per_second: float


class HttpRequest(NamedTuple):
    """A GET, or a POST of `body` as JSON. `quota` limits its kind, beside the server's rate."""

    path: str
    body: object = None
    query: Mapping[str, str] = {}
    headers: Mapping[str, str] = {}
    quota: Quota | None = None


class ServerSettings(Protocol):
    """The settings that say how long to wait for a server, and how often to try."""

    timeout_s: float
    attempts: int


class Transport:
    """Requests to one server, from any number of threads."""

    def __init__(
        self,
        address: Address,
        per_second: float | None,
        settings: ServerSettings,
        cache_dir: Path,
        progress: Progress,
    ) -> None:
        self._origin = address.origin
        self._cache_dir = cache_dir
        self._rate = Quota(address.origin, per_second) if per_second else None
        self._retries = Retries(address.origin, settings.attempts, progress)
        self._connection = Connection(address, settings.timeout_s)

    def send(self, request: HttpRequest, read: Callable[[Reply], Result], cells: int = 1) -> Result:
        """Make a request until `read` accepts the reply or the attempts run out.

        A table of many `cells` that times out is not sent again as it is.
        """

        def ask_and_read() -> Result:
            try:
                return read(self.exchange(request))
            except TransientError as fault:
                if fault.timed_out and cells > _FEW_CELLS:
                    raise TooSlowError(f"{self._origin}: {fault} for {cells:,} cells") from None
                raise

        return self.persist(ask_and_read)

    def persist(self, ask_and_read: Callable[[], Result]) -> Result:
        def attempt() -> Result:
            try:
                return ask_and_read()
            except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
                pass
            raise TransientError("a reply that is not what this service sends")

        return self._retries.run(attempt)

    def exchange(self, request: HttpRequest) -> Reply:
        # A first session is slow to make: a request delayed by it would crowd the next.
        self._connection.session()
        for limit in (request.quota, self._rate):
            if limit and not self._retries.cancelled.is_set():
                wait_turn(self._cache_dir, *limit)
        if self._retries.cancelled.is_set():
            raise ServiceError(f"the requests to {self._origin} were cancelled")
        return self._connection.exchange(request.path, request.body, request.query, request.headers)

    def close(self) -> None:
        self._retries.cancelled.set()
        self._connection.close()


def wait_turn(cache_dir: Path, server: str, per_second: float) -> None:
    """Keep to a server's rate together with every thread and process that uses this cache."""
    interval = 1 / per_second
    stamp = cache_dir / "turns" / hashlib.sha256(server.encode()).hexdigest()[:16]
    # Sleeping under the lock means that a killed process leaves no booked turns behind.
    with FileLock(stamp.with_suffix(".lock")).acquire(poll_interval=min(0.05, interval / 4)):
        try:
            last_turn = float(stamp.read_text())
        except (FileNotFoundError, ValueError):
            last_turn = 0
        time.sleep(min(interval, max(0, last_turn + interval - time.time())))
        stamp.write_text(repr(time.time()))
