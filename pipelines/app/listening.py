"""The socket, and the server that answers on it."""

import ipaddress
import socket
import sys
import threading
import webbrowser
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

import uvicorn

from matrixbuild.errors import InputError
from pipelines.app.catalogue import Catalogue
from pipelines.app.jobs import Jobs
from pipelines.app.options import Options
from pipelines.app.server import make_server
from pipelines.app.uploads import Uploads


class Listener:
    """Listens from the moment that it is made, so its `url` can be given out at once."""

    def __init__(self, options: Options, port: int = 0) -> None:
        with ExitStack() as stack:
            scratch = Path(stack.enter_context(TemporaryDirectory(prefix="wayfare-")))
            self._jobs = Jobs()
            app = make_server(
                Catalogue(options, scratch / "examples"),
                Uploads(scratch / "uploads"),
                self._jobs,
                options,
            )
            self._socket = stack.enter_context(_listen(options.host, port))
            self._resources = stack.pop_all()
        config = uvicorn.Config(
            app, log_level="warning", proxy_headers=False, ws="none", timeout_graceful_shutdown=2
        )
        self._server = uvicorn.Server(config)
        host, port = self._socket.getsockname()[:2]
        address = ipaddress.ip_address(host)
        self.is_private = address.is_loopback
        name = "localhost" if address.is_unspecified else f"[{host}]" if ":" in host else host
        self.url = f"http://{name}:{port}/"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._jobs.cancel_all()
        self._resources.close()

    def serve(self, open_browser: bool = False) -> None:
        """Answer until Ctrl-C or `stop`."""
        if open_browser and sys.stdout.isatty():
            threading.Thread(target=webbrowser.open, args=[self.url], daemon=True).start()
        with suppress(KeyboardInterrupt):
            self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listening = socket.create_server((host, port), family=family)
    except OSError as error:
        cause = str(error.strerror or error).partition(" (while")[0].lower()
        raise InputError(
            f"cannot listen on {host}, port {port}: {cause}; choose another `port` or `host`"
        ) from None
    # Otherwise the body of each reply waits 40 ms for its headers to be acknowledged.
    listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listening
