"""One HTTP request and its reply, within a time limit and with errors that hold no URL."""

import threading
import time
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar
from urllib.parse import unquote, urljoin

from matrixbuild.errors import InputError, ServiceError
from matrixbuild.net.address import Address
from matrixbuild.net.reach import ANYWHERE, Reach, require_within
from matrixbuild.net.replies import Reply, TransientError
from matrixbuild.net.secrecy import hide, scrub

if TYPE_CHECKING:
    from requests import Response, Session

USER_AGENT = "Wayfare/0.1 (itinerary matrices; Python)"
_LARGEST_REPLY = 500_000_000

Result = TypeVar("Result")


class Connection:
    """Each thread that uses it gets a session of its own. No redirect leads beyond its `reach`."""

    def __init__(self, address: Address, timeout_s: float, reach: Reach = ANYWHERE) -> None:
        self._address = address
        self._reach = reach
        self._timeout_s = timeout_s
        self._threads = threading.local()
        self._sessions: list[Session] = []
        hide(address.secrets)

    def exchange(
        self, path: str, body: object, query: Mapping[str, str], headers: Mapping[str, str]
    ) -> Reply:
        address = self._address
        deadline = time.monotonic() + self._timeout_s

        def receive(response: "Response") -> Reply:
            content = _read_by(deadline, response.raw)
            return Reply(address.origin, response.status_code, response.headers, content)

        return self.request(
            "GET" if body is None else "POST",
            address.origin + address.path + path,
            receive,
            params=[*query.items(), *address.query],
            json=body,
            headers=headers,
            # The key would go with a redirect.
            allow_redirects=False,
        )

    def request(
        self, method: str, url: str, receive: Callable[["Response"], Result], **options: Any
    ) -> Result:
        """`receive` streams the body. A fault of the network becomes a `TransientError`."""
        import requests
        import urllib3

        options |= {"timeout": self._timeout_s, "stream": True}
        if self._reach != ANYWHERE:
            self._admit(url)
            options["hooks"] = {"response": self._admit_redirect}
        answered = False
        try:
            with self.session().request(method, url, **options) as response:
                answered = True
                return receive(response)
        except InputError:
            raise
        except (requests.Timeout, urllib3.exceptions.TimeoutError, TimeoutError):
            silence = f"no reply in {self._timeout_s:g} s"
            fault = TransientError(silence, unanswered=not answered, timed_out=True)
        except (requests.RequestException, ValueError, urllib3.exceptions.HTTPError) as error:
            fault = _connection_fault(error)
        # Raised out here, so that it does not carry the library's error, which holds the URL.
        raise fault

    def _admit(self, url: str) -> None:
        from urllib3.util import parse_url

        # Read as the library that connects will read it, which may differ from `urlsplit`.
        try:
            host = parse_url(url).host or ""
        except ValueError:
            raise ServiceError(f"{self._address.origin} leads to no valid address") from None
        require_within(self._reach, unquote(host).strip("[]"))

    def _admit_redirect(self, response: "Response", **_: Any) -> None:
        if response.is_redirect:
            self._admit(urljoin(response.url, response.headers["Location"]))

    def close(self) -> None:
        for session in self._sessions:
            session.close()

    def session(self) -> "Session":
        import requests

        if not hasattr(self._threads, "session"):
            session = self._threads.session = requests.Session()
            self._sessions.append(session)
            session.headers["User-Agent"] = USER_AGENT
            if self._address.login:
                session.headers["Authorization"] = f"Basic {self._address.basic_token}"
            if self._address.is_loopback:
                session.trust_env = False
                session.headers["Accept-Encoding"] = "identity"
        own: Session = self._threads.session
        return own


def _read_by(deadline: float, stream: Any) -> bytes:
    """Read a body against the clock: a socket's timeout would let a trickle go on for ever."""
    content = bytearray()
    while chunk := stream.read1(1 << 18, decode_content=True):
        content += chunk
        if time.monotonic() > deadline:
            raise TimeoutError
        if len(content) > _LARGEST_REPLY:
            raise TransientError("a reply that does not end")
    return bytes(content)


def _connection_fault(error: BaseException) -> TransientError:
    from urllib3.exceptions import MaxRetryError

    # requests wraps the failures to connect, but not those of an open connection, in this.
    unreachable = bool(error.args) and isinstance(error.args[0], MaxRetryError)
    while cause := error.__cause__ or error.__context__:
        error = cause
    reason = scrub(getattr(error, "strerror", None) or type(error).__name__)
    what = "no connection" if unreachable else "a broken connection"
    return TransientError(f"{what} ({reason})", unanswered=unreachable)
